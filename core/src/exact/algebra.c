#include "exact/algebra.h"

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

et_qmat *et_mul(et_pool *pool, const et_qmat *a, const et_qmat *b) {
  et_qmat *result = et_zeros(pool, a->r, b->c);
  if (!fmpq_mat_is_empty(a) && !fmpq_mat_is_empty(b))
    fmpq_mat_mul(result, a, b);
  return result;
}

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
