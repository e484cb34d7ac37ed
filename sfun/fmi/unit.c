#include "unit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "enctrack/file.h"
#include "enctrack/runtime.h"
#include "fmu/variables.h"

static void say(const fmu_logger *logger, fmu_status status, const char *message) {
  if (logger->callback)
    logger->log(logger, status, message);
}

fmu_status fmu_fail(fmu_unit *unit, const char *format, ...) {
  char message[ET_MESSAGE_SIZE + 64];
  va_list arguments;
  if (!unit)
    return FMU_ERROR;
  va_start(arguments, format);
  et_vformat(message, sizeof message, format, arguments);
  va_end(arguments);
  say(&unit->logger, FMU_ERROR, message);
  unit->failed = true;
  return FMU_ERROR;
}

static bool names_part(const char *token, const char *part) {
  char start[FMU_TOKEN_BYTES];
  return strncmp(token, start,
                 (size_t)et_format(start, sizeof start, FMU_TOKEN_START "%s:", part)) == 0;
}

static size_t bytes_of(const sfun_port *port) {
  return port->width * (port->is_double ? sizeof(double) : 1);
}

/* The inputs and then the outputs, in the order of their numbers; NULL for a number with no port.
 */
static sfun_port *port_at(fmu_unit *unit, size_t number) {
  if (number < FMU_FIRST_OUTPUT)
    return number < unit->ports.input_count ? &unit->ports.inputs[number] : NULL;
  number -= FMU_FIRST_OUTPUT;
  return number < unit->ports.output_count ? &unit->ports.outputs[number] : NULL;
}

static et_status set_up(fmu_unit *self, const char *token, const char *resources, et_error *error) {
  static const sfun_kind kinds[] = {SFUN_SENSOR, SFUN_REFERENCE, SFUN_CONTROLLER, SFUN_ACTUATOR};
  char folder[4096];
  self->kind = names_part(token, FMU_WHOLE) ? SFUN_ENCRYPTED : SFUN_KINDS;
  for (et_duty duty = 0; duty < ET_DUTY_COUNT; duty++)
    self->kind = names_part(token, et_duty_name(duty)) ? kinds[duty] : self->kind;
  et_format(folder, sizeof folder, "%s/%s", resources,
            strrchr(token, ':') ? strrchr(token, ':') + 1 : "?");
  if (self->kind == SFUN_KINDS || !et_is_folder(folder))
    return ET_FAIL(error, ET_READ_FAILED,
                   "%.300s does not hold the resources of the FMU with the token \"%.100s\".",
                   resources, token);
  const sfun_settings settings = {
      .kind = self->kind, .model = folder, .keys = "", .exact_bytes = SFUN_EXACT_BYTES};
  ET_TRY(sfun_start(&self->block, &settings, error));
  self->ports = sfun_block_ports(self->block);
  const uint64_t period_bits = strtoull(strchr(token + strlen(FMU_TOKEN_START), ':') + 1, NULL, 16);
  if (self->kind == SFUN_CONTROLLER)
    memcpy(&self->ports.sample_time, &period_bits, sizeof period_bits);
  for (size_t i = 0; i < FMU_TIME / FMU_PORT_STRIDE; i++) {
    sfun_port *port = port_at(self, i);
    if (port && !(port->data = calloc(bytes_of(port) + 1, 1)))
      return ET_OUT_OF_MEMORY(error);
  }
  return ET_OK;
}

fmu_unit *fmu_create(const fmu_logger *logger, const char *token, const char *resources) {
  et_error error = {.message = "Out of memory."};
  fmu_unit *self = calloc(1, sizeof *self);
  if (!self || set_up(self, token ? token : "", resources ? resources : "", &error) != ET_OK) {
    say(logger, FMU_ERROR, error.message);
    fmu_destroy(self);
    return NULL;
  }
  self->logger = *logger;
  fmu_reset(self);
  return self;
}

void fmu_destroy(fmu_unit *unit) {
  if (!unit)
    return;
  for (size_t i = 0; i < FMU_TIME / FMU_PORT_STRIDE; i++)
    free(port_at(unit, i) ? port_at(unit, i)->data : NULL);
  sfun_terminate(unit->block);
  free(unit);
}

/* While this sample has no u, the status must not say that it has. */
static void show_late(fmu_unit *unit) {
  double *status = unit->ports.output_count > 1 ? unit->ports.outputs[1].data : NULL;
  if (status && *status <= ET_SATURATED)
    *status = ET_LATE;
}

fmu_status fmu_reset(fmu_unit *unit) {
  if (!unit)
    return FMU_ERROR;
  for (size_t i = 0; i < FMU_TIME / FMU_PORT_STRIDE; i++) {
    const sfun_port *port = port_at(unit, i);
    if (port)
      memset(port->data, 0, bytes_of(port));
  }
  unit->patience = 0;
  show_late(unit);
  sfun_reset(unit->block);
  unit->start = unit->time = 0;
  unit->samples = 0;
  unit->sampling = unit->failed = false;
  return FMU_OK;
}

/* Gives a variable's bytes and their count; NULL after a failure. */
static void *locate(fmu_unit *unit, size_t *size, uint32_t reference, bool doubles, size_t room) {
  const sfun_port *port = port_at(unit, reference / FMU_PORT_STRIDE);
  const size_t entry = reference % FMU_PORT_STRIDE;
  *size = doubles || !port ? sizeof(double) : port->width;
  if (*size > room)
    fmu_fail(unit, "There are too few values for the variable %u.", reference);
  else if (doubles && reference == FMU_TIME)
    return &unit->time;
  else if (port && port->is_double == doubles && entry < (doubles ? port->width : 1))
    return (char *)port->data + entry * sizeof(double);
  else
    fmu_fail(unit, "There is no variable %u of that type.", reference);
  return NULL;
}

fmu_status fmu_get(fmu_unit *unit, void *values, size_t room, bool doubles,
                   const uint32_t *references, size_t count) {
  size_t at = 0;
  if (!unit || unit->failed)
    return fmu_fail(unit, "After an error the outputs are stale. Reset the FMU.");
  for (size_t i = 0, size = 0; i < count; i++, at += size) {
    const void *variable =
        locate(unit, &size, references[i], doubles, room * (doubles ? sizeof(double) : 1) - at);
    if (!variable)
      return FMU_ERROR;
    memcpy((char *)values + at, variable, size);
  }
  return FMU_OK;
}

fmu_status fmu_set(fmu_unit *unit, const void *values, size_t room, bool doubles,
                   const uint32_t *references, size_t count) {
  size_t at = 0;
  for (size_t i = 0, size = 0; i < count; i++, at += size) {
    if (!unit || references[i] >= FMU_FIRST_OUTPUT * FMU_PORT_STRIDE)
      return fmu_fail(unit, "The variable %u is no input.", references[i]);
    void *variable =
        locate(unit, &size, references[i], doubles, room * (doubles ? sizeof(double) : 1) - at);
    if (!variable)
      return FMU_ERROR;
    unit->inputs_moved |= memcmp(variable, (const char *)values + at, size) != 0;
    memcpy(variable, (const char *)values + at, size);
  }
  return FMU_OK;
}

double fmu_next_sample(const fmu_unit *unit) {
  return unit->start + (double)unit->samples * unit->ports.sample_time;
}

/* Importers find an event a little late, and add up their steps with rounding errors. */
double fmu_tolerance(const fmu_unit *unit, double time) {
  return 1e-5 * unit->ports.sample_time + 1e-13 * fabs(time);
}

int fmu_compare_to_sample(const fmu_unit *unit, double time) {
  const double due = fmu_next_sample(unit);
  const double tolerance = fmu_tolerance(unit, due);
  return time < due - tolerance ? -1 : !(time <= due + tolerance);
}

fmu_status fmu_refuse_skip(fmu_unit *unit, double time) {
  return fmu_fail(unit,
                  "The step to t = %.9g would skip the sample at t = %.9g. Let the importer handle "
                  "events, or give it a step that divides Ts = %.9g.",
                  time, fmu_next_sample(unit), unit->ports.sample_time);
}

static fmu_status compute(fmu_unit *unit) {
  et_error error;
  unit->inputs_moved = false;
  unit->patience = 0;
  if (sfun_outputs(unit->block, &unit->ports, &error) != ET_OK)
    return fmu_fail(unit, "At t = %.9g: %s", unit->time, error.message);
  const char *warning = sfun_take_warning(unit->block);
  if (warning)
    say(&unit->logger, FMU_WARNING, warning);
  return warning ? FMU_WARNING : FMU_OK;
}

fmu_status fmu_end_sample(fmu_unit *unit) {
  et_error error;
  if (!unit || unit->failed || (unit->patience > 0 && compute(unit) == FMU_ERROR))
    return FMU_ERROR;
  const bool ends = unit->sampling;
  unit->sampling = false;
  return !ends || sfun_update(unit->block, &unit->ports, &error) == ET_OK
             ? FMU_OK
             : fmu_fail(unit, "%s", error.message);
}

/* A signal is read once in a sample, as a real sensor's is. A frame takes a round of the event for
 * each wire, so a block that reads frames waits for them, and computes again if another comes. */
fmu_status fmu_sample(fmu_unit *unit, bool *moved) {
  enum { ROUNDS = 4 };
  *moved = false;
  if (!unit || unit->failed)
    return FMU_ERROR;
  const bool reads_frames = !unit->ports.inputs[0].is_double;
  const int place = fmu_compare_to_sample(unit, unit->time);
  if (place > 0)
    return fmu_refuse_skip(unit, unit->time);
  if (place == 0) {
    if (fmu_end_sample(unit) != FMU_OK)
      return FMU_ERROR;
    unit->ports.time = fmu_next_sample(unit);
    unit->samples++;
    unit->sampling = true;
    unit->patience = reads_frames && unit->uses_events ? ROUNDS : 1;
  }
  *moved = unit->patience > 0 || (unit->sampling && reads_frames && unit->inputs_moved);
  if (!*moved)
    return FMU_OK;
  if (unit->inputs_moved || --unit->patience == 0)
    return compute(unit);
  show_late(unit);
  return FMU_OK;
}
