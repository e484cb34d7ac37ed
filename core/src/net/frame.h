/* The frame, version 1. Numbers are little-endian.
 *
 *   0 "ETF"   3 version   4 kind   5 flags   6 count (2)   8 step (8)   16 design id   24 key id
 *   32 `count` ciphertexts, then the XXH3-64 of everything before it
 *
 * The checksum catches accidents. It does not stop an attacker, for ciphertexts are malleable. */
#ifndef ET_NET_FRAME_H
#define ET_NET_FRAME_H

#include "design/law.h"
#include "enctrack/block.h"

enum { ET_FRAME_HEADER = 32, ET_FRAME_TRAILER = 8 };

typedef enum et_frame_kind {
  ET_SENSOR_FRAME = 1,
  ET_REFERENCE_FRAME,
  ET_CONTROL_FRAME
} et_frame_kind;

enum { ET_FRAME_FROM_DOUBLES = 1 }; /* a flag: the sensor's sample was in doubles */

/* What every frame on one wire has in common. */
typedef struct et_wire {
  et_frame_kind kind;
  size_t count, ciphertext_bytes, frame_bytes;
  uint8_t design[ET_ID_BYTES], key[ET_ID_BYTES];
} et_wire;

/* `key` may be NULL where only the sizes matter. */
et_wire et_make_wire(et_frame_kind kind, const et_law *law, const et_key *key);

/* Where ciphertext `index` starts. */
size_t et_frame_offset(const et_wire *wire, size_t index);

et_status et_frame_check_room(const et_wire *wire, et_buffer frame, et_error *error);

/* Writes the header and the checksum around the ciphertexts. */
void et_frame_seal(const et_wire *wire, uint8_t *frame, uint64_t step, unsigned flags);

/* Checks everything but the step, and then also that. */
et_status et_frame_verify(const et_wire *wire, et_bytes frame, et_error *error);
et_status et_frame_expect(const et_wire *wire, et_bytes frame, uint64_t step, et_error *error);

/* Of a verified frame. */
uint64_t et_frame_step(const uint8_t *frame);
unsigned et_frame_flags(const uint8_t *frame);

void et_put_little_endian(uint8_t *bytes, size_t size, uint64_t value);
uint64_t et_get_little_endian(const uint8_t *bytes, size_t size);

/* The trailer of a frame or a message. The size includes it, and is at least ET_FRAME_TRAILER. */
void et_put_checksum(uint8_t *bytes, size_t size);
bool et_checksum_holds(et_bytes bytes);

#endif
