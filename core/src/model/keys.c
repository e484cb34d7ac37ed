#include "model/keys.h"

#include <string.h>

#include "enctrack/limits.h"
#include "support/text.h"

enum { LONGEST_NAME = 40 };

#define KEY_ROW(id, name, type, choice, least, most, help)                                         \
  {name, ET_##type##_KEY, help, choice, least, most},
static const et_model_key keys[] = {ET_KEY_LIST(KEY_ROW)};

const et_model_key *et_model_key_at(size_t index) {
  return index < ET_COUNT(keys) ? &keys[index] : NULL;
}

const char *et_key_name(et_key_id id) { return keys[id].name; }

static const char *one_of_two(size_t index, const char *first, const char *second) {
  const char *const names[] = {first, second};
  return index < ET_COUNT(names) ? names[index] : NULL;
}

const char *et_polynomial_name(size_t index) {
  return one_of_two(index, "characteristic", "minimal");
}
const char *et_arithmetic_name(size_t index) { return one_of_two(index, "exact", "double"); }
const char *et_fault_action_name(size_t index) { return one_of_two(index, "hold", "zero"); }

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

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

static size_t edit_distance(const char *a, const char *b) {
  size_t row[LONGEST_NAME + 1] = {0};
  const size_t length = strlen(b);
  for (size_t j = 0; j <= length; j++)
    row[j] = j;
  for (; *a; a++) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j <= length; j++) {
      const size_t best = smaller(diagonal + (*a != b[j - 1]), smaller(row[j], row[j - 1]) + 1);
      diagonal = row[j];
      row[j] = best;
    }
  }
  return row[length];
}

et_status et_find_key(et_key_id *id, const char *name, et_error *error) {
  for (size_t i = 0; i < ET_COUNT(keys); i++) {
    if (strcmp(name, keys[i].name) == 0) {
      *id = (et_key_id)i;
      return ET_OK;
    }
  }
  size_t nearest = 0;
  size_t least = SIZE_MAX;
  for (size_t i = 0; i < ET_COUNT(keys); i++) {
    const size_t distance = edit_distance(fold(name).text, fold(keys[i].name).text);
    if (distance < least) {
      least = distance;
      nearest = i;
    }
  }
  return ET_FAIL(error, ET_UNKNOWN_KEY, "Unknown key \"%.60s\". The nearest is \"%s\".", name,
                 keys[nearest].name);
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
