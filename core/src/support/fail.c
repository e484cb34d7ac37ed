#include "support/fail.h"

#include <stdio.h>
#include <string.h>

#include "support/system/system.h"

#define STATUS_ROW(constant, identifier, exit_status) {identifier, exit_status},
static const struct {
  const char *identifier;
  int exit_code;
} statuses[] = {ET_STATUS_LIST(STATUS_ROW)};

const char *et_status_identifier(et_status status) {
  return (size_t)status < ET_COUNT(statuses) ? statuses[status].identifier : "unknown";
}

int et_status_exit_code(et_status status) {
  return (size_t)status < ET_COUNT(statuses) ? statuses[status].exit_code : 1;
}

int et_vformat(char *text, size_t size, const char *format, va_list arguments) {
  void *locale = et_use_c_locale();
  const int length = vsnprintf(text, size, format, arguments);
  et_restore_locale(locale);
  return length;
}

int et_format(char *text, size_t size, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = et_vformat(text, size, format, arguments);
  va_end(arguments);
  return length;
}

void et_set_error(et_error *error, et_status status, const char *format, ...) {
  if (!error)
    return;
  et_error fresh = {.status = status}; /* the arguments may quote the old message */
  va_list arguments;
  va_start(arguments, format);
  et_vformat(fresh.message, sizeof fresh.message, format, arguments);
  va_end(arguments);
  *error = fresh;
}

void et_locate_error(et_error *error, const char *format, ...) {
  if (!error)
    return;
  char place[ET_MESSAGE_SIZE / 3];
  va_list arguments;
  va_start(arguments, format);
  et_vformat(place, sizeof place, format, arguments);
  va_end(arguments);
  et_set_error(error, error->status, "%s: %s", place, error->message);
}
