/* Numbers and matrices from text, in any locale. */
#ifndef ET_EXACT_PARSE_H
#define ET_EXACT_PARSE_H

#include "exact/algebra.h"
#include "support/fail.h"

/* Decimals with an optional `e` or `^` exponent, joined by `*` or `/`. */
et_status et_parse_number(fmpq *number, const char *text, size_t length, et_error *error);

/* One number, or Octave's "[0 1; 2 3]". */
et_status et_parse_matrix(et_pool *pool, et_qmat **matrix, const char *text, et_error *error);

/* Adds the number's bits to a matrix's total, and refuses a total past the limit. */
et_status et_count_bits(size_t *total, const fmpq *number, et_error *error);

/* Refuses a shape that no model needs, before an entry is read. */
et_status et_check_shape(size_t rows, size_t columns, et_error *error);

#endif
