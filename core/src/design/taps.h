/* A controller as a sum over its past: with z = [y; v],
 * u(k) = signals [z(k); ... z(k - depth)] + controls [u(k-1); ... u(k - depth)]. */
#ifndef ET_DESIGN_TAPS_H
#define ET_DESIGN_TAPS_H

#include "design/design.h"

typedef struct et_taps {
  slong depth;
  const et_qmat *signals, *controls;
} et_taps;

/* Of the user's own controller if there is one, otherwise of the observer and the gains. */
et_taps et_find_taps(et_pool *pool, const et_design *design);

/* With the cloud's taps rounded to multiples of s. */
et_taps et_round_taps(et_pool *pool, const et_taps *taps, const fmpq *scale);

#endif
