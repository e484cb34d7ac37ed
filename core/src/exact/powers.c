#include "exact/powers.h"

#include <math.h>

#include "exact/watch.h"

enum { SQUARINGS = 44, FIRST_PRECISION = 192, LAST_PRECISION = 1 << 16 };

void et_to_fixed_point(fmpz_mat_t fixed, const et_qmat *a, const fmpz *scale) {
  for (slong i = 0; i < a->r; i++) {
    for (slong j = 0; j < a->c; j++) {
      fmpz *entry = fmpz_mat_entry(fixed, i, j);
      fmpz_mul(entry, fmpq_numref(ET_AT(a, i, j)), scale);
      fmpz_fdiv_q(entry, entry, fmpq_denref(ET_AT(a, i, j)));
    }
  }
}

void et_fixed_norm(fmpz *norm, const fmpz_mat_t a) {
  fmpz_t sum;
  fmpz_init(sum);
  fmpz_zero(norm);
  for (slong i = 0; i < a->r; i++) {
    fmpz_zero(sum);
    for (slong j = 0; j < a->c; j++) {
      const fmpz *entry = fmpz_mat_entry(a, i, j);
      (fmpz_sgn(entry) < 0 ? fmpz_sub : fmpz_add)(sum, sum, entry);
    }
    if (fmpz_cmp(sum, norm) > 0)
      fmpz_set(norm, sum);
  }
  fmpz_clear(sum);
}

static void square(fmpz_mat_t power, ulong shift) {
  fmpz_mat_mul(power, power, power);
  fmpz_mat_scalar_tdiv_q_2exp(power, power, shift);
}

/* Sets `blurred` if rounding errors swamped the powers before they showed anything. */
static et_growth square_until_clear(et_pool *pool, fmpz *sum, bool *blurred, fmpz_mat_t power,
                                    const et_qmat *a, ulong precision) {
  const slong size = a->r;
  const fmpz *one = fmpq_numref(et_power_of_two(pool, (slong)precision));
  fmpz *norm = et_integer(pool);
  fmpz *slack = et_integer(pool); /* bounds the norm of the error in `power` */
  fmpz *work = et_integer(pool);
  et_to_fixed_point(power, a, one);
  et_fixed_norm(norm, power);
  const slong entry_bits =
      FLINT_MAX((slong)fmpz_bits(norm) - (slong)precision, 0) + ilogb((double)size + 0.5) + 3;
  fmpz_set_si(slack, size);
  fmpz_set_ui(sum, 2);
  for (slong t = 0; t < SQUARINGS && !et_must_stop(); t++) {
    et_fixed_norm(norm, power);
    fmpz_add(work, norm, slack);
    if (fmpz_bits(work) < precision)
      return ET_DECAYS; /* the norm is below 1/2 */
    /* The first 2^(t+1) powers sum to at most the product of all (1 + norm) so far. */
    fmpz_add(work, work, one);
    fmpz_mul(sum, sum, work);
    fmpz_cdiv_q_2exp(sum, sum, precision);
    *blurred = fmpz_bits(slack) + 3 > FLINT_MAX(fmpz_bits(norm), precision);
    if (*blurred)
      return ET_UNDECIDED;
    /* With no eigenvalue outside the circle, a trace is at most `size`, and growth is polynomial.
     */
    fmpz_mat_trace(work, power);
    fmpz_abs(work, work);
    fmpz_submul_si(work, slack, size);
    fmpz_submul_si(work, one, size);
    if (fmpz_sgn(work) > 0 ||
        (slong)fmpz_bits(norm) - (slong)precision > size * (t + entry_bits) + 2)
      return ET_GROWS;
    square(power, precision);
    fmpz_mul_ui(work, norm, 2);
    fmpz_add(work, work, slack);
    fmpz_mul(slack, slack, work);
    fmpz_cdiv_q_2exp(slack, slack, precision);
    fmpz_add_si(slack, slack, size);
  }
  return ET_UNDECIDED;
}

et_growth et_bound_powers(fmpz *sum, const et_qmat *a) {
  et_pool pool = {0};
  fmpz_mat_t power;
  fmpz_mat_init(power, a->r, a->c);
  et_growth growth = ET_UNDECIDED;
  bool blurred = true;
  for (ulong precision = FIRST_PRECISION;
       growth == ET_UNDECIDED && blurred && precision <= LAST_PRECISION && !et_must_stop();
       precision *= 4)
    growth = square_until_clear(&pool, sum, &blurred, power, a, precision);
  fmpz_mat_clear(power);
  et_pool_clear(&pool);
  return growth;
}

double et_estimate_radius(const et_qmat *a) {
  if (a->r == 0 || fmpq_mat_is_zero(a))
    return 0;
  const slong precision = 2 * FIRST_PRECISION + 4 * a->r;
  et_pool pool = {0};
  fmpz *norm = et_integer(&pool);
  fmpz_mat_t power;
  fmpz_mat_init(power, a->r, a->c);
  et_to_fixed_point(power, a, fmpq_numref(et_power_of_two(&pool, precision)));
  double log_scale = (double)-precision; /* of the 2^t-th root of the factor taken out of `power` */
  int t = 0;
  for (et_fixed_norm(norm, power); t < SQUARINGS && !fmpz_is_zero(norm) && !et_must_stop();
       t++, et_fixed_norm(norm, power)) {
    const slong shift = FLINT_MAX(2 * (slong)fmpz_bits(norm) - 2 * precision, 0);
    square(power, (ulong)shift);
    log_scale += ldexp((double)shift, -(t + 1));
  }
  const double radius =
      fmpz_is_zero(norm) ? 0 : exp2(log_scale + ldexp((double)fmpz_bits(norm), -t));
  fmpz_mat_clear(power);
  et_pool_clear(&pool);
  return radius;
}
