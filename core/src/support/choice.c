#include "support/choice.h"

#include <string.h>

#include "support/text.h"

enum { LONGEST_NAME = 40 };

typedef struct folded {
  char text[LONGEST_NAME + 1];
} folded;

static folded fold(const char *name) {
  folded result = {{0}};
  for (size_t length = 0; *name && length < LONGEST_NAME; name++) {
    if (!strchr(" \t-_", *name))
      result.text[length++] = (char)(*name >= 'A' && *name <= 'Z' ? *name - 'A' + 'a' : *name);
  }
  return result;
}

static size_t edit_distance(const char *a, const char *b) {
  size_t row[LONGEST_NAME + 1] = {0};
  const size_t length = strlen(b);
  for (size_t j = 0; j <= length; j++)
    row[j] = j;
  for (; *a; a++) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j <= length; j++) {
      const size_t gap = ET_MIN(row[j], row[j - 1]) + 1;
      const size_t best = ET_MIN(diagonal + (*a != b[j - 1]), gap);
      diagonal = row[j];
      row[j] = best;
    }
  }
  return row[length];
}

size_t et_name_distance(const char *a, const char *b) {
  return edit_distance(fold(a).text, fold(b).text);
}

et_status et_find_choice(size_t *index, const char *(*choice)(size_t), const char *text,
                         et_error *error) {
  const char *spelt = strcmp(fold(text).text, "centered") == 0 ? "centred" : text;
  for (*index = 0; choice(*index); ++*index) {
    if (strcmp(fold(spelt).text, fold(choice(*index)).text) == 0)
      return ET_OK;
  }
  et_text names = {0};
  for (size_t i = 0; choice(i); i++)
    et_text_print(&names, "%s%s", i ? ", " : "", choice(i));
  et_set_error(error, ET_BAD_VALUE, "\"%.60s\" is not one of: %s.", text,
               names.data ? names.data : "");
  et_text_clear(&names);
  return ET_BAD_VALUE;
}
