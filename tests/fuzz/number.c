/* Numbers, matrices, lists and packed values. What is accepted must survive a round trip. */
#include "exact/matrix.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  et_status (*const parsers[])(et_matrix **, const char *,
                               et_error *) = {et_matrix_parse, et_list_parse, et_matrix_unpack};
  char *text = strndup((const char *)data, size);
  for (size_t i = 0; i < sizeof parsers / sizeof parsers[0]; i++) {
    et_matrix *first = NULL;
    et_matrix *second = NULL;
    et_error error = {0};
    if (!accepted(parsers[i](&first, text, &error), &error))
      continue;
    char *packed = et_matrix_pack(first);
    require(et_matrix_unpack(&second, packed, NULL) == ET_OK &&
            fmpq_mat_equal(first->exact, second->exact));
    et_text_destroy(et_matrix_entry_text(first, 0, 0, false));
    et_text_destroy(packed);
    et_matrix_destroy(first);
    et_matrix_destroy(second);
  }
  free(text);
  return 0;
}
