/* The part of FMI 2.0 Model Exchange that this FMU gives a meaning, in the standard's layout. */
#ifndef ET_SFUN_FMI_FMI2_H
#define ET_SFUN_FMI_FMI2_H

#include "unit.h"

typedef void fmi2_log(void *environment, const char *name, fmu_status status, const char *category,
                      const char *format, ...);

typedef struct fmi2_callbacks {
  fmi2_log *log;
  void *(*allocate)(size_t count, size_t size);
  void (*release)(void *memory);
  void (*step_finished)(void *environment, fmu_status status);
  void *environment;
} fmi2_callbacks;

typedef struct fmi2_events {
  int iterates, terminates, nominals_changed, states_changed, has_next_time;
  double next_time;
} fmi2_events;

FMU_API const char *fmi2GetTypesPlatform(void);
FMU_API const char *fmi2GetVersion(void);
FMU_API fmu_unit *fmi2Instantiate(const char *name, int type, const char *guid, const char *uri,
                                  const fmi2_callbacks *callbacks, int visible, int logging);
FMU_API void fmi2FreeInstance(fmu_unit *unit);
FMU_API fmu_status fmi2SetupExperiment(fmu_unit *unit, int has_tolerance, double tolerance,
                                       double start, int has_stop, double stop);
FMU_API fmu_status fmi2Reset(fmu_unit *unit);
FMU_API fmu_status fmi2GetReal(fmu_unit *unit, const uint32_t *references, size_t count,
                               double *values);
FMU_API fmu_status fmi2SetReal(fmu_unit *unit, const uint32_t *references, size_t count,
                               const double *values);
FMU_API fmu_status fmi2SetTime(fmu_unit *unit, double time);
FMU_API fmu_status fmi2NewDiscreteStates(fmu_unit *unit, fmi2_events *events);
FMU_API fmu_status fmi2EnterContinuousTimeMode(fmu_unit *unit);
FMU_API fmu_status fmi2CompletedIntegratorStep(fmu_unit *unit, int is_final, int *enters_event,
                                               int *terminates);

#endif
