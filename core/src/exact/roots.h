/* Values and roots of polynomials whose roots crowd at z = 1, as those of a fast-sampled controller
 * do. A point is given as delta = z - 1, which a double holds to its full relative precision.
 * A polynomial is the row [c_0 c_1 ... c_n], with c_0 on z^n. */
#ifndef ET_EXACT_ROOTS_H
#define ET_EXACT_ROOTS_H

#include "exact/approximate.h"

#include <complex.h>
#undef I /* FLINT uses the name */

typedef long double _Complex et_complex;

typedef struct et_shifted {
  slong length;         /* 0 for the zero polynomial */
  mpf_ptr coefficients; /* of delta^0, delta^1 ..., and then workspace */
} et_shifted;

et_shifted et_shift_polynomial(const et_qmat *polynomial);
void et_shifted_clear(et_shifted *shifted);

/* `slope` may be NULL. It uses the polynomial's workspace. */
et_complex et_shifted_value(et_shifted *shifted, et_complex *slope, et_complex delta);

/* Starts from {0}. */
typedef struct et_root_list {
  slong count;
  et_complex *deltas;
} et_root_list;

/* Appends the roots other than z = 0, each to about 14 digits of its delta. */
void et_find_roots(et_root_list *roots, const et_qmat *polynomial);
void et_root_list_clear(et_root_list *roots);

/* Of a polynomial matrix given as blocks [M_0 M_1 ...] that are `stride` columns apart: one entry,
 * and the determinant of its first square, up to a factor. */
et_qmat *et_polynomial_entry(et_pool *pool, const et_qmat *blocks, slong stride, slong row,
                             slong column);
et_qmat *et_polynomial_determinant(et_pool *pool, const et_qmat *blocks, slong stride);

#endif
