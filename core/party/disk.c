/* The reference's and the actuator's memory, in PARTY.state or LOOP.PARTY.state. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "enctrack/file.h"
#include "process.h"
#include "support/read.h"
#include "support/system/system.h"

static et_status take_lock(member *owner, const char *path, et_error *error) {
  char name[PATH_MAX + 8];
  et_format(name, sizeof name, "%s.lock", path);
  owner->lock = open(name, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  if (owner->lock < 0)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "Cannot keep the state in %s: %s. Give --state a folder that it may write.",
                   path, strerror(errno));
  if (flock(owner->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "Another %s is running on %s. Stop it, or give this loop its own --loop.",
                   et_duty_name(owner->station->duty), path);
  return ET_OK;
}

/* A damaged file is not passed over, for it may list a key that has failed. */
static et_status load(et_memory *memory, const char *path, et_error *error) {
  et_text content = {0};
  if (access(path, F_OK) != 0)
    return ET_OK;
  et_status status = et_read_file(&content, path, error);
  if (status == ET_OK)
    status = et_memory_parse(memory, content.data, content.length, error);
  et_text_clear(&content);
  return status == ET_OK
             ? ET_OK
             : ET_FAIL(error, status, "%s: %s Remove it to start afresh.", path, error->message);
}

et_status open_memory(process *self, size_t wire, et_error *error) {
  member *owner = &self->members[wire];
  const char *folder = self->options->values[FLAG_STATE];
  char path[PATH_MAX];
  if (folder)
    (void)et_make_folder(folder); /* if that fails, so does the lock, with the cause */
  et_format(path, sizeof path, "%s/%s%s%s.state", folder ? folder : owner->folder, self->loop,
            *self->loop ? "." : "", et_duty_name(owner->station->duty));
  ET_TRY(take_lock(owner, path, error));
  ET_TRY(load(&owner->memory, path, error));
  if (wire == ET_CONTROL_WIRE)
    self->reading_back = !et_recall_actuator(&self->actuator, &owner->memory);
  else if (owner->memory.count == self->encryptors[wire].length)
    et_live_encryptor_sample(&self->encryptors[wire], owner->memory.values, 0, error);
  return scribe_for_file(&owner->disk, path, ET_FILE_PRIVATE, error);
}

static void remember(et_memory *memory, const process *self, size_t wire) {
  if (wire == ET_CONTROL_WIRE) {
    et_remember_actuator(memory, &self->actuator);
    memory->count = self->reading_back && !memory->manual ? 0 : memory->count;
    return;
  }
  const et_live_encryptor *reference = &self->encryptors[wire];
  memory->count = reference->has_value ? reference->length : 0;
  memcpy(memory->values, reference->value, memory->count * sizeof(double));
}

/* A value is saved a few times a second at most, which spares a flash card. */
void save_memory(process *self, size_t wire, bool finally) {
  const double spacing = 0.25;
  const double renewal = 10;
  member *owner = &self->members[wire];
  const et_live_actuator *actuator = &self->actuator;
  if (!owner->disk)
    return;
  const et_instant now = owner->station->now;
  const bool urgent = finally || (wire == ET_CONTROL_WIRE &&
                                  (owner->memory.manual != (actuator->health == ET_MANUAL) ||
                                   owner->memory.failed_key_count != actuator->failed_key_count));
  if (!urgent && now.monotonic < owner->next_save)
    return;
  et_memory memory = {.saved = now.system};
  remember(&memory, self, wire);
  owner->next_save = now.monotonic + spacing;
  if (!urgent && memory.count == owner->memory.count &&
      memcmp(memory.values, owner->memory.values, memory.count * sizeof(double)) == 0 &&
      (wire != ET_CONTROL_WIRE || fabs(now.system - owner->memory.saved) < renewal))
    return;
  et_text text = {0};
  et_memory_print(&text, &memory);
  scribe_put(owner->disk, text.failed ? NULL : text.data);
  et_text_clear(&text);
  owner->memory = memory;
}
