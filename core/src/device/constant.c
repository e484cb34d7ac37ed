/* The same numbers at every tick. */
#include <string.h>

#include "device/text.h"

typedef struct constant {
  et_device device;
  et_reading value;
} constant;

static et_status open_constant(et_device *device, char *address, et_error *error) {
  constant *self = (constant *)device;
  device->polled = device->immediate = true;
  et_read_numbers(&self->value, device, address, strlen(address));
  return self->value.has_values ? ET_OK : ET_FAIL(error, ET_BAD_VALUE, "%s", self->value.cause);
}

static et_status read_constant(et_device *device, et_reading *reading, double seconds,
                               et_error *error) {
  (void)seconds, (void)error;
  et_reading_accept(reading, device, ((constant *)device)->value.values);
  return ET_OK;
}

const et_device_kind et_constant_device = {
    .size = sizeof(constant), .open = open_constant, .read = read_constant};
