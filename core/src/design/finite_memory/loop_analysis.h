/* Sums of a stable loop's responses, in real units: to its start, its quantisers, noise and jumps.
 */
#ifndef ET_DESIGN_FINITE_MEMORY_LOOP_ANALYSIS_H
#define ET_DESIGN_FINITE_MEMORY_LOOP_ANALYSIS_H

#include <stdatomic.h>

#include "design/finite_memory/closed_loop.h"
#include "law/zoom.h"

/* The worst channel of the residual over some steps: its peak from the start, its sum from the
 * quantisers. */
typedef struct et_lag {
  double initial, quantisers;
  slong steps;
} et_lag;

/* What the rounding of doubles adds for each unit of |v|: the simulated plant's, and the
 * actuator's. */
typedef struct et_rounding_terms {
  double plant, recursion;
} et_rounding_terms;

/* They depend on s, but on gamma only without a floor. */
typedef struct et_loop_analysis {
  atomic_int owners;
  const char *obstacle; /* to a bound on the residual, or NULL */
  bool summed;          /* the error's terms are known, as they may be in spite of an obstacle */

  /* The residual, times s. */
  et_lag *lags, tail;
  slong length, capacity;
  double direct;  /* the quantisers at lag 0 */
  double lasting; /* noise, disturbances, jumps and the steady state together */
  double impulse; /* the peak from one impulse of size 1 */
  et_rounding_terms residual_rounding;

  /* The lasting error is at most per_zoom l + persistent + (per_reference + rounding) |v|. */
  double per_zoom, persistent, per_reference;
  et_rounding_terms error_rounding;
} et_loop_analysis;

typedef struct et_analysis_task {
  const et_problem *problem;
  const et_taps *taps;
  const et_qmat *predictor;
  const fmpq *rate; /* 1, or gamma for a zoom with no floor */
  bool stepwise;    /* take the tightest bound, even where that is slow */
} et_analysis_task;

/* `loop` comes from et_close_loop, and decays. */
et_loop_analysis *et_analysis_create(const et_analysis_task *task, et_system loop);
et_loop_analysis *et_analysis_retain(et_loop_analysis *analysis);
void et_analysis_release(et_loop_analysis *analysis);

/* A bound on |residual| s under that zoom, with `extra` added to what lasts. */
double et_weigh_by_zoom(const et_loop_analysis *analysis, const et_zoom *zoom, double first_zoom,
                        double extra);

#endif
