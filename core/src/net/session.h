/* One loop on the server: its controller, the frames that wait for it, and its last results. */
#ifndef ET_NET_SESSION_H
#define ET_NET_SESSION_H

#include "net/message.h"
#include "net/socket.h"

/* Frames by step. A slot's tag is its step plus one, or zero while it is empty. */
typedef struct et_frame_ring {
  uint8_t *frames;
  uint64_t *tags;
  size_t length, frame_bytes;
} et_frame_ring;

/* The party that has one of the three duties, and the request that it waits on. */
typedef struct et_party {
  bool known, waiting;
  et_peer peer;
  et_message request;
} et_party;

typedef struct et_session {
  uint8_t id[ET_SESSION_BYTES];
  double last_heard;
  const et_law *law;
  const et_protocol *protocol;
  et_controller *controller;
  uint64_t next;        /* the controller's step */
  uint64_t first_valid; /* after a resumption, results count once the taps are full again */
  et_frame_ring rings[ET_PARTS];
  et_party parties[ET_PARTS];
} et_session;

et_status et_session_create(et_session **session, const et_law *law, const et_protocol *protocol,
                            const et_key *key, et_error *error);
void et_session_destroy(et_session *session);

/* Takes the verified frames of a request for a step that has not run. Returns ET_RESULT if the
 * party only has to wait, and otherwise what to tell it. */
et_message_type et_session_accept(et_session *session, const et_message *request);

/* Runs the next step, if both of its frames are there. */
et_status et_session_advance(et_session *session, bool *advanced, et_error *error);

/* A frame that is still held, or {0}. */
et_bytes et_session_frame(const et_session *session, int part, uint64_t step);

#endif
