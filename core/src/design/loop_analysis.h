/* The plant in closed loop with rounded taps: its stability, its residual and its error. */
#ifndef ET_DESIGN_LOOP_ANALYSIS_H
#define ET_DESIGN_LOOP_ANALYSIS_H

#include "design/response.h"
#include "design/taps.h"

/* The outputs are the cloud's sum mu and then y - r; the inputs are errors on [y; v].
 * `steady` and `drift` are NULL if the loop shares an eigenvalue with S. False if it is unstable.
 */
bool et_close_loop(et_system *loop, et_pool *pool, const et_problem *problem, const et_taps *taps);

/* Sums of the loop's responses, in real units. They depend on s, but on gamma only without a floor.
 */
typedef struct et_loop_analysis et_loop_analysis;

/* `rate` is 1, or gamma for a zoom with no floor. `loop` comes from et_close_loop. */
et_status et_analysis_create(et_loop_analysis **analysis, const et_design *design, et_system loop,
                             const fmpq *rate, et_error *error);
et_loop_analysis *et_analysis_retain(et_loop_analysis *analysis);
void et_analysis_release(et_loop_analysis *analysis);

/* The lasting error is at most per_zoom l + persistent + per_reference |v|. */
typedef struct et_error_terms {
  double per_zoom, persistent, per_reference;
} et_error_terms;
et_error_terms et_analysis_error(const et_loop_analysis *analysis);

/* Sets the design's residual_bound, or its reason, from its analysis and its zoom. */
void et_certify_finite_memory(et_design *design);

#endif
