/* What a party and the server say to each other. Numbers are little-endian.
 *
 *   0 "ETN"   3 version   4 type   5 wires   6 zero (2)   8 step (8)   16 session (16)
 *   32 party (8)   40 design id   48 key id   56 payload, then the XXH3-64 of all before it
 *
 * Version 1 serves parties that wait for each result. A request carries the party's frames for its
 * step, or, with ET_WITH_HISTORY, for its last few steps. It is repeated until its result arrives,
 * so neither side needs more than one try to work. With max_outage, steps may be skipped, and a
 * result may answer an earlier step or have no payload.
 *
 * Version 2 has the types from ET_ANNOUNCEMENT on, for parties on a real clock; see net/roll.h. */
#ifndef ET_NET_MESSAGE_H
#define ET_NET_MESSAGE_H

#include "frame/frame.h"

enum {
  ET_MESSAGE_HEADER = 56,
  ET_MESSAGE_OVERHEAD = ET_MESSAGE_HEADER + ET_FRAME_TRAILER,
  ET_SESSION_BYTES = 16,
  /* A socket takes messages that are this much too large. They can then be counted, and new gains
   * may have larger frames. */
  ET_MESSAGE_SLACK = 1 << 20
};

typedef enum et_message_type {
  ET_REQUEST = 1,
  ET_RESULT,       /* the step has run; the payload is the control frame, if that was asked for */
  ET_SEND_HISTORY, /* the server lacks earlier frames */
  ET_CANNOT_RESUME,
  ET_REFUSAL,      /* the payload says why */
  ET_FAREWELL,     /* the party has finished its run; it gets no answer */
  ET_ANNOUNCEMENT, /* from the actuator */
  ET_PRESENCE,     /* from an encryptor */
  ET_ROLL_CALL,    /* the answer to either */
  ET_STREAMED      /* one frame, in either direction; it is neither answered nor repeated */
} et_message_type;

/* The wires that a party sends on or reads, which are also the bits of `wire_set`. */
enum {
  ET_SENSOR_WIRE,
  ET_REFERENCE_WIRE,
  ET_CONTROL_WIRE,
  ET_WIRES,
  ET_WITH_HISTORY = 1 << ET_WIRES
};

typedef struct et_message {
  et_message_type type;
  unsigned wire_set;
  uint64_t step;
  uint8_t session[ET_SESSION_BYTES];
  uint64_t party; /* random, so that a second run cannot join the first one's session */
  uint8_t design[ET_ID_BYTES], key[ET_ID_BYTES];
  et_bytes payload;
} et_message;

/* What both ends derive from the law. */
typedef struct et_protocol {
  et_wire wires[ET_WIRES];
  size_t window; /* steps of history: the taps, and one more for a party that is a step behind */
  size_t outage;
  size_t largest_message;
} et_protocol;

et_status et_make_protocol(et_protocol *protocol, const et_law *law, const et_key *key,
                           et_error *error);

/* The bytes of one step's frames in a request. */
size_t et_request_stride(const et_protocol *protocol, unsigned wire_set);

/* The payload may already be in its place in `buffer`. */
et_bytes et_message_encode(uint8_t *buffer, const et_message *message);

/* What the header says, before anything is checked. The id is NULL if the bytes are too few. */
bool et_message_is_live(et_bytes bytes);
const uint8_t *et_message_key(et_bytes bytes);

/* A refusal's reason, with nothing in it that could steer a terminal. */
void et_message_reason(char *text, size_t size, const et_message *refusal);

/* False if the bytes are damaged. The payload points into them. */
bool et_message_decode(et_message *message, et_bytes bytes);

#endif
