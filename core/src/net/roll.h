/* How the parties of a loop on a real clock find each other, through a server that they do not
 * trust.
 *
 * A message's session is the hash of the loop's name. The actuator repeats its announcement, and
 * each encryptor its presence. The server answers either with the roll call, which is all that it
 * knows of the loop, and also sends that unasked when something changes. So it can relearn all that
 * it keeps. Frames go as ET_STREAMED. Nothing here is believed beyond choosing a run, or wording a
 * message.
 *
 * Each payload is the members of its struct in order, as little-endian words of 8 bytes. Times are
 * in seconds, and a key is its id. */
#ifndef ET_NET_ROLL_H
#define ET_NET_ROLL_H

#include "net/message.h"

enum { ET_PARTY_KEYS = 2, ET_SERVER_KEYS = 3 };

/* How often a party speaks even if it has nothing new, and how long until it counts as gone. */
#define ET_REPEAT_SECONDS 0.25
#define ET_ABSENT_SECONDS 1.0

typedef struct et_announcement {
  double sent; /* on the sender's monotonic clock; the roll call echoes it */
  uint64_t id[2], first_tick;
  uint64_t mark; /* of the run's frames, which follows from those, Ts and the loop's name */
  uint64_t key;
  uint64_t keys_settled; /* 1 once the actuator has no other keys */
} et_announcement;

typedef struct et_presence {
  double sent;
  double system_time, round_trip;
  uint64_t keys[ET_PARTY_KEYS];
  uint64_t has_sample;
  uint64_t stranded; /* 1 + the mark of a run that it can neither join nor continue; or 0 */
} et_presence;

typedef struct et_roll_call {
  double echo;        /* 0 if it was not asked for */
  uint64_t displaced; /* 1 if another process has taken the receiver's place */
  uint64_t keys[ET_SERVER_KEYS];
  double silences[ET_WIRES]; /* since each party was heard; infinite if never */
  double ages[2];            /* of each encryptor's presence */
  et_announcement run;
  et_presence encryptors[2];
} et_roll_call;

enum { ET_ROLL_MESSAGE_BYTES = ET_MESSAGE_OVERHEAD + sizeof(et_roll_call) };

/* `words` is one of the three structs, and `buffer` has ET_ROLL_MESSAGE_BYTES. */
et_bytes et_roll_encode(uint8_t *buffer, et_message header, const void *words, size_t size);

/* False if the payload has another size. */
bool et_roll_decode(void *words, size_t size, const et_message *message);

static inline uint64_t et_key_word(const uint8_t id[ET_ID_BYTES]) {
  return et_get_little_endian(id, ET_ID_BYTES);
}

#endif
