/* The server's rules, apart from its socket: bytes come in, and replies go out through a callback.
 */
#ifndef ET_NET_DISPATCHER_H
#define ET_NET_DISPATCHER_H

#include "enctrack/remote.h"
#include "net/session.h"
#include "support/workers.h"

typedef void et_reply_sink(void *context, const et_peer *peer, et_bytes message);

typedef struct et_dispatcher {
  const et_law *law;
  et_key *key;
  et_protocol protocol;
  et_reply_sink *sink;
  void *context;
  et_session **sessions;
  et_session **ready; /* those that have a step to run */
  size_t ready_count;
  atomic_size_t claimed;
  et_workers *workers; /* may be NULL; it belongs to the caller */
  et_controller *spares[ET_MOST_WORKERS];
  size_t most_sessions;
  et_server_counts counts; /* `sessions` is the length of that list */
  uint8_t *buffer;
} et_dispatcher;

/* Starts from {0} but for `sink`, `context` and `most_sessions`. Clear it whatever the result. */
et_status et_dispatcher_init(et_dispatcher *dispatcher, const et_law *law, const et_key *key,
                             et_error *error);
void et_dispatcher_clear(et_dispatcher *dispatcher);

/* Takes one message. A step that it completes waits for et_run_sessions. */
void et_admit(et_dispatcher *dispatcher, const et_peer *peer, et_bytes bytes, double now);

/* Takes an encryptor's frame for the session `id`, whose results go to the actuator at `reader`. */
et_status et_admit_streamed(et_dispatcher *dispatcher, const uint8_t id[ET_SESSION_BYTES],
                            const et_message *sample, const et_peer *reader, double now,
                            et_error *error);
void et_close_session(et_dispatcher *dispatcher, const uint8_t id[ET_SESSION_BYTES]);

/* Runs the steps that wait, shared among the workers, and sends their results. */
void et_run_sessions(et_dispatcher *dispatcher);

/* Both of those. */
void et_dispatch(et_dispatcher *dispatcher, const et_peer *peer, et_bytes bytes, double now);

/* Drops the sessions that have been silent since before that time. */
void et_expire_sessions(et_dispatcher *dispatcher, double silent_since);

#endif
