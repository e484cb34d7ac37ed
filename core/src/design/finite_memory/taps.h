/* A controller as a sum over its past:
 * u(k) = signals [z(k); ... z(k - depth)] + controls [u(k-1); ... u(k - depth)].
 *
 * The taps on u act on the input that was applied. Once a limit cuts an excess e from it,
 * `windup` [e(k-1) ...] adds back what the controller's own state is to remember of that. For the
 * observer this is what feeding it the applied u means; without it a slow one falls into a limit
 * cycle. */
#ifndef ET_DESIGN_FINITE_MEMORY_TAPS_H
#define ET_DESIGN_FINITE_MEMORY_TAPS_H

#include "design/gains/gains.h"

typedef struct et_taps {
  slong depth;
  const et_qmat *signals, *controls, *windup;
  bool is_long; /* then `controls` has a length of its own, and nothing takes time beyond their
                   number */
} et_taps;

/* Exact, of the user's own controller if there is one, otherwise of the observer and the gains. */
et_taps et_find_taps(et_pool *pool, const et_problem *problem, const et_gains *gains);

/* The designed controller with its internal model, from z to u. */
et_state_space et_internal_model_controller(et_pool *pool, const et_problem *problem,
                                            const et_gains *gains);

/* The fraction of least order, in floating point and checked. Its `windup` is zero. False if no
 * precision within reach was enough. */
bool et_minimal_taps(et_taps *taps, et_pool *pool, const et_state_space *controller);

/* Of a controller that is too long for matrices. */
et_taps et_long_taps(et_pool *pool, const et_problem *problem);

/* The same controller behind a dead time. */
et_taps et_delay_taps(et_pool *pool, const et_taps *taps, slong samples);

/* The bits that such taps keep: enough for poles as close as 2^-24 to z = 1, on average. */
slong et_tap_precision(slong depth);

/* [I, -controls]: the blocks of the denominator. */
const et_qmat *et_denominator(et_pool *pool, const et_qmat *controls);

/* With the cloud's taps rounded to multiples of s. */
et_taps et_round_taps(et_pool *pool, const et_taps *taps, const fmpq *scale);

#endif
