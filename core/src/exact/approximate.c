#include "exact/approximate.h"

#include <float.h>

#include "exact/convert.h"
#include "exact/watch.h"

static void round_entry(fmpq *entry, slong bits, fmpz *work) {
  fmpz *top = fmpq_numref(entry);
  fmpz *bottom = fmpq_denref(entry);
  fmpz_mul_2exp(top, top, (ulong)FLINT_MAX(bits, 0));
  fmpz_mul_2exp(bottom, bottom, (ulong)FLINT_MAX(-bits, 0));
  fmpz_fdiv_q_2exp(work, bottom, 1);
  fmpz_addmul_si(top, work, fmpz_sgn(top));
  fmpz_tdiv_q(top, top, bottom);
  fmpz_one(bottom);
  if (!fmpz_is_zero(top))
    (bits >= 0 ? fmpq_div_2exp : fmpq_mul_2exp)(entry, entry, (ulong)FLINT_ABS(bits));
}

static et_qmat *round_entries(et_pool *pool, const et_qmat *a, slong bits, bool relative) {
  et_qmat *result = et_copy(pool, a);
  fmpz *work = et_integer(pool);
  for (slong i = 0; i < a->r * a->c; i++) {
    fmpq *entry = ET_AT(result, i / a->c, i % a->c);
    const slong size = (slong)fmpz_bits(fmpq_numref(entry)) - (slong)fmpz_bits(fmpq_denref(entry));
    if (!fmpq_is_zero(entry))
      round_entry(entry, relative ? bits - size : bits, work);
  }
  return result;
}

et_qmat *et_round_to_grid(et_pool *pool, const et_qmat *a, slong bits) {
  return round_entries(pool, a, bits, false);
}
et_qmat *et_round_to_bits(et_pool *pool, const et_qmat *a, slong bits) {
  return round_entries(pool, a, bits, true);
}

mpf_ptr et_floats(slong count, slong bits) {
  mpf_ptr floats = flint_malloc((size_t)(count + 1) * sizeof *floats);
  for (slong i = 0; i < count; i++)
    mpf_init2(&floats[i], (mp_bitcnt_t)bits);
  return floats;
}

mpf_ptr et_to_floats(const et_qmat *a, slong bits) {
  mpf_ptr floats = et_floats(a->r * a->c, bits);
  mpq_t value;
  mpq_init(value);
  for (slong i = 0; i < a->r * a->c; i++) {
    fmpq_get_mpq(value, ET_AT(a, i / a->c, i % a->c));
    mpf_set_q(&floats[i], value);
  }
  mpq_clear(value);
  return floats;
}

void et_floats_destroy(mpf_ptr floats, slong count) {
  for (slong i = 0; floats && i < count; i++)
    mpf_clear(&floats[i]);
  flint_free(floats);
}

/* [a b], row by row. */
typedef struct tableau {
  mpf_ptr at, work;
  slong size, width;
  slong
      *filled; /* the pivot row's other columns that are not zero; closed loops are mostly zeros */
} tableau;

static bool choose_pivot(const tableau *t, slong k) {
  slong best = k;
  mpf_abs(&t->work[0], &t->at[k * t->width + k]);
  for (slong i = k + 1; i < t->size; i++) {
    mpf_abs(&t->work[1], &t->at[i * t->width + k]);
    if (mpf_cmp(&t->work[1], &t->work[0]) > 0) {
      mpf_swap(&t->work[0], &t->work[1]);
      best = i;
    }
  }
  for (slong j = k; best != k && j < t->width; j++)
    mpf_swap(&t->at[k * t->width + j], &t->at[best * t->width + j]);
  return mpf_sgn(&t->work[0]) != 0;
}

/* Clears column k in the rows from `first` up to `end`, with row k's columns from `from` on. */
static void eliminate(const tableau *t, slong k, slong first, slong end, slong from) {
  mpf_srcptr pivot_row = t->at + k * t->width;
  slong count = 0;
  for (slong j = from; j < t->width; j++) {
    t->filled[count] = j;
    count += mpf_sgn(&pivot_row[j]) != 0;
  }
  for (mpf_ptr row = t->at + first * t->width; row < t->at + end * t->width; row += t->width) {
    for (slong i = 0; mpf_sgn(&row[k]) != 0 && i < count; i++) {
      mpf_mul(t->work, &row[k], &pivot_row[t->filled[i]]);
      mpf_sub(&row[t->filled[i]], &row[t->filled[i]], t->work);
    }
  }
}

static bool reduce(const tableau *t) {
  for (slong k = 0; k < t->size; k++) {
    if (!choose_pivot(t, k) || et_must_stop())
      return false;
    mpf_ptr row = t->at + k * t->width;
    for (slong j = k + 1; j < t->width; j++)
      mpf_div(&row[j], &row[j], &row[k]);
    eliminate(t, k, k + 1, t->size, k + 1);
  }
  for (slong k = t->size - 1; k > 0; k--)
    eliminate(t, k, 0, k, t->size);
  return true;
}

et_qmat *et_solve_in_floats(et_pool *pool, const et_qmat *a, const et_qmat *b, slong bits) {
  const et_pool mark = *pool;
  const slong width = a->c + b->c;
  const tableau t = {et_to_floats(et_beside(pool, a, b), bits), et_floats(2, bits), a->r, width,
                     flint_malloc((size_t)(width + 1) * sizeof(slong))};
  et_pool_rewind(pool, mark);
  et_qmat *x = reduce(&t) ? et_zeros(pool, b->r, b->c) : NULL;
  mpq_t value;
  mpq_init(value);
  for (slong i = 0; x && i < b->r * b->c; i++) {
    mpq_set_f(value, &t.at[i / b->c * width + a->c + i % b->c]);
    fmpq_set_mpq(ET_AT(x, i / b->c, i % b->c), value);
  }
  mpq_clear(value);
  et_floats_destroy(t.at, a->r * width);
  et_floats_destroy(t.work, 2);
  flint_free(t.filled);
  return x;
}

/* The series of exp(a / 2^j) for a norm below 2^-SMALL_BITS, squared j times. */
et_qmat *et_exponential(et_pool *pool, const et_qmat *a, slong bits) {
  enum { SMALL_BITS = 12 };
  const slong size = fmpq_mat_is_zero(a) ? 0 : et_floor_log2(et_norm(pool, a));
  if (size > DBL_MAX_EXP)
    return NULL;
  const slong squarings = FLINT_MAX(size + 1 + SMALL_BITS, 0);
  const slong grid = bits + 3 * squarings + FLINT_MAX(-size, 0);
  const et_qmat *small = et_scale(pool, a, et_power_of_two(pool, -squarings));
  et_qmat *sum = et_identity(pool, a->r);
  const et_qmat *term = sum;
  for (ulong k = 1; !fmpq_mat_is_zero(term); k++) {
    term = et_round_to_grid(
        pool, et_scale(pool, et_mul(pool, term, small), et_fraction(pool, 1, k)), grid);
    sum = et_add(pool, sum, term);
  }
  for (slong j = 0; j < squarings; j++) {
    sum = et_round_to_grid(pool, et_mul(pool, sum, sum), grid);
    if (fmpq_cmp(et_norm(pool, sum), et_power_of_two(pool, DBL_MAX_EXP - 1)) > 0)
      return NULL;
  }
  return sum;
}
