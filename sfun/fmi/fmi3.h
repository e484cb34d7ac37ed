/* The part of FMI 3.0 Co-Simulation that this FMU gives a meaning. */
#ifndef ET_SFUN_FMI_FMI3_H
#define ET_SFUN_FMI_FMI3_H

#include "unit.h"

typedef void fmi3_log(void *environment, fmu_status status, const char *category,
                      const char *message);

FMU_API const char *fmi3GetVersion(void);
FMU_API fmu_unit *fmi3InstantiateCoSimulation(const char *name, const char *token,
                                              const char *resources, bool visible, bool logging,
                                              bool uses_events, bool may_return_early,
                                              const uint32_t *intermediates, size_t count,
                                              void *environment, fmi3_log *log,
                                              void (*intermediate_update)(void));
FMU_API void fmi3FreeInstance(fmu_unit *unit);
FMU_API fmu_status fmi3Reset(fmu_unit *unit);
FMU_API fmu_status fmi3EnterInitializationMode(fmu_unit *unit, bool has_tolerance, double tolerance,
                                               double start, bool has_stop, double stop);
FMU_API fmu_status fmi3GetFloat64(fmu_unit *unit, const uint32_t *references, size_t count,
                                  double *values, size_t room);
FMU_API fmu_status fmi3SetFloat64(fmu_unit *unit, const uint32_t *references, size_t count,
                                  const double *values, size_t room);
FMU_API fmu_status fmi3GetUInt8(fmu_unit *unit, const uint32_t *references, size_t count,
                                uint8_t *values, size_t room);
FMU_API fmu_status fmi3SetUInt8(fmu_unit *unit, const uint32_t *references, size_t count,
                                const uint8_t *values, size_t room);
FMU_API fmu_status fmi3UpdateDiscreteStates(fmu_unit *unit, bool *iterates, bool *terminates,
                                            bool *nominals_changed, bool *states_changed,
                                            bool *has_next_time, double *next_time);
FMU_API fmu_status fmi3EnterStepMode(fmu_unit *unit);
FMU_API fmu_status fmi3DoStep(fmu_unit *unit, double time, double step, bool is_final,
                              bool *needs_event, bool *terminates, bool *returned_early,
                              double *reached);

#endif
