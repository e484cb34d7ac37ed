/* Matrices of exact rationals or of doubles. A signal is a matrix with one column. */
#ifndef ENCTRACK_MATRIX_H
#define ENCTRACK_MATRIX_H

#include "enctrack/error.h"

typedef struct et_matrix et_matrix;

/* Exact zeros. */
ET_API et_status et_matrix_create(et_matrix **matrix, size_t rows, size_t columns, et_error *error);

/* Reads "1/3", "0.125", "2^-24" or "[0 1; 2 3]". */
ET_API et_status et_matrix_parse(et_matrix **matrix, const char *text, et_error *error);
ET_API void et_matrix_destroy(et_matrix *matrix);

ET_API size_t et_matrix_rows(const et_matrix *matrix);
ET_API size_t et_matrix_columns(const et_matrix *matrix);

/* False while the matrix holds a signal in doubles. */
ET_API bool et_matrix_is_exact(const et_matrix *matrix);

/* Arrays hold rows * columns values, column by column. NaN and infinity are refused.
 * `set_samples` keeps doubles bit for bit, and allocates nothing. `set_numbers` reads each as the
 * number that a person meant: 0.1 is 1/10 and 0.3333333333333333 is 1/3. */
ET_API et_status et_matrix_set_samples(et_matrix *matrix, const double *values, et_error *error);
ET_API et_status et_matrix_set_numbers(et_matrix *matrix, const double *values, et_error *error);

/* The nearest doubles. */
ET_API void et_matrix_get_doubles(const et_matrix *matrix, double *values);

/* One entry as a fraction such as "-7/4", or as a decimal of up to 17 digits that may lie beyond
 * the range of a double. Free it with et_text_destroy. NULL if out of range or out of memory. */
ET_API char *et_matrix_entry_text(const et_matrix *matrix, size_t row, size_t column, bool exact);

/* A lossless text of any length, for hosts that can only carry bytes. */
ET_API char *et_matrix_pack(const et_matrix *matrix);
ET_API et_status et_matrix_unpack(et_matrix **matrix, const char *packed, et_error *error);

/* Exact `left` + - * `right`, or / by a scalar. A 1 by 1 operand acts on every entry. */
ET_API et_status et_matrix_calculate(et_matrix **result, const et_matrix *left, char operation,
                                     const et_matrix *right, et_error *error);

/* A rows by columns matrix of the entries at `indices`, all counted column by column from 0. */
ET_API et_status et_matrix_select(et_matrix **result, const et_matrix *matrix, size_t rows,
                                  size_t columns, const size_t *indices, et_error *error);

enum { ET_DOUBLE_TEXT_SIZE = 32 };

/* Text that reads back as the same double, with a decimal point in every locale. */
ET_API void et_format_double(char text[ET_DOUBLE_TEXT_SIZE], double value);

#endif
