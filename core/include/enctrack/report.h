/* What a design came to, as a list of named fields. */
#ifndef ENCTRACK_REPORT_H
#define ENCTRACK_REPORT_H

#include "enctrack/design.h"

typedef struct et_report et_report;

typedef enum et_field_type {
  ET_TEXT_FIELD,
  ET_FLAG_FIELD, /* 0 or 1 */
  ET_COUNT_FIELD,
  ET_ESTIMATE_FIELD, /* a double */
  ET_BOUND_FIELD,    /* a decimal, rounded up, that may pass the range of a double */
  ET_NUMBER_FIELD,   /* an exact scalar */
  ET_MATRIX_FIELD    /* exact */
} et_field_type;

/* A field that does not apply has neither text nor value. */
typedef struct et_field {
  const char *name;
  const char *label;
  et_field_type type;
  const char *text;       /* of anything but a matrix */
  const et_matrix *value; /* of anything but a text */
} et_field;

ET_API et_status et_report_create(et_report **report, const et_design *design, et_error *error);
ET_API void et_report_destroy(et_report *report);

/* NULL past the last, or for an unknown name. Fields live as long as the report. */
ET_API const et_field *et_report_field(const et_report *report, size_t index);
ET_API const et_field *et_report_find(const et_report *report, const char *name);

/* Free the results with et_text_destroy. */
ET_API et_status et_report_text(const et_report *report, char **text, et_error *error);
ET_API et_status et_report_json(const et_report *report, char **json, et_error *error);

#endif
