/* One loop on the server: its controller, the frames that wait for it, and its last results. */
#ifndef ET_NET_SESSION_H
#define ET_NET_SESSION_H

#include "frame/pairing.h"
#include "net/message.h"
#include "net/socket.h"

/* The party at the far end of one of the three wires, and the request that it waits on. */
typedef struct et_member {
  bool known, waiting, finished;
  et_peer peer;
  et_message request;
} et_member;

typedef struct et_session {
  uint8_t id[ET_SESSION_BYTES];
  double last_heard;
  const et_law *law;
  const et_protocol *protocol;
  const et_key *key;
  et_controller *controller; /* NULL if the cloud keeps no state */
  uint64_t next;             /* the first step that may still run */
  uint64_t first_valid;      /* after a resumption, results count once the taps are full again */
  et_frame_store stores[ET_WIRES];
  et_member members[ET_WIRES];
  bool streams;       /* its actuator asks for nothing, and gets the newest result as it is made */
  uint64_t steps_run; /* by the last et_session_run, */
  et_error failure;   /* and what ended it, or ET_OK */
} et_session;

et_status et_session_create(et_session **session, const et_law *law, const et_protocol *protocol,
                            const et_key *key, et_error *error);
void et_session_destroy(et_session *session);

/* Takes the verified frames of a request for a step that has not run. Returns ET_RESULT if the
 * party only has to wait, and otherwise what to tell it. */
et_message_type et_session_accept(et_session *session, const et_message *request);

/* Whether a step has both of its frames. */
bool et_session_is_ready(const et_session *session);

/* Runs every such step. Sessions may run side by side, each with its thread's `spare` controller.
 * That is made when first needed, and serves all that have none: one set of taps stays in the
 * cache. */
void et_session_run(et_session *session, et_controller **spare);

#endif
