/* The form and the arithmetic that suit a model. */
#include "design/form.h"
#include "exact/spectrum.h"

static const et_form *const forms[] = {[ET_STATE_SPACE] = &et_state_space_form,
                                       [ET_NILPOTENT] = &et_nilpotent_form,
                                       [ET_AUTOREGRESSIVE] = &et_autoregressive_form,
                                       [ET_FINITE_MEMORY] = &et_finite_memory_form};

#define ONE_ROW(constant, name) 0,
_Static_assert(ET_COUNT(forms) == sizeof(char[]){ET_FORMS(ONE_ROW)}, "each form needs its row");

/* Long fractions come from sampling, and leave the recursive forms no useful gamma. */
static bool describes_a_real_plant(et_pool *pool, const et_design *design) {
  enum { LONG_DENOMINATOR_BITS = 40 };
  static const et_setting settings_of_real_plants[] = {
      ET_SETTING_L_MIN,     ET_SETTING_TOLERANCE, ET_SETTING_U_MIN, ET_SETTING_U_MAX,
      ET_SETTING_SETPOINTS, ET_SETTING_IMPULSES,  ET_SETTING_RANGE, ET_SETTING_U0};
  static const et_setting flags_of_real_plants[] = {ET_SETTING_RESUME, ET_SETTING_CONTINUOUS,
                                                    ET_SETTING_INTERNAL_MODEL};
  const et_problem *p = &design->problem;
  bool real = p->controller.D || p->dead_time.D || fmpq_sgn(p->bounds.noise) ||
              fmpq_sgn(p->bounds.disturbance) || fmpq_sgn(p->bounds.jump);
  for (size_t i = 0; i < ET_COUNT(settings_of_real_plants); i++)
    real |= et_model_has(design->model, settings_of_real_plants[i]);
  for (size_t i = 0; i < ET_COUNT(flags_of_real_plants); i++)
    real |= et_model_integer(design->model, flags_of_real_plants[i], false) != 0;
  real |= ET_HAS_ANY(design->model, ET_SETTING_LQR_Q, ET_SETTING_LQR_R, ET_SETTING_KALMAN_Q,
                     ET_SETTING_KALMAN_R) ||
          et_outage_of(design->model) > 0 ||
          et_cipher_of(design->model).cipher->chooses_finite_memory;
  const et_qmat *const matrices[] = {p->A, p->B, p->C, p->D, p->S};
  for (size_t i = 0; i < ET_COUNT(matrices); i++)
    real |= fmpz_bits(fmpq_denref(et_content(pool, matrices[i]))) > LONG_DENOMINATOR_BITS;
  return real;
}

et_status et_choose_approach(et_approach *approach, const et_stage *stage) {
  const et_design *design = stage->design;
  const et_model *model = design->model;
  const slong named = et_model_integer(model, ET_SETTING_FORM, -1);
  const bool real = named >= 0 ? forms[named]->family->usual_arithmetic == ET_DOUBLE
                               : describes_a_real_plant(stage->pool, design);
  const bool minimal =
      et_model_integer(model, ET_SETTING_POLYNOMIAL, ET_CHARACTERISTIC) == ET_MINIMAL;
  approach->exact =
      et_model_integer(model, ET_SETTING_ARITHMETIC, real ? ET_DOUBLE : ET_EXACT) == ET_EXACT;
  const et_form_id suitable = approach->exact && !real ? ET_STATE_SPACE : ET_FINITE_MEMORY;
  approach->form_id = named >= 0 ? (et_form_id)named : suitable;
  approach->form = forms[approach->form_id];
  approach->polynomial = (minimal ? et_minimal_polynomial
                                  : et_characteristic_polynomial)(stage->pool, design->problem.S);
  if (design->problem.controller.D && et_model_integer(model, ET_SETTING_INTERNAL_MODEL, false))
    return ET_FAIL(stage->error, ET_BAD_VALUE,
                   "internal_model is for a designed controller, but the model has its own.");
  const et_form_family *family = approach->form->family;
  return family->check ? family->check(design, et_form_name(approach->form_id), stage->error)
                       : ET_OK;
}
