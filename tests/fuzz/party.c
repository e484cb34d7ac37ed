/* A party's file. The checksum is read last, so the rest of the parser sees every input. */
#include "config/config.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  et_config *parts[2] = {0};
  char *text = NULL;
  et_error error = {0};
  if (!accepted(et_config_parse(&parts[0], (const char *)data, size, &error), &error))
    return 0;
  require(et_config_json(parts[0], &text, NULL) == ET_OK);
  require(et_config_parse(&parts[1], text, strlen(text), NULL) == ET_OK);
  et_text_destroy(text);
  et_config_destroy(parts[0]);
  et_config_destroy(parts[1]);
  return 0;
}
