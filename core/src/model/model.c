#include "model/model.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "enctrack/limits.h"
#include "exact/convert.h"
#include "exact/matrix.h"
#include "exact/parse.h"
#include "model/poles.h"

et_status et_model_create(et_model **model, et_error *error) {
  *model = calloc(1, sizeof **model);
  return *model ? ET_OK : ET_OUT_OF_MEMORY(error);
}

void et_model_remove(et_model *model, et_setting id) {
  et_pool_clear(&model->values[id].pool);
  free(model->values[id].text);
  model->values[id] = (et_value){0};
}

void et_model_destroy(et_model *model) {
  for (int id = 0; model && id < ET_SETTING_COUNT; id++)
    et_model_remove(model, (et_setting)id);
  free(model);
}

et_status et_model_copy(et_model **model, const et_model *source, et_error *error) {
  ET_TRY(et_model_create(model, error));
  for (int id = 0; id < ET_SETTING_COUNT; id++) {
    const et_value *from = &source->values[id];
    et_value *to = &(*model)->values[id];
    *to = (et_value){.flat = from->flat, .choice = from->choice};
    to->matrix = from->matrix ? et_copy(&to->pool, from->matrix) : NULL;
    to->text = from->text ? strdup(from->text) : NULL;
    if (from->text && !to->text) {
      et_model_destroy(*model);
      *model = NULL;
      return ET_OUT_OF_MEMORY(error);
    }
  }
  return ET_OK;
}

static et_status check_number(const et_model_key *key, const fmpq *number, et_error *error) {
  if (key->type == ET_NUMBER_KEY) {
    if (fmpq_sgn(number) < key->least)
      return ET_FAIL(error, ET_BAD_VALUE, "%s is %s, but must be %s.", key->name,
                     et_show(number).text, key->least ? "positive" : "zero or positive");
    return ET_OK;
  }
  if (!fmpz_is_one(fmpq_denref(number)) || fmpq_cmp_si(number, key->least) < 0 ||
      fmpq_cmp_si(number, key->most) > 0)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "%s is %s, but must be a whole number from %ld up to the limit of %ld.",
                   key->name, et_show(number).text, (long)key->least, (long)key->most);
  return ET_OK;
}

static et_status check_numbers(const et_model_key *key, const et_qmat *value, bool is_list,
                               et_error *error) {
  if (!is_list && (value->r != 1 || value->c != 1))
    return ET_FAIL(error, ET_BAD_SIZE, "%s is %ld by %ld, but must be one number.", key->name,
                   value->r, value->c);
  for (slong i = 0; i < value->r * value->c; i++)
    ET_TRY(check_number(key, ET_AT(value, i / value->c, i % value->c), error));
  return ET_OK;
}

et_status et_model_store(et_model *model, et_setting id, const et_qmat *value, bool flat,
                         et_error *error) {
  const et_model_key *key = et_model_key_at(id);
  if (fmpq_mat_is_empty(value)) {
    et_model_remove(model, id);
    return ET_OK;
  }
  if (key->type == ET_CHOICE_KEY || key->type == ET_TEXT_KEY)
    return ET_FAIL(error, ET_BAD_VALUE, "%s takes text, not a number.", key->name);
  const bool is_complex = et_setting_takes_poles(id) && value->r > 1 && value->c == 2;
  if (key->type == ET_VECTOR_KEY && value->r != 1 && value->c != 1 && !is_complex)
    return ET_FAIL(error, ET_BAD_SIZE, "%s is %ld by %ld, but must be a vector.", key->name,
                   value->r, value->c);
  const bool is_list = id == ET_SETTING_ANTI_WINDUP && (value->r == 1 || value->c == 1);
  if (key->type != ET_VECTOR_KEY && key->type != ET_MATRIX_KEY)
    ET_TRY(check_numbers(key, value, is_list, error));
  et_value stored = {.flat = flat};
  if (is_complex && value->r <= ET_MAX_UNKNOWNS) {
    const et_status status = et_order_poles(&stored.pool, &value, value, error);
    if (status != ET_OK) {
      et_pool_clear(&stored.pool);
      et_locate_error(error, "%s", key->name);
      return status;
    }
  }
  stored.matrix =
      ((key->type == ET_VECTOR_KEY || is_list) && value->r == 1 ? et_transpose
                                                                : et_copy)(&stored.pool, value);
  et_model_remove(model, id);
  model->values[id] = stored;
  return ET_OK;
}

et_status et_model_store_number(et_model *model, et_setting id, const fmpq *value,
                                et_error *error) {
  et_pool pool = {0};
  const et_status status =
      et_model_store(model, id, et_scale(&pool, et_identity(&pool, 1), value), false, error);
  et_pool_clear(&pool);
  return status;
}

static const char *flag_name(size_t index) {
  static const char *const names[] = {"false", "true", "no", "yes", "0", "1"};
  return index < ET_COUNT(names) ? names[index] : NULL;
}

static et_status store_parsed(et_pool *pool, et_model *model, et_setting id, const char *text,
                              et_error *error) {
  const et_model_key *key = et_model_key_at(id);
  size_t choice = 0;
  if (key->type == ET_FLAG_KEY) {
    ET_TRY_AT(et_find_choice(&choice, flag_name, text, error), error, "%s", key->name);
    return et_model_store_number(model, id, et_fraction(pool, (slong)(choice % 2), 1), error);
  }
  const bool named = key->type == ET_CHOICE_KEY || (key->choice && isalpha((unsigned char)*text));
  if (!named && key->type != ET_TEXT_KEY) {
    et_qmat *value = NULL;
    if (et_setting_takes_poles(id))
      ET_TRY_AT(et_parse_poles(pool, &value, text, error), error, "%s", key->name);
    if (value && value->r == 1)
      return ET_FAIL(error, ET_BAD_VALUE, "%s has one complex pole, but they come in pairs.",
                     key->name);
    if (!value)
      ET_TRY_AT(et_parse_matrix(pool, &value, text, error), error, "%s", key->name);
    return et_model_store(model, id, value, false, error);
  }
  if (named) {
    ET_TRY_AT(et_find_choice(&choice, key->choice, text, error), error, "%s", key->name);
    text = key->choice(choice);
  }
  char *copy = strdup(text);
  if (!copy)
    return ET_OUT_OF_MEMORY(error);
  et_model_remove(model, id);
  model->values[id] = (et_value){.text = copy, .choice = choice};
  return ET_OK;
}

et_status et_model_store_text(et_model *model, et_setting id, const char *text, et_error *error) {
  if (!text) {
    et_model_remove(model, id);
    return ET_OK;
  }
  et_pool pool = {0};
  const et_status status = store_parsed(&pool, model, id, text, error);
  et_pool_clear(&pool);
  return status;
}

et_status et_model_set_text(et_model *model, const char *key, const char *text, et_error *error) {
  et_setting id = ET_SETTING_COUNT;
  ET_TRY(et_find_setting(&id, key, error));
  return et_model_store_text(model, id, text, error);
}

et_status et_model_set_matrix(et_model *model, const char *key, const et_matrix *value,
                              et_error *error) {
  et_setting id = ET_SETTING_COUNT;
  ET_TRY(et_find_setting(&id, key, error));
  et_pool pool = {0};
  const et_status status = et_model_store(
      model, id, value ? et_matrix_value(&pool, value) : et_zeros(&pool, 0, 0), false, error);
  et_pool_clear(&pool);
  return status;
}

bool et_setting_takes_poles(et_setting id) {
  return id == ET_SETTING_FEEDBACK_POLES || id == ET_SETTING_OBSERVER_POLES;
}

double et_model_get_number(const et_model *model, const char *key, double absent) {
  et_setting id = ET_SETTING_COUNT;
  const fmpq *number = et_find_setting(&id, key, NULL) == ET_OK ? et_model_number(model, id) : NULL;
  return number ? et_to_double(number) : absent;
}

et_status et_model_find_key(const et_model_key **key, const char *name, et_error *error) {
  et_setting id = ET_SETTING_COUNT;
  ET_TRY(et_find_setting(&id, name, error));
  *key = et_model_key_at(id);
  return ET_OK;
}

bool et_model_has_one_of(const et_model *model, const et_setting *ids) {
  while (*ids != ET_SETTING_COUNT && !et_model_has(model, *ids))
    ids++;
  return *ids != ET_SETTING_COUNT;
}

bool et_model_has_group(const et_model *model, const char *prefix) {
  for (et_setting id = 0; id < ET_SETTING_COUNT; id++) {
    if (et_model_has(model, id) && strncmp(et_setting_name(id), prefix, strlen(prefix)) == 0)
      return true;
  }
  return false;
}

bool et_model_has(const et_model *model, et_setting id) {
  return model->values[id].matrix || model->values[id].text;
}

const fmpq *et_model_number(const et_model *model, et_setting id) {
  return model->values[id].matrix ? ET_AT(model->values[id].matrix, 0, 0) : NULL;
}

slong et_model_integer(const et_model *model, et_setting id, slong absent) {
  if (model->values[id].text)
    return (slong)model->values[id].choice;
  return model->values[id].matrix ? fmpz_get_si(fmpq_numref(et_model_number(model, id))) : absent;
}
