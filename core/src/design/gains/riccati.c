#include "design/gains/riccati.h"

#include "exact/approximate.h"
#include "exact/convert.h"
#include "exact/watch.h"

static const et_qmat *shorten(et_pool *pool, const et_qmat *a) {
  return et_round_to_doubles(pool, et_round_to_grid(pool, a, 100));
}

/* A large system is solved in floating point, so far below the rounding of `shorten` that the
 * result is the same. The grid makes exact again what was nearly so. */
static const et_qmat *solve(et_pool *pool, const et_qmat *a, const et_qmat *b) {
  enum { LARGE = 12, GRID_BITS = 192 };
  if (a->r <= LARGE)
    return et_solve(pool, a, b);
  const et_qmat *x = et_solve_in_floats(
      pool, a, b,
      GRID_BITS + 64 +
          2 * FLINT_MAX(et_floor_log2(et_larger(et_norm(pool, a), et_fraction(pool, 1, 1))), 0));
  return x ? et_round_to_grid(pool, x, GRID_BITS) : NULL;
}

/* The doubling algorithm. Each step is exact and then rounded, so every machine gets the same
 * gain, and with it the same design id. */
const et_qmat *et_lqr_gain(et_pool *pool, const et_qmat *A, const et_qmat *B, const et_qmat *Q,
                           const et_qmat *R) {
  enum { MOST_DOUBLINGS = 48, CONVERGED_BITS = -30, DIVERGED_BITS = 200 };
  const slong n = A->r;
  const et_qmat *identity = et_identity(pool, n);
  const et_qmat *transition = shorten(pool, A);
  const et_qmat *effort = shorten(pool, et_mul(pool, B, et_solve(pool, R, et_transpose(pool, B))));
  const et_qmat *cost = Q;
  for (int doubling = 0;
       fmpq_cmp(et_norm(pool, transition), et_power_of_two(pool, CONVERGED_BITS)) > 0; doubling++) {
    const et_qmat *solved = solve(pool, et_add(pool, identity, et_mul(pool, effort, cost)),
                                  et_beside(pool, transition, effort));
    if (!solved || doubling == MOST_DOUBLINGS || et_must_stop() ||
        fmpq_cmp(et_norm(pool, cost), et_power_of_two(pool, DIVERGED_BITS + 1)) >= 0 ||
        fmpq_cmp(et_norm(pool, transition), et_power_of_two(pool, 4 * DIVERGED_BITS)) >= 0)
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
      et_solve(pool, et_add(pool, R, et_mul(pool, weighted, B)), et_mul(pool, weighted, A));
  return gain ? shorten(pool, et_neg(pool, gain)) : NULL;
}
