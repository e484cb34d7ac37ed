#include "scribe.h"

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "device/servant.h"
#include "enctrack/file.h"

enum { MOST_WAITING = 1 << 20, PAUSE_MICROSECONDS = 20000 };

struct scribe {
  char path[PATH_MAX];
  unsigned flags;
  int descriptor; /* negative for a whole file */

  et_servant servant; /* its lock is for all below */
  et_text waiting;
  bool failing;
  et_error failure; /* ET_OK once it has been taken */
};

static et_status write_text(const scribe *self, const et_text *text, et_error *error) {
  if (self->descriptor < 0)
    return et_file_write(self->path, text->data, self->flags | ET_FILE_REPLACE, error);
  for (size_t done = 0; done < text->length;) {
    const ssize_t size = write(self->descriptor, text->data + done, text->length - done);
    if (size < 0 && errno != EINTR)
      return ET_FAIL(error, ET_WRITE_FAILED, "Cannot write %s: %s.", self->path, strerror(errno));
    done += size > 0 ? (size_t)size : 0;
  }
  return ET_OK;
}

static void note(scribe *self, const et_error *failure) {
  if (failure && !self->failing)
    self->failure = *failure;
  self->failing = failure;
}

static void *serve(void *context) {
  scribe *self = context;
  pthread_mutex_lock(&self->servant.lock);
  while (!self->servant.stopping || self->waiting.length > 0) {
    if (self->waiting.length == 0) {
      pthread_cond_wait(&self->servant.changed, &self->servant.lock);
      continue;
    }
    et_text text = self->waiting;
    et_error error;
    self->waiting = (et_text){0};
    pthread_mutex_unlock(&self->servant.lock);
    const et_status status =
        text.failed ? ET_OUT_OF_MEMORY(&error) : write_text(self, &text, &error);
    et_text_clear(&text);
    usleep(PAUSE_MICROSECONDS); /* so that the rows of many ticks go in one write */
    pthread_mutex_lock(&self->servant.lock);
    note(self, status == ET_OK ? NULL : &error);
  }
  self->servant.finished = true;
  pthread_mutex_unlock(&self->servant.lock);
  return NULL;
}

static et_status create(scribe **result, const char *path, unsigned flags, int descriptor,
                        et_error *error) {
  scribe *self = *result = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  et_format(self->path, sizeof self->path, "%s", path);
  self->flags = flags;
  self->descriptor = descriptor;
  et_servant_init(&self->servant);
  if (pthread_create(&self->servant.thread, NULL, serve, self) == 0)
    return ET_OK;
  free(self);
  *result = NULL;
  return ET_FAIL(error, ET_SYSTEM, "Cannot start a thread.");
}

et_status scribe_for_file(scribe **result, const char *path, unsigned flags, et_error *error) {
  et_file *trial = NULL;
  if (et_file_create(&trial, path, flags | ET_FILE_REPLACE, error) != ET_OK)
    return ET_FAIL(error, ET_BAD_VALUE, "%s", error->message);
  et_file_destroy(trial);
  return create(result, path, flags, -1, error);
}

et_status scribe_for_stream(scribe **result, const char *name, int descriptor, et_error *error) {
  return create(result, name, 0, descriptor, error);
}

void scribe_destroy(scribe *self) {
  if (!self || !et_servant_stop(&self->servant, 2))
    return;
  if (self->descriptor >= 0)
    close(self->descriptor);
  et_text_clear(&self->waiting);
  et_servant_clear(&self->servant);
  free(self);
}

void scribe_put(scribe *self, const char *text) {
  et_error error;
  if (!self || !text)
    return;
  pthread_mutex_lock(&self->servant.lock);
  self->waiting.length = self->descriptor < 0 ? 0 : self->waiting.length;
  if (self->waiting.length < MOST_WAITING) {
    et_text_append(&self->waiting, text, strlen(text));
  } else {
    et_set_error(&error, ET_WRITE_FAILED, "%s takes text too slowly, so some is lost.", self->path);
    note(self, &error);
  }
  pthread_mutex_unlock(&self->servant.lock);
  pthread_cond_signal(&self->servant.changed);
}

bool scribe_take_failure(scribe *self, et_error *error) {
  if (!self)
    return false;
  pthread_mutex_lock(&self->servant.lock);
  const bool failed = self->failure.status != ET_OK;
  if (failed)
    *error = self->failure;
  self->failure.status = ET_OK;
  pthread_mutex_unlock(&self->servant.lock);
  return failed;
}
