#include "frame/frame.h"

#include <inttypes.h>
#include <string.h>

#include "frame/checksum.h"

#include "cipher/key/key.h"
#include "cipher/tag.h"

enum { LATER_RUN_VERSION = 3, LATEST_VERSION = 3, RESULTS_BYTES = 8 };
enum {
  AT_VERSION = 3,
  AT_KIND = 4,
  AT_FLAGS = 5,
  AT_COUNT = 6,
  AT_STEP = 8,
  AT_DESIGN = 16,
  AT_KEY = 24,
  AT_RUN = 28
};

static const uint8_t magic[AT_VERSION] = {'E', 'T', 'F'};

void et_put_little_endian(uint8_t *bytes, size_t size, uint64_t value) {
  for (size_t i = 0; i < size; i++)
    bytes[i] = (uint8_t)(value >> (8 * i));
}

uint64_t et_get_little_endian(const uint8_t *bytes, size_t size) {
  uint64_t value = 0;
  for (size_t i = 0; i < size; i++)
    value |= (uint64_t)bytes[i] << (8 * i);
  return value;
}

void et_put_checksum(uint8_t *bytes, size_t size) {
  const size_t end = size - ET_FRAME_TRAILER;
  et_put_little_endian(bytes + end, ET_FRAME_TRAILER, et_checksum(bytes, end));
}

bool et_checksum_holds(et_bytes bytes) {
  const size_t end = bytes.size - ET_FRAME_TRAILER;
  return et_get_little_endian(bytes.data + end, ET_FRAME_TRAILER) == et_checksum(bytes.data, end);
}

/* A frame's kind is its sender plus one. */
static const char *kind_name(unsigned kind) {
  static const char *const names[] = {"unknown", "sensor", "reference", "control"};
  return names[kind < ET_COUNT(names) ? kind : 0];
}

et_wire et_make_wire(et_duty sender, const et_law *law, const et_key *key) {
  const bool extended = et_law_is_extended(law);
  const size_t encryptors = sender == ET_CLOUD && law->signals > law->outputs ? 2 : 1;
  et_wire wire = {.sender = sender,
                  .version = extended ? 2 : 1,
                  .count = et_duty_channels(law, sender),
                  .nonces_at = ET_FRAME_HEADER + (extended ? RESULTS_BYTES : 0),
                  .nonce_bytes =
                      law->verify ? ET_STAMP_BYTES + (law->outage + 1) * ET_NONCE_BYTES : 0};
  wire.payload_at = wire.nonces_at + encryptors * wire.nonce_bytes;
  if (wire.count > 0)
    wire.frame_bytes = wire.payload_at +
                       law->plan->needs.cipher->codec->payload_bytes(law, sender) +
                       ET_FRAME_TRAILER;
  memcpy(wire.design, law->id, ET_ID_BYTES);
  if (key)
    memcpy(wire.key, key->id, ET_ID_BYTES);
  return wire;
}

et_sizes et_law_sizes(const et_law *law) {
  return (et_sizes){0,
                    law->inputs,
                    law->outputs,
                    law->signals - law->outputs,
                    et_make_wire(ET_SENSOR, law, NULL).frame_bytes,
                    et_make_wire(ET_REFERENCE, law, NULL).frame_bytes,
                    et_make_wire(ET_CLOUD, law, NULL).frame_bytes};
}

bool et_frame_is_blank(et_bytes frame) {
  return frame.size == 0 ||
         (frame.data[0] == 0 && memcmp(frame.data, frame.data + 1, frame.size - 1) == 0);
}

bool et_frame_peek(uint64_t *step, et_bytes frame) {
  if (frame.size < ET_FRAME_HEADER || memcmp(frame.data, magic, sizeof magic) != 0)
    return false;
  *step = et_frame_step(frame.data);
  return true;
}

uint64_t et_frame_results(const et_wire *wire, const uint8_t *frame) {
  return wire->version == 1 ? 1 : et_get_little_endian(frame + ET_FRAME_HEADER, RESULTS_BYTES);
}

et_status et_frame_check_room(const et_wire *wire, et_buffer frame, et_error *error) {
  if (frame.size == wire->frame_bytes)
    return ET_OK;
  return ET_FAIL(error, ET_BAD_SIZE, "The buffer has %zu bytes, but a %s frame has %zu.",
                 frame.size, kind_name(wire->sender + 1), wire->frame_bytes);
}

void et_frame_seal(const et_wire *wire, uint8_t *frame, uint64_t step, unsigned flags,
                   size_t results, et_origin origin) {
  if (wire->version > 1)
    et_put_little_endian(frame + ET_FRAME_HEADER, RESULTS_BYTES, results);
  memcpy(frame, magic, sizeof magic);
  frame[AT_VERSION] = (uint8_t)(origin.later ? LATER_RUN_VERSION : wire->version);
  frame[AT_KIND] = (uint8_t)(wire->sender + 1);
  frame[AT_FLAGS] = (uint8_t)flags;
  et_put_little_endian(frame + AT_COUNT, 2, origin.later ? origin.senders : wire->count);
  et_put_little_endian(frame + AT_STEP, 8, step);
  memcpy(frame + AT_DESIGN, wire->design, ET_ID_BYTES);
  memcpy(frame + AT_KEY, wire->key, ET_ID_BYTES);
  if (origin.later)
    et_put_little_endian(frame + AT_RUN, 4, origin.run);
  et_put_checksum(frame, wire->frame_bytes);
}

uint64_t et_frame_step(const uint8_t *frame) { return et_get_little_endian(frame + AT_STEP, 8); }
unsigned et_frame_kind(const uint8_t *frame) { return frame[AT_KIND]; }
unsigned et_frame_flags(const uint8_t *frame) { return frame[AT_FLAGS]; }

et_origin et_frame_origin(const uint8_t *frame) {
  if (frame[AT_VERSION] != LATER_RUN_VERSION)
    return (et_origin){0};
  return (et_origin){true, (uint32_t)et_get_little_endian(frame + AT_RUN, 4),
                     (uint16_t)et_get_little_endian(frame + AT_COUNT, 2)};
}

et_status et_frame_verify(const et_wire *wire, et_bytes frame, et_error *error) {
  const char *name = kind_name(wire->sender + 1);
  if (frame.size < ET_FRAME_HEADER + ET_FRAME_TRAILER ||
      memcmp(frame.data, magic, sizeof magic) != 0)
    return ET_FAIL(error, ET_BAD_FRAME, "The %zu bytes on the %s input are not a frame.",
                   frame.size, name);
  if (frame.data[AT_VERSION] < 1 || frame.data[AT_VERSION] > LATEST_VERSION)
    return ET_FAIL(error, ET_BAD_FRAME,
                   "The %s frame has version %d, and this release reads up to version %d.", name,
                   frame.data[AT_VERSION], LATEST_VERSION);
  if (!et_checksum_holds(frame))
    return ET_FAIL(error, ET_BAD_FRAME,
                   "The %s frame is damaged or cut short: its checksum is wrong.", name);
  if (frame.data[AT_KIND] != wire->sender + 1)
    return ET_FAIL(error, ET_WRONG_WIRE, "The %s input received a %s frame. Check the wiring.",
                   name, kind_name(frame.data[AT_KIND]));
  if (memcmp(frame.data + AT_DESIGN, wire->design, ET_ID_BYTES) != 0)
    return ET_FAIL(error, ET_FOREIGN_DESIGN,
                   "The %s frame comes from another design. All four blocks need the same one.",
                   name);
  const bool later = et_frame_origin(frame.data).later;
  if (memcmp(frame.data + AT_KEY, wire->key, later ? AT_RUN - AT_KEY : ET_ID_BYTES) != 0)
    return ET_FAIL(
        error, ET_FOREIGN_KEY,
        "The %s frame was made with another key. All four blocks need keys from one keygen.", name);
  if (frame.size != wire->frame_bytes ||
      (!later && et_get_little_endian(frame.data + AT_COUNT, 2) != wire->count))
    return ET_FAIL(error, ET_BAD_FRAME,
                   "The %s frame has %zu bytes, but must have %zu, with %zu ciphertexts.", name,
                   frame.size, wire->frame_bytes, wire->count);
  if (et_frame_step(frame.data) >> 53) /* the zoom counts steps in doubles */
    return ET_FAIL(error, ET_BAD_FRAME, "The %s frame's step is past the limit of 2^53.", name);
  return ET_OK;
}

et_status et_frame_expect(const et_wire *wire, et_bytes frame, uint64_t step, et_error *error) {
  ET_TRY(et_frame_verify(wire, frame, error));
  if (et_frame_step(frame.data) == step)
    return ET_OK;
  return ET_FAIL(
      error, ET_WRONG_STEP,
      "The %s frame is for step %" PRIu64 ", but this block is at step %" PRIu64
      ". Every block must advance once a sample. If frames can be lost or delayed, set max_outage.",
      kind_name(wire->sender + 1), et_frame_step(frame.data), step);
}
