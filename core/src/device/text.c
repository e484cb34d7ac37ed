#include "device/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char separators[] = " \t\r\n,;[]";
static const char byte_order_mark[] = "\xEF\xBB\xBF";

static bool read_word(double *value, const char *word, size_t length) {
  char *end = NULL;
  *value = strtod(word, &end);
  if (length == strlen("auto") && strncasecmp(word, "auto", length) == 0) {
    *value = NAN;
    return true;
  }
  return length > 0 && end == word + length;
}

bool et_starts_with_number(const char *text) {
  double value = 0;
  text += strspn(text, separators);
  return read_word(&value, text, strcspn(text, separators));
}

void et_read_numbers(et_reading *reading, const et_device *device, const char *text,
                     size_t length) {
  enum { STATUS_AND_AGE = 2 };
  char line[ET_LINE_SIZE];
  double values[ET_MOST_CHANNELS];
  if (length >= sizeof line || memchr(text, 0, length)) {
    et_reading_refuse(reading, "It is not a line of text, of under %d bytes.", ET_LINE_SIZE);
    return;
  }
  memcpy(line, text, length);
  line[length] = 0;
  const char *at = line + (strncmp(line, byte_order_mark, 3) == 0 ? 3 : 0);
  size_t count = 0;
  for (at += strspn(at, separators); *at; at += strspn(at, separators), count++) {
    const size_t word = strcspn(at, separators);
    if (count < device->count && !read_word(&values[count], at, word)) {
      et_reading_refuse(reading, "Word %zu is not a number.", count + 1);
      return;
    }
    at += word;
  }
  for (; device->use == ET_READS_MANUAL && count > 0 && count < device->count && isnan(values[0]);
       count++)
    values[count] = NAN;
  if (count == device->count ||
      (device->use == ET_READS_INPUTS && count == device->count + STATUS_AND_AGE))
    et_reading_accept(reading, device, values);
  else if (count > 0)
    et_reading_refuse(reading, "It has %zu numbers, not %zu. The decimal mark is a point.", count,
                      device->count);
}

size_t et_format_line(char line[ET_LINE_SIZE], const et_device *device, const et_record *record) {
  size_t length = 0;
  for (size_t i = 0; i < device->count; i++)
    length += (size_t)et_format(line + length, ET_LINE_SIZE - length, "%s%.17g", i ? " " : "",
                                record->values[i]);
  if (device->use == ET_WRITES_INPUTS)
    length += (size_t)et_format(line + length, ET_LINE_SIZE - length, " %s %" PRIu64,
                                et_health_name(record->health), record->age);
  line[length] = '\n';
  return length + 1;
}

void et_cut_lines(et_line_cutter *cutter, et_reading *reading, const et_device *device,
                  const char *bytes, size_t size) {
  for (size_t i = 0; i < size; i++) {
    const bool ends = bytes[i] == '\n' || bytes[i] == '\r';
    if (ends && !cutter->skipping)
      et_read_numbers(reading, device, cutter->line, cutter->length);
    if (ends)
      cutter->length = cutter->skipping = 0;
    else if (cutter->length < sizeof cutter->line)
      cutter->line[cutter->length++] = bytes[i];
  }
}

char *et_cut_options(char *text) {
  char *options = text + strcspn(text, "?");
  if (*options)
    *options++ = 0;
  return options;
}

et_status et_read_whole(long *value, const char *name, const char *text, long least, long most,
                        et_error *error) {
  char *end = NULL;
  *value = strtol(text, &end, 10);
  if (end == text || *end || *value < least || *value > most)
    return ET_FAIL(error, ET_BAD_VALUE, "%s must be a whole number from %ld to %ld, not \"%s\".",
                   name, least, most, text);
  return ET_OK;
}

et_status et_split_address(et_address *address, char *text, const char *usual_port,
                           et_error *error) {
  address->options = et_cut_options(text);
  address->path = text + strcspn(text, "/");
  if (*address->path)
    *address->path++ = 0;
  const bool bracketed = *text == '[' && strchr(text, ']');
  const size_t length = strcspn(text + bracketed, bracketed ? "]" : ":");
  const char *rest = text + length + (bracketed ? 2 : 0);
  const char *port = *rest == ':' ? rest + 1 : usual_port;
  long number = 0;
  if (length == 0 || length >= sizeof address->host || !port || (*rest && *rest != ':') ||
      strchr(text, '@'))
    return ET_FAIL(error, ET_BAD_VALUE, "The address needs HOST:PORT after its scheme.");
  ET_TRY(et_read_whole(&number, "The port", port, 1, UINT16_MAX, error));
  et_format(address->host, sizeof address->host, "%.*s", (int)length, text + bracketed);
  et_format(address->port, sizeof address->port, "%ld", number);
  return ET_OK;
}

et_status et_read_options(const char **values, const char *const *names, size_t count,
                          char *options, et_error *error) {
  char *rest = NULL;
  for (char *name = strtok_r(options, "&", &rest); name; name = strtok_r(NULL, "&", &rest)) {
    char *value = name + strcspn(name, "=");
    char known[128] = "";
    size_t i = 0;
    if (*value)
      *value++ = 0;
    for (; i < count && strcmp(name, names[i]) != 0; i++)
      et_format(known + strlen(known), sizeof known - strlen(known), "%s%s", i ? ", " : "",
                names[i]);
    if (i == count)
      return ET_FAIL(error, ET_BAD_VALUE, "There is no option \"%s\". This address takes %s.", name,
                     count ? known : "none");
    values[i] = value;
  }
  return ET_OK;
}
