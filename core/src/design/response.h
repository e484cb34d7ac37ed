/* Impulse responses of a stable system, in big numbers and with a rigorous tail. */
#ifndef ET_DESIGN_RESPONSE_H
#define ET_DESIGN_RESPONSE_H

#include <flint/fmpz_mat.h>

#include "exact/algebra.h"

/* A loop, as its distance from the steady state `steady` v that the exosystem drives it to:
 * d+ = state d + input e, and a signal of interest is output d + feedthrough e + drift v. */
typedef struct et_system {
  const et_qmat *state, *input, *output, *feedthrough, *steady, *drift;
} et_system;

/* Passes the first `rows` outputs through the filter `polynomial`, which starts from zeros. Returns
 * false unless the filter has no memory or cancels the drift. */
bool et_filter_outputs(et_system *system, et_pool *pool, slong rows, const et_qmat *polynomial,
                       const et_qmat *S);

enum { ET_MOST_GROUPS = 4 };

/* Called for k = 0, 1 ... with entry (row, group) of `sums` / `unit` the absolute sum of that row
 * of output state^k group. A last call, with k = -1, bounds all later terms and all rounding
 * together. */
typedef void et_response_visitor(void *context, slong k, const fmpz_mat_t sums, const fmpz *unit);

/* False, with no call made, if the system is not stable. */
bool et_walk_response(const et_qmat *state, const et_qmat *output, const et_qmat *const *groups,
                      slong group_count, et_response_visitor *visit, void *context);

#endif
