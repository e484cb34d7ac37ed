/* The walk of response.h in doubles, many times faster, for a system that rounding barely moves. */
#ifndef ET_DESIGN_IMPULSE_QUICK_RESPONSE_H
#define ET_DESIGN_IMPULSE_QUICK_RESPONSE_H

#include "design/impulse/response.h"

/* As et_response_visitor, with `sums` row by row. */
typedef void et_quick_visitor(void *context, slong k, const double *sums, slong rows);

/* False, with no call made, unless it proves the system stable and its own rounding small. */
bool et_walk_quickly(const et_qmat *state, const et_qmat *output, const et_qmat *const *groups,
                     slong group_count, et_quick_visitor *visit, void *context);

/* Whether doubles can prove the system stable. */
bool et_decays_quickly(const et_qmat *state);

#endif
