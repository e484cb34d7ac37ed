/* A sweep, in slices short enough for Octave to see Ctrl-C between them. */
#include <math.h>

#include "handles.h"

static et_status parse_list(mex_call *call) {
  const char *text = NULL;
  ET_TRY(mex_read_text(call, &text, call->in[0]));
  ET_TRY(et_list_parse(&call->matrices[0], text, &call->error));
  return mex_write_signal(call, &call->out[0], call->matrices[0]);
}

/* Takes the model, the steps, and then each axis or []. */
static et_status create_sweep(mex_call *call) {
  double steps = 0;
  et_sweep *sweep = NULL;
  ET_TRY(mex_read_model(call, call->in[0]));
  ET_TRY(mex_read_scalar(call, &steps, call->in[1]));
  for (size_t axis = 0; axis < ET_AXIS_COUNT; axis++) {
    if (!mxIsEmpty(call->in[2 + axis]))
      ET_TRY(mex_read_numbers(call, axis, call->in[2 + axis]));
  }
  ET_TRY(et_sweep_create(&sweep, call->model, (const et_matrix *const *)call->matrices,
                         (uint64_t)fmin(fmax(steps, 0), 0x1p53), &call->error));
  et_sweep_compare(sweep);
  return mex_register(call, &call->out[0], (mex_object){.kind = MEX_SWEEP, .as.sweep = sweep});
}

/* Returns the points that are finished, all points, and whether someone may be watching. */
static et_status advance_sweep(mex_call *call) {
  mex_object sweep;
  ET_TRY(mex_find(call, &sweep, call->in[0], MEX_SWEEP));
  call->out[0] = mxCreateDoubleScalar((double)et_sweep_run(sweep.as.sweep, MEX_SLICE_SECONDS));
  call->out[1] = mxCreateDoubleScalar((double)et_sweep_size(sweep.as.sweep));
  call->out[2] = mex_is_watched();
  return ET_OK;
}

static double count_or_nan(int64_t count) { return count < 0 ? NAN : (double)count; }

/* Returns a column [axes; certified; least bits; peak; final error; settling step; gap; mean gap]
 * for each point, the statuses and the reasons. */
static et_status read_sweep(mex_call *call) {
  enum { RESULTS = 7 };
  mex_object sweep;
  ET_TRY(mex_find(call, &sweep, call->in[0], MEX_SWEEP));
  const mwSize size = (mwSize)et_sweep_size(sweep.as.sweep);
  call->out[0] = mxCreateDoubleMatrix(ET_AXIS_COUNT + RESULTS, size, mxREAL);
  call->out[1] = mxCreateCellMatrix(1, size);
  call->out[2] = mxCreateCellMatrix(1, size);
  double *at = mxGetData(call->out[0]);
  for (mwIndex i = 0; i < size; i++) {
    const et_point *point = et_sweep_point(sweep.as.sweep, (size_t)i);
    if (!point->finished)
      return ET_FAIL(&call->error, ET_NO_OUTPUT, "The sweep is not finished.");
    const double results[RESULTS] = {
        point->certified,   count_or_nan(point->minimum_modulus_bits), point->peak,
        point->final_error, count_or_nan(point->settling_step),        point->gap,
        point->mean_gap};
    for (size_t row = 0; row < ET_AXIS_COUNT + RESULTS; row++)
      *at++ = row < ET_AXIS_COUNT ? point->values[row] : results[row - ET_AXIS_COUNT];
    mxSetCell(call->out[1], i, mxCreateString(et_status_identifier(point->status)));
    mxSetCell(call->out[2], i, mxCreateString(point->reason));
  }
  return ET_OK;
}

const mex_command mex_sweep_commands[] = {{"list", 1, parse_list},
                                          {"sweep", 2 + ET_AXIS_COUNT, create_sweep},
                                          {"advance_sweep", 1, advance_sweep},
                                          {"read_sweep", 1, read_sweep},
                                          {0}};
