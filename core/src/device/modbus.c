/* Registers of a Modbus TCP server. A number is its register's value times `scale`, plus `offset`.
 */
#include <errno.h>
#include <float.h>
#include <math.h>
#include <modbus/modbus.h>
#include <stdlib.h>
#include <string.h>

#include "device/network.h"

enum { UNIT, TYPE, WORDS, SCALE, OFFSET, STATUS, OPTIONS };
enum { LAST_REGISTER = 65535, STATUS_REGISTERS = 2 };

typedef struct number_type {
  const char *name;
  int registers;
  double least, most;
} number_type;

static const number_type types[] = {{"int16", 1, INT16_MIN, INT16_MAX},
                                    {"uint16", 1, 0, UINT16_MAX},
                                    {"float32", 2, -FLT_MAX, FLT_MAX}};

typedef struct modbus {
  et_device device;
  modbus_t *context;
  const number_type *type;
  bool inputs, low_first;
  long first, status; /* the second is negative if there is none */
  int registers;
  double scale, offset;
  uint16_t heartbeat;
} modbus;

static et_status read_real(double *value, const char *name, const char *text, et_error *error) {
  char *end = NULL;
  *value = strtod(text, &end);
  return end == text || *end || !isfinite(*value)
             ? ET_FAIL(error, ET_BAD_VALUE, "%s must be a number, not \"%s\".", name, text)
             : ET_OK;
}

static et_status read_format(modbus *self, const char *const values[OPTIONS], et_error *error) {
  for (size_t i = 0; i < ET_COUNT(types); i++)
    self->type = strcmp(values[TYPE], types[i].name) == 0 ? &types[i] : self->type;
  self->low_first = strcmp(values[WORDS], "low") == 0;
  if (!self->type || (!self->low_first && strcmp(values[WORDS], "high") != 0))
    return ET_FAIL(
        error, ET_BAD_VALUE,
        "type is int16, uint16 or float32. words is high or low, for which comes first.");
  ET_TRY(read_real(&self->scale, "scale", values[SCALE], error));
  ET_TRY(read_real(&self->offset, "offset", values[OFFSET], error));
  self->registers = (int)self->device.count * self->type->registers;
  if (self->scale == 0 || self->registers > MODBUS_MAX_WRITE_REGISTERS)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "scale cannot be 0, and a request holds at most %d registers.",
                   MODBUS_MAX_WRITE_REGISTERS);
  return ET_OK;
}

static et_status read_places(modbus *self, const char *path, const char *status, et_error *error) {
  self->inputs = strncmp(path, "input/", strlen("input/")) == 0;
  self->status = -1;
  if (!self->inputs && strncmp(path, "holding/", strlen("holding/")) != 0)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "Write it like modbus://HOST:502/holding/0, or with /input/0.");
  if (self->inputs && et_is_sink(self->device.use))
    return ET_FAIL(error, ET_BAD_VALUE, "Input registers cannot be written. Use /holding/N.");
  ET_TRY(et_read_whole(&self->first, "The register", strchr(path, '/') + 1, 0,
                       LAST_REGISTER + 1 - self->registers, error));
  if (!status)
    return ET_OK;
  ET_TRY(et_read_whole(&self->status, "status", status, 0, LAST_REGISTER - 1, error));
  if (self->device.use != ET_WRITES_INPUTS || (self->status + STATUS_REGISTERS > self->first &&
                                               self->status < self->first + self->registers))
    return ET_FAIL(
        error, ET_BAD_VALUE,
        "status belongs on the actuator's --u, and takes two registers apart from those of u.");
  return ET_OK;
}

static et_status open_modbus(et_device *device, char *text, et_error *error) {
  static const char *const names[] = {"unit", "type", "words", "scale", "offset", "status"};
  const char *values[] = {"1", "float32", "high", "1", "0", NULL};
  modbus *self = (modbus *)device;
  et_address address;
  long unit = 0;
  ET_TRY(et_split_address(&address, text, "502", error));
  ET_TRY(et_read_options(values, names, OPTIONS, address.options, error));
  ET_TRY(read_format(self, values, error));
  ET_TRY(read_places(self, address.path, values[STATUS], error));
  ET_TRY(et_read_whole(&unit, "unit", values[UNIT], 0, UINT8_MAX, error));
  ET_TRY(et_resolve(NULL, &address, error));
  device->polled = !et_is_sink(device->use);
  self->context = modbus_new_tcp_pi(address.host, address.port);
  if (!self->context)
    return ET_OUT_OF_MEMORY(error);
  return modbus_set_slave(self->context, (int)unit) == 0
             ? ET_OK
             : ET_FAIL(error, ET_BAD_VALUE, "unit must be from 0 to 247, or 255.");
}

static void close_modbus(et_device *device) { modbus_free(((modbus *)device)->context); }

static et_status failure(const char *what, et_error *error) {
  return ET_FAIL(error, ET_READ_FAILED, "Cannot %s: %s.", what, modbus_strerror(errno));
}

static et_status connect_modbus(et_device *device, et_error *error) {
  return modbus_connect(((modbus *)device)->context) == 0 ? ET_OK : failure("connect", error);
}

static void disconnect_modbus(et_device *device) { modbus_close(((modbus *)device)->context); }

/* Floats are packed here, for libmodbus 3.1.6 swaps the bytes of each register. */
static double unpack(const modbus *self, const uint16_t *registers) {
  if (self->type->registers == 1)
    return self->type->least < 0 ? (int16_t)registers[0] : registers[0];
  const uint32_t bits = (uint32_t)registers[self->low_first] << 16 | registers[!self->low_first];
  float value = 0;
  memcpy(&value, &bits, sizeof value);
  return value;
}

static void pack(const modbus *self, uint16_t *registers, double raw) {
  const float value = (float)raw;
  uint32_t bits = 0;
  memcpy(&bits, &value, sizeof bits);
  if (self->type->registers == 1) {
    registers[0] = (uint16_t)lround(raw);
    return;
  }
  registers[self->low_first] = (uint16_t)(bits >> 16);
  registers[!self->low_first] = (uint16_t)bits;
}

static et_status read_modbus(et_device *device, et_reading *reading, double seconds,
                             et_error *error) {
  const modbus *self = (modbus *)device;
  uint16_t registers[MODBUS_MAX_WRITE_REGISTERS];
  double values[ET_MOST_CHANNELS];
  (void)seconds;
  if ((self->inputs ? modbus_read_input_registers : modbus_read_registers)(
          self->context, (int)self->first, self->registers, registers) != self->registers)
    return failure("read the registers", error);
  for (size_t i = 0; i < device->count; i++)
    values[i] = unpack(self, registers + i * self->type->registers) * self->scale + self->offset;
  et_reading_accept(reading, device, values);
  return ET_OK;
}

/* A device that refuses to be read has at least answered. */
static et_status read_back(et_device *device, et_reading *reading, et_error *error) {
  errno = 0;
  const et_status status = read_modbus(device, reading, 0, error);
  return errno >= EMBXILFUN && errno <= EMBXILVAL ? ET_OK : status;
}

static et_status write_modbus(et_device *device, const et_record *record, et_reading *remarks,
                              et_error *error) {
  modbus *self = (modbus *)device;
  uint16_t registers[MODBUS_MAX_WRITE_REGISTERS];
  et_health health = record->health;
  for (size_t i = 0; i < device->count; i++) {
    const double raw = (record->values[i] - self->offset) / self->scale;
    const double kept = fmin(fmax(raw, self->type->least), self->type->most);
    if (fabs(kept - raw) > 0.5) {
      et_reading_refuse(remarks, "%g was cut to fit %s. Give the model limits, or change scale.",
                        record->values[i], self->type->name);
      health = health == ET_HEALTHY ? ET_SATURATED : health;
    }
    pack(self, registers + i * self->type->registers, kept);
  }
  const uint16_t status[STATUS_REGISTERS] = {(uint16_t)health, ++self->heartbeat};
  if (modbus_write_registers(self->context, (int)self->first, self->registers, registers) < 0 ||
      (self->status >= 0 &&
       modbus_write_registers(self->context, (int)self->status, STATUS_REGISTERS, status) < 0))
    return failure("write the registers", error);
  return ET_OK;
}

const et_device_kind et_modbus_device = {.size = sizeof(modbus),
                                         .open = open_modbus,
                                         .connect = connect_modbus,
                                         .disconnect = disconnect_modbus,
                                         .read = read_modbus,
                                         .write = write_modbus,
                                         .read_back = read_back,
                                         .close = close_modbus};
