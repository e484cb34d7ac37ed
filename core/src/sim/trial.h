/* One worker's way through the points of a sweep: a design, and then its run. */
#ifndef ET_SIM_TRIAL_H
#define ET_SIM_TRIAL_H

#include "design/design.h"
#include "enctrack/loop.h"
#include "enctrack/sweep.h"

typedef struct et_trial {
  et_model *model; /* the worker's own copy, with the cipher `none` */
  const et_design *base;
  et_design *same_scale; /* lends its analysis to the points that share its s */
  et_loop *loop;         /* NULL between points */
  et_point *point;
  bool compares;
  double tolerance, peak_error;
} et_trial;

/* Starts from {0}; clear it whatever the result. */
et_status et_trial_init(et_trial *trial, const et_design *base, et_error *error);
void et_trial_clear(et_trial *trial);

/* `values` has NULL where the model decides. A point that cannot run is finished at once. */
void et_trial_start(et_trial *trial, et_point *point, const fmpq *const values[ET_AXIS_COUNT]);

/* Runs a few steps, and finishes the point once it has had `steps` or has failed. */
void et_trial_continue(et_trial *trial, uint64_t steps);

/* The text of a failure whose own could not be kept. It is not to be freed. */
extern const char et_no_reason[];

#endif
