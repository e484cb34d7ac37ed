#include "exact/matrix.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "enctrack/limits.h"
#include "exact/convert.h"
#include "exact/parse.h"

static slong entry_count(const et_matrix *matrix) { return matrix->exact->r * matrix->exact->c; }

static fmpq *entry(const et_qmat *a, slong index) { return ET_AT(a, index % a->r, index / a->r); }

et_status et_matrix_create(et_matrix **matrix, size_t rows, size_t columns, et_error *error) {
  *matrix = NULL;
  if (rows > ET_MAX_SWEEP_POINTS || columns > ET_MAX_SWEEP_POINTS ||
      rows * columns > (size_t)ET_MAX_ROWS * ET_MAX_DIMENSION * 2)
    return ET_FAIL(error, ET_TOO_LARGE, "A %zu by %zu matrix is past the limit on sizes.", rows,
                   columns);
  et_matrix *fresh = calloc(1, sizeof *fresh + rows * columns * sizeof(double));
  if (!fresh)
    return ET_OUT_OF_MEMORY(error);
  fresh->exact = et_zeros(&fresh->pool, (slong)rows, (slong)columns);
  *matrix = fresh;
  return ET_OK;
}

et_status et_matrix_wrap(et_matrix **matrix, const et_qmat *value, et_error *error) {
  ET_TRY(et_matrix_create(matrix, (size_t)value->r, (size_t)value->c, error));
  et_matrix_assign(*matrix, value);
  return ET_OK;
}

et_status et_matrix_parse(et_matrix **matrix, const char *text, et_error *error) {
  et_pool pool = {0};
  et_qmat *value = NULL;
  *matrix = NULL;
  et_status status = et_parse_matrix(&pool, &value, text, error);
  if (status == ET_OK)
    status = et_matrix_wrap(matrix, value, error);
  et_pool_clear(&pool);
  return status;
}

void et_matrix_destroy(et_matrix *matrix) {
  if (matrix)
    et_pool_clear(&matrix->pool);
  free(matrix);
}

size_t et_matrix_rows(const et_matrix *matrix) { return (size_t)matrix->exact->r; }
size_t et_matrix_columns(const et_matrix *matrix) { return (size_t)matrix->exact->c; }
bool et_matrix_is_exact(const et_matrix *matrix) { return !matrix->sampled; }

void et_matrix_assign(et_matrix *matrix, const et_qmat *value) {
  fmpq_mat_set(matrix->exact, value);
  matrix->sampled = false;
}

void et_matrix_copy(et_matrix *matrix, const et_matrix *source) {
  if (source->sampled)
    memcpy(matrix->samples, source->samples, (size_t)entry_count(source) * sizeof(double));
  else
    fmpq_mat_set(matrix->exact, source->exact);
  matrix->sampled = source->sampled;
}

const et_qmat *et_matrix_value(et_pool *pool, const et_matrix *matrix) {
  if (!matrix->sampled)
    return matrix->exact;
  et_qmat *value = et_zeros(pool, matrix->exact->r, matrix->exact->c);
  for (slong i = 0; i < entry_count(matrix); i++)
    et_from_sample(entry(value, i), matrix->samples[i]);
  return value;
}

static et_status check_finite(const et_matrix *matrix, const double *values, et_error *error) {
  const slong rows = matrix->exact->r;
  for (slong i = 0; i < entry_count(matrix); i++) {
    if (!isfinite(values[i]))
      return ET_FAIL(error, ET_BAD_VALUE, "Entry (%ld,%ld) is %s. Every entry must be finite.",
                     i % rows + 1, i / rows + 1, isnan(values[i]) ? "NaN" : "infinite");
  }
  return ET_OK;
}

et_status et_matrix_set_samples(et_matrix *matrix, const double *values, et_error *error) {
  ET_TRY(check_finite(matrix, values, error));
  for (slong i = 0; i < entry_count(matrix); i++)
    matrix->samples[i] = values[i];
  matrix->sampled = true;
  return ET_OK;
}

et_status et_matrix_set_numbers(et_matrix *matrix, const double *values, et_error *error) {
  ET_TRY(check_finite(matrix, values, error));
  for (slong i = 0; i < entry_count(matrix); i++)
    et_from_typed_double(entry(matrix->exact, i), values[i]);
  matrix->sampled = false;
  return ET_OK;
}

double et_matrix_double(const et_matrix *matrix, slong index) {
  return matrix->sampled ? matrix->samples[index] : et_to_double(entry(matrix->exact, index));
}

void et_matrix_get_doubles(const et_matrix *matrix, double *values) {
  for (slong i = 0; i < entry_count(matrix); i++)
    values[i] = et_matrix_double(matrix, i);
}

char *et_matrix_entry_text(const et_matrix *matrix, size_t row, size_t column, bool exact) {
  if (row >= et_matrix_rows(matrix) || column >= et_matrix_columns(matrix))
    return NULL;
  et_pool pool = {0};
  et_text text = {0};
  const slong index = (slong)(column * et_matrix_rows(matrix) + row);
  const double nearest = exact ? 0 : et_matrix_double(matrix, index);
  if (exact) {
    et_print_fraction(&text, entry(et_matrix_value(&pool, matrix), index));
  } else if (matrix->sampled || isnormal(nearest)) {
    char digits[ET_DOUBLE_TEXT_SIZE];
    et_format_double(digits, nearest);
    et_text_append(&text, digits, strlen(digits));
  } else {
    et_print_decimal(&text, entry(matrix->exact, index), DBL_DECIMAL_DIG, ET_ROUND_NEAREST);
  }
  et_pool_clear(&pool);
  return et_text_finish(&text);
}

et_status et_check_signal(const et_matrix *signal, const char *name, slong length,
                          et_error *error) {
  if (signal->exact->r != length || signal->exact->c != 1)
    return ET_FAIL(error, ET_BAD_SIZE, "%s is %ld by %ld, but this design needs %ld by 1.", name,
                   signal->exact->r, signal->exact->c, length);
  return ET_OK;
}

static const et_qmat *spread(et_pool *pool, const et_qmat *a, const et_qmat *like) {
  if (a->r != 1 || a->c != 1)
    return a;
  et_qmat *result = et_zeros(pool, like->r, like->c);
  for (slong i = 0; i < like->r * like->c; i++)
    fmpq_set(entry(result, i), ET_AT(a, 0, 0));
  return result;
}

/* NULL if the operation does not suit the operands. */
static const et_qmat *calculate(et_pool *pool, const et_qmat *a, char operation, const et_qmat *b) {
  const fmpq *left_scalar = a->r == 1 && a->c == 1 ? ET_AT(a, 0, 0) : NULL;
  const fmpq *right_scalar = b->r == 1 && b->c == 1 ? ET_AT(b, 0, 0) : NULL;
  if (operation == '/')
    return right_scalar && !fmpq_is_zero(right_scalar) ? et_divide(pool, a, right_scalar) : NULL;
  if (operation == '*' && (left_scalar || right_scalar))
    return left_scalar ? et_scale(pool, b, left_scalar) : et_scale(pool, a, right_scalar);
  if (operation == '*')
    return a->c == b->r ? et_mul(pool, a, b) : NULL;
  a = spread(pool, a, b);
  b = spread(pool, b, a);
  if (a->r != b->r || a->c != b->c || (operation != '+' && operation != '-'))
    return NULL;
  return (operation == '+' ? et_add : et_sub)(pool, a, b);
}

et_status et_matrix_calculate(et_matrix **result, const et_matrix *left, char operation,
                              const et_matrix *right, et_error *error) {
  et_pool pool = {0};
  const et_qmat *value =
      calculate(&pool, et_matrix_value(&pool, left), operation, et_matrix_value(&pool, right));
  *result = NULL;
  const et_status status =
      value ? et_matrix_wrap(result, value, error)
            : ET_FAIL(error, ET_BAD_SIZE, "Cannot compute (%ld by %ld) %c (%ld by %ld)%s.",
                      left->exact->r, left->exact->c, operation, right->exact->r, right->exact->c,
                      operation == '/' ? ": the divisor must be a scalar other than zero" : "");
  et_pool_clear(&pool);
  return status;
}

et_status et_matrix_select(et_matrix **result, const et_matrix *matrix, size_t rows, size_t columns,
                           const size_t *indices, et_error *error) {
  *result = NULL;
  for (size_t i = 0; i < rows * columns; i++) {
    if (indices[i] >= (size_t)entry_count(matrix))
      return ET_FAIL(error, ET_BAD_SIZE, "An index is past the matrix's %ld entries.",
                     entry_count(matrix));
  }
  ET_TRY(et_matrix_create(result, rows, columns, error));
  et_pool pool = {0};
  const et_qmat *value = et_matrix_value(&pool, matrix);
  for (size_t i = 0; i < rows * columns; i++)
    fmpq_set(entry((*result)->exact, (slong)i), entry(value, (slong)indices[i]));
  et_pool_clear(&pool);
  return ET_OK;
}
