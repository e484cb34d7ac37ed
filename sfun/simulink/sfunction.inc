/* The body of each Level-2 S-function. The file that includes it defines S_FUNCTION_NAME and
 * BLOCK_KIND. The parameters are three texts: the model, the loop's name and the folder of keys. */
#define S_FUNCTION_LEVEL 2

#include "adapter.h"
#include "simstruc.h"

enum { MODEL, LOOP, KEYS, PARAMETERS };

/* Simulink reads the message after the callback has returned. */
static et_error failure;

static et_status sizes_or_start(SimStruct *S, sfun_ports *ports, sfun_block **block) {
  char *texts[PARAMETERS];
  bool readable = true;
  for (int i = 0; i < PARAMETERS; i++) {
    texts[i] = mxIsChar(ssGetSFcnParam(S, i)) ? mxArrayToString(ssGetSFcnParam(S, i)) : NULL;
    readable = readable && texts[i];
  }
  const sfun_settings settings = {.kind = BLOCK_KIND,
                                  .model = texts[MODEL],
                                  .loop = texts[LOOP],
                                  .keys = texts[KEYS],
                                  .exact_bytes = SFUN_EXACT_BYTES,
                                  .halts = true};
  et_status status = ET_BAD_VALUE;
  if (readable)
    status =
        ports ? sfun_sizes(ports, &settings, &failure) : sfun_start(block, &settings, &failure);
  if (status != ET_OK)
    ssSetErrorStatus(S,
                     readable ? failure.message : "The model, the loop and the keys must be text.");
  for (int i = 0; i < PARAMETERS; i++)
    mxFree(texts[i]);
  return status;
}

static void mdlInitializeSizes(SimStruct *S) {
  sfun_ports ports;
  ssSetNumSFcnParams(S, PARAMETERS);
  if (ssGetSFcnParamsCount(S) != PARAMETERS || sizes_or_start(S, &ports, NULL) != ET_OK ||
      !ssSetNumInputPorts(S, (int)ports.input_count) ||
      !ssSetNumOutputPorts(S, (int)ports.output_count))
    return;
  for (int i = 0; i < PARAMETERS; i++)
    ssSetSFcnParamTunable(S, i, SS_PRM_NOT_TUNABLE);
  for (int i = 0; i < (int)ports.input_count; i++) {
    ssSetInputPortWidth(S, i, (int)ports.inputs[i].width);
    ssSetInputPortDataType(S, i, ports.inputs[i].is_double ? SS_DOUBLE : SS_UINT8);
    ssSetInputPortDirectFeedThrough(S, i, 1);
    ssSetInputPortRequiredContiguous(S, i, 1);
  }
  for (int i = 0; i < (int)ports.output_count; i++) {
    ssSetOutputPortWidth(S, i, (int)ports.outputs[i].width);
    ssSetOutputPortDataType(S, i, ports.outputs[i].is_double ? SS_DOUBLE : SS_UINT8);
    ssSetOutputPortOptimOpts(S, i, SS_NOT_REUSABLE_AND_GLOBAL); /* it must keep its content */
  }
  ssSetNumSampleTimes(S, 1);
  ssSetNumPWork(S, 1);
}

/* An inherited time could be continuous, so a model without Ts runs once a second. */
static void mdlInitializeSampleTimes(SimStruct *S) {
  sfun_ports ports;
  if (sizes_or_start(S, &ports, NULL) != ET_OK)
    return;
  ssSetSampleTime(S, 0, ports.sample_time > 0 ? ports.sample_time : 1);
  ssSetOffsetTime(S, 0, 0);
}

#define MDL_START
static void mdlStart(SimStruct *S) {
  sfun_block *block = NULL;
  sizes_or_start(S, NULL, &block);
  ssSetPWorkValue(S, 0, block);
}

static void run(SimStruct *S, et_status (*call)(sfun_block *, const sfun_ports *, et_error *)) {
  sfun_ports ports = {.input_count = (size_t)ssGetNumInputPorts(S),
                      .output_count = (size_t)ssGetNumOutputPorts(S)};
  for (int i = 0; i < ssGetNumInputPorts(S); i++)
    ports.inputs[i] =
        (sfun_port){NULL, ssGetInputPortDataType(S, i) == SS_DOUBLE,
                    (size_t)ssGetInputPortWidth(S, i), (void *)ssGetInputPortSignal(S, i)};
  for (int i = 0; i < ssGetNumOutputPorts(S); i++)
    ports.outputs[i] = (sfun_port){NULL, ssGetOutputPortDataType(S, i) == SS_DOUBLE,
                                   (size_t)ssGetOutputPortWidth(S, i), ssGetOutputPortSignal(S, i)};
  if (call(ssGetPWorkValue(S, 0), &ports, &failure) != ET_OK)
    ssSetErrorStatus(S, failure.message);
}

static void mdlOutputs(SimStruct *S, int_T tid) {
  (void)tid;
  run(S, sfun_outputs);
}

#define MDL_UPDATE
static void mdlUpdate(SimStruct *S, int_T tid) {
  (void)tid;
  run(S, sfun_update);
}

static void mdlTerminate(SimStruct *S) {
  if (!ssGetPWork(S))
    return;
  sfun_terminate(ssGetPWorkValue(S, 0));
  ssSetPWorkValue(S, 0, NULL);
}

#ifdef MATLAB_MEX_FILE
#include "simulink.c"
#else
#include "cg_sfun.h"
#endif
