/* A datagram of little-endian doubles for each sample. */
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "device/network.h"
#include "device/stream.h"
#include "frame/frame.h"

enum {
  WORD = sizeof(double),
  STATUS_AND_AGE = 2,
  MOST_BYTES = (ET_MOST_CHANNELS + STATUS_AND_AGE) * WORD
};

typedef struct udp {
  et_device device;
  int descriptor;
  struct addrinfo *place;
} udp;

static et_status open_udp(et_device *device, char *text, et_error *error) {
  udp *self = (udp *)device;
  et_address address;
  self->descriptor = -1;
  ET_TRY(et_split_address(&address, text, NULL, error));
  if (*address.path || *address.options)
    return ET_FAIL(error, ET_BAD_VALUE, "Nothing follows the port of udp://HOST:PORT.");
  ET_TRY(et_resolve(&self->place, &address, error));
  device->immediate = et_is_sink(device->use);
  self->descriptor = socket(self->place->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (self->descriptor < 0 || (!device->immediate && bind(self->descriptor, self->place->ai_addr,
                                                          self->place->ai_addrlen) != 0))
    return et_system_failure("bind there", error);
  return ET_OK;
}

static void close_udp(et_device *device) {
  const udp *self = (udp *)device;
  if (self->descriptor >= 0)
    close(self->descriptor);
  if (self->place)
    freeaddrinfo(self->place);
}

static void take_datagram(et_reading *reading, const et_device *device, const uint8_t *bytes,
                          size_t size) {
  double values[ET_MOST_CHANNELS];
  if (size != device->count * WORD &&
      (device->use != ET_READS_INPUTS || size != (device->count + STATUS_AND_AGE) * WORD)) {
    et_reading_refuse(reading, "A datagram has %zu bytes, not %zu.", size, device->count * WORD);
    return;
  }
  for (size_t i = 0; i < device->count; i++) {
    const uint64_t word = et_get_little_endian(bytes + i * WORD, WORD);
    memcpy(&values[i], &word, WORD);
  }
  et_reading_accept(reading, device, values);
}

static et_status read_udp(et_device *device, et_reading *reading, double seconds, et_error *error) {
  enum { MOST_DATAGRAMS = 1024 };
  const udp *self = (udp *)device;
  uint8_t bytes[MOST_BYTES];
  (void)error;
  const bool ready = et_await(self->descriptor, POLLIN, seconds);
  for (int i = 0; ready && i < MOST_DATAGRAMS; i++) {
    const ssize_t size = recv(self->descriptor, bytes, sizeof bytes, MSG_TRUNC);
    if (size < 0)
      break;
    take_datagram(reading, device, bytes, (size_t)size);
  }
  return ET_OK;
}

static et_status write_udp(et_device *device, const et_record *record, et_reading *remarks,
                           et_error *error) {
  const udp *self = (udp *)device;
  const double tail[STATUS_AND_AGE] = {record->health, (double)record->age};
  const size_t count = device->count + (device->use == ET_WRITES_INPUTS ? STATUS_AND_AGE : 0);
  uint8_t bytes[MOST_BYTES];
  (void)remarks;
  for (size_t i = 0; i < count; i++) {
    uint64_t word = 0;
    memcpy(&word, i < device->count ? &record->values[i] : &tail[i - device->count], WORD);
    et_put_little_endian(bytes + i * WORD, WORD, word);
  }
  return sendto(self->descriptor, bytes, count * WORD, 0, self->place->ai_addr,
                self->place->ai_addrlen) < 0
             ? et_system_failure("send", error)
             : ET_OK;
}

const et_device_kind et_udp_device = {.size = sizeof(udp),
                                      .open = open_udp,
                                      .read = read_udp,
                                      .write = write_udp,
                                      .close = close_udp};
