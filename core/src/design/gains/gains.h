/* The observer-based tracking controller of the paper's equation (4). */
#ifndef ET_DESIGN_GAINS_GAINS_H
#define ET_DESIGN_GAINS_GAINS_H

#include "design/problem/problem.h"

typedef struct et_gains {
  const et_qmat *feedback;        /* K */
  const et_qmat *observer;        /* L */
  const et_qmat *state_map;       /* Gamma */
  const et_qmat *input_map;       /* V */
  const et_qmat *feedforward;     /* M = V - K Gamma */
  const et_qmat *closed_loop;     /* A + B K */
  const et_qmat *estimator;       /* F = A - L C */
  const et_qmat *estimator_input; /* B - L D */
  /* With internal_model, xi+ = internal_model xi + internal_input (r - y), u gains internal_gain
   * xi, and closed_loop is over [x; xi]. Otherwise NULL. */
  const et_qmat *internal_model, *internal_input, *internal_gain;
} et_gains;

/* Takes the gains or poles that the model gives. Otherwise designs deadbeat gains, or LQR and
 * Kalman gains. Refuses unstable ones. */
et_status et_find_gains(et_gains *gains, et_pool *pool, const et_problem *problem,
                        const et_model *model, bool deadbeat, et_error *error);

/* The sign of (rho - radius) for rho = max(rho(A + B K), rho(F)), and rho itself for messages. */
int et_compare_rho(const et_gains *gains, const fmpq *radius);
double et_rho(const et_gains *gains);

#endif
