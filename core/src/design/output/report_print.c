/* A report as text for people, and as JSON. */
#include "enctrack/report.h"
#include "exact/convert.h"
#include "exact/matrix.h"

enum { LABEL_WIDTH = 37, SHOWN_ROWS = 8, SHOWN_COLUMNS = 12 };

static void print_matrix(et_text *text, const et_qmat *a) {
  et_text_print(text, "[");
  for (slong i = 0; i < FLINT_MIN(a->r, SHOWN_ROWS); i++) {
    if (i > 0)
      et_text_print(text, a->c > 2 ? "\n%*s" : ";%*s", a->c > 2 ? LABEL_WIDTH + 2 : 1, "");
    for (slong j = 0; j < FLINT_MIN(a->c, SHOWN_COLUMNS); j++)
      et_text_print(text, "%s%s", j ? " " : "", et_show(ET_AT(a, i, j)).text);
    et_text_print(text, "%s", a->c > SHOWN_COLUMNS ? " ..." : "");
  }
  et_text_print(text, "%s]", a->r > SHOWN_ROWS ? "; ..." : "");
}

/* A name from a file must not steer the terminal. */
static void print_plainly(et_text *text, const char *string) {
  for (; *string; string++)
    et_text_append(text, (unsigned char)*string < ' ' || *string == 0x7f ? " " : string, 1);
}

et_status et_report_text(const et_report *report, char **text, et_error *error) {
  et_text out = {0};
  const et_field *field = NULL;
  for (size_t i = 0; (field = et_report_field(report, i)); i++) {
    if (!field->text && !field->value)
      continue;
    et_text_print(&out, "%-*s ", LABEL_WIDTH, field->label);
    if (!field->text)
      print_matrix(&out, field->value->exact);
    else
      print_plainly(&out, field->value && field->type == ET_NUMBER_FIELD
                              ? et_show(ET_AT(field->value->exact, 0, 0)).text
                              : field->text);
    et_text_print(&out, "\n");
  }
  return et_text_deliver(&out, text, error);
}

et_status et_report_json(const et_report *report, char **json, et_error *error) {
  et_text out = {0};
  const et_field *field = NULL;
  for (size_t i = 0; (field = et_report_field(report, i)); i++) {
    const bool bare = field->type == ET_FLAG_FIELD || field->type == ET_COUNT_FIELD ||
                      field->type == ET_ESTIMATE_FIELD;
    et_text_print(&out, "%s\n  \"%s\": ", i ? "," : "{", field->name);
    if (field->text && bare)
      et_text_print(&out, "%s", field->text);
    else if (field->text)
      et_text_quote(&out, field->text);
    else if (field->value)
      et_print_json_rows(&out, field->value->exact);
    else
      et_text_print(&out, "null");
  }
  et_text_print(&out, "\n}\n");
  return et_text_deliver(&out, json, error);
}
