/* A growing string that leaves no copies behind, so that it can hold a key. */
#ifndef ET_SUPPORT_TEXT_H
#define ET_SUPPORT_TEXT_H

#include "support/fail.h"

/* Starts as {0}. Running out of memory is remembered, and reported by et_text_finish. */
typedef struct et_text {
  char *data;
  size_t length;
  size_t capacity;
  bool failed;
} et_text;

void et_text_append(et_text *text, const char *bytes, size_t count);
void et_text_print(et_text *text, const char *format, ...) ET_PRINTF(2, 3);

/* Appends a JSON string. Bytes that are not UTF-8 become question marks. */
void et_text_quote(et_text *text, const char *string);

/* Hands the string over, or returns NULL if memory ran out. */
char *et_text_finish(et_text *text);
et_status et_text_deliver(et_text *text, char **result, et_error *error);
void et_text_clear(et_text *text);

#endif
