/* Impulse responses of a stable system, in big numbers and with a rigorous tail. */
#ifndef ET_DESIGN_IMPULSE_RESPONSE_H
#define ET_DESIGN_IMPULSE_RESPONSE_H

#include <flint/fmpz_mat.h>

#include "exact/algebra.h"

/* A loop, as its distance from the steady state `steady` v that the exosystem drives it to:
 * d+ = state d + input e, and a signal of interest is output d + feedthrough e + drift v. */
typedef struct et_system {
  const et_qmat *state, *input, *output, *feedthrough, *steady, *drift;
  const et_qmat *from_u,
      *steady_u; /* finite-memory: the column of an error in u, and u = steady_u v */
} et_system;

/* Passes the first `rows` outputs through the filter `polynomial`, which starts from zeros. Returns
 * false unless the filter has no memory or cancels the drift. */
bool et_filter_outputs(et_system *system, et_pool *pool, slong rows, const et_qmat *polynomial,
                       const et_qmat *S);

/* Past so many steps, a response is bounded in blocks. */
enum { ET_MOST_WALKED = 200000 };

/* Called with rising k, for the steps since the last call up to k. Entry (row, group) of `sums` /
 * `unit` bounds the absolute sum of that row of output state^k group over those steps; a single
 * step's is within that over the root of their number. A last call, with k = -1, bounds all later
 * terms and all rounding together. */
typedef void et_response_visitor(void *context, slong k, const fmpz_mat_t sums, const fmpz *unit);

/* Goes step by step, which is tightest, if that is allowed and would finish. False, with no call
 * made, if the system is not stable. */
bool et_walk_response(const et_qmat *state, const et_qmat *output, const et_qmat *const *groups,
                      slong group_count, bool stepwise, et_response_visitor *visit, void *context);

/* The same in blocks of 2^j steps, and whether more than 2^-bits of the output is left after
 * ET_MOST_WALKED steps. `power_sum` is from et_bound_powers. */
bool et_bound_in_blocks(const et_qmat *state, const et_qmat *output, const et_qmat *const *groups,
                        slong group_count, const fmpz *power_sum, et_response_visitor *visit,
                        void *context);
bool et_outlasts_walk(const et_qmat *state, const et_qmat *output, const fmpz *power_sum,
                      slong bits);

#endif
