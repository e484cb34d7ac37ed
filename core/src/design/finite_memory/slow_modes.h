/* An anti-windup for any controller of moderate order: x+ = A x + B z + W (u - v), where W moves
 * each mode that is slower than a radius to that radius, and leaves the others. A decay is 1 less a
 * radius. */
#ifndef ET_DESIGN_FINITE_MEMORY_SLOW_MODES_H
#define ET_DESIGN_FINITE_MEMORY_SLOW_MODES_H

#include "design/finite_memory/frequency.h"

/* That of the slowest stable zero, which for a PI gives back-calculation with Tt = Ti. */
double et_slowest_decay(const et_frequency_response *response);

/* The taps on the excess. */
const et_qmat *et_move_slow_modes(et_pool *pool, const et_taps *taps, const et_root_list *poles,
                                  double decay);
bool et_modes_are_stable(et_pool *pool, const et_qmat *windup);

#endif
