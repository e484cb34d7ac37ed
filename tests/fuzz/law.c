/* The exported controller. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  et_law *laws[2] = {0};
  char *text = NULL;
  et_error error = {0};
  if (!accepted(et_law_parse(&laws[0], (const char *)data, size, &error), &error))
    return 0;
  require(et_law_json(laws[0], &text, NULL) == ET_OK);
  require(et_law_parse(&laws[1], text, strlen(text), NULL) == ET_OK);
  et_text_destroy(text);
  et_law_destroy(laws[0]);
  et_law_destroy(laws[1]);
  return 0;
}
