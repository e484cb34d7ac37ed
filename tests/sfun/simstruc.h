/* The few parts of Simulink's interface that our S-functions use, written from its documentation.
 */
#ifndef ET_TESTS_SFUN_SIMSTRUC_H
#define ET_TESTS_SFUN_SIMSTRUC_H

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef int int_T;
typedef struct mxArray {
  const char *text; /* NULL for a number */
  double number;
} mxArray;

enum { SS_DOUBLE = 0, SS_UINT8 = 3, SS_PRM_NOT_TUNABLE = 0, SS_NOT_REUSABLE_AND_GLOBAL = 0 };

enum { DYNAMICALLY_SIZED = -1, INHERITED_SAMPLE_TIME = -1, CONTINUOUS_SAMPLE_TIME = 0 };
enum { SS_SIMMODE_NORMAL, SS_SIMMODE_SIZES_CALL_ONLY };
enum { OPERATING_POINT_COMPLIANCE_UNKNOWN, USE_CUSTOM_OPERATING_POINT };

typedef struct host_port {
  int width, type, feedthrough, contiguous, options;
  void *signal;
} host_port;

typedef struct SimStruct SimStruct;
struct SimStruct {
  mxArray parameters[4];
  int given_parameters, wanted_parameters, tunable[4];
  int mode, compliance, warnings;
  bool multiple_instances, inherits_in_references;
  int input_count, output_count, sample_times, pointer_count;
  host_port inputs[2], outputs[2];
  double period, offset, time;
  void **pointers;
  const char *error, *warning;
  void (*sizes)(SimStruct *), (*times)(SimStruct *), (*start)(SimStruct *),
      (*terminate)(SimStruct *);
  void (*widths)(SimStruct *), (*conditions)(SimStruct *);
  mxArray *(*get_point)(SimStruct *);
  void (*set_point)(SimStruct *, const mxArray *);
  void (*output)(SimStruct *, int_T), (*update)(SimStruct *, int_T);
};

#define mxIsChar(array) ((array)->text != NULL)
#define mxArrayToString(array) strdup((array)->text)
#define mxFree free
#define mxIsEmpty(array) ((array)->text && !*(array)->text)
#define mxGetScalar(array) ((array)->number)

static inline mxArray *mxCreateDoubleScalar(double number) {
  mxArray *array = malloc(sizeof *array);
  if (array)
    *array = (mxArray){NULL, number};
  return array;
}

#define ssGetSimMode(S) ((S)->mode)
#define ssGetT(S) ((S)->time)
#define ssGetSampleTime(S, i) ((S)->period)
#define ssWarning(S, text) ((S)->warning = (text), (S)->warnings++)
#define ssSetOperatingPointCompliance(S, value) ((S)->compliance = (value))
#define ssSupportsMultipleExecInstances(S, on) ((S)->multiple_instances = (on))
#define ssSetModelReferenceSampleTimeDefaultInheritance(S) ((S)->inherits_in_references = true)

#define ssSetErrorStatus(S, text) ((S)->error = (text))
#define ssSetNumSFcnParams(S, n) ((S)->wanted_parameters = (n))
#define ssGetSFcnParamsCount(S) ((S)->given_parameters)
#define ssGetSFcnParam(S, i) (&(S)->parameters[i])
#define ssSetSFcnParamTunable(S, i, value) ((S)->tunable[i] = (value))
#define ssSetNumInputPorts(S, n) (((S)->input_count = (n)) <= 2)
#define ssSetNumOutputPorts(S, n) (((S)->output_count = (n)) <= 2)
#define ssGetNumInputPorts(S) ((S)->input_count)
#define ssGetNumOutputPorts(S) ((S)->output_count)
#define ssSetInputPortWidth(S, i, n) ((S)->inputs[i].width = (n))
#define ssGetInputPortWidth(S, i) ((S)->inputs[i].width)
#define ssSetInputPortDataType(S, i, id) ((S)->inputs[i].type = (id))
#define ssGetInputPortDataType(S, i) ((S)->inputs[i].type)
#define ssSetInputPortDirectFeedThrough(S, i, on) ((S)->inputs[i].feedthrough = (on))
#define ssSetInputPortRequiredContiguous(S, i, on) ((S)->inputs[i].contiguous = (on))
#define ssGetInputPortSignal(S, i) ((const void *)(S)->inputs[i].signal)
#define ssSetOutputPortWidth(S, i, n) ((S)->outputs[i].width = (n))
#define ssGetOutputPortWidth(S, i) ((S)->outputs[i].width)
#define ssSetOutputPortDataType(S, i, id) ((S)->outputs[i].type = (id))
#define ssGetOutputPortDataType(S, i) ((S)->outputs[i].type)
#define ssSetOutputPortOptimOpts(S, i, value) ((S)->outputs[i].options = (value))
#define ssGetOutputPortSignal(S, i) ((S)->outputs[i].signal)
#define ssSetNumSampleTimes(S, n) ((S)->sample_times = (n))
#define ssSetSampleTime(S, i, time) ((S)->period = (time))
#define ssSetOffsetTime(S, i, time) ((S)->offset = (time))
#define ssSetNumPWork(S, n) ((S)->pointer_count = (n))
#define ssGetPWork(S) ((S)->pointers)
#define ssGetPWorkValue(S, i) ((S)->pointers[i])
#define ssSetPWorkValue(S, i, value) ((S)->pointers[i] = (value))

#endif
