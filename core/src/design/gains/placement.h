/* Exact pole placement for A + B K, through Luenberger's canonical form. */
#ifndef ET_DESIGN_GAINS_PLACEMENT_H
#define ET_DESIGN_GAINS_PLACEMENT_H

#include "exact/algebra.h"

enum { ET_MOST_PLACEMENTS = 80 };

typedef struct et_placements {
  slong count;
  const et_qmat *gains[ET_MOST_PLACEMENTS];
} et_placements;

/* The block of A whose eigenvalues no input can move. It is empty if (A, B) is controllable. */
const et_qmat *et_fixed_modes(et_pool *pool, const et_qmat *A, const et_qmat *B);

/* Gains that differ in which inputs they use, and in what order; those with the shortest transient
 * come first. `poles` has a row for each mode that can move, as et_order_poles gives them, or is
 * NULL for deadbeat. */
et_placements et_place_poles(et_pool *pool, const et_qmat *A, const et_qmat *B,
                             const et_qmat *poles);

/* The same for A - L C. */
et_placements et_place_observer_poles(et_pool *pool, const et_qmat *A, const et_qmat *C,
                                      const et_qmat *poles);

#endif
