/* The plant in closed loop with a controller's taps. */
#ifndef ET_DESIGN_FINITE_MEMORY_CLOSED_LOOP_H
#define ET_DESIGN_FINITE_MEMORY_CLOSED_LOOP_H

#include "design/finite_memory/taps.h"
#include "design/impulse/response.h"
#include "exact/powers.h"

/* Past this many states, a loop in doubles is analysed in floating point. */
enum { ET_LARGE_LOOP = 48 };

/* The outputs are the cloud's sum mu and then y - r, which is zero past the length of r; the inputs
 * are errors on z. Only a loop that decays gets its steady state, and `steady` and `drift` are NULL
 * if it shares an eigenvalue with S. */
et_growth et_close_loop(et_system *loop, et_pool *pool, const et_problem *problem,
                        const et_taps *taps, bool exact);

#endif
