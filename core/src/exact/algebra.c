#include "exact/algebra.h"

#include <flint/fmpz_vec.h>

struct et_pool_node {
  et_qmat matrix;
  struct et_pool_node *older;
};

void et_pool_rewind(et_pool *pool, et_pool mark) {
  while (pool->newest != mark.newest) {
    struct et_pool_node *node = pool->newest;
    pool->newest = node->older;
    fmpq_mat_clear(&node->matrix);
    flint_free(node);
  }
}

void et_pool_clear(et_pool *pool) { et_pool_rewind(pool, (et_pool){0}); }

et_qmat *et_zeros(et_pool *pool, slong rows, slong columns) {
  struct et_pool_node *node = flint_malloc(sizeof *node);
  fmpq_mat_init(&node->matrix, rows, columns);
  node->older = pool->newest;
  pool->newest = node;
  return &node->matrix;
}

et_qmat *et_identity(et_pool *pool, slong size) {
  et_qmat *result = et_zeros(pool, size, size);
  fmpq_mat_one(result);
  return result;
}

fmpq *et_fraction(et_pool *pool, slong numerator, ulong denominator) {
  fmpq *result = ET_AT(et_zeros(pool, 1, 1), 0, 0);
  fmpq_set_si(result, numerator, denominator);
  return result;
}

fmpz *et_integer(et_pool *pool) { return fmpq_numref(et_fraction(pool, 0, 1)); }

fmpq *et_power_of_two(et_pool *pool, slong exponent) {
  fmpq *result = et_fraction(pool, 2, 1);
  fmpq_pow_si(result, result, exponent);
  return result;
}

fmpq *et_times(et_pool *pool, const fmpq *a, const fmpq *b) {
  fmpq *result = et_fraction(pool, 0, 1);
  fmpq_mul(result, a, b);
  return result;
}

fmpq *et_over(et_pool *pool, const fmpq *a, const fmpq *b) {
  fmpq *result = et_fraction(pool, 0, 1);
  fmpq_div(result, a, b);
  return result;
}

et_qmat *et_copy(et_pool *pool, const et_qmat *a) { return et_rows(pool, a, 0, a->r); }

et_qmat *et_add(et_pool *pool, const et_qmat *a, const et_qmat *b) {
  et_qmat *result = et_zeros(pool, a->r, a->c);
  fmpq_mat_add(result, a, b);
  return result;
}

et_qmat *et_sub(et_pool *pool, const et_qmat *a, const et_qmat *b) {
  et_qmat *result = et_zeros(pool, a->r, a->c);
  fmpq_mat_sub(result, a, b);
  return result;
}

et_qmat *et_neg(et_pool *pool, const et_qmat *a) {
  return et_scale(pool, a, et_fraction(pool, -1, 1));
}

void et_multiply_sparse(fmpz_mat_t product, const fmpz_mat_t a, const fmpz_mat_t b) {
  fmpz_mat_zero(product);
  slong *rows = flint_malloc((size_t)(a->r + 1) * sizeof *rows);
  for (slong k = 0; k < b->r; k++) {
    slong count = 0;
    for (slong i = 0; i < a->r; i++) {
      rows[count] = i;
      count += !fmpz_is_zero(fmpz_mat_entry(a, i, k));
    }
    for (slong j = 0; j < b->c; j++) {
      const fmpz *factor = fmpz_mat_entry(b, k, j);
      for (slong i = 0; !fmpz_is_zero(factor) && i < count; i++)
        fmpz_addmul(fmpz_mat_entry(product, rows[i], j), fmpz_mat_entry(a, rows[i], k), factor);
    }
  }
  flint_free(rows);
}

static bool is_sparse(const et_qmat *a) {
  slong filled = 0;
  for (slong i = 0; i < a->r; i++) {
    for (slong j = 0; j < a->c; j++)
      filled += !fmpq_is_zero(ET_AT(a, i, j));
  }
  return 6 * filled < a->r * a->c;
}

static void multiply_sparse_fractions(et_qmat *result, const et_qmat *a, const et_qmat *b) {
  fmpz *denominators = _fmpz_vec_init(a->r + b->c);
  fmpz_mat_t left;
  fmpz_mat_t right;
  fmpz_mat_t product;
  fmpz_mat_init(left, a->r, a->c);
  fmpz_mat_init(right, b->r, b->c);
  fmpz_mat_init(product, a->r, b->c);
  fmpq_mat_get_fmpz_mat_rowwise(left, denominators, a);
  fmpq_mat_get_fmpz_mat_colwise(right, denominators + a->r, b);
  et_multiply_sparse(product, left, right);
  for (slong i = 0; i < a->r; i++) {
    for (slong j = 0; j < b->c; j++) {
      if (fmpz_is_zero(fmpz_mat_entry(product, i, j)))
        continue;
      fmpz_swap(fmpq_numref(ET_AT(result, i, j)), fmpz_mat_entry(product, i, j));
      fmpz_mul(fmpq_denref(ET_AT(result, i, j)), denominators + i, denominators + a->r + j);
      fmpq_canonicalise(ET_AT(result, i, j));
    }
  }
  fmpz_mat_clear(left);
  fmpz_mat_clear(right);
  fmpz_mat_clear(product);
  _fmpz_vec_clear(denominators, a->r + b->c);
}

et_qmat *et_mul(et_pool *pool, const et_qmat *a, const et_qmat *b) {
  enum { LARGE = 32 };
  et_qmat *result = et_zeros(pool, a->r, b->c);
  if (fmpq_mat_is_empty(a) || fmpq_mat_is_empty(b))
    return result;
  if (a->c >= LARGE && (is_sparse(a) || is_sparse(b)))
    multiply_sparse_fractions(result, a, b);
  else
    fmpq_mat_mul(result, a, b);
  return result;
}

et_qmat *et_absolute(et_pool *pool, const et_qmat *a) {
  et_qmat *result = et_copy(pool, a);
  for (slong i = 0; i < a->r * a->c; i++)
    fmpq_abs(ET_AT(result, i / a->c, i % a->c), ET_AT(a, i / a->c, i % a->c));
  return result;
}

et_qmat *et_filled(et_pool *pool, slong rows, const fmpq *value) {
  et_qmat *column = et_zeros(pool, rows, 1);
  for (slong i = 0; i < rows; i++)
    fmpq_set(ET_AT(column, i, 0), value);
  return column;
}

et_qmat *et_diagonal(et_pool *pool, const et_qmat *column) {
  et_qmat *result = et_zeros(pool, column->r, column->r);
  for (slong i = 0; i < column->r; i++)
    fmpq_set(ET_AT(result, i, i), ET_AT(column, i, 0));
  return result;
}

const fmpq *et_larger(const fmpq *a, const fmpq *b) { return fmpq_cmp(a, b) >= 0 ? a : b; }

et_qmat *et_scale(et_pool *pool, const et_qmat *a, const fmpq *factor) {
  et_qmat *result = et_zeros(pool, a->r, a->c);
  fmpq_mat_scalar_mul_fmpq(result, a, factor);
  return result;
}

et_qmat *et_divide(et_pool *pool, const et_qmat *a, const fmpq *divisor) {
  return et_scale(pool, a, et_over(pool, et_fraction(pool, 1, 1), divisor));
}

et_qmat *et_transpose(et_pool *pool, const et_qmat *a) {
  et_qmat *result = et_zeros(pool, a->c, a->r);
  fmpq_mat_transpose(result, a);
  return result;
}

static et_qmat *slice(et_pool *pool, const et_qmat *a, slong row, slong column, slong rows,
                      slong columns) {
  et_qmat *result = et_zeros(pool, rows, columns);
  for (slong i = 0; i < rows; i++) {
    for (slong j = 0; j < columns; j++)
      fmpq_set(ET_AT(result, i, j), ET_AT(a, row + i, column + j));
  }
  return result;
}

et_qmat *et_rows(et_pool *pool, const et_qmat *a, slong first, slong count) {
  return slice(pool, a, first, 0, count, a->c);
}

et_qmat *et_columns(et_pool *pool, const et_qmat *a, slong first, slong count) {
  return slice(pool, a, 0, first, a->r, count);
}

void et_place(et_qmat *target, slong row, slong column, const et_qmat *block) {
  for (slong i = 0; i < block->r; i++) {
    for (slong j = 0; j < block->c; j++)
      fmpq_set(ET_AT(target, row + i, column + j), ET_AT(block, i, j));
  }
}

et_qmat *et_beside(et_pool *pool, const et_qmat *left, const et_qmat *right) {
  et_qmat *result = et_zeros(pool, left->r, left->c + right->c);
  et_place(result, 0, 0, left);
  et_place(result, 0, left->c, right);
  return result;
}

et_qmat *et_above(et_pool *pool, const et_qmat *top, const et_qmat *bottom) {
  et_qmat *result = et_zeros(pool, top->r + bottom->r, top->c);
  et_place(result, 0, 0, top);
  et_place(result, top->r, 0, bottom);
  return result;
}

et_qmat *et_solve(et_pool *pool, const et_qmat *a, const et_qmat *b) {
  et_qmat *x = et_zeros(pool, a->c, b->c);
  if (fmpq_mat_is_empty(a) || fmpq_mat_is_empty(b))
    return fmpq_mat_is_zero(b) ? x : NULL;
  if (a->r == a->c && fmpq_mat_solve(x, a, b))
    return x;
  const et_qmat *augmented = et_beside(pool, a, b);
  et_qmat *reduced = et_zeros(pool, augmented->r, augmented->c);
  const slong rank = fmpq_mat_rref(reduced, augmented);
  fmpq_mat_zero(x);
  for (slong row = 0, pivot = 0; row < rank; row++) {
    while (fmpq_is_zero(ET_AT(reduced, row, pivot)))
      pivot++;
    if (pivot >= a->c)
      return NULL;
    et_place(x, pivot, 0, slice(pool, reduced, row, a->c, 1, b->c));
  }
  return x;
}

slong et_pivot_columns(slong *pivots, const et_qmat *a) {
  if (fmpq_mat_is_empty(a))
    return 0;
  fmpq_mat_t reduced;
  fmpq_mat_init(reduced, a->r, a->c);
  const slong rank = fmpq_mat_rref(reduced, a);
  for (slong row = 0, pivot = 0; row < rank; row++) {
    while (fmpq_is_zero(ET_AT(reduced, row, pivot)))
      pivot++;
    pivots[row] = pivot;
  }
  fmpq_mat_clear(reduced);
  return rank;
}

fmpq *et_norm(et_pool *pool, const et_qmat *a) {
  fmpq *largest = et_fraction(pool, 0, 1);
  fmpq *sum = et_fraction(pool, 0, 1);
  for (slong i = 0; i < a->r; i++) {
    fmpq_zero(sum);
    for (slong j = 0; j < a->c; j++)
      (fmpq_sgn(ET_AT(a, i, j)) < 0 ? fmpq_sub : fmpq_add)(sum, sum, ET_AT(a, i, j));
    if (fmpq_cmp(sum, largest) > 0)
      fmpq_set(largest, sum);
  }
  return largest;
}

fmpq *et_content(et_pool *pool, const et_qmat *a) {
  fmpq *content = et_fraction(pool, 0, 1);
  for (slong i = 0; i < a->r; i++) {
    for (slong j = 0; j < a->c; j++)
      fmpq_gcd(content, content, ET_AT(a, i, j));
  }
  return content;
}

et_qmat *et_quantise(et_pool *pool, const et_qmat *a, const fmpq *step) {
  et_qmat *result = et_divide(pool, a, step);
  fmpz *half = et_integer(pool);
  for (slong i = 0; i < a->r; i++) {
    for (slong j = 0; j < a->c; j++) {
      fmpq *entry = ET_AT(result, i, j);
      fmpz_fdiv_q_2exp(half, fmpq_denref(entry), 1);
      fmpz_addmul_si(fmpq_numref(entry), half, fmpq_sgn(entry));
      fmpz_tdiv_q(fmpq_numref(entry), fmpq_numref(entry), fmpq_denref(entry));
      fmpz_one(fmpq_denref(entry));
    }
  }
  return result;
}
