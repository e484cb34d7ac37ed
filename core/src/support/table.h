/* Matrices of fractions in GMP alone, for the runtime, which has no FLINT. */
#ifndef ET_SUPPORT_TABLE_H
#define ET_SUPPORT_TABLE_H

#include <gmp.h>

#include "support/text.h"

/* Starts as {0}, which is the empty table. Entries are row by row. */
typedef struct et_table {
  size_t rows, columns;
  mpq_ptr entries;
} et_table;

#define ET_ENTRY(table, row, column) (&(table)->entries[(row) * (table)->columns + (column)])

/* Replaces the table by zeros. False, and empty, if out of memory. */
bool et_table_init(et_table *table, size_t rows, size_t columns);
void et_table_clear(et_table *table);
size_t et_table_count(const et_table *table);
bool et_table_is_integer(const et_table *table);

/* The sizes agree. */
void et_table_set(et_table *table, const et_table *source);
void et_table_zero(et_table *table);

/* column += table vector, for a vector of table->columns entries. */
void et_table_add_product(mpq_ptr column, const et_table *table, mpq_srcptr vector);

/* The nearest doubles, row by row, for the caller to free. NULL if out of memory. */
double *et_table_doubles(const et_table *table);

/* A JSON list of rows of exact strings. */
void et_table_print(et_text *text, const et_table *table);
void et_print_rational(et_text *text, mpq_srcptr number);

double et_nearest_double(mpq_srcptr number);

/* log2|number|, also beyond the range of a double. */
double et_rational_log2(mpq_srcptr number);

/* Q(number/step): rounds half away from zero. */
void et_round_quotient(mpz_ptr result, mpq_srcptr number, mpq_srcptr step);

#endif
