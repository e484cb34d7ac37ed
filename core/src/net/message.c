#include "net/message.h"

#include <string.h>

#include "enctrack/limits.h"

enum {
  AT_VERSION = 3,
  AT_TYPE = 4,
  AT_WIRE_SET = 5,
  AT_STEP = 8,
  AT_SESSION = 16,
  AT_PARTY = 32,
  AT_DESIGN = 40,
  AT_KEY = 48
};

static const uint8_t magic[AT_VERSION] = {'E', 'T', 'N'};

static uint8_t version_of(unsigned type) { return type < ET_ANNOUNCEMENT ? 1 : 2; }

size_t et_request_stride(const et_protocol *protocol, unsigned wire_set) {
  size_t stride = 0;
  for (int wire = 0; wire < ET_CONTROL_WIRE; wire++)
    stride += wire_set & (1U << wire) ? protocol->wires[wire].frame_bytes : 0;
  return stride;
}

et_status et_make_protocol(et_protocol *protocol, const et_law *law, const et_key *key,
                           et_error *error) {
  for (int wire = 0; wire < ET_WIRES; wire++)
    protocol->wires[wire] = et_make_wire((et_duty)wire, law, key);
  protocol->window = (law->plan->needs.cipher->codec->stateless_cloud ? 0 : law->depth) + 2;
  protocol->outage = law->outage;
  const size_t request = protocol->window * et_request_stride(protocol, ~0U);
  const size_t reply = ET_MAX(protocol->wires[ET_CONTROL_WIRE].frame_bytes, ET_MESSAGE_SIZE);
  protocol->largest_message = ET_MESSAGE_OVERHEAD + ET_MAX(request, reply);
  if (protocol->largest_message > ET_MAX_FRAME_BYTES)
    return ET_FAIL(error, ET_TOO_LARGE, "A message would have %zu bytes, past the limit of %d.",
                   protocol->largest_message, ET_MAX_FRAME_BYTES);
  return ET_OK;
}

et_bytes et_message_encode(uint8_t *buffer, const et_message *message) {
  const size_t size = ET_MESSAGE_OVERHEAD + message->payload.size;
  memcpy(buffer, magic, sizeof magic);
  buffer[AT_VERSION] = version_of(message->type);
  buffer[AT_TYPE] = (uint8_t)message->type;
  et_put_little_endian(buffer + AT_WIRE_SET, AT_STEP - AT_WIRE_SET, message->wire_set);
  et_put_little_endian(buffer + AT_STEP, 8, message->step);
  memcpy(buffer + AT_SESSION, message->session, ET_SESSION_BYTES);
  et_put_little_endian(buffer + AT_PARTY, 8, message->party);
  memcpy(buffer + AT_DESIGN, message->design, ET_ID_BYTES);
  memcpy(buffer + AT_KEY, message->key, ET_ID_BYTES);
  if (message->payload.size > 0)
    memmove(buffer + ET_MESSAGE_HEADER, message->payload.data, message->payload.size);
  et_put_checksum(buffer, size);
  return (et_bytes){buffer, size};
}

bool et_message_is_live(et_bytes bytes) {
  return bytes.size >= ET_MESSAGE_OVERHEAD && bytes.data[AT_TYPE] >= ET_ANNOUNCEMENT;
}

const uint8_t *et_message_key(et_bytes bytes) {
  return bytes.size >= ET_MESSAGE_OVERHEAD ? bytes.data + AT_KEY : NULL;
}

void et_message_reason(char *text, size_t size, const et_message *refusal) {
  const size_t length = ET_MIN(refusal->payload.size, size - 1);
  for (size_t i = 0; i < length; i++) {
    const uint8_t byte = refusal->payload.data[i];
    text[i] = (char)(byte >= ' ' && byte <= '~' ? byte : '?');
  }
  text[length] = 0;
}

bool et_message_decode(et_message *message, et_bytes bytes) {
  if (bytes.size < ET_MESSAGE_OVERHEAD || memcmp(bytes.data, magic, sizeof magic) != 0 ||
      bytes.data[AT_VERSION] != version_of(bytes.data[AT_TYPE]) || !et_checksum_holds(bytes))
    return false;
  *message =
      (et_message){.type = bytes.data[AT_TYPE],
                   .wire_set = bytes.data[AT_WIRE_SET],
                   .step = et_get_little_endian(bytes.data + AT_STEP, 8),
                   .party = et_get_little_endian(bytes.data + AT_PARTY, 8),
                   .payload = {bytes.data + ET_MESSAGE_HEADER, bytes.size - ET_MESSAGE_OVERHEAD}};
  memcpy(message->session, bytes.data + AT_SESSION, ET_SESSION_BYTES);
  memcpy(message->design, bytes.data + AT_DESIGN, ET_ID_BYTES);
  memcpy(message->key, bytes.data + AT_KEY, ET_ID_BYTES);
  return message->step < (uint64_t)1 << 53; /* the zoom counts steps in doubles */
}
