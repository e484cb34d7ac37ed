#include "net/roll.h"

#include <string.h>

et_bytes et_roll_encode(uint8_t *buffer, et_message header, const void *words, size_t size) {
  uint8_t *payload = buffer + ET_MESSAGE_HEADER;
  for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
    uint64_t word = 0;
    memcpy(&word, (const uint8_t *)words + at, sizeof word);
    et_put_little_endian(payload + at, sizeof word, word);
  }
  header.payload = (et_bytes){payload, size};
  return et_message_encode(buffer, &header);
}

bool et_roll_decode(void *words, size_t size, const et_message *message) {
  if (message->payload.size != size)
    return false;
  for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
    const uint64_t word = et_get_little_endian(message->payload.data + at, sizeof word);
    memcpy((uint8_t *)words + at, &word, sizeof word);
  }
  return true;
}
