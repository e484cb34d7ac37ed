/* From restored integers to u: the scaling, the recursion on past inputs, and the limits. */
#ifndef ET_BLOCK_RECURSION_H
#define ET_BLOCK_RECURSION_H

#include "block/clock.h"
#include "exact/matrix.h"

typedef struct et_recursion {
  bool in_doubles;
  et_matrix *input; /* this step's u */
  et_matrix *past;  /* u(k-1), u(k-2) ..., with at least one step for holding */
  double unit;      /* s l0 */
  double *taps, *lowest, *highest;
} et_recursion;

/* Clear it whatever the result. */
et_status et_recursion_init(et_recursion *recursion, const et_design *design, et_error *error);
void et_recursion_clear(et_recursion *recursion);
void et_recursion_reset(et_recursion *recursion);

/* Both set `input`. The first is false if doubles cannot hold it. */
bool et_recursion_apply(et_recursion *recursion, const et_clock *clock, mpz_srcptr values);
void et_recursion_fall_back(et_recursion *recursion, const et_design *design);

/* Cuts `input` to the limits, and tells whether that changed it. */
bool et_recursion_saturate(et_recursion *recursion, const et_design *design);

/* Remembering the saturated input is what keeps the observer from winding up. */
void et_recursion_advance(et_recursion *recursion);

#endif
