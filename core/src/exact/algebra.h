/* Rational matrices as expressions. Results live in a pool, which frees them all at once. */
#ifndef ET_EXACT_ALGEBRA_H
#define ET_EXACT_ALGEBRA_H

#include <gmp.h> /* FLINT declares its conversions only after this */

#include <flint/fmpq.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>
#include <stdbool.h>

typedef fmpq_mat_struct et_qmat;
#define ET_AT(matrix, row, column) fmpq_mat_entry(matrix, row, column)

/* Starts as {0}. */
typedef struct et_pool {
  struct et_pool_node *newest;
} et_pool;

void et_pool_clear(et_pool *pool);

/* Frees what was made since `mark`, an earlier copy of the pool. */
void et_pool_rewind(et_pool *pool, et_pool mark);

et_qmat *et_zeros(et_pool *pool, slong rows, slong columns);
et_qmat *et_identity(et_pool *pool, slong size);
fmpz *et_integer(et_pool *pool);
fmpq *et_fraction(et_pool *pool, slong numerator, ulong denominator);
fmpq *et_power_of_two(et_pool *pool, slong exponent);
fmpq *et_times(et_pool *pool, const fmpq *a, const fmpq *b);
fmpq *et_over(et_pool *pool, const fmpq *a, const fmpq *b);

et_qmat *et_copy(et_pool *pool, const et_qmat *a);
et_qmat *et_add(et_pool *pool, const et_qmat *a, const et_qmat *b);
et_qmat *et_sub(et_pool *pool, const et_qmat *a, const et_qmat *b);
et_qmat *et_neg(et_pool *pool, const et_qmat *a);
et_qmat *et_mul(et_pool *pool, const et_qmat *a, const et_qmat *b);
et_qmat *et_scale(et_pool *pool, const et_qmat *a, const fmpq *factor);
et_qmat *et_divide(et_pool *pool, const et_qmat *a, const fmpq *divisor);
et_qmat *et_transpose(et_pool *pool, const et_qmat *a);
et_qmat *et_absolute(et_pool *pool, const et_qmat *a);
et_qmat *et_filled(et_pool *pool, slong rows, const fmpq *value); /* a column */
et_qmat *et_diagonal(et_pool *pool, const et_qmat *column);
const fmpq *et_larger(const fmpq *a, const fmpq *b);

/* For integer matrices that are mostly zeros, as closed loops are. The product is neither factor.
 */
void et_multiply_sparse(fmpz_mat_t product, const fmpz_mat_t a, const fmpz_mat_t b);

et_qmat *et_rows(et_pool *pool, const et_qmat *a, slong first, slong count);
et_qmat *et_columns(et_pool *pool, const et_qmat *a, slong first, slong count);
et_qmat *et_beside(et_pool *pool, const et_qmat *left, const et_qmat *right);
et_qmat *et_above(et_pool *pool, const et_qmat *top, const et_qmat *bottom);
void et_place(et_qmat *target, slong row, slong column, const et_qmat *block);

/* One solution of a x = b, or NULL if there is none. */
et_qmat *et_solve(et_pool *pool, const et_qmat *a, const et_qmat *b);

/* Writes the first columns that span the range of `a` into `pivots`, and returns the rank. */
slong et_pivot_columns(slong *pivots, const et_qmat *a);

/* The largest absolute row sum. */
fmpq *et_norm(et_pool *pool, const et_qmat *a);

/* The largest g for which a/g is integer; zero for a zero matrix. */
fmpq *et_content(et_pool *pool, const et_qmat *a);

/* Q(a/step), entry by entry: rounds half away from zero. */
et_qmat *et_quantise(et_pool *pool, const et_qmat *a, const fmpq *step);

#endif
