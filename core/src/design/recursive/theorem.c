/* Theorem 1's bound on q, as the paper states it. It is only reported, so logarithms in doubles do.
 */
#include <math.h>
#include <stdlib.h>

#include "design/recursive/recursive.h"
#include "exact/convert.h"

enum { MOST_POWERS = 512, POWER_ITERATIONS = 60, RHO_STEPS = 1000 };

static void multiply(double *product, const double *a, slong rows, slong columns, bool transposed,
                     const double *x) {
  for (slong i = 0; i < (transposed ? columns : rows); i++) {
    product[i] = 0;
    for (slong j = 0; j < (transposed ? rows : columns); j++)
      product[i] += a[transposed ? j * columns + i : i * columns + j] * x[j];
  }
}

/* log2 of the 2-norm, by power iteration on a scaled copy. */
static double log_norm(const et_qmat *a) {
  if (fmpq_mat_is_zero(a))
    return -INFINITY;
  et_pool pool = {0};
  const slong scale = et_floor_log2(et_norm(&pool, a));
  double *values = flint_calloc((size_t)(a->r * a->c + a->r + a->c), sizeof *values);
  double *x = values + a->r * a->c;
  double *image = x + a->c;
  et_to_doubles(values, et_scale(&pool, a, et_power_of_two(&pool, -scale)));
  for (slong j = 0; j < a->c; j++)
    x[j] = sin((double)j + 1); /* orthogonal to nothing rational */
  double length = 0;
  for (int iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
    multiply(image, values, a->r, a->c, false, x);
    multiply(x, values, a->r, a->c, true, image);
    length = 0;
    for (slong j = 0; j < a->c; j++)
      length = hypot(length, x[j]);
    for (slong j = 0; j < a->c; j++)
      x[j] /= length;
  }
  flint_free(values);
  et_pool_clear(&pool);
  return (double)scale + log2(length) / 2;
}

static slong log_power_norms(double norms[MOST_POWERS], et_pool *pool, const et_qmat *a) {
  enum { NEGLIGIBLE_BITS = -64 };
  const fmpq *grid = et_power_of_two(pool, -512);
  const et_qmat *power = et_identity(pool, a->r);
  slong count = 0;
  for (; count < MOST_POWERS && (count == 0 || norms[count - 1] > NEGLIGIBLE_BITS); count++) {
    norms[count] = log_norm(power);
    power = et_mul(pool, power, a);
    if (count > a->r)
      power = et_scale(pool, et_quantise(pool, power, grid), grid); /* not nilpotent */
  }
  return count;
}

/* log2 of C_pe, for the pair (C_rho, rho) that makes it smallest. */
static double log_state_bound(et_pool *pool, const et_design *design) {
  const et_problem *p = &design->problem;
  const et_gains *g = &design->gains;
  const slong n = p->states;
  et_qmat *state = et_zeros(pool, 2 * n, 2 * n);
  et_qmat *input = et_zeros(pool, 2 * n, p->references + p->outputs);
  et_place(state, 0, 0, et_beside(pool, g->closed_loop, et_sub(pool, p->A, g->closed_loop)));
  et_place(state, n, n, g->estimator);
  et_place(input, 0, 0, et_mul(pool, p->B, g->feedforward));
  et_place(input, n, p->references, g->observer);
  fmpq *start = et_times(pool, et_norm(pool, g->state_map), p->bounds.v0);
  fmpq_add(start, start, p->bounds.x0);
  const double from_start =
      log2(2.0 * (double)n) / 2 + et_log2(et_over(pool, start, design->integer.first_zoom));
  const double from_errors =
      log_norm(input) + log2((double)input->c) / 2 - 1 - 2 * et_log2(design->integer.gamma);
  double norms[MOST_POWERS];
  const slong count = log_power_norms(norms, pool, et_divide(pool, state, design->integer.gamma));
  double best = INFINITY;
  for (int step = 1; step < RHO_STEPS; step++) {
    const double rho = (double)step / RHO_STEPS;
    double constant = 0;
    for (slong k = 0; k < count; k++)
      constant = fmax(constant, norms[k] - (double)k * log2(rho));
    /* Once one power is below rho^k, no later one can raise the constant. */
    if (norms[count - 1] <= (double)(count - 1) * log2(rho))
      best = fmin(best, constant + fmax(from_start, from_errors - log2(1 - rho)));
  }
  return best;
}

const fmpq *et_theorem_modulus(et_pool *pool, const et_design *design) {
  if (et_compare_rho(&design->gains, design->integer.gamma) >= 0)
    return NULL;
  const double exponent = log_state_bound(pool, design);
  if (exponent == INFINITY)
    return NULL;
  fmpq *bound = et_fraction(pool, 0, 1);
  if (isfinite(exponent)) {
    et_from_sample(bound, exp2(exponent - floor(exponent)));
    fmpq_mul(bound, bound,
             et_times(pool, et_power_of_two(pool, (slong)floor(exponent) + 2),
                      et_norm(pool, design->gains.feedback)));
  }
  fmpq_add(bound, bound,
           et_over(pool, et_norm(pool, design->gains.feedforward), design->integer.gamma));
  return et_times(pool, bound, et_norm(pool, et_from_mpq_matrix(pool, &design->law->residual)));
}
