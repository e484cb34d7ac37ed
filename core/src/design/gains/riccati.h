/* Linear-quadratic gains. */
#ifndef ET_DESIGN_GAINS_RICCATI_H
#define ET_DESIGN_GAINS_RICCATI_H

#include "exact/algebra.h"

/* The K of u = K x that minimises the sum of x'Qx + u'Ru, or NULL if no stabilising one does.
 * R is positive definite. */
const et_qmat *et_lqr_gain(et_pool *pool, const et_qmat *A, const et_qmat *B, const et_qmat *Q,
                           const et_qmat *R);

#endif
