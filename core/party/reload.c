/* New gains and keys in a running process. */
#include <sys/eventfd.h>

#include "process.h"

static void *load(void *context) {
  process *self = context;
  for (member *each = self->members; each < self->members + ET_WIRES; each++) {
    if (each->folder)
      open_folder(&each->reloaded, self, each->folder, &each->reload_failure);
  }
  atomic_store(&self->loaded, true);
  eventfd_write(self->doorbell, 1);
  return NULL;
}

void start_reload(process *self) {
  self->load_again = self->loading;
  if (self->loading)
    return;
  self->loading = pthread_create(&self->loader, NULL, load, self) == 0;
  if (!self->loading)
    say(self, "Cannot start a thread to read the folders.");
}

static et_status adopt(process *self, size_t wire, et_error *error) {
  et_party *party = self->members[wire].reloaded;
  et_protocol protocol;
  if (!party)
    return error->status;
  ET_TRY(et_make_protocol(&protocol, party->law, party->key, error));
  ET_TRY(et_socket_check_successor(self->members[wire].socket, party->key, protocol.largest_message,
                                   error));
  return wire == ET_CONTROL_WIRE
             ? et_live_actuator_add_keys(&self->actuator, party, error)
             : et_live_encryptor_add_keys(&self->encryptors[wire], party, error);
}

void finish_reload(process *self) {
  if (!atomic_load(&self->loaded))
    return;
  pthread_join(self->loader, NULL);
  atomic_store(&self->loaded, false);
  self->loading = false;
  for (size_t wire = 0; wire < ET_WIRES; wire++) {
    member *each = &self->members[wire];
    if (each->station && adopt(self, wire, &each->reload_failure) == ET_OK) {
      et_station_say(each->station, "It has read its new keys.");
    } else if (each->station) {
      et_station_say(each->station, "It keeps the keys that it has. %s",
                     each->reload_failure.message);
      et_party_destroy(each->reloaded);
    }
    each->reloaded = NULL;
  }
  if (self->load_again)
    start_reload(self);
}
