/* The body of each Level-2 S-function. The file that includes it defines S_FUNCTION_NAME and
 * BLOCK_KIND. The parameters are three texts: the model or deployed folder, the loop's name and the
 * folder of keys. A fourth, if it is given and not zero, makes the block inherit its sample time.
 */
#define S_FUNCTION_LEVEL 2

#include "adapter.h"
#include "simstruc.h"

enum { MODEL, LOOP, KEYS, TEXTS, INHERITS = TEXTS, MOST_PARAMETERS };

static const sfun_kind kind = BLOCK_KIND;

/* Simulink reads the message after the callback has returned. */
static et_error failure;

/* Returns the cause of a failure, or NULL. `ports` gets its counts in either case. */
static const char *sizes_or_start(SimStruct *S, sfun_ports *ports, sfun_block **block) {
  char *texts[TEXTS];
  bool readable = true;
  for (int i = 0; i < TEXTS; i++) {
    texts[i] = i < ssGetSFcnParamsCount(S) && mxIsChar(ssGetSFcnParam(S, i))
                   ? mxArrayToString(ssGetSFcnParam(S, i))
                   : NULL;
    readable = readable && texts[i];
  }
  const sfun_settings settings = {.kind = kind,
                                  .model = readable ? texts[MODEL] : "",
                                  .loop = readable ? texts[LOOP] : "",
                                  .keys = readable ? texts[KEYS] : "",
                                  .exact_bytes = SFUN_EXACT_BYTES,
                                  .halts = true};
  const et_status status =
      ports ? sfun_sizes(ports, &settings, &failure) : sfun_start(block, &settings, &failure);
  for (int i = 0; i < TEXTS; i++)
    mxFree(texts[i]);
  if (!readable)
    return "The model, the loop and the keys must be text.";
  return status == ET_OK ? NULL : failure.message;
}

static void report(SimStruct *S, const char *cause) {
  if (cause)
    ssSetErrorStatus(S, cause);
}

static bool inherits(SimStruct *S) {
  return ssGetSFcnParamsCount(S) == MOST_PARAMETERS && !mxIsEmpty(ssGetSFcnParam(S, INHERITS)) &&
         mxGetScalar(ssGetSFcnParam(S, INHERITS)) != 0;
}

static void shape_ports(SimStruct *S, const sfun_ports *ports, bool known) {
  for (int i = 0; i < (int)ports->input_count; i++) {
    ssSetInputPortWidth(S, i, known ? (int)ports->inputs[i].width : DYNAMICALLY_SIZED);
    ssSetInputPortDataType(S, i, ports->inputs[i].is_double ? SS_DOUBLE : SS_UINT8);
    ssSetInputPortDirectFeedThrough(S, i, 1);
    ssSetInputPortRequiredContiguous(S, i, 1);
  }
  for (int i = 0; i < (int)ports->output_count; i++) {
    ssSetOutputPortWidth(S, i, known ? (int)ports->outputs[i].width : DYNAMICALLY_SIZED);
    ssSetOutputPortDataType(S, i, ports->outputs[i].is_double ? SS_DOUBLE : SS_UINT8);
    ssSetOutputPortOptimOpts(S, i, SS_NOT_REUSABLE_AND_GLOBAL); /* it must keep its content */
  }
}

/* It also runs while a diagram is edited, when a block must show its ports with no model yet. */
static void mdlInitializeSizes(SimStruct *S) {
  sfun_ports ports;
  const int parameters = ssGetSFcnParamsCount(S) == MOST_PARAMETERS ? MOST_PARAMETERS : TEXTS;
  const char *cause = sizes_or_start(S, &ports, NULL);
  ssSetNumSFcnParams(S, parameters);
  if (!ssSetNumInputPorts(S, (int)ports.input_count) ||
      !ssSetNumOutputPorts(S, (int)ports.output_count))
    return;
  shape_ports(S, &ports, !cause);
  for (int i = 0; i < parameters && i < ssGetSFcnParamsCount(S); i++)
    ssSetSFcnParamTunable(S, i, SS_PRM_NOT_TUNABLE);
  ssSetNumSampleTimes(S, 1);
  ssSetNumPWork(S, 1);
  ssSetOperatingPointCompliance(S, USE_CUSTOM_OPERATING_POINT);
  if (ssGetSimMode(S) != SS_SIMMODE_SIZES_CALL_ONLY)
    report(S, cause);
}

/* An inherited time could be continuous, so it is not the default, and a model without Ts runs once
 * a second. */
static void mdlInitializeSampleTimes(SimStruct *S) {
  sfun_ports ports;
  report(S, sizes_or_start(S, &ports, NULL));
  const double period = ports.sample_time > 0 ? ports.sample_time : 1;
  const bool follows =
      kind == SFUN_CONTROLLER && ports.sample_time == 0; /* a deployed cloud is not told Ts */
  ssSetSampleTime(S, 0, inherits(S) || follows ? INHERITED_SAMPLE_TIME : period);
  ssSetOffsetTime(S, 0, 0);
  ssSetModelReferenceSampleTimeDefaultInheritance(S);
}

#define MDL_SET_WORK_WIDTHS
static void mdlSetWorkWidths(SimStruct *S) {
  ssSupportsMultipleExecInstances(S, true);
  if (ssGetSampleTime(S, 0) == CONTINUOUS_SAMPLE_TIME)
    report(S, "An enctrack block inherited a continuous sample time. Inherit only in a triggered "
              "subsystem, or from a discrete signal.");
}

#define MDL_START
static void mdlStart(SimStruct *S) {
  sfun_block *block = NULL;
  report(S, sizes_or_start(S, NULL, &block));
  ssSetPWorkValue(S, 0, block);
}

#define MDL_INITIALIZE_CONDITIONS
static void mdlInitializeConditions(SimStruct *S) {
  if (ssGetPWorkValue(S, 0))
    sfun_reset(ssGetPWorkValue(S, 0));
}

/* Fast restart returns to step 0. A later state holds secrets, which must not reach a workspace. */
#define MDL_OPERATING_POINT
static mxArray *mdlGetOperatingPoint(SimStruct *S) {
  return mxCreateDoubleScalar((double)sfun_steps(ssGetPWorkValue(S, 0)));
}

static void mdlSetOperatingPoint(SimStruct *S, const mxArray *point) {
  if (mxGetScalar(point) == 0)
    mdlInitializeConditions(S);
  else
    report(S, "An enctrack block can return only to an operating point at the start of the run.");
}

static void run(SimStruct *S, et_status (*call)(sfun_block *, const sfun_ports *, et_error *)) {
  sfun_ports ports = {.input_count = (size_t)ssGetNumInputPorts(S),
                      .output_count = (size_t)ssGetNumOutputPorts(S),
                      .time = ssGetT(S)};
  for (int i = 0; i < ssGetNumInputPorts(S); i++)
    ports.inputs[i] =
        (sfun_port){NULL, ssGetInputPortDataType(S, i) == SS_DOUBLE,
                    (size_t)ssGetInputPortWidth(S, i), (void *)ssGetInputPortSignal(S, i)};
  for (int i = 0; i < ssGetNumOutputPorts(S); i++)
    ports.outputs[i] = (sfun_port){NULL, ssGetOutputPortDataType(S, i) == SS_DOUBLE,
                                   (size_t)ssGetOutputPortWidth(S, i), ssGetOutputPortSignal(S, i)};
  if (call(ssGetPWorkValue(S, 0), &ports, &failure) != ET_OK)
    ssSetErrorStatus(S, failure.message);
  const char *warning = sfun_take_warning(ssGetPWorkValue(S, 0));
  if (warning)
    ssWarning(S, warning);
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
