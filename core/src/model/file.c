/* The model file. */
#include <string.h>

#include "enctrack/limits.h"
#include "exact/convert.h"
#include "model/json_matrix.h"
#include "model/model.h"
#include "model/poles.h"
#include "support/read.h"

/* Reading the entries is what takes the time, so a shape that the key can never have goes first. */
static et_status check_shape_for_key(et_setting id, const json_t *json, et_error *error) {
  const size_t rows = json_array_size(json);
  const size_t columns = json_array_size(json_array_get(json, 0));
  if (id == ET_SETTING_SETPOINTS || id == ET_SETTING_IMPULSES || id == ET_SETTING_NETWORK_OUTAGES ||
      columns == 0 || (et_model_key_at(id)->type == ET_VECTOR_KEY && ET_MIN(rows, columns) == 1) ||
      (rows <= ET_MAX_UNKNOWNS / 4 && columns <= ET_MAX_UNKNOWNS / 4))
    return ET_OK;
  return ET_FAIL(error, ET_TOO_LARGE,
                 "%s is %zu by %zu, past the limit of %d states, inputs or outputs.",
                 et_setting_name(id), rows, columns, ET_MAX_DIMENSION);
}

static et_status read_numbers(et_pool *pool, et_model *model, et_setting id, const json_t *json,
                              et_error *error) {
  et_qmat *matrix = NULL;
  bool flat = false;
  ET_TRY(check_shape_for_key(id, json, error));
  if (et_setting_takes_poles(id))
    ET_TRY_AT(et_json_poles(pool, &matrix, json, error), error, "%s", et_setting_name(id));
  if (matrix && matrix->r == 1)
    return et_model_store_text(model, id, json_string_value(json_array_get(json, 0)), error);
  if (!matrix)
    ET_TRY(et_json_matrix(pool, &matrix, &flat, json, et_setting_name(id), error));
  return et_model_store(model, id, matrix, flat, error);
}

static et_status read_value(et_model *model, const char *name, const json_t *json,
                            et_error *error) {
  et_setting id = ET_SETTING_COUNT;
  ET_TRY(et_find_setting(&id, name, error));
  if (et_model_has(model, id))
    return ET_FAIL(error, ET_BAD_SYNTAX, "%s is given twice.", name);
  if (json_is_null(json))
    return ET_OK;
  if (json_is_string(json))
    return et_model_store_text(model, id, json_string_value(json), error);
  if (json_is_boolean(json) && et_model_key_at(id)->type == ET_FLAG_KEY)
    return et_model_store_text(model, id, json_is_true(json) ? "true" : "false", error);
  et_pool pool = {0};
  const et_status status = read_numbers(&pool, model, id, json, error);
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
  if ((key->type == ET_MATRIX_KEY && !value->flat) ||
      (key->type == ET_VECTOR_KEY && matrix->c > 1)) {
    et_print_json_rows(text, matrix);
    return;
  }
  if (key->type == ET_FLAG_KEY) {
    et_text_print(text, "%s", fmpq_mat_is_zero(matrix) ? "false" : "true");
    return;
  }
  const bool list = key->type == ET_MATRIX_KEY || key->type == ET_VECTOR_KEY || matrix->r > 1;
  const char *quote = key->type == ET_INTEGER_KEY ? "" : "\"";
  et_text_print(text, "%s", list ? "[" : "");
  for (slong i = 0; i < matrix->r * matrix->c; i++) {
    et_text_print(text, "%s%s", i ? ", " : "", quote);
    et_print_fraction(text, ET_AT(matrix, i / matrix->c, i % matrix->c));
    et_text_print(text, "%s", quote);
  }
  et_text_print(text, "%s", list ? "]" : "");
}

/* A model that uses nothing new is written so that an earlier release can read it. */
static int version_of(const et_model *model) {
  int version = et_cipher_at((size_t)et_model_integer(model, ET_SETTING_CIPHER, 0))->format_version;
  for (et_setting id = 0; id < ET_SETTING_COUNT; id++) {
    if (!et_model_has(model, id))
      continue;
    const bool complex_poles = et_setting_takes_poles(id) && model->values[id].matrix->c > 1;
    const bool several_times =
        id == ET_SETTING_ANTI_WINDUP && model->values[id].matrix && model->values[id].matrix->r > 1;
    version =
        ET_MAX(version, ET_MAX(complex_poles ? 2 : et_setting_version(id), several_times ? 3 : 1));
  }
  return version;
}

/* Prints the key, or the nested object that it opens, with all its members wherever they are in the
 * table. */
static void print_member(et_text *text, bool printed[ET_SETTING_COUNT], const et_model *model,
                         et_setting first) {
  const char *name = et_setting_name(first);
  const size_t length = strcspn(name, ".");
  et_text_print(text, ",\n  \"%.*s\": ", (int)length, name);
  if (!name[length]) {
    print_value(text, et_model_key_at(first), &model->values[first]);
    return;
  }
  for (et_setting id = first; id < ET_SETTING_COUNT; id++) {
    if (!et_model_has(model, id) || strncmp(et_setting_name(id), name, length + 1) != 0)
      continue;
    et_text_print(text, "%s\"%s\": ", id == first ? "{" : ", ", et_setting_name(id) + length + 1);
    print_value(text, et_model_key_at(id), &model->values[id]);
    printed[id] = true;
  }
  et_text_print(text, "}");
}

et_status et_model_json(const et_model *model, char **json, et_error *error) {
  et_text text = {0};
  bool printed[ET_SETTING_COUNT] = {[ET_SETTING_VERSION] = true};
  et_text_print(&text, "{\n  \"version\": %d", version_of(model));
  for (et_setting id = 0; id < ET_SETTING_COUNT; id++) {
    if (et_model_has(model, id) && !printed[id])
      print_member(&text, printed, model, id);
  }
  et_text_print(&text, "\n}\n");
  return et_text_deliver(&text, json, error);
}
