#include "net/hub.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void add_counts(et_server_counts *sum, const et_server_counts *part) {
  sum->steps += part->steps;
  sum->expired += part->expired;
  sum->duplicate += part->duplicate;
  sum->stale += part->stale;
  sum->foreign += part->foreign;
  sum->oversized += part->oversized;
  sum->damaged += part->damaged;
  sum->refused += part->refused;
}

static void retire(et_hub *self, et_dispatcher *dispatcher) {
  if (!dispatcher)
    return;
  add_counts(&self->counts, &dispatcher->counts);
  et_dispatcher_clear(dispatcher);
  free(dispatcher);
}

static void move_forward(et_hub *self, size_t from, size_t to) {
  et_dispatcher *moved = self->dispatchers[from];
  for (; from > to; from--)
    self->dispatchers[from] = self->dispatchers[from - 1];
  self->dispatchers[from] = moved;
}

et_dispatcher *et_hub_dispatcher(et_hub *hub, uint64_t key) {
  for (size_t i = 0; i < ET_SERVER_KEYS && hub->dispatchers[i]; i++) {
    et_dispatcher *found = hub->dispatchers[i];
    if (et_key_word(found->key->id) != key)
      continue;
    move_forward(hub, i, 1);
    return found;
  }
  return NULL;
}

et_status et_hub_add_keys(et_hub *hub, const et_law *law, const et_key *key, et_error *error) {
  const et_dispatcher *known = et_hub_dispatcher(hub, et_key_word(key->id));
  if (known)
    return memcmp(known->law->id, law->id, ET_ID_BYTES) == 0
               ? ET_OK
               : ET_FAIL(error, ET_WRONG_KEY, "Other gains need other keys, from deploy --update.");
  et_dispatcher *added = malloc(sizeof *added);
  if (!added)
    return ET_OUT_OF_MEMORY(error);
  *added = (et_dispatcher){.sink = hub->sink,
                           .context = hub->context,
                           .most_sessions = hub->most_sessions,
                           .workers = hub->workers};
  const et_status status = et_dispatcher_init(added, law, key, error);
  if (status != ET_OK) {
    retire(hub, added);
    return status;
  }
  retire(hub, hub->dispatchers[ET_SERVER_KEYS - 1]);
  hub->dispatchers[ET_SERVER_KEYS - 1] = added;
  move_forward(hub, ET_SERVER_KEYS - 1, 0);
  return ET_OK;
}

void et_hub_clear(et_hub *hub) {
  et_relay_expire(hub, INFINITY);
  free(hub->loops);
  for (size_t i = 0; i < ET_SERVER_KEYS; i++)
    retire(hub, hub->dispatchers[i]);
}

void et_hub_admit(et_hub *hub, const et_peer *peer, et_bytes bytes, double now) {
  et_message message;
  if (!et_message_is_live(bytes)) {
    const uint8_t *key = et_message_key(bytes);
    et_dispatcher *dispatcher = key ? et_hub_dispatcher(hub, et_key_word(key)) : NULL;
    et_admit(dispatcher ? dispatcher : hub->dispatchers[0], peer, bytes, now);
  } else if (et_message_decode(&message, bytes)) {
    et_relay_admit(hub, peer, &message, now);
  } else {
    hub->counts.damaged++;
  }
}

void et_hub_run(et_hub *hub) {
  for (size_t i = 0; i < ET_SERVER_KEYS && hub->dispatchers[i]; i++)
    et_run_sessions(hub->dispatchers[i]);
}

void et_hub_expire(et_hub *hub, double silent_since) {
  et_relay_expire(hub, silent_since);
  for (size_t i = 0; i < ET_SERVER_KEYS && hub->dispatchers[i]; i++)
    et_expire_sessions(hub->dispatchers[i], silent_since);
}

size_t et_hub_ready(const et_hub *hub) {
  size_t ready = 0;
  for (size_t i = 0; i < ET_SERVER_KEYS && hub->dispatchers[i]; i++)
    ready += hub->dispatchers[i]->ready_count;
  return ready;
}

et_server_counts et_hub_counts(const et_hub *hub) {
  et_server_counts counts = hub->counts;
  for (size_t i = 0; i < ET_SERVER_KEYS && hub->dispatchers[i]; i++) {
    add_counts(&counts, &hub->dispatchers[i]->counts);
    counts.sessions += hub->dispatchers[i]->counts.sessions;
  }
  return counts;
}
