#include "command.h"
#include "output.h"

enum { JSON, SAVE, EXPORT };

static et_status save(const et_design *design, const cli_arguments *arguments, int option,
                      et_error *error) {
  const char *path = arguments->values[option];
  char *json = NULL;
  if (!path)
    return ET_OK;
  ET_TRY(option == SAVE ? et_design_json(design, &json, error)
                        : et_law_json(et_design_law(design), &json, error));
  const et_status status = et_file_write(path, json, ET_FILE_REPLACE, error);
  et_text_destroy(json);
  return status;
}

static et_status run(const cli_arguments *arguments, et_error *error) {
  et_design *design = NULL;
  et_report *report = NULL;
  char *text = NULL;
  ET_TRY(cli_load_report(&design, &report, arguments, error));
  et_status status = save(design, arguments, SAVE, error);
  if (status == ET_OK)
    status = save(design, arguments, EXPORT, error);

  if (status == ET_OK)
    status = cli_print_text(
        (arguments->values[JSON] ? et_report_json : et_report_text)(report, &text, error), &text);
  et_report_destroy(report);
  et_design_destroy(design);
  return status;
}

const cli_command cli_design = {
    "design",
    "MODEL",
    "Find the integer controller and certify its modulus.",
    {[JSON] = {"json", NULL, "print the report as JSON, with exact numbers"},
     [SAVE] = {"save", "FILE", "write a model file with every choice filled in"},
     [EXPORT] = {"export-controller", "FILE", "write only what the cloud needs, for serve"}},
    run};
