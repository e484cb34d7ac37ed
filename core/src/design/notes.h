/* What the stages of a design tell the user: warnings, and matrices for the report. */
#ifndef ET_DESIGN_NOTES_H
#define ET_DESIGN_NOTES_H

#include "exact/algebra.h"
#include "support/fail.h"

enum { ET_MOST_WARNINGS = 16, ET_MOST_REPORTED = 12 };

typedef struct et_named_matrix {
  const char *name, *label;
  const et_qmat *matrix;
} et_named_matrix;

/* Starts as {0}. */
typedef struct et_notes {
  size_t reported_count, warning_count;
  et_named_matrix reported[ET_MOST_REPORTED];
  char *warnings[ET_MOST_WARNINGS];
} et_notes;

void et_warn(et_notes *notes, const char *format, ...) ET_PRINTF(2, 3);
void et_report_matrix(et_notes *notes, const char *name, const char *label, const et_qmat *matrix);
void et_notes_clear(et_notes *notes);

#endif
