#include "device/device.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "device/text.h"

#ifndef ET_SERIAL_DEVICE
#define ET_SERIAL_DEVICE NULL
#endif
#ifndef ET_MODBUS_DEVICE
#define ET_MODBUS_DEVICE NULL
#endif
#ifndef ET_MQTT_DEVICE
#define ET_MQTT_DEVICE NULL
#endif

/* CMake defines the macro of each kind whose library it has found. */
static const struct {
  const char *scheme;
  const et_device_kind *kind;
  const char *package;
} kinds[] = {{"udp://", &et_udp_device, ""},
             {"serial:", ET_SERIAL_DEVICE, "libserialport-dev"},
             {"modbus://", ET_MODBUS_DEVICE, "libmodbus-dev"},
             {"mqtt://", ET_MQTT_DEVICE, "libmosquitto-dev"}};

static et_status find_kind(const et_device_kind **kind, const char **address, et_error *error) {
  for (size_t i = 0; i < ET_COUNT(kinds); i++) {
    if (strncmp(*address, kinds[i].scheme, strlen(kinds[i].scheme)) != 0)
      continue;
    *kind = kinds[i].kind;
    *address += strlen(kinds[i].scheme);
    return *kind ? ET_OK
                 : ET_FAIL(error, ET_BAD_VALUE, "This build has no %s. Install %s and build again.",
                           kinds[i].scheme, kinds[i].package);
  }
  if (strstr(*address, "://") || !**address)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "Expected numbers, -, a path, or an address that starts with serial:, udp://, "
                   "modbus:// or mqtt://.");
  *kind = et_starts_with_number(*address) ? &et_constant_device : &et_path_device;
  return ET_OK;
}

et_status et_device_open(et_device **device, const char *address, et_device wanted,
                         et_error *error) {
  char copy[ET_ADDRESS_SIZE];
  *device = NULL;
  if (strlen(address) >= sizeof copy || wanted.count > ET_MOST_CHANNELS)
    return ET_FAIL(error, ET_TOO_LARGE, "The limits are %d characters and %d channels.",
                   ET_ADDRESS_SIZE - 1, ET_MOST_CHANNELS);
  ET_TRY(find_kind(&wanted.kind, &address, error));
  if (et_is_sink(wanted.use) && !wanted.kind->write)
    return ET_FAIL(error, ET_BAD_VALUE, "A constant cannot be written to. For a file, write ./%s.",
                   address);
  et_device *self = calloc(1, wanted.kind->size);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  *self = wanted;
  et_format(copy, sizeof copy, "%s", address);
  const et_status status = self->kind->open(self, copy, error);
  if (status != ET_OK) {
    et_device_destroy(self);
    return status;
  }
  *device = self;
  return ET_OK;
}

void et_device_destroy(et_device *device) {
  if (device && device->connected && device->kind->disconnect)
    device->kind->disconnect(device);
  if (device && device->kind->close)
    device->kind->close(device);
  free(device);
}

void et_reading_refuse(et_reading *reading, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  et_vformat(reading->cause, sizeof reading->cause, format, arguments);
  va_end(arguments);
  reading->bad++;
}

void et_reading_accept(et_reading *reading, const et_device *device, const double *values) {
  size_t finite = 0;
  size_t missing = 0;
  for (size_t i = 0; i < device->count; i++) {
    finite += isfinite(values[i]) != 0;
    missing += isnan(values[i]) != 0;
  }
  if (finite < device->count && (device->use != ET_READS_MANUAL || missing < device->count)) {
    et_reading_refuse(reading, "A number is not finite.");
    return;
  }
  memcpy(reading->values, values, device->count * sizeof *values);
  reading->has_values = true;
}

et_status et_system_failure(const char *what, et_error *error) {
  char text[128];
  return ET_FAIL(error, ET_READ_FAILED, "Cannot %s: %s.", what,
                 strerror_r(errno, text, sizeof text));
}
