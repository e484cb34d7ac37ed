/* All that a server does, apart from its socket: a dispatcher for each set of keys that it has been
 * given, and the roll of each loop that runs on a real clock. */
#ifndef ET_NET_HUB_H
#define ET_NET_HUB_H

#include "net/dispatcher.h"
#include "net/roll.h"

typedef struct et_live_loop et_live_loop;

/* Starts from {0} but for the first four. */
typedef struct et_hub {
  et_reply_sink *sink;
  void *context;
  size_t most_sessions;
  et_workers *workers; /* may be NULL; it belongs to the caller */

  et_dispatcher *dispatchers[ET_SERVER_KEYS]; /* the newest first, and then by their last use */
  et_live_loop **loops;
  size_t loop_count;
  et_server_counts counts; /* its own, and those of dispatchers that have gone */
} et_hub;

/* Serves these keys as well, in the place of those that have been unused for longest. */
et_status et_hub_add_keys(et_hub *hub, const et_law *law, const et_key *key, et_error *error);
void et_hub_clear(et_hub *hub);

/* As et_admit, et_run_sessions and et_expire_sessions. */
void et_hub_admit(et_hub *hub, const et_peer *peer, et_bytes bytes, double now);
void et_hub_run(et_hub *hub);
void et_hub_expire(et_hub *hub, double silent_since);

/* How many sessions have a step to run. */
size_t et_hub_ready(const et_hub *hub);
et_server_counts et_hub_counts(const et_hub *hub);

/* For relay.c: the dispatcher of a key, or NULL. It counts as a use. */
et_dispatcher *et_hub_dispatcher(et_hub *hub, uint64_t key);

/* In relay.c: the two calls above, for the messages and the loops of version 2. */
void et_relay_admit(et_hub *hub, const et_peer *peer, const et_message *message, double now);
void et_relay_expire(et_hub *hub, double silent_since);

#endif
