/* Where a command's results and its progress go. */
#ifndef ET_CLI_OUTPUT_H
#define ET_CLI_OUTPUT_H

#include <stdio.h>

#include "enctrack/enctrack.h"
#include "support/fail.h"

/* A failed write stays on the stream, for cli_check_stream to find. */
void cli_print(FILE *stream, const char *format, ...) ET_PRINTF(2, 3);
et_status cli_check_stream(FILE *stream, et_error *error);

/* Prints and frees text from the library, if `status` says that there is any. */
et_status cli_print_text(et_status status, char *const *text);

/* A file that appears only when finished, stdout for "-", or nothing for NULL. */
typedef struct cli_table {
  et_file *file;
  FILE *stream;
} cli_table;

et_status cli_table_open(cli_table *table, const char *path, et_error *error);

/* Keeps the file if `status` is ET_OK, and returns the first failure. */
et_status cli_table_close(cli_table *table, et_status status, et_error *error);

/* One line on stderr, if that is a terminal and the work lasts. */
typedef struct cli_progress {
  const char *unit;
  uint64_t total;
  double started, shown;
  bool enabled;
} cli_progress;

cli_progress cli_progress_start(const char *unit, uint64_t total);
void cli_progress_show(cli_progress *progress, uint64_t done);
void cli_progress_end(const cli_progress *progress);

/* Makes Ctrl-C and SIGTERM set a flag, so that long work can stop and tidy up. */
void cli_catch_interrupts(void);
bool cli_interrupted(void);

#endif
