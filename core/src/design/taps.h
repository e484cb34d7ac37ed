/* A controller as a sum over its past: with z = [y; v],
 * u(k) = signals [z(k); ... z(k - depth)] + controls [u(k-1); ... u(k - depth)].
 *
 * The taps on u mix the observer's input, which is the u that was applied, with the controller's
 * own earlier output. Once a limit parts the two, `windup` [e(k-1) ...] adds back the excess e that
 * was cut. Without it a slow observer falls into a limit cycle. */
#ifndef ET_DESIGN_TAPS_H
#define ET_DESIGN_TAPS_H

#include "design/design.h"

typedef struct et_taps {
  slong depth;
  const et_qmat *signals, *controls, *windup;
} et_taps;

/* Of the user's own controller if there is one, otherwise of the observer and the gains. */
et_taps et_find_taps(et_pool *pool, const et_design *design);

/* With the cloud's taps rounded to multiples of s. */
et_taps et_round_taps(et_pool *pool, const et_taps *taps, const fmpq *scale);

#endif
