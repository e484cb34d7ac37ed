/* Matrices of fractions in GMP alone, for the runtime, which has no FLINT. */
#ifndef ET_SUPPORT_MPQ_MATRIX_H
#define ET_SUPPORT_MPQ_MATRIX_H

#include <gmp.h>

#include "support/text.h"

/* Starts as {0}, which is the empty table. Entries are row by row. */
typedef struct et_mpq_matrix {
  size_t rows, columns;
  mpq_ptr entries;
} et_mpq_matrix;

#define ET_ENTRY(table, row, column) (&(table)->entries[(row) * (table)->columns + (column)])

/* Replaces the table by zeros. False, and empty, if out of memory. */
bool et_mpq_matrix_init(et_mpq_matrix *table, size_t rows, size_t columns);
void et_mpq_matrix_clear(et_mpq_matrix *table);
size_t et_mpq_matrix_count(const et_mpq_matrix *table);
bool et_mpq_matrix_is_integer(const et_mpq_matrix *table);

/* The sizes agree. */
void et_mpq_matrix_set(et_mpq_matrix *table, const et_mpq_matrix *source);
void et_mpq_matrix_zero(et_mpq_matrix *table);

/* column += table vector, for a vector of table->columns entries. */
void et_mpq_matrix_add_product(mpq_ptr column, const et_mpq_matrix *table, mpq_srcptr vector);

/* The nearest doubles, row by row, for the caller to free. NULL if out of memory. */
double *et_mpq_matrix_doubles(const et_mpq_matrix *table);

/* A JSON list of rows of exact strings. */
void et_mpq_matrix_print(et_text *text, const et_mpq_matrix *table);
void et_print_rational(et_text *text, mpq_srcptr number);

double et_nearest_double(mpq_srcptr number);

/* log2|number|, also beyond the range of a double. */
double et_rational_log2(mpq_srcptr number);

/* Q(number/step): rounds half away from zero. */
void et_round_quotient(mpz_ptr result, mpq_srcptr number, mpq_srcptr step);

#endif
