/* The packed form: "etx1 ROWS COLUMNS", then hexadecimal fractions, column by column. */
#include <stdlib.h>
#include <string.h>

#include "exact/matrix.h"
#include "support/text.h"

static const char magic[] = "etx1 ";

char *et_matrix_pack(const et_matrix *matrix) {
  et_pool pool = {0};
  et_text text = {0};
  const et_qmat *value = et_matrix_value(&pool, matrix);
  et_text_print(&text, "%s%ld %ld", magic, value->r, value->c);
  for (slong j = 0; j < value->c; j++) {
    for (slong i = 0; i < value->r; i++) {
      char *digits = fmpq_get_str(NULL, 16, ET_AT(value, i, j));
      et_text_append(&text, " ", 1);
      et_text_append(&text, digits, strlen(digits));
      flint_free(digits);
    }
  }
  et_pool_clear(&pool);
  return et_text_finish(&text);
}

static bool read_entries(et_qmat *value, char *entries) {
  char *rest = NULL;
  char *token = strtok_r(entries, " ", &rest);
  for (slong j = 0; j < value->c; j++) {
    for (slong i = 0; i < value->r; i++, token = strtok_r(NULL, " ", &rest)) {
      fmpq *entry = ET_AT(value, i, j);
      if (!token || fmpq_set_str(entry, token, 16) != 0 || fmpz_sgn(fmpq_denref(entry)) <= 0)
        return false;
      fmpq_canonicalise(entry);
    }
  }
  return !token;
}

et_status et_matrix_unpack(et_matrix **matrix, const char *packed, et_error *error) {
  *matrix = NULL;
  if (strncmp(packed, magic, sizeof magic - 1) != 0)
    return ET_FAIL(error, ET_BAD_VALUE, "These bytes are not an exact value.");
  char *rest = NULL;
  const size_t rows = strtoul(packed + sizeof magic - 1, &rest, 10);
  const size_t columns = strtoul(rest, &rest, 10);
  ET_TRY(et_matrix_create(matrix, rows, columns, error));
  char *entries = strdup(rest);
  const bool whole = entries && read_entries((*matrix)->exact, entries);
  free(entries);
  if (!whole) {
    et_matrix_destroy(*matrix);
    *matrix = NULL;
    return ET_FAIL(error, ET_BAD_VALUE, "The exact value is damaged.");
  }
  return ET_OK;
}
