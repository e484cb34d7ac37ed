/* Remark 2: feeding u_bar back into the reference's estimate makes the whole controller nilpotent.
 */
#ifndef ET_DESIGN_RECURSIVE_INJECTION_H
#define ET_DESIGN_RECURSIVE_INJECTION_H

#include "design/design.h"

/* x+ = (state x + input [a; b; u_bar]) / gamma, u_bar = output x. */
typedef struct et_injection {
  const et_qmat *gain; /* L0 */
  const et_qmat *state, *input, *output;
  const et_qmat
      *markov; /* output state^(i-1) input, side by side, up to the last that is not zero */
} et_injection;

/* Picks the L0 that suits the model's gamma, or the one that allows the largest. Sets gamma and s.
 */
et_status et_choose_injection(et_injection *injection, et_integer_controller *integer,
                              const et_stage *stage);

const et_qmat *et_injection_pairs(et_pool *pool, const et_design *design);

#endif
