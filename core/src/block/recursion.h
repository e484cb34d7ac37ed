/* From restored integers to u: the scaling, the recursion on past inputs, and the limits. */
#ifndef ET_BLOCK_RECURSION_H
#define ET_BLOCK_RECURSION_H

#include "block/clock.h"
#include "exact/matrix.h"

/* A signal now and before, and the taps on its past. */
typedef struct et_tapped {
  const et_qmat *taps;
  double *doubles;
  et_matrix *now;
  et_matrix *past; /* (k-1), (k-2) ..., with at least one step for holding */
} et_tapped;

typedef struct et_recursion {
  bool in_doubles;
  et_tapped input;  /* u as applied */
  et_tapped excess; /* what the limits cut from it */
  double unit;      /* s l0 */
  double *lowest, *highest;
} et_recursion;

/* Starts from {0}; clear it whatever the result. */
et_status et_recursion_init(et_recursion *recursion, const et_design *design, et_error *error);
void et_recursion_clear(et_recursion *recursion);
void et_recursion_reset(et_recursion *recursion);

/* Both set the input. The first is false if doubles cannot hold it. */
bool et_recursion_apply(et_recursion *recursion, const et_clock *clock, mpz_srcptr values);
void et_recursion_fall_back(et_recursion *recursion, const et_design *design);

/* Cuts the input to the limits, and tells whether that changed it. */
bool et_recursion_saturate(et_recursion *recursion, const et_design *design);

void et_recursion_advance(et_recursion *recursion);

#endif
