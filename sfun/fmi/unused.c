/* The calls that an importer expects to find, but that have no work in this FMU. Each declares the
 * arguments that it reads; on 64-bit systems the caller clears away the others. */
#include "unit.h"

/* There is no continuous state, no event indicator, and no log but warnings and errors. */
#define NOTHING_TO_DO(name)                                                                        \
  FMU_API fmu_status name(const fmu_unit *unit);                                                   \
  fmu_status name(const fmu_unit *unit) { return unit ? FMU_OK : FMU_ERROR; }

#define NO_VARIABLE_OF_THAT_TYPE(name)                                                             \
  FMU_API fmu_status name(fmu_unit *unit, const uint32_t *references, size_t count);               \
  fmu_status name(fmu_unit *unit, const uint32_t *references, size_t count) {                      \
    return count == 0                                                                              \
               ? FMU_OK                                                                            \
               : fmu_fail(unit, #name ": There is no variable %u of that type.", references[0]);   \
  }

/* The description declares none of these. A saved state, for one, would hold secrets. */
#define NOT_OFFERED(name)                                                                          \
  FMU_API fmu_status name(fmu_unit *unit);                                                         \
  fmu_status name(fmu_unit *unit) { return fmu_fail(unit, "This FMU does not offer " #name "."); }

#define NO_SUCH_INTERFACE(name)                                                                    \
  FMU_API fmu_unit *name(void);                                                                    \
  fmu_unit *name(void) { return NULL; }

NOTHING_TO_DO(fmi2SetDebugLogging)
NOTHING_TO_DO(fmi2EnterInitializationMode)
NOTHING_TO_DO(fmi2ExitInitializationMode)
NOTHING_TO_DO(fmi2Terminate)
NOTHING_TO_DO(fmi2EnterEventMode)
NOTHING_TO_DO(fmi2SetContinuousStates)
NOTHING_TO_DO(fmi2GetDerivatives)
NOTHING_TO_DO(fmi2GetEventIndicators)
NOTHING_TO_DO(fmi2GetContinuousStates)
NOTHING_TO_DO(fmi2GetNominalsOfContinuousStates)
NOTHING_TO_DO(fmi3SetDebugLogging)
NOTHING_TO_DO(fmi3ExitInitializationMode)
NOTHING_TO_DO(fmi3EnterEventMode)
NOTHING_TO_DO(fmi3Terminate)

NO_VARIABLE_OF_THAT_TYPE(fmi2GetInteger)
NO_VARIABLE_OF_THAT_TYPE(fmi2SetInteger)
NO_VARIABLE_OF_THAT_TYPE(fmi2GetBoolean)
NO_VARIABLE_OF_THAT_TYPE(fmi2SetBoolean)
NO_VARIABLE_OF_THAT_TYPE(fmi2GetString)
NO_VARIABLE_OF_THAT_TYPE(fmi2SetString)
NO_VARIABLE_OF_THAT_TYPE(fmi3GetFloat32)
NO_VARIABLE_OF_THAT_TYPE(fmi3SetFloat32)
NO_VARIABLE_OF_THAT_TYPE(fmi3GetInt8)
NO_VARIABLE_OF_THAT_TYPE(fmi3SetInt8)
NO_VARIABLE_OF_THAT_TYPE(fmi3GetInt16)
NO_VARIABLE_OF_THAT_TYPE(fmi3SetInt16)
NO_VARIABLE_OF_THAT_TYPE(fmi3GetUInt16)
NO_VARIABLE_OF_THAT_TYPE(fmi3SetUInt16)
NO_VARIABLE_OF_THAT_TYPE(fmi3GetInt32)
NO_VARIABLE_OF_THAT_TYPE(fmi3SetInt32)
NO_VARIABLE_OF_THAT_TYPE(fmi3GetUInt32)
NO_VARIABLE_OF_THAT_TYPE(fmi3SetUInt32)
NO_VARIABLE_OF_THAT_TYPE(fmi3GetInt64)
NO_VARIABLE_OF_THAT_TYPE(fmi3SetInt64)
NO_VARIABLE_OF_THAT_TYPE(fmi3GetUInt64)
NO_VARIABLE_OF_THAT_TYPE(fmi3SetUInt64)
NO_VARIABLE_OF_THAT_TYPE(fmi3GetBoolean)
NO_VARIABLE_OF_THAT_TYPE(fmi3SetBoolean)
NO_VARIABLE_OF_THAT_TYPE(fmi3GetString)
NO_VARIABLE_OF_THAT_TYPE(fmi3SetString)
NO_VARIABLE_OF_THAT_TYPE(fmi3GetBinary)
NO_VARIABLE_OF_THAT_TYPE(fmi3SetBinary)
NO_VARIABLE_OF_THAT_TYPE(fmi3GetClock)
NO_VARIABLE_OF_THAT_TYPE(fmi3SetClock)

NOT_OFFERED(fmi2GetFMUstate)
NOT_OFFERED(fmi2SetFMUstate)
NOT_OFFERED(fmi2FreeFMUstate)
NOT_OFFERED(fmi2SerializedFMUstateSize)
NOT_OFFERED(fmi2SerializeFMUstate)
NOT_OFFERED(fmi2DeSerializeFMUstate)
NOT_OFFERED(fmi2GetDirectionalDerivative)
NOT_OFFERED(fmi3GetNumberOfVariableDependencies)
NOT_OFFERED(fmi3GetVariableDependencies)
NOT_OFFERED(fmi3GetFMUState)
NOT_OFFERED(fmi3SetFMUState)
NOT_OFFERED(fmi3FreeFMUState)
NOT_OFFERED(fmi3SerializedFMUStateSize)
NOT_OFFERED(fmi3SerializeFMUState)
NOT_OFFERED(fmi3DeserializeFMUState)
NOT_OFFERED(fmi3GetDirectionalDerivative)
NOT_OFFERED(fmi3GetAdjointDerivative)
NOT_OFFERED(fmi3EnterConfigurationMode)
NOT_OFFERED(fmi3ExitConfigurationMode)
NOT_OFFERED(fmi3GetIntervalDecimal)
NOT_OFFERED(fmi3GetIntervalFraction)
NOT_OFFERED(fmi3GetShiftDecimal)
NOT_OFFERED(fmi3GetShiftFraction)
NOT_OFFERED(fmi3SetIntervalDecimal)
NOT_OFFERED(fmi3SetIntervalFraction)
NOT_OFFERED(fmi3SetShiftDecimal)
NOT_OFFERED(fmi3SetShiftFraction)
NOT_OFFERED(fmi3EvaluateDiscreteStates)
NOT_OFFERED(fmi3EnterContinuousTimeMode)
NOT_OFFERED(fmi3CompletedIntegratorStep)
NOT_OFFERED(fmi3SetTime)
NOT_OFFERED(fmi3SetContinuousStates)
NOT_OFFERED(fmi3GetContinuousStateDerivatives)
NOT_OFFERED(fmi3GetEventIndicators)
NOT_OFFERED(fmi3GetContinuousStates)
NOT_OFFERED(fmi3GetNominalsOfContinuousStates)
NOT_OFFERED(fmi3GetNumberOfEventIndicators)
NOT_OFFERED(fmi3GetNumberOfContinuousStates)
NOT_OFFERED(fmi3GetOutputDerivatives)
NOT_OFFERED(fmi3ActivateModelPartition)

NO_SUCH_INTERFACE(fmi3InstantiateModelExchange)
NO_SUCH_INTERFACE(fmi3InstantiateScheduledExecution)
