/* Linear-quadratic gains. */
#ifndef ET_DESIGN_RICCATI_H
#define ET_DESIGN_RICCATI_H

#include "exact/algebra.h"

/* The K of u = K x that minimises the sum of x'x + u'u, or NULL if (A, B) cannot be stabilised. */
const et_qmat *et_lqr_gain(et_pool *pool, const et_qmat *A, const et_qmat *B);

#endif
