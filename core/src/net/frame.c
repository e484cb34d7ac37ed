#include "net/frame.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

#include "cipher/key.h"
#include "design/design.h"

enum { VERSION = 1 };
enum {
  AT_VERSION = 3,
  AT_KIND = 4,
  AT_FLAGS = 5,
  AT_COUNT = 6,
  AT_STEP = 8,
  AT_DESIGN = 16,
  AT_KEY = 24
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
  et_put_little_endian(bytes + end, ET_FRAME_TRAILER, XXH3_64bits(bytes, end));
}

bool et_checksum_holds(et_bytes bytes) {
  const size_t end = bytes.size - ET_FRAME_TRAILER;
  return et_get_little_endian(bytes.data + end, ET_FRAME_TRAILER) == XXH3_64bits(bytes.data, end);
}

static const char *kind_name(unsigned kind) {
  static const char *const names[] = {"unknown", "sensor", "reference", "control"};
  return names[kind < ET_COUNT(names) ? kind : 0];
}

et_wire et_make_wire(et_frame_kind kind, const et_law *law, const et_key *key) {
  const slong counts[] = {[ET_SENSOR_FRAME] = law->outputs,
                          [ET_REFERENCE_FRAME] = law->signals - law->outputs,
                          [ET_CONTROL_FRAME] = law->inputs};
  et_wire wire = {.kind = kind,
                  .count = (size_t)counts[kind],
                  .ciphertext_bytes =
                      kind == ET_CONTROL_FRAME ? law->plan.combined_bytes : law->plan.fresh_bytes};
  wire.frame_bytes = et_frame_offset(&wire, wire.count) + ET_FRAME_TRAILER;
  memcpy(wire.design, law->id, ET_ID_BYTES);
  if (key)
    memcpy(wire.key, key->id, ET_ID_BYTES);
  return wire;
}

et_sizes et_design_sizes(const et_design *design) {
  const et_problem *p = &design->problem;
  return (et_sizes){(size_t)p->states,
                    (size_t)p->inputs,
                    (size_t)p->outputs,
                    (size_t)p->references,
                    et_make_wire(ET_SENSOR_FRAME, design->law, NULL).frame_bytes,
                    et_make_wire(ET_REFERENCE_FRAME, design->law, NULL).frame_bytes,
                    et_make_wire(ET_CONTROL_FRAME, design->law, NULL).frame_bytes};
}

size_t et_frame_offset(const et_wire *wire, size_t index) {
  return ET_FRAME_HEADER + index * wire->ciphertext_bytes;
}

et_status et_frame_check_room(const et_wire *wire, et_buffer frame, et_error *error) {
  if (frame.size == wire->frame_bytes)
    return ET_OK;
  return ET_FAIL(error, ET_BAD_SIZE, "The buffer has %zu bytes, but a %s frame has %zu.",
                 frame.size, kind_name(wire->kind), wire->frame_bytes);
}

void et_frame_seal(const et_wire *wire, uint8_t *frame, uint64_t step, unsigned flags) {
  memcpy(frame, magic, sizeof magic);
  frame[AT_VERSION] = VERSION;
  frame[AT_KIND] = (uint8_t)wire->kind;
  frame[AT_FLAGS] = (uint8_t)flags;
  et_put_little_endian(frame + AT_COUNT, 2, wire->count);
  et_put_little_endian(frame + AT_STEP, 8, step);
  memcpy(frame + AT_DESIGN, wire->design, ET_ID_BYTES);
  memcpy(frame + AT_KEY, wire->key, ET_ID_BYTES);
  et_put_checksum(frame, wire->frame_bytes);
}

uint64_t et_frame_step(const uint8_t *frame) { return et_get_little_endian(frame + AT_STEP, 8); }
unsigned et_frame_flags(const uint8_t *frame) { return frame[AT_FLAGS]; }

et_status et_frame_verify(const et_wire *wire, et_bytes frame, et_error *error) {
  const char *name = kind_name(wire->kind);
  if (frame.size < ET_FRAME_HEADER + ET_FRAME_TRAILER ||
      memcmp(frame.data, magic, sizeof magic) != 0)
    return ET_FAIL(error, ET_BAD_FRAME, "The %zu bytes on the %s input are not a frame.",
                   frame.size, name);
  if (frame.data[AT_VERSION] != VERSION)
    return ET_FAIL(error, ET_BAD_FRAME,
                   "The %s frame has version %d, and this release reads version %d.", name,
                   frame.data[AT_VERSION], VERSION);
  if (!et_checksum_holds(frame))
    return ET_FAIL(error, ET_BAD_FRAME,
                   "The %s frame is damaged or cut short: its checksum is wrong.", name);
  if (frame.data[AT_KIND] != wire->kind)
    return ET_FAIL(error, ET_WRONG_WIRE, "The %s input received a %s frame. Check the wiring.",
                   name, kind_name(frame.data[AT_KIND]));
  if (memcmp(frame.data + AT_DESIGN, wire->design, ET_ID_BYTES) != 0)
    return ET_FAIL(error, ET_FOREIGN_DESIGN,
                   "The %s frame comes from another design. All four blocks need the same one.",
                   name);
  if (memcmp(frame.data + AT_KEY, wire->key, ET_ID_BYTES) != 0)
    return ET_FAIL(
        error, ET_FOREIGN_KEY,
        "The %s frame was made with another key. All four blocks need keys from one keygen.", name);
  if (frame.size != wire->frame_bytes ||
      et_get_little_endian(frame.data + AT_COUNT, 2) != wire->count)
    return ET_FAIL(error, ET_BAD_FRAME,
                   "The %s frame has %zu bytes, but must have %zu, with %zu ciphertexts.", name,
                   frame.size, wire->frame_bytes, wire->count);
  return ET_OK;
}

et_status et_frame_expect(const et_wire *wire, et_bytes frame, uint64_t step, et_error *error) {
  ET_TRY(et_frame_verify(wire, frame, error));
  if (et_frame_step(frame.data) == step)
    return ET_OK;
  return ET_FAIL(error, ET_WRONG_STEP,
                 "The %s frame is for step %" PRIu64 ", but this block is at step %" PRIu64
                 ". Every block must advance once a sample.",
                 kind_name(wire->kind), et_frame_step(frame.data), step);
}
