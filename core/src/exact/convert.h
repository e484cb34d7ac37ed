/* Between exact numbers, doubles and text. */
#ifndef ET_EXACT_CONVERT_H
#define ET_EXACT_CONVERT_H

#include "exact/algebra.h"
#include "support/mpq_matrix.h"

/* Both take finite doubles. See et_matrix_set_samples and et_matrix_set_numbers. */
void et_from_sample(fmpq *number, double value);
void et_from_typed_double(fmpq *number, double value);

/* Rounds to nearest. */
double et_to_double(const fmpq *number);

/* log2|number|, also beyond the range of a double. */
double et_log2(const fmpq *number);

/* The largest e with 2^e <= |number|, which is not zero. */
slong et_floor_log2(const fmpq *number);

/* Row by row. */
void et_to_doubles(double *values, const et_qmat *a);

/* To and from the runtime's matrices. `a` may be NULL for an empty table. False if out of memory.
 */
bool et_to_mpq_matrix(et_mpq_matrix *table, const et_qmat *a);
et_qmat *et_from_mpq_matrix(et_pool *pool, const et_mpq_matrix *table);

/* Each entry rounded to the 53 bits of a double. */
et_qmat *et_round_to_doubles(et_pool *pool, const et_qmat *a);

typedef enum et_rounding { ET_ROUND_NEAREST, ET_ROUND_AWAY } et_rounding;

void et_print_fraction(et_text *text, const fmpq *number);
void et_print_decimal(et_text *text, const fmpq *number, slong digits, et_rounding rounding);

/* A JSON list of rows of exact strings. */
void et_print_json_rows(et_text *text, const et_qmat *a);

/* For messages: the fraction if it is short, otherwise a power of two or a decimal. */
typedef struct et_shown {
  char text[48];
} et_shown;
et_shown et_show(const fmpq *number);

#endif
