/* A simulation, in slices short enough for Octave to see Ctrl-C between them. */
#include <math.h>
#include <string.h>

#include "handles.h"

static et_status create_loop(mex_call *call) {
  mex_object design;
  et_loop *loop = NULL;
  ET_TRY(mex_find(call, &design, call->in[0], MEX_DESIGN));
  ET_TRY(et_loop_create(&loop, design.as.design, NULL, &call->error));
  ET_TRY(mex_register(call, &call->out[0],
                      (mex_object){MEX_LOOP, {.loop = loop}, design.sizes, design.traits, 0}));
  return design.traits.has_plain_loop ? et_loop_compare(loop, &call->error) : ET_OK;
}

static mxArray *describe_outcome(const et_loop *loop, const et_error *failure) {
  const et_outcome *outcome = et_loop_outcome(loop);
  const char *names[] = {"status", "message", "failed_step", "failed_steps",
                         "broken", "gap",     "warning"};
  mxArray *const values[] = {
      mxCreateString(et_status_identifier(failure->status)),
      mxCreateString(failure->message),
      failure->status == ET_OK
          ? mxCreateDoubleMatrix(0, 0, mxREAL)
          : mxCreateDoubleScalar((double)(outcome->failure.status != ET_OK ? outcome->first_failure
                                                                           : outcome->steps)),
      mxCreateDoubleScalar((double)outcome->failed_steps),
      mxCreateLogicalScalar(outcome->broken),
      mxCreateDoubleScalar(outcome->gap),
      mxCreateString(et_loop_warning(loop) ? et_loop_warning(loop) : "")};
  mxArray *result = mxCreateStructMatrix(1, 1, ET_COUNT(names), names);
  for (size_t i = 0; i < ET_COUNT(names); i++)
    mxSetFieldByNumber(result, 0, (int)i, values[i]);
  return result;
}

static double *append_signals(double *at, et_loop *loop, et_signal first, et_signal last) {
  for (et_signal signal = first; signal <= last; signal++) {
    const et_matrix *value = et_loop_signal(loop, signal);
    et_matrix_get_doubles(value, at);
    at += et_matrix_rows(value);
  }
  return at;
}

/* Returns a column [l; y; r; u; m; residual; error; health; run began; plain u; plain y] for each
 * step, the outcome, and whether the run has ended. The last two need a plain loop. */
static et_status advance_loop(mex_call *call) {
  enum { MOST_STEPS = 8192 };
  mex_object run;
  double wanted = 0;
  double keep_going = 0;
  ET_TRY(mex_find(call, &run, call->in[0], MEX_LOOP));
  ET_TRY(mex_read_scalar(call, &wanted, call->in[1]));
  ET_TRY(mex_read_scalar(call, &keep_going, call->in[2]));
  const size_t height =
      3 + (3 + (size_t)run.traits.has_plain_loop) * (run.sizes.outputs + run.sizes.inputs) -
      2 * (size_t)run.traits.untracked;
  const size_t most = (size_t)fmin(fmax(wanted, 0), MOST_STEPS);
  const et_outcome *outcome = et_loop_outcome(run.as.loop);
  const double deadline = et_seconds() + MEX_SLICE_SECONDS;
  double *const columns = mxCalloc(height * most + 1, sizeof(double));
  size_t steps = 0;
  et_status status = ET_OK;
  bool ended = false;
  for (double *at = columns; steps < most && !ended && et_seconds() < deadline; steps++) {
    status = et_loop_step(run.as.loop, &call->error);
    ended = status != ET_OK || (outcome->broken && keep_going == 0);
    if (status != ET_OK)
      break;
    at = append_signals(at, run.as.loop, ET_SIGNAL_ZOOM, ET_SIGNAL_ERROR);
    *at++ = outcome->health;
    *at++ = (double)outcome->run_began;
    if (run.traits.has_plain_loop)
      at = append_signals(at, run.as.loop, ET_SIGNAL_PLAIN_INPUT, ET_SIGNAL_PLAIN_OUTPUT);
  }
  call->out[0] = mxCreateDoubleMatrix((mwSize)height, (mwSize)steps, mxREAL);
  if (steps > 0)
    memcpy(mxGetData(call->out[0]), columns, height * steps * sizeof(double));
  call->out[1] = describe_outcome(
      run.as.loop, outcome->failure.status == ET_OK ? &call->error : &outcome->failure);
  call->out[2] = mxCreateLogicalScalar(ended);
  const bool has_trace = status == ET_DIVERGED || (status == ET_OUT_OF_RANGE && outcome->steps > 0);
  return has_trace ? ET_OK : status;
}

const mex_command mex_run_commands[] = {
    {"loop", 1, create_loop}, {"advance_loop", 3, advance_loop}, {0}};
