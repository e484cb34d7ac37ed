#include "model/json_matrix.h"

#include "exact/convert.h"
#include "exact/parse.h"

et_status et_json_number(fmpq *number, const json_t *json, et_error *error) {
  if (json_is_string(json))
    return et_parse_number(number, json_string_value(json), json_string_length(json), error);
  if (json_is_integer(json))
    fmpq_set_si(number, (slong)json_integer_value(json), 1);
  else if (json_is_real(json))
    et_from_typed_double(number, json_real_value(json));
  else
    return ET_FAIL(error, ET_BAD_VALUE, "Expected a number, or a text such as \"1/3\".");
  return ET_OK;
}

static et_status read_row(et_qmat *matrix, size_t *bits, slong i, const json_t *row,
                          const char *name, et_error *error) {
  if (!json_is_array(row) || (slong)json_array_size(row) != matrix->c)
    return ET_FAIL(error, ET_BAD_SIZE,
                   "Row %ld of %s must be a list of %ld entries, like row 1, but has %zu.", i + 1,
                   name, matrix->c, json_is_array(row) ? json_array_size(row) : 1);
  for (slong j = 0; j < matrix->c; j++) {
    ET_TRY_AT(et_json_number(ET_AT(matrix, i, j), json_array_get(row, (size_t)j), error), error,
              "%s(%ld,%ld)", name, i + 1, j + 1);
    ET_TRY_AT(et_count_bits(bits, ET_AT(matrix, i, j), error), error, "%s", name);
  }
  return ET_OK;
}

et_status et_json_matrix(et_pool *pool, et_qmat **matrix, bool *flat, const json_t *json,
                         const char *name, et_error *error) {
  *flat = false;
  if (json_is_string(json)) {
    ET_TRY_AT(et_parse_matrix(pool, matrix, json_string_value(json), error), error, "%s", name);
    return ET_OK;
  }
  if (!json_is_array(json)) {
    *matrix = et_zeros(pool, 1, 1);
    ET_TRY_AT(et_json_number(ET_AT(*matrix, 0, 0), json, error), error, "%s", name);
    return ET_OK;
  }
  const json_t *first = json_array_get(json, 0);
  *flat = !json_is_array(first);
  const size_t rows = *flat ? 1 : json_array_size(json);
  const size_t columns = json_array_size(*flat ? json : first);
  ET_TRY_AT(et_check_shape(rows, columns, error), error, "%s", name);
  *matrix = et_zeros(pool, (slong)rows, (slong)columns);
  size_t bits = 0;
  for (size_t i = 0; i < rows; i++)
    ET_TRY(read_row(*matrix, &bits, (slong)i, *flat ? json : json_array_get(json, i), name, error));
  return ET_OK;
}
