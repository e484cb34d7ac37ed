/* A model file that also fixes what the design chose. */
#include "design/design.h"

static et_status fix_choices(et_model *model, const et_design *design, et_error *error) {
  static const et_setting replaced_by_gains[] = {
      ET_SETTING_OBSERVER_POLES, ET_SETTING_KALMAN_Q, ET_SETTING_KALMAN_R,
      ET_SETTING_FEEDBACK_POLES, ET_SETTING_LQR_Q,    ET_SETTING_LQR_R};
  const bool whole_gain =
      design->gains.feedback && !design->gains.internal_model; /* which K cannot hold */
  for (size_t i = 0; i < ET_COUNT(replaced_by_gains) / (design->gains.internal_model ? 2 : 1); i++)
    et_model_remove(model, replaced_by_gains[i]);
  if (whole_gain)
    ET_TRY(et_model_store(model, ET_SETTING_K, design->gains.feedback, false, error));
  if (design->gains.observer)
    ET_TRY(et_model_store(model, ET_SETTING_L, design->gains.observer, false, error));
  ET_TRY(
      et_model_store_text(model, ET_SETTING_FORM, et_form_name(design->approach.form_id), error));
  ET_TRY(
      et_model_store_text(model, ET_SETTING_RESTORE, et_rule_name(design->integer.restore), error));
  ET_TRY(
      et_model_store_text(model, ET_SETTING_CIPHER, design->law->plan->needs.cipher->name, error));
  ET_TRY(et_model_store_text(model, ET_SETTING_ARITHMETIC,
                             et_arithmetic_name(design->approach.exact ? ET_EXACT : ET_DOUBLE),
                             error));
  ET_TRY(et_model_store_number(model, ET_SETTING_GAMMA, design->integer.gamma, error));
  ET_TRY(et_model_store_number(model, ET_SETTING_SCALE, design->integer.scale, error));
  ET_TRY(et_model_store_number(model, ET_SETTING_L0, design->integer.first_zoom, error));
  if (design->integer.last_zoom)
    ET_TRY(et_model_store_number(model, ET_SETTING_L_MIN, design->integer.last_zoom, error));
  if (design->law->plan->needs.modulus_bits == 0)
    return ET_OK;
  char bits[ET_DOUBLE_TEXT_SIZE];
  et_format(bits, sizeof bits, "%ld", design->modulus.bits);
  return et_model_store_text(model, ET_SETTING_MODULUS_BITS, bits, error);
}

et_status et_design_json(const et_design *design, char **json, et_error *error) {
  et_model *model = NULL;
  *json = NULL;
  ET_TRY(et_model_copy(&model, design->model, error));
  et_status status = fix_choices(model, design, error);
  if (status == ET_OK)
    status = et_model_json(model, json, error);
  et_model_destroy(model);
  return status;
}
