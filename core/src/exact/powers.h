/* What repeated squaring in big fixed-point numbers tells of a square matrix. */
#ifndef ET_EXACT_POWERS_H
#define ET_EXACT_POWERS_H

#include <flint/fmpz_mat.h>

#include "exact/algebra.h"

typedef enum et_growth { ET_DECAYS, ET_GROWS, ET_UNDECIDED } et_growth;

/* Proves that the spectral radius is below or above 1, unless it is within about 2^-40 of 1.
 * If the powers decay, `sum` bounds the sum of the infinity norms of all of them. */
et_growth et_bound_powers(fmpz *sum, const et_qmat *a);

/* Gelfand's formula. A repeated eigenvalue costs digits; see et_spectral_radius. */
double et_estimate_radius(const et_qmat *a);

/* floor(a scale), into an initialised matrix of the same size. */
void et_to_fixed_point(fmpz_mat_t fixed, const et_qmat *a, const fmpz *scale);

/* The largest absolute row sum. */
void et_fixed_norm(fmpz *norm, const fmpz_mat_t a);

#endif
