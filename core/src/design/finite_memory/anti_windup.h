/* What a controller's state does while a limit cuts its output.
 *
 * With v the wanted input and u the applied one, x+ = A x + B z + W (u - v). W moves each mode that
 * is slower than a radius to that radius, and leaves the others. */
#ifndef ET_DESIGN_FINITE_MEMORY_ANTI_WINDUP_H
#define ET_DESIGN_FINITE_MEMORY_ANTI_WINDUP_H

#include "design/finite_memory/frequency.h"

/* Sets taps->windup from the model's `anti_windup`. By default the radius is that of the slowest
 * stable zero, which for a PI is back-calculation with Tt = Ti. */
et_status et_find_anti_windup(et_taps *taps, et_pool *pool, const et_frequency_response *response,
                              const et_model *model, et_error *error);

#endif
