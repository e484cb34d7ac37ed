/* FMI 2 Model Exchange: no continuous state, and a time event at each sample. */
#include "fmi2.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

const char *fmi2GetTypesPlatform(void) { return "default"; }
const char *fmi2GetVersion(void) { return "2.0"; }

/* The message is the format, since some importers fill none in. So % is doubled, as is #. */
static void log_message(const fmu_logger *logger, fmu_status status, const char *message) {
  char format[2 * ET_MESSAGE_SIZE + 130] = {0};
  for (size_t at = 0; *message && at + 2 < sizeof format; message++) {
    format[at++] = *message;
    if (*message == '%' || *message == '#')
      format[at++] = *message;
  }
  ((fmi2_log *)logger->callback)(logger->environment, logger->name, status,
                                 status == FMU_ERROR ? "logStatusError" : "logStatusWarning",
                                 format);
}

/* From file:/a, file:///a, file://localhost/a, and on Windows file:///C:/a and file://server/a. */
static void decode_uri(char *path, size_t size, const char *uri) {
  static const char *const starts[] = {"file://localhost/", "file:///", "file:/"};
  for (size_t i = 0; i < ET_COUNT(starts); i++) {
    if (strncmp(uri, starts[i], strlen(starts[i])) == 0) {
      uri += strlen(starts[i]) - 1;
      break;
    }
  }
  uri += uri[0] == '/' && isalpha((unsigned char)uri[1]) && uri[2] == ':';
  for (; *uri && size > 1; size--) {
    const bool escaped =
        uri[0] == '%' && isxdigit((unsigned char)uri[1]) && isxdigit((unsigned char)uri[2]);
    *path++ = (char)(escaped ? strtol((const char[]){uri[1], uri[2], 0}, NULL, 16) : *uri);
    uri += escaped ? 3 : 1;
  }
  *path = '\0';
}

fmu_unit *fmi2Instantiate(const char *name, int type, const char *guid, const char *uri,
                          const fmi2_callbacks *callbacks, int visible, int logging) {
  (void)visible, (void)logging;
  if (!callbacks)
    return NULL;
  char resources[4000];
  fmu_logger logger = {log_message, (void (*)(void))callbacks->log, callbacks->environment, ""};
  et_format(logger.name, sizeof logger.name, "%s", name ? name : "");
  decode_uri(resources, sizeof resources, uri ? uri : "");
  fmu_unit *unit = fmu_create(&logger, guid, resources);
  if (!unit || type == 0)
    return unit;
  fmu_fail(unit,
           "For FMI 2 this FMU is Model Exchange. For Co-Simulation, export it with --fmi 3.");
  fmu_destroy(unit);
  return NULL;
}

void fmi2FreeInstance(fmu_unit *unit) { fmu_destroy(unit); }
fmu_status fmi2Reset(fmu_unit *unit) { return fmu_reset(unit); }

fmu_status fmi2SetupExperiment(fmu_unit *unit, int has_tolerance, double tolerance, double start,
                               int has_stop, double stop) {
  (void)has_tolerance, (void)tolerance, (void)has_stop, (void)stop;
  if (unit)
    unit->start = start;
  return fmi2SetTime(unit, start);
}

fmu_status fmi2GetReal(fmu_unit *unit, const uint32_t *references, size_t count, double *values) {
  return fmu_get(unit, values, count, true, references, count);
}

fmu_status fmi2SetReal(fmu_unit *unit, const uint32_t *references, size_t count,
                       const double *values) {
  return fmu_set(unit, values, count, true, references, count);
}

/* A solver may try a time past the sample, and then go back. */
fmu_status fmi2SetTime(fmu_unit *unit, double time) {
  if (!unit)
    return FMU_ERROR;
  unit->time = time;
  return FMU_OK;
}

fmu_status fmi2NewDiscreteStates(fmu_unit *unit, fmi2_events *events) {
  bool moved = false;
  const fmu_status status = fmu_sample(unit, &moved);
  *events = (fmi2_events){.has_next_time = status != FMU_ERROR,
                          .next_time = unit ? fmu_next_sample(unit) : 0};
  return status;
}

fmu_status fmi2EnterContinuousTimeMode(fmu_unit *unit) { return fmu_end_sample(unit); }

/* OpenModelica calls this at trial times too, so it is the event that refuses a skipped sample. */
fmu_status fmi2CompletedIntegratorStep(fmu_unit *unit, int is_final, int *enters_event,
                                       int *terminates) {
  (void)is_final;
  *enters_event = *terminates = 0;
  if (!unit || unit->failed)
    return FMU_ERROR;
  *enters_event = fmu_compare_to_sample(unit, unit->time) > 0;
  return FMU_OK;
}
