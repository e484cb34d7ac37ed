#include "output.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "enctrack/host.h"

void cli_print(FILE *stream, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  (void)vfprintf(stream, format, arguments);
  va_end(arguments);
}

et_status cli_check_stream(FILE *stream, et_error *error) {
  if (!ferror(stream))
    return ET_OK;
  return ET_FAIL(error, ET_WRITE_FAILED, "Cannot write the output: %s.",
                 strerror(errno ? errno : EIO));
}

et_status cli_print_text(et_status status, char *const *text) {
  if (status == ET_OK)
    cli_print(stdout, "%s", *text);
  et_text_destroy(*text);
  return status;
}

et_status cli_table_open(cli_table *table, const char *path, et_error *error) {
  *table = (cli_table){NULL, path ? stdout : NULL};
  if (!path || strcmp(path, "-") == 0)
    return ET_OK;
  ET_TRY(et_file_create(&table->file, path, ET_FILE_REPLACE, error));
  table->stream = et_file_stream(table->file);
  return ET_OK;
}

et_status cli_table_close(cli_table *table, et_status status, et_error *error) {
  if (status == ET_OK && table->file)
    status = et_file_commit(table->file, error);
  et_file_destroy(table->file);
  table->file = NULL;
  return status;
}

cli_progress cli_progress_start(const char *unit, uint64_t total) {
  const double now = et_seconds();
  return (cli_progress){unit, total, now, now, isatty(STDERR_FILENO)};
}

void cli_progress_show(cli_progress *progress, uint64_t done) {
  const double interval = 0.25;
  if (!progress->enabled || done == 0 || et_seconds() < progress->shown + interval)
    return;
  progress->shown = et_seconds();
  const double left =
      (progress->shown - progress->started) * (double)(progress->total - done) / (double)done;
  cli_print(stderr, "\r%" PRIu64 " of %" PRIu64 " %s, about %.0f s left\033[K", done,
            progress->total, progress->unit, left);
}

void cli_progress_end(const cli_progress *progress) {
  if (progress->shown > progress->started)
    cli_print(stderr, "\r\033[K");
}

static volatile sig_atomic_t interrupted;

static void note_interrupt(int signal_number) { interrupted = signal_number; }

void cli_catch_interrupts(void) {
  /* A second signal ends the process at once. */
  const struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = (int)SA_RESETHAND};
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
}

bool cli_interrupted(void) { return interrupted != 0; }
