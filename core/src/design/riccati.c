#include "design/riccati.h"

#include "exact/convert.h"

static const et_qmat *shorten(et_pool *pool, const et_qmat *a) {
  const fmpq *grid = et_power_of_two(pool, -100);
  return et_round_to_doubles(pool, et_scale(pool, et_quantise(pool, a, grid), grid));
}

/* The doubling algorithm. Each step is exact and then rounded, so every machine gets the same
 * gain, and with it the same design id. */
const et_qmat *et_lqr_gain(et_pool *pool, const et_qmat *A, const et_qmat *B) {
  enum { MOST_DOUBLINGS = 48, CONVERGED_BITS = -30, DIVERGED_BITS = 200 };
  const slong n = A->r;
  const et_qmat *identity = et_identity(pool, n);
  const et_qmat *transition = shorten(pool, A);
  const et_qmat *effort = shorten(pool, et_mul(pool, B, et_transpose(pool, B)));
  const et_qmat *cost = identity;
  for (int doubling = 0;
       fmpq_cmp(et_norm(pool, transition), et_power_of_two(pool, CONVERGED_BITS)) > 0; doubling++) {
    const et_qmat *solved = et_solve(pool, et_add(pool, identity, et_mul(pool, effort, cost)),
                                     et_beside(pool, transition, effort));
    if (!solved || doubling == MOST_DOUBLINGS || et_floor_log2(et_norm(pool, cost)) > DIVERGED_BITS)
      return NULL;
    solved = shorten(pool, solved);
    const et_qmat *damped = et_columns(pool, solved, 0, n);
    const et_qmat *turned = et_transpose(pool, transition);
    effort = shorten(
        pool,
        et_add(pool, effort,
               et_mul(pool, et_mul(pool, transition, et_columns(pool, solved, n, n)), turned)));
    cost = shorten(pool, et_add(pool, cost, et_mul(pool, et_mul(pool, turned, cost), damped)));
    transition = shorten(pool, et_mul(pool, transition, damped));
  }
  const et_qmat *weighted = et_mul(pool, et_transpose(pool, B), cost);
  const et_qmat *gain =
      et_solve(pool, et_add(pool, et_identity(pool, B->c), et_mul(pool, weighted, B)),
               et_mul(pool, weighted, A));
  return gain ? shorten(pool, et_neg(pool, gain)) : NULL;
}
