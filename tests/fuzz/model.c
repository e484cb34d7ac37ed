/* A model that is accepted must save to a file that reads back the same, and design safely. */
#include "fuzz.h"

static void design_and_run(et_model *model) {
  et_error error = {0};
  et_design *design = NULL;
  et_report *report = NULL;
  et_loop *loop = NULL;
  require(et_model_set_text(model, "cipher", "none", NULL) == ET_OK);
  if (!accepted(et_design_create(&design, model, &error), &error))
    return;
  require(et_report_create(&report, design, NULL) == ET_OK);
  const bool runs = accepted(et_loop_create(&loop, design, NULL, &error), &error);
  require(runs || strstr(error.message, "to simulate"));
  for (int k = 0; runs && k < 3 && accepted(et_loop_step(loop, &error), &error); k++) {
  }
  et_loop_destroy(loop);
  et_report_destroy(report);
  et_design_destroy(design);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  enum { QUICK_TO_DESIGN = 1500 };
  et_model *models[2] = {0};
  char *texts[2] = {0};
  et_error error = {0};
  if (!accepted(et_model_parse(&models[0], (const char *)data, size, &error), &error))
    return 0;
  require(et_model_json(models[0], &texts[0], NULL) == ET_OK);
  /* Written out in full, a power can be past the limit on digits. */
  if (strlen(texts[0]) < ET_MAX_DIGITS) {
    require(et_model_parse(&models[1], texts[0], strlen(texts[0]), NULL) == ET_OK);
    require(et_model_json(models[1], &texts[1], NULL) == ET_OK && strcmp(texts[0], texts[1]) == 0);
  }
  if (strlen(texts[0]) < QUICK_TO_DESIGN)
    design_and_run(models[0]);
  for (size_t i = 0; i < 2; i++) {
    et_model_destroy(models[i]);
    et_text_destroy(texts[i]);
  }
  return 0;
}
