#include "support/json.h"

#include <stdlib.h>
#include <string.h>

#include "enctrack/limits.h"
#include "support/system/system.h"

/* A JSON text starts with an ASCII character, so its zero bytes give the encoding away. */
static const char *wide_encoding(const unsigned char *b, size_t size) {
  if (size < 4)
    return NULL;
  if (b[0] == 0 && b[1] == 0)
    return "UTF-32BE";
  if ((b[0] == 0xff && b[1] == 0xfe) || b[1] == 0)
    return b[2] == 0 && b[3] == 0 ? "UTF-32LE" : "UTF-16LE";
  return (b[0] == 0xfe && b[1] == 0xff) || b[0] == 0 ? "UTF-16BE" : NULL;
}

/* Each `skip` returns the last character of what it skipped. */
static char *skip_string(char *at) {
  for (at++; *at && *at != '"'; at++)
    at += at[0] == '\\' && at[1];
  return *at ? at : at - 1;
}

static char *skip_comment(char *at) {
  const char *close = at[0] == '/' && at[1] == '*' ? strstr(at + 2, "*/") : NULL;
  if (!close && at[0] == '/' && at[1] != '/')
    return at; /* left for the parser to refuse */
  const char *end = close ? close + 2 : at + strcspn(at, "\r\n");
  for (; at < end; at++) {
    if (*at != '\n')
      *at = ' ';
  }
  return at - 1;
}

/* Blanks comments and trailing commas in place, so that line numbers stay true. */
static et_status relax(char *text, et_error *error) {
  char *comma = NULL;
  char previous = '[';
  int depth = 0;
  int commas = 0;
  for (char *at = text; *at; at++) {
    const char c = *at;
    if (c == '/' || c == '#') {
      at = skip_comment(at);
      continue;
    }
    if (strchr(" \t\r\n", c))
      continue;
    const bool closes = c == ']' || c == '}';
    if (closes && comma)
      *comma = ' ';
    comma = c == ',' && previous != '[' && previous != '{' ? at : NULL;
    depth += (c == '[' || c == '{') - closes;
    if (depth > ET_MAX_NESTING)
      return ET_FAIL(error, ET_TOO_LARGE, "Brackets nest deeper than the limit of %d.",
                     ET_MAX_NESTING);
    commas += c == ',';
    if (commas >= ET_MAX_VALUES) /* parsing millions would take over a second */
      return ET_FAIL(error, ET_TOO_LARGE, "There are more values than the limit of %d.",
                     ET_MAX_VALUES);
    at = c == '"' ? skip_string(at) : at;
    previous = c;
  }
  return ET_OK;
}

/* Jansson aborts where the locale's decimal mark has several bytes. */
static json_t *load_in_c_locale(const char *text, size_t size, json_error_t *fault) {
  void *locale = et_use_c_locale();
  json_t *json = json_loadb(text, size, JSON_REJECT_DUPLICATES, fault);
  et_restore_locale(locale);
  return json;
}

static et_status parse(json_t **object, et_text *utf8, et_error *error) {
  static const char byte_order_mark[] = "\xef\xbb\xbf";
  const size_t start = strncmp(utf8->data, byte_order_mark, 3) == 0 ? 3 : 0;
  ET_TRY(relax(utf8->data + start, error));
  json_error_t fault;
  *object = load_in_c_locale(utf8->data + start, utf8->length - start, &fault);
  if (!*object) {
    const bool overflow = json_error_code(&fault) == json_error_numeric_overflow;
    return ET_FAIL(error, ET_BAD_SYNTAX, "Line %d, column %d: %s.%s", fault.line, fault.column,
                   fault.text, overflow ? " Write so large a number in quotes." : "");
  }
  if (!json_is_object(*object)) {
    json_decref(*object);
    *object = NULL;
    return ET_FAIL(error, ET_BAD_SYNTAX, "Expected one JSON object, { ... }, and found a list.");
  }
  return ET_OK;
}

/* Sets `converted` if the bytes are text in that encoding, and otherwise leaves it. */
static et_status parse_as(json_t **object, bool *converted, const char *encoding, const char *bytes,
                          size_t size, et_error *error) {
  et_text utf8 = {0};
  if (!et_convert_to_utf8(&utf8, encoding, bytes, size))
    return ET_FAIL(error, ET_BAD_SYNTAX, "This is not text in a known encoding. Save it as UTF-8.");
  *converted = true;
  const et_status status = utf8.failed ? ET_OUT_OF_MEMORY(error) : parse(object, &utf8, error);
  et_text_clear(&utf8);
  return status;
}

et_status et_json_parse(json_t **object, const char *bytes, size_t size, et_error *error) {
  *object = NULL;
  if (size > ET_MAX_FILE_BYTES)
    return ET_FAIL(error, ET_TOO_LARGE, "The text is larger than the limit of %d MiB.",
                   ET_MAX_FILE_BYTES >> 20);
  if (size == 0)
    return ET_FAIL(error, ET_BAD_SYNTAX, "The file is empty. Expected a JSON object.");
  const char *wide = wide_encoding((const unsigned char *)bytes, size);
  bool converted = false;
  et_status status = parse_as(object, &converted, wide ? wide : "UTF-8", bytes, size, error);
  if (wide || converted)
    return status;
  /* Only descriptions hold more than ASCII, so a wrong guess of code page changes no number. */
  status = parse_as(object, &converted, "WINDOWS-1252", bytes, size, error);
  if (!converted)
    status = parse_as(object, &converted, "ISO-8859-1", bytes, size, error);
  /* In these, a byte of a character may look like a backslash. */
  static const char *const east_asian[] = {"CP932", "GBK", "BIG5"};
  for (size_t i = 0; status != ET_OK && i < ET_COUNT(east_asian); i++) {
    if (parse_as(object, &converted, east_asian[i], bytes, size, NULL) == ET_OK)
      return ET_OK;
  }
  return status;
}

et_status et_json_check_format(const json_t *object, const char *format, int version,
                               et_error *error) {
  const char *found = json_string_value(json_object_get(object, "format"));
  if (!found || strcmp(found, format) != 0)
    return ET_FAIL(error, ET_BAD_VALUE, "This is not an %s file.", format);
  const json_int_t written = json_integer_value(json_object_get(object, "version"));
  if (written < 1 || written > version)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "The file has format version %lld, and this release reads up to version %d.",
                   written, version);
  return ET_OK;
}
