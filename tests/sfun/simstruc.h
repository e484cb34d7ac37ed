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
} mxArray;

enum { SS_DOUBLE = 0, SS_UINT8 = 3, SS_PRM_NOT_TUNABLE = 0, SS_NOT_REUSABLE_AND_GLOBAL = 0 };

typedef struct host_port {
  int width, type, feedthrough, contiguous, options;
  void *signal;
} host_port;

typedef struct SimStruct SimStruct;
struct SimStruct {
  mxArray parameters[3];
  int given_parameters, wanted_parameters, tunable[3];
  int input_count, output_count, sample_times, pointer_count;
  host_port inputs[2], outputs[2];
  double period, offset;
  void **pointers;
  const char *error;
  void (*sizes)(SimStruct *), (*times)(SimStruct *), (*start)(SimStruct *),
      (*terminate)(SimStruct *);
  void (*output)(SimStruct *, int_T), (*update)(SimStruct *, int_T);
};

#define mxIsChar(array) ((array)->text != NULL)
#define mxArrayToString(array) strdup((array)->text)
#define mxFree free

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
