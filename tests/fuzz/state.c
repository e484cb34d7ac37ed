/* What a party keeps on disk. */
#include "fuzz.h"
#include "live/memory.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  et_memory memories[2] = {0};
  et_text text = {0};
  et_error error = {0};
  if (!accepted(et_memory_parse(&memories[0], (const char *)data, size, &error), &error))
    return 0;
  et_memory_print(&text, &memories[0]);
  require(et_memory_parse(&memories[1], text.data, text.length, NULL) == ET_OK);
  require(memories[0].failed_key_count == memories[1].failed_key_count);
  for (size_t i = 0; i < memories[0].count; i++)
    require(memories[0].values[i] == memories[1].values[i]);
  et_text_clear(&text);
  return 0;
}
