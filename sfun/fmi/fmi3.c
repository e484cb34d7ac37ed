/* FMI 3 Co-Simulation, with an event at each sample. */
#include "fmi3.h"

#include <math.h>

static void log_message(const fmu_logger *logger, fmu_status status, const char *message) {
  ((fmi3_log *)logger->callback)(logger->environment, status,
                                 status == FMU_ERROR ? "logStatusError" : "logStatusWarning",
                                 message);
}

const char *fmi3GetVersion(void) { return "3.0"; }

fmu_unit *fmi3InstantiateCoSimulation(const char *name, const char *token, const char *resources,
                                      bool visible, bool logging, bool uses_events,
                                      bool may_return_early, const uint32_t *intermediates,
                                      size_t count, void *environment, fmi3_log *log,
                                      void (*intermediate_update)(void)) {
  (void)name, (void)visible, (void)logging, (void)intermediates, (void)count,
      (void)intermediate_update;
  const fmu_logger logger = {log_message, (void (*)(void))log, environment, ""};
  fmu_unit *unit = fmu_create(&logger, token, resources);
  if (!unit)
    return NULL;
  unit->uses_events = uses_events;
  unit->may_return_early = may_return_early;
  if (!uses_events && log)
    log_message(&logger, FMU_WARNING,
                "The importer does not use event mode, so each output comes one communication step "
                "after its sample. Turn event mode on, or keep that step well below Ts.");
  return unit;
}

void fmi3FreeInstance(fmu_unit *unit) { fmu_destroy(unit); }

fmu_status fmi3Reset(fmu_unit *unit) { return fmu_reset(unit); }

fmu_status fmi3EnterInitializationMode(fmu_unit *unit, bool has_tolerance, double tolerance,
                                       double start, bool has_stop, double stop) {
  (void)has_tolerance, (void)tolerance, (void)has_stop, (void)stop;
  if (!unit)
    return FMU_ERROR;
  unit->start = unit->time = start;
  return FMU_OK;
}

fmu_status fmi3GetFloat64(fmu_unit *unit, const uint32_t *references, size_t count, double *values,
                          size_t room) {
  return fmu_get(unit, values, room, true, references, count);
}

fmu_status fmi3SetFloat64(fmu_unit *unit, const uint32_t *references, size_t count,
                          const double *values, size_t room) {
  return fmu_set(unit, values, room, true, references, count);
}

fmu_status fmi3GetUInt8(fmu_unit *unit, const uint32_t *references, size_t count, uint8_t *values,
                        size_t room) {
  return fmu_get(unit, values, room, false, references, count);
}

fmu_status fmi3SetUInt8(fmu_unit *unit, const uint32_t *references, size_t count,
                        const uint8_t *values, size_t room) {
  return fmu_set(unit, values, room, false, references, count);
}

fmu_status fmi3UpdateDiscreteStates(fmu_unit *unit, bool *iterates, bool *terminates,
                                    bool *nominals_changed, bool *states_changed,
                                    bool *has_next_time, double *next_time) {
  bool moved = false;
  const fmu_status status = fmu_sample(unit, &moved);
  /* A separate block asks for another round, in which its frame reaches the next block. */
  *iterates = moved && status != FMU_ERROR && unit->kind != SFUN_ENCRYPTED;
  *terminates = *nominals_changed = *states_changed = false;
  *has_next_time = status != FMU_ERROR;
  *next_time = unit ? fmu_next_sample(unit) : 0;
  return status;
}

fmu_status fmi3EnterStepMode(fmu_unit *unit) { return fmu_end_sample(unit); }

fmu_status fmi3DoStep(fmu_unit *unit, double time, double step, bool is_final, bool *needs_event,
                      bool *terminates, bool *returned_early, double *reached) {
  (void)is_final;
  *needs_event = *terminates = *returned_early = false;
  *reached = time;
  if (!unit || unit->failed)
    return FMU_ERROR;
  if (!(step > 0) || !(fabs(time - unit->time) <= fmu_tolerance(unit, time)))
    return fmu_fail(unit,
                    "A step must go forward from t = %.9g, but this one is %.9g from t = %.9g.",
                    unit->time, step, time);
  bool moved = false;
  const fmu_status status = unit->uses_events ? FMU_OK : fmu_sample(unit, &moved);
  if (status == FMU_ERROR || fmu_end_sample(unit) != FMU_OK)
    return FMU_ERROR;
  const int place = fmu_compare_to_sample(unit, time + step);
  *returned_early = place > 0 && unit->may_return_early && fmu_compare_to_sample(unit, time) < 0;
  if (place > 0 && !*returned_early)
    return fmu_refuse_skip(unit, time + step);
  *reached = unit->time = *returned_early ? fmu_next_sample(unit) : time + step;
  *needs_event = unit->uses_events && place >= 0;
  return status;
}
