/* A controller near z = 1, as residue/(z - 1) + rest(z). A pole within rounding of 1 is an
 * integrator. */
#ifndef ET_DESIGN_FINITE_MEMORY_INTEGRATORS_H
#define ET_DESIGN_FINITE_MEMORY_INTEGRATORS_H

#include "design/finite_memory/frequency.h"

typedef struct et_integrators {
  slong count;
  const et_qmat *residue, *rest; /* from y, and the second at z = 1; NULL with no integrator */
} et_integrators;

et_integrators et_find_integrators(et_pool *pool, const et_taps *taps,
                                   const et_frequency_response *response, slong outputs);

#endif
