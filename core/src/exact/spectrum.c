#include "exact/spectrum.h"

#include <flint/fmpq_poly.h>
#include <flint/fmpz_poly.h>
#include <math.h>
#include <string.h>

#include "exact/convert.h"
#include "exact/powers.h"
#include "exact/watch.h"

static et_qmat *as_row(et_pool *pool, const fmpq_poly_t polynomial) {
  const slong degree = fmpq_poly_degree(polynomial);
  et_qmat *row = et_zeros(pool, 1, degree + 1);
  for (slong j = 0; j <= degree; j++)
    fmpq_poly_get_coeff_fmpq(ET_AT(row, 0, j), polynomial, degree - j);
  return et_divide(pool, row, ET_AT(row, 0, 0));
}

static void characteristic(fmpq_poly_t polynomial, const et_qmat *a) {
  if (a->r == 0)
    fmpq_poly_one(polynomial);
  else
    fmpq_mat_charpoly(polynomial, a);
}

et_qmat *et_characteristic_polynomial(et_pool *pool, const et_qmat *a) {
  fmpq_poly_t polynomial;
  fmpq_poly_init(polynomial);
  characteristic(polynomial, a);
  et_qmat *row = as_row(pool, polynomial);
  fmpq_poly_clear(polynomial);
  return row;
}

et_qmat *et_minimal_polynomial(et_pool *pool, const et_qmat *a) {
  /* The first power that depends on the lower ones. FLINT 2.9's minpoly gives 1 for a zero matrix.
   */
  et_qmat *lower = et_zeros(pool, a->r * a->r, 0);
  for (const et_qmat *power = et_identity(pool, a->r);; power = et_mul(pool, power, a)) {
    et_qmat *flat = et_zeros(pool, lower->r, 1);
    for (slong j = 0; j < a->r; j++)
      et_place(flat, j * a->r, 0, et_columns(pool, power, j, 1));
    const et_qmat *weights = et_solve(pool, lower, et_neg(pool, flat));
    if (weights)
      return et_beside(pool, et_identity(pool, 1), et_transpose(pool, weights));
    lower = et_beside(pool, flat, lower);
  }
}

et_qmat *et_scale_roots(et_pool *pool, const et_qmat *polynomial, const fmpq *factor) {
  et_qmat *result = et_copy(pool, polynomial);
  fmpq *power = et_fraction(pool, 1, 1);
  for (slong j = 1; j < result->c; j++) {
    fmpq_mul(power, power, factor);
    fmpq_mul(ET_AT(result, 0, j), ET_AT(result, 0, j), power);
  }
  return result;
}

et_qmat *et_companion(et_pool *pool, const et_qmat *polynomial, slong block) {
  const slong size = (polynomial->c - 1) * block;
  et_qmat *result = et_zeros(pool, size, size);
  for (slong i = 0; i < size; i++) {
    fmpq_neg(ET_AT(result, i, i % block), ET_AT(polynomial, 0, i / block + 1));
    if (i + block < size)
      fmpq_one(ET_AT(result, i, i + block));
  }
  return result;
}

/* The distinct eigenvalues, as the roots of an integer polynomial. */
static void distinct_roots(fmpq_poly_t polynomial, const et_qmat *a) {
  fmpq_poly_t repeated;
  fmpq_poly_init(repeated);
  characteristic(polynomial, a);
  fmpq_poly_derivative(repeated, polynomial);
  fmpq_poly_gcd(repeated, polynomial, repeated);
  fmpq_poly_div(polynomial, polynomial, repeated);
  fmpq_poly_clear(repeated);
}

bool et_is_nilpotent(const et_qmat *a) {
  et_pool pool = {0};
  fmpq *trace = et_fraction(&pool, 0, 1);
  fmpq_mat_trace(trace, a);
  const bool nilpotent =
      fmpq_is_zero(trace) &&
      fmpq_mat_is_zero(et_columns(&pool, et_characteristic_polynomial(&pool, a), 1, a->r));
  et_pool_clear(&pool);
  return nilpotent;
}

/* The Schur-Cohn test: are all roots strictly inside the unit circle? Consumes `p`. */
static bool is_schur(fmpz_poly_t p) {
  fmpz_poly_t reversed;
  fmpz_poly_t next;
  fmpz_poly_init(reversed);
  fmpz_poly_init(next);
  while (p->length > 1 && fmpz_cmpabs(p->coeffs, fmpz_poly_lead(p)) < 0) {
    fmpz_poly_reverse(reversed, p, p->length);
    fmpz_poly_scalar_mul_fmpz(next, p, fmpz_poly_lead(p));
    fmpz_poly_scalar_submul_fmpz(next, reversed, p->coeffs);
    fmpz_poly_shift_right(next, next, 1);
    fmpz_poly_primitive_part(p, next);
  }
  fmpz_poly_clear(reversed);
  fmpz_poly_clear(next);
  return p->length <= 1;
}

static int compare_roots_with_one(const et_qmat *a) {
  fmpq_poly_t distinct;
  fmpz_poly_t rest;
  fmpz_poly_t mirrored;
  fmpq_poly_init(distinct);
  fmpz_poly_init(rest);
  fmpz_poly_init(mirrored);
  distinct_roots(distinct, a);
  fmpq_poly_get_numerator(rest, distinct);
  /* Roots on the circle are shared with the reversed polynomial. By Cohn's theorem, that common
   * factor has all of its roots on the circle just when its derivative has none outside. */
  fmpz_poly_reverse(mirrored, rest, rest->length);
  fmpz_poly_gcd(mirrored, mirrored, rest);
  fmpz_poly_div(rest, rest, mirrored);
  const bool touches = mirrored->length > 1;
  fmpz_poly_derivative(mirrored, mirrored);
  const bool within = is_schur(rest) && is_schur(mirrored);
  fmpq_poly_clear(distinct);
  fmpz_poly_clear(rest);
  fmpz_poly_clear(mirrored);
  if (!within)
    return 1;
  return touches ? 0 : -1;
}

int et_compare_radius(const et_qmat *a, const fmpq *radius) {
  if (et_is_nilpotent(a))
    return -1;
  et_pool pool = {0};
  const et_qmat *scaled = et_divide(&pool, a, radius);
  /* Powers settle every clear case, and much sooner than the test on the polynomial. */
  const et_growth growth = et_bound_powers(et_integer(&pool), scaled);
  int sign = growth == ET_DECAYS ? -1 : 1;
  if (growth == ET_UNDECIDED && !et_must_stop())
    sign = compare_roots_with_one(scaled);
  et_pool_clear(&pool);
  return sign;
}

/* Gelfand's formula in doubles, with each entry moved by up to `blur` times itself. */
static double radius_in_doubles(const et_qmat *a, double blur) {
  enum { SQUARINGS = 40 };
  const slong n = a->r;
  double *power = flint_malloc(2 * (size_t)(n * n) * sizeof *power);
  double *square = power + n * n;
  et_to_doubles(square, a);
  for (slong i = 0; i < n * n; i++)
    square[i] *= 1 + blur * sin((double)i);
  double log_radius = 0;
  for (int t = 0; t < SQUARINGS; t++) {
    double largest = 0;
    for (slong i = 0; i < n * n; i++)
      largest = fmax(largest, fabs(square[i]));
    log_radius += ldexp(log2(largest), -t);
    for (slong i = 0; i < n * n; i++)
      power[i] = square[i] / largest;
    memset(square, 0, (size_t)(n * n) * sizeof *square);
    for (slong i = 0; i < n * n; i++) {
      for (slong j = 0; j < n; j++)
        square[i / n * n + j] += power[i] * power[i % n * n + j];
    }
  }
  flint_free(power);
  return exp2(log_radius);
}

double et_spectral_radius(const et_qmat *a) {
  enum { LARGE = 16 };
  /* Doubles will do for a large matrix, if errors far above their own hardly move the result. */
  const double quick = a->r > LARGE ? radius_in_doubles(a, 0) : NAN;
  if (quick > 0 && fabs(radius_in_doubles(a, 0x1p-44) - quick) < 0x1p-32 * quick)
    return quick;
  et_pool pool = {0};
  fmpq_poly_t distinct;
  fmpq_poly_init(distinct);
  distinct_roots(distinct, a);
  const double radius = et_estimate_radius(et_companion(&pool, as_row(&pool, distinct), 1));
  fmpq_poly_clear(distinct);
  et_pool_clear(&pool);
  return radius;
}
