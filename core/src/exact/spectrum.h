/* Eigenvalue questions, answered without rounding. A polynomial is the row [1 c_1 ... c_n]. */
#ifndef ET_EXACT_SPECTRUM_H
#define ET_EXACT_SPECTRUM_H

#include "exact/algebra.h"

et_qmat *et_characteristic_polynomial(et_pool *pool, const et_qmat *a);
et_qmat *et_minimal_polynomial(et_pool *pool, const et_qmat *a);

/* c_j factor^j: the polynomial whose roots are `factor` times as large. */
et_qmat *et_scale_roots(et_pool *pool, const et_qmat *polynomial, const fmpq *factor);

/* [-c_1 I, I, 0 ...; -c_2 I, 0, I ...; ...], with blocks of the given size. */
et_qmat *et_companion(et_pool *pool, const et_qmat *polynomial, slong block);

bool et_is_nilpotent(const et_qmat *a);

/* The sign of (spectral radius - radius), for a positive radius. */
int et_compare_radius(const et_qmat *a, const fmpq *radius);

/* For reports: exactly zero for a nilpotent matrix, and otherwise good to about nine digits. */
double et_spectral_radius(const et_qmat *a);

#endif
