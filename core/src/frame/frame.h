/* The frame. Numbers are little-endian.
 *
 *   0 "ETF"   3 version   4 kind   5 flags   6 count (2)   8 step (8)   16 design id   24 key id
 *   32 the body, then the XXH3-64 of everything before it
 *
 * In version 1 the body is `count` ciphertexts. Version 2 serves max_outage, verify and rlwe. Its
 * body is the number of results (8; zero from an encryptor), the nonces under verify, and the
 * codec's payload. An encryptor's nonces are its stamp and then one for each step that it carries,
 * the newest first. The cloud passes on the sensor's and then the reference's.
 *
 * Version 3 is a frame of a later run, which starts held. Its body is that of the law's own
 * version. In its header, the last four bytes of the key's id give way to the run's mark, and
 * `count` to the mark of the encryptor that sent it; in a result, to the sum of both encryptors'
 * marks.
 *
 * The checksum catches accidents. It does not stop an attacker, for ciphertexts are malleable. */
#ifndef ET_FRAME_FRAME_H
#define ET_FRAME_FRAME_H

#include "cipher/codec.h"
#include "enctrack/block.h"

enum { ET_FRAME_HEADER = 32, ET_FRAME_TRAILER = 8 };
enum { ET_FRAME_FROM_DOUBLES = 1 }; /* a flag: the sensor's sample was in doubles */

/* What every frame on one wire has in common. A loop with no reference has a wire of zero bytes. */
typedef struct et_wire {
  et_duty sender;
  unsigned version;
  size_t count;
  size_t nonces_at, nonce_bytes, payload_at, frame_bytes; /* nonce_bytes are one encryptor's */
  uint8_t design[ET_ID_BYTES], key[ET_ID_BYTES];
} et_wire;

/* Where a frame says it comes from. All zeros in a first run. */
typedef struct et_origin {
  bool later;
  uint32_t run;
  uint16_t senders;
} et_origin;

static inline bool et_same_run(et_origin a, et_origin b) {
  return a.later == b.later && a.run == b.run;
}

/* `key` may be NULL where only the sizes matter. */
et_wire et_make_wire(et_duty sender, const et_law *law, const et_key *key);

/* The sizes of the three frames, and of the vectors as the law has them. */
et_sizes et_law_sizes(const et_law *law);

et_status et_frame_check_room(const et_wire *wire, et_buffer frame, et_error *error);

/* Writes the header and the checksum around the body. */
void et_frame_seal(const et_wire *wire, uint8_t *frame, uint64_t step, unsigned flags,
                   size_t results, et_origin origin);

/* Checks everything but the step, and then also that. */
et_status et_frame_verify(const et_wire *wire, et_bytes frame, et_error *error);
et_status et_frame_expect(const et_wire *wire, et_bytes frame, uint64_t step, et_error *error);

/* Of a verified frame. */
uint64_t et_frame_step(const uint8_t *frame);
et_origin et_frame_origin(const uint8_t *frame);
unsigned et_frame_kind(const uint8_t *frame);
unsigned et_frame_flags(const uint8_t *frame);
uint64_t et_frame_results(const et_wire *wire, const uint8_t *frame);

void et_put_little_endian(uint8_t *bytes, size_t size, uint64_t value);
uint64_t et_get_little_endian(const uint8_t *bytes, size_t size);

/* The trailer of a frame or a message. The size includes it, and is at least ET_FRAME_TRAILER. */
void et_put_checksum(uint8_t *bytes, size_t size);
bool et_checksum_holds(et_bytes bytes);

#endif
