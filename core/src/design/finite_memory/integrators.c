/* The response a little above and below z = 1 has the residue in its odd part, and the rest in its
 * even part. So near to 1, a few terms of each polynomial's Taylor series are enough, however long
 * it is. */
#include "design/finite_memory/integrators.h"

#include <math.h>

#include "exact/convert.h"

enum { TERMS = 5, KEPT_BITS = 64 };
static const double as_good_as_one = 0x1p-44;

/* Of the first `columns` of each block: the coefficients of (z - 1)^k. */
static void expand(const et_qmat *terms[TERMS], et_pool *pool, const et_qmat *blocks, slong stride,
                   slong columns) {
  et_qmat *sums[TERMS];
  fmpq *binomial = et_fraction(pool, 0, 1);
  for (slong k = 0; k < TERMS; k++)
    terms[k] = sums[k] = et_zeros(pool, blocks->r, columns);
  for (slong i = 0; i < blocks->r * blocks->c; i++) {
    const slong row = i / blocks->c;
    const slong lag = i % blocks->c / stride;
    const slong column = i % blocks->c % stride;
    fmpq_set(binomial, ET_AT(blocks, row, i % blocks->c));
    for (slong k = 0; column < columns && !fmpq_is_zero(binomial) && k < TERMS; k++) {
      fmpq_add(ET_AT(sums[k], row, column), ET_AT(sums[k], row, column), binomial);
      fmpq_mul_si(binomial, binomial, -(lag + k));
      fmpq_div_fmpz(binomial, binomial, &(fmpz){k + 1});
    }
  }
}

static const et_qmat *value_at(et_pool *pool, const et_qmat *const terms[TERMS],
                               const fmpq *delta) {
  const et_qmat *value = terms[TERMS - 1];
  for (slong k = TERMS - 2; k >= 0; k--)
    value = et_add(pool, et_scale(pool, value, delta), terms[k]);
  return value;
}

/* Where the integrators are, less 1, and how far the nearest other pole is. */
typedef struct surroundings {
  slong count;
  double centre, clearance;
} surroundings;

static surroundings survey(const et_frequency_response *response,
                           const et_qmat *const denominator[TERMS], slong length) {
  surroundings found = {0, 0, 1};
  if (response->is_long) { /* one step of Newton's method from z = 1 */
    const double value = et_to_double(ET_AT(denominator[0], 0, 0));
    const double slope = et_to_double(ET_AT(denominator[1], 0, 0));
    const double curve = et_to_double(ET_AT(denominator[2], 0, 0));
    if (fabs(value) < as_good_as_one * fabs(slope))
      return (surroundings){1, -value / slope, fmin(1 / (double)length, fabs(slope / curve))};
  }
  for (slong i = 0; i < response->poles.count; i++) {
    const double distance = (double)cabsl(response->poles.deltas[i]);
    if (distance > as_good_as_one)
      found.clearance = fmin(found.clearance, distance);
    else
      found.centre +=
          ((double)creall(response->poles.deltas[i]) - found.centre) / (double)++found.count;
  }
  return found;
}

et_integrators et_find_integrators(et_pool *pool, const et_taps *taps,
                                   const et_frequency_response *response, slong outputs) {
  enum { STEP_BITS = 12 };
  const slong w = taps->signals->r;
  const et_qmat *below[TERMS];
  const et_qmat *above[TERMS];
  const et_qmat *values[2];
  expand(below, pool, et_denominator(pool, taps->controls), w, w);
  const surroundings near = survey(response, below, taps->controls->c + 1);
  if (near.count == 0)
    return (et_integrators){0};
  expand(above, pool, taps->signals, response->signals, outputs);
  const fmpq *step = et_power_of_two(pool, ilogb(near.clearance) - STEP_BITS);
  for (int side = 0; side < 2; side++) {
    fmpq *delta = et_fraction(pool, 0, 1);
    et_from_sample(delta, near.centre);
    (side ? fmpq_sub : fmpq_add)(delta, delta, step);
    values[side] = et_solve_in_floats(pool, value_at(pool, below, delta),
                                      value_at(pool, above, delta), 4 * KEPT_BITS);
    if (!values[side])
      return (et_integrators){near.count, NULL, NULL};
  }
  const fmpq *half = et_fraction(pool, 1, 2);
  return (et_integrators){
      near.count,
      et_round_to_bits(
          pool, et_scale(pool, et_sub(pool, values[0], values[1]), et_times(pool, step, half)),
          KEPT_BITS),
      et_round_to_bits(pool, et_scale(pool, et_add(pool, values[0], values[1]), half), KEPT_BITS)};
}
