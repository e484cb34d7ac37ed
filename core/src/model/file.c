/* The model file. */
#include <string.h>

#include "exact/convert.h"
#include "model/json_matrix.h"
#include "model/model.h"
#include "support/read.h"

static et_status read_value(et_model *model, const char *name, const json_t *json,
                            et_error *error) {
  et_key_id id = ET_KEY_COUNT;
  ET_TRY(et_find_key(&id, name, error));
  if (et_model_has(model, id))
    return ET_FAIL(error, ET_BAD_SYNTAX, "%s is given twice.", name);
  if (json_is_null(json))
    return ET_OK;
  if (json_is_string(json))
    return et_model_store_text(model, id, json_string_value(json), error);
  if (json_is_boolean(json) && et_model_key_at(id)->type == ET_FLAG_KEY)
    return et_model_store_text(model, id, json_is_true(json) ? "true" : "false", error);
  et_pool pool = {0};
  et_qmat *matrix = NULL;
  bool flat = false;
  et_status status = et_json_matrix(&pool, &matrix, &flat, json, name, error);
  if (status == ET_OK)
    status = et_model_store(model, id, matrix, flat, error);
  et_pool_clear(&pool);
  return status;
}

static et_status read_members(et_model *model, json_t *object, et_error *error) {
  if (json_object_get(object, "format") || json_object_get(object, "kty"))
    return ET_FAIL(error, ET_BAD_VALUE, "This is a key or an exported controller, not a model.");
  /* A later version is named as the cause before any of its new keys is. */
  if (json_integer_value(json_object_get(object, "version")) > ET_MODEL_VERSION)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "The model's format version is later than %d, the last that this release reads.",
                   ET_MODEL_VERSION);
  const char *name = NULL;
  json_t *value = NULL;
  json_object_foreach(object, name, value) {
    if (!json_is_object(value)) {
      ET_TRY(read_value(model, name, value, error));
      continue;
    }
    const char *inner_name = NULL;
    json_t *inner = NULL;
    json_object_foreach(value, inner_name, inner) {
      char path[128];
      et_format(path, sizeof path, "%s.%s", name, inner_name);
      ET_TRY(read_value(model, path, inner, error));
    }
  }
  return ET_OK;
}

et_status et_model_parse(et_model **model, const char *json, size_t size, et_error *error) {
  json_t *object = NULL;
  *model = NULL;
  ET_TRY(et_json_parse(&object, json, size, error));
  et_status status = et_model_create(model, error);
  if (status == ET_OK)
    status = read_members(*model, object, error);
  json_decref(object);
  if (status != ET_OK) {
    et_model_destroy(*model);
    *model = NULL;
  }
  return status;
}

et_status et_model_load(et_model **model, const char *path, et_error *error) {
  et_text content = {0};
  *model = NULL;
  et_status status = et_read_file(&content, path, error);
  if (status == ET_OK) {
    status = et_model_parse(model, content.data, content.length, error);
    if (status != ET_OK)
      et_locate_error(error, "%s", path);
  }
  et_text_clear(&content);
  return status;
}

static void print_value(et_text *text, const et_model_key *key, const et_value *value) {
  if (value->text) {
    et_text_quote(text, value->text);
    return;
  }
  const et_qmat *matrix = value->matrix;
  if (key->type == ET_MATRIX_KEY && !value->flat) {
    et_print_json_rows(text, matrix);
    return;
  }
  if (key->type == ET_FLAG_KEY) {
    et_text_print(text, "%s", fmpq_mat_is_zero(matrix) ? "false" : "true");
    return;
  }
  const bool list = key->type == ET_MATRIX_KEY || key->type == ET_VECTOR_KEY;
  const char *quote = key->type == ET_INTEGER_KEY ? "" : "\"";
  et_text_print(text, "%s", list ? "[" : "");
  for (slong i = 0; i < matrix->r * matrix->c; i++) {
    et_text_print(text, "%s%s", i ? ", " : "", quote);
    et_print_fraction(text, ET_AT(matrix, i / matrix->c, i % matrix->c));
    et_text_print(text, "%s", quote);
  }
  et_text_print(text, "%s", list ? "]" : "");
}

et_status et_model_json(const et_model *model, char **json, et_error *error) {
  et_text text = {0};
  const char *group = NULL; /* a key of the nested object that is open */
  et_text_print(&text, "{\n  \"version\": %d", ET_MODEL_VERSION);
  for (int id = ET_KEY_VERSION + 1; id < ET_KEY_COUNT; id++) {
    if (!et_model_has(model, (et_key_id)id))
      continue;
    const et_model_key *key = et_model_key_at((size_t)id);
    const char *dot = strchr(key->name, '.');
    if (!dot)
      et_text_print(&text, ",\n  \"%s\": ", key->name);
    else if (group && strncmp(group, key->name, (size_t)(dot - key->name) + 1) == 0)
      et_text_print(&text, ", \"%s\": ", dot + 1);
    else
      et_text_print(&text, "%s,\n  \"%.*s\": {\"%s\": ", group ? "}" : "", (int)(dot - key->name),
                    key->name, dot + 1);
    group = dot ? key->name : NULL;
    print_value(&text, key, &model->values[id]);
  }
  et_text_print(&text, "%s\n}\n", group ? "}" : "");
  return et_text_deliver(&text, json, error);
}
