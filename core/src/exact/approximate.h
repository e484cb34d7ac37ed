/* Floating point of any precision, where exact fractions would grow too long. It uses GMP alone, so
 * every machine gets the same numbers. */
#ifndef ET_EXACT_APPROXIMATE_H
#define ET_EXACT_APPROXIMATE_H

#include "exact/algebra.h"

/* To multiples of 2^-bits; and each entry to about that many significant bits. Both round half away
 * from zero. */
et_qmat *et_round_to_grid(et_pool *pool, const et_qmat *a, slong bits);
et_qmat *et_round_to_bits(et_pool *pool, const et_qmat *a, slong bits);

/* a x = b for a square a, by elimination with that many bits. NULL if a pivot is zero. */
et_qmat *et_solve_in_floats(et_pool *pool, const et_qmat *a, const et_qmat *b, slong bits);

/* exp(a) to within about 2^-bits times its size. NULL if it or `a` is past the range of a double.
 */
et_qmat *et_exponential(et_pool *pool, const et_qmat *a, slong bits);

/* An array of zeros, or of a's entries row by row. */
mpf_ptr et_floats(slong count, slong bits);
mpf_ptr et_to_floats(const et_qmat *a, slong bits);
void et_floats_destroy(mpf_ptr floats, slong count);

#endif
