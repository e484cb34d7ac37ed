/* Aberth's iteration in long doubles, with each value computed in wide floating point. It starts on
 * the circles of the Newton polygon, since the roots may span dozens of decades. */
#include "exact/roots.h"

#include <flint/fmpz_mat.h>
#include <flint/fmpz_poly.h>
#include <flint/fmpz_poly_mat.h>
#include <math.h>

#include "exact/watch.h"

enum { VALUE = 0, SLOPE = 2, POINT = 4, WORK = 6, WORKSPACE = 9 };

et_shifted et_shift_polynomial(const et_qmat *polynomial) {
  et_pool pool = {0};
  fmpz *denominator = et_integer(&pool);
  fmpz_mat_t integers;
  fmpz_poly_t shifted;
  fmpz_mat_init(integers, 1, polynomial->c);
  fmpz_poly_init(shifted);
  fmpq_mat_get_fmpz_mat_matwise(integers, denominator, polynomial);
  for (slong j = 0; j < polynomial->c; j++)
    fmpz_poly_set_coeff_fmpz(shifted, polynomial->c - 1 - j, fmpz_mat_entry(integers, 0, j));
  fmpz_poly_taylor_shift(shifted, shifted, fmpq_numref(et_fraction(&pool, 1, 1)));
  const slong length = shifted->length;
  et_qmat *row = et_zeros(&pool, 1, length + WORKSPACE);
  for (slong j = 0; j < length; j++)
    fmpq_set_fmpz_frac(ET_AT(row, 0, j), shifted->coeffs + j, denominator);
  const et_shifted result = {length, et_to_floats(row, 192 + 4 * length)};
  fmpz_mat_clear(integers);
  fmpz_poly_clear(shifted);
  et_pool_clear(&pool);
  return result;
}

void et_shifted_clear(et_shifted *shifted) {
  et_floats_destroy(shifted->coefficients, shifted->length + WORKSPACE);
}

static long double to_long_double(mpf_srcptr value) {
  long exponent = 0;
  const double mantissa = mpf_get_d_2exp(&exponent, value);
  return scalblnl(mantissa, exponent);
}

static et_complex to_complex(mpf_srcptr pair) {
  return to_long_double(&pair[0]) + to_long_double(&pair[1]) * _Complex_I;
}

static void multiply_by_point(mpf_ptr pair, mpf_ptr space) {
  mpf_ptr work = space + WORK;
  mpf_mul(&work[0], &pair[1], &space[POINT + 1]);
  mpf_mul(&work[1], &pair[0], &space[POINT + 1]);
  mpf_mul(&work[2], &pair[0], &space[POINT]);
  mpf_sub(&pair[0], &work[2], &work[0]);
  mpf_mul(&work[2], &pair[1], &space[POINT]);
  mpf_add(&pair[1], &work[2], &work[1]);
}

et_complex et_shifted_value(et_shifted *shifted, et_complex *slope, et_complex delta) {
  mpf_ptr space = shifted->coefficients + shifted->length;
  for (slong i = VALUE; i < POINT; i++)
    mpf_set_ui(&space[i], 0);
  mpf_set_d(&space[POINT], (double)creall(delta));
  mpf_set_d(&space[POINT + 1], (double)cimagl(delta));
  for (slong j = shifted->length - 1; j >= 0; j--) {
    if (slope) {
      multiply_by_point(space + SLOPE, space);
      mpf_add(&space[SLOPE], &space[SLOPE], &space[VALUE]);
      mpf_add(&space[SLOPE + 1], &space[SLOPE + 1], &space[VALUE + 1]);
    }
    multiply_by_point(space + VALUE, space);
    mpf_add(&space[VALUE], &space[VALUE], &shifted->coefficients[j]);
  }
  if (slope)
    *slope = to_complex(space + SLOPE);
  return to_complex(space + VALUE);
}

static double log2_size(mpf_srcptr value) {
  long exponent = 0;
  const double mantissa = mpf_get_d_2exp(&exponent, value);
  return log2(fabs(mantissa)) + (double)exponent;
}

static void first_guesses(et_complex *deltas, bool *settled, const et_shifted *p) {
  enum { WIDEST_BITS = 400 };
  slong from = 0;
  for (; mpf_sgn(&p->coefficients[from]) == 0; from++) {
    deltas[from] = 0;
    settled[from] = true;
  }
  while (from < p->length - 1) {
    slong to = from + 1;
    double steepest = -INFINITY;
    for (slong j = from + 1; j < p->length; j++) {
      const double slope =
          (log2_size(&p->coefficients[j]) - log2_size(&p->coefficients[from])) / (double)(j - from);
      to = slope >= steepest ? j : to;
      steepest = fmax(steepest, slope);
    }
    const double radius = exp2(fmin(fmax(-steepest, -WIDEST_BITS), WIDEST_BITS));
    for (slong j = from; j < to; j++)
      deltas[j] = radius * cexpl((0.7 + (double)from + 2 * M_PI * (double)j / (double)(to - from)) *
                                 _Complex_I);
    from = to;
  }
}

/* True once the root has settled. */
static bool improve(et_complex *deltas, et_shifted *p, slong i) {
  et_complex slope = 0;
  et_complex repulsion = 0;
  const et_complex value = et_shifted_value(p, &slope, deltas[i]);
  for (slong j = 0; j < p->length - 1; j++)
    repulsion += deltas[j] == deltas[i] ? 0 : 1 / (deltas[i] - deltas[j]);
  const et_complex step = value / (slope - value * repulsion);
  if (!(cabsl(deltas[i] - step) < 0x1p500))
    return true;
  deltas[i] -= step;
  return cabsl(step) <= 0x1p-48 * cabsl(deltas[i]) + 0x1p-110;
}

void et_find_roots(et_root_list *roots, const et_qmat *polynomial) {
  enum { MOST_ROUNDS = 400 };
  et_pool pool = {0};
  slong length = polynomial->c;
  while (length > 0 && fmpq_is_zero(ET_AT(polynomial, 0, length - 1)))
    length--;
  et_shifted p = et_shift_polynomial(et_columns(&pool, polynomial, 0, FLINT_MAX(length, 1)));
  const slong count = FLINT_MAX(p.length - 1, 0);
  roots->deltas =
      flint_realloc(roots->deltas, (size_t)(roots->count + count + 1) * sizeof(et_complex));
  et_complex *deltas = roots->deltas + roots->count;
  bool *settled = flint_calloc((size_t)count + 1, sizeof(bool));
  roots->count += count;
  if (count > 0)
    first_guesses(deltas, settled, &p);
  for (int round = 0; round < MOST_ROUNDS && !et_must_stop(); round++) {
    for (slong i = 0; i < count; i++)
      settled[i] = settled[i] || improve(deltas, &p, i);
  }
  flint_free(settled);
  et_shifted_clear(&p);
  et_pool_clear(&pool);
}

void et_root_list_clear(et_root_list *roots) {
  flint_free(roots->deltas);
  *roots = (et_root_list){0};
}

et_qmat *et_polynomial_entry(et_pool *pool, const et_qmat *blocks, slong stride, slong row,
                             slong column) {
  et_qmat *entry = et_zeros(pool, 1, blocks->c / stride);
  for (slong k = 0; k < entry->c; k++)
    fmpq_set(ET_AT(entry, 0, k), ET_AT(blocks, row, k * stride + column));
  return entry;
}

et_qmat *et_polynomial_determinant(et_pool *pool, const et_qmat *blocks, slong stride) {
  const slong size = blocks->r;
  const slong length = blocks->c / stride;
  fmpz_mat_t integers;
  fmpz_poly_mat_t matrix;
  fmpz_poly_t determinant;
  fmpz_mat_init(integers, size, blocks->c);
  fmpz_poly_mat_init(matrix, size, size);
  fmpz_poly_init(determinant);
  fmpq_mat_get_fmpz_mat_matwise(integers, et_integer(pool), blocks);
  for (slong i = 0; i < size * size * length; i++) {
    const slong row = i / length / size;
    const slong column = i / length % size;
    fmpz_poly_set_coeff_fmpz(fmpz_poly_mat_entry(matrix, row, column), i % length,
                             fmpz_mat_entry(integers, row, i % length * stride + column));
  }
  fmpz_poly_mat_det(determinant, matrix);
  et_qmat *row = et_zeros(pool, 1, FLINT_MAX(determinant->length, 1));
  for (slong k = 0; k < determinant->length; k++)
    fmpz_set(fmpq_numref(ET_AT(row, 0, k)), determinant->coeffs + k);
  fmpz_mat_clear(integers);
  fmpz_poly_mat_clear(matrix);
  fmpz_poly_clear(determinant);
  return row;
}
