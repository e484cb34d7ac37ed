/* A matrix from JSON: a number, a text, a flat list or a list of rows. */
#ifndef ET_MODEL_JSON_MATRIX_H
#define ET_MODEL_JSON_MATRIX_H

#include "exact/algebra.h"
#include "support/json.h"

et_status et_json_number(fmpq *number, const json_t *json, et_error *error);

/* A flat list comes back as one row, with `flat` set. `name` goes into the messages. */
et_status et_json_matrix(et_pool *pool, et_qmat **matrix, bool *flat, const json_t *json,
                         const char *name, et_error *error);

#endif
