#include "support/text.h"

#include <jansson.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

static bool reserve(et_text *text, size_t more) {
  if (text->failed)
    return false;
  if (text->data && text->length + more < text->capacity)
    return true;
  const size_t capacity = 2 * (text->length + more) + 64;
  char *data = calloc(capacity, 1);
  if (!data) {
    text->failed = true;
    return false;
  }
  if (text->data) {
    memcpy(data, text->data, text->length);
    sodium_memzero(text->data, text->capacity);
    free(text->data);
  }
  text->data = data;
  text->capacity = capacity;
  return true;
}

void et_text_append(et_text *text, const char *bytes, size_t count) {
  if (reserve(text, count)) {
    memcpy(text->data + text->length, bytes, count);
    text->length += count;
    text->data[text->length] = '\0';
  }
}

void et_text_print(et_text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = et_vformat(NULL, 0, format, arguments);
  va_end(arguments);
  if (length < 0 || !reserve(text, (size_t)length)) {
    text->failed = true;
    return;
  }
  va_start(arguments, format);
  et_vformat(text->data + text->length, (size_t)length + 1, format, arguments);
  va_end(arguments);
  text->length += (size_t)length;
}

void et_text_quote(et_text *text, const char *string) {
  json_t *value = json_string(string);
  char *ascii = value ? NULL : strdup(string);
  if (ascii) {
    for (char *at = ascii; *at; at++) {
      if ((unsigned char)*at >= 0x80)
        *at = '?';
    }
    value = json_string(ascii);
    free(ascii);
  }
  const size_t length = value ? json_dumpb(value, NULL, 0, JSON_ENCODE_ANY) : 0;
  if (length > 0 && reserve(text, length)) {
    text->length += json_dumpb(value, text->data + text->length, length, JSON_ENCODE_ANY);
    text->data[text->length] = '\0';
  } else {
    text->failed = true;
  }
  json_decref(value);
}

char *et_text_finish(et_text *text) {
  if (!reserve(text, 0)) {
    et_text_clear(text);
    return NULL;
  }
  char *data = text->data;
  *text = (et_text){0};
  return data;
}

et_status et_text_deliver(et_text *text, char **result, et_error *error) {
  *result = et_text_finish(text);
  return *result ? ET_OK : ET_OUT_OF_MEMORY(error);
}

void et_text_clear(et_text *text) {
  if (text->data)
    sodium_memzero(text->data, text->capacity);
  free(text->data);
  *text = (et_text){0};
}

void et_text_destroy(char *text) {
  if (text)
    sodium_memzero(text, strlen(text));
  free(text);
}
