#include "design/notes.h"

#include <stdlib.h>
#include <string.h>

void et_warn(et_notes *notes, const char *format, ...) {
  char message[ET_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  et_vformat(message, sizeof message, format, arguments);
  va_end(arguments);
  if (notes->warning_count < ET_MOST_WARNINGS)
    notes->warnings[notes->warning_count++] = strdup(message);
}

void et_report_matrix(et_notes *notes, const char *name, const char *label, const et_qmat *matrix) {
  if (notes->reported_count < ET_MOST_REPORTED && !fmpq_mat_is_empty(matrix))
    notes->reported[notes->reported_count++] = (et_named_matrix){name, label, matrix};
}

void et_notes_clear(et_notes *notes) {
  while (notes->warning_count > 0)
    free(notes->warnings[--notes->warning_count]);
}
