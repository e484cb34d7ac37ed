/* A model: the plant, the reference and the user's choices, by the keys of the model file. */
#ifndef ENCTRACK_MODEL_H
#define ENCTRACK_MODEL_H

#include "enctrack/matrix.h"

typedef struct et_model et_model;

/* An empty model; one from a file; one from JSON text; and a copy. */
ET_API et_status et_model_create(et_model **model, et_error *error);
ET_API et_status et_model_load(et_model **model, const char *path, et_error *error);
ET_API et_status et_model_parse(et_model **model, const char *json, size_t size, et_error *error);
ET_API et_status et_model_copy(et_model **model, const et_model *source, et_error *error);
ET_API void et_model_destroy(et_model *model);

/* A nested key is written "bounds.x0". A failed call leaves the model as it was. NULL, or a matrix
 * with no entries, removes the key. Sizes are compared when the model is designed. */
ET_API et_status et_model_set_text(et_model *model, const char *key, const char *text,
                                   et_error *error);
ET_API et_status et_model_set_matrix(et_model *model, const char *key, const et_matrix *value,
                                     et_error *error);

/* The first number under a key, or `absent` if there is none. */
ET_API double et_model_get_number(const et_model *model, const char *key, double absent);

/* A model file that reads back as the same model. Free it with et_text_destroy. */
ET_API et_status et_model_json(const et_model *model, char **json, et_error *error);

/* The table of keys, from which hosts make their flags and their help. */
typedef enum et_key_type {
  ET_MATRIX_KEY,
  ET_VECTOR_KEY,
  ET_NUMBER_KEY,
  ET_INTEGER_KEY,
  ET_FLAG_KEY,
  ET_CHOICE_KEY,
  ET_TEXT_KEY
} et_key_type;

typedef struct et_model_key {
  const char *name;
  et_key_type type;
  const char *help;
  const char *(*choice)(size_t index); /* the names that it takes, then NULL; or NULL */
  int64_t least, most;                 /* for an integer; a number must be positive if least is 1 */
} et_model_key;

/* NULL past the last key. */
ET_API const et_model_key *et_model_key_at(size_t index);

/* The static row of that name. The error names the nearest. */
ET_API et_status et_model_find_key(const et_model_key **key, const char *name, et_error *error);

#endif
