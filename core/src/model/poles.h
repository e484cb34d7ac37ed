/* A list of poles: a column of real ones, or rows [real imaginary] where some are complex. */
#ifndef ET_MODEL_POLES_H
#define ET_MODEL_POLES_H

#include "exact/algebra.h"
#include "support/json.h"

/* Reads "[0.5 0.4+0.2i 0.4-0.2i]", or a JSON list of numbers and such texts. `poles` is NULL, with
 * ET_OK, if no entry is complex: then it is an ordinary vector. */
et_status et_parse_poles(et_pool *pool, et_qmat **poles, const char *text, et_error *error);
et_status et_json_poles(et_pool *pool, et_qmat **poles, const json_t *json, et_error *error);

/* The real poles first, and then each pair with its upper pole first. Refuses one with no
 * conjugate. */
et_status et_order_poles(et_pool *pool, const et_qmat **ordered, const et_qmat *poles,
                         et_error *error);

#endif
