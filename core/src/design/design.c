#include "design/design.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cipher/key/key.h"
#include "exact/convert.h"
#include "exact/spectrum.h"
#include "exact/watch.h"
#include "frame/frame.h"

static const et_form *const forms[] = {&et_state_space_form, &et_nilpotent_form,
                                       &et_autoregressive_form, &et_finite_memory_form};

void et_warn(et_design *design, const char *format, ...) {
  char message[ET_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  et_vformat(message, sizeof message, format, arguments);
  va_end(arguments);
  if (design->warning_count < ET_MOST_WARNINGS)
    design->warnings[design->warning_count++] = strdup(message);
}

void et_report_matrix(et_design *design, const char *name, const char *label,
                      const et_qmat *matrix) {
  if (design->reported_count < ET_MOST_REPORTED && !fmpq_mat_is_empty(matrix))
    design->reported[design->reported_count++] = (et_named_matrix){name, label, matrix};
}

/* Long fractions come from sampling, and leave the recursive forms no useful gamma. */
static bool describes_a_real_plant(et_design *design) {
  enum { LONG_DENOMINATOR_BITS = 40 };
  static const et_setting settings_of_real_plants[] = {
      ET_SETTING_L_MIN,     ET_SETTING_TOLERANCE, ET_SETTING_U_MIN, ET_SETTING_U_MAX,
      ET_SETTING_SETPOINTS, ET_SETTING_IMPULSES,  ET_SETTING_RANGE, ET_SETTING_U0};
  static const et_setting flags_of_real_plants[] = {ET_SETTING_CONTINUOUS,
                                                    ET_SETTING_INTERNAL_MODEL};
  const et_problem *p = &design->problem;
  bool real = p->controller.D || fmpq_sgn(p->bounds.noise) || fmpq_sgn(p->bounds.disturbance) ||
              fmpq_sgn(p->bounds.jump);
  for (size_t i = 0; i < ET_COUNT(settings_of_real_plants); i++)
    real |= et_model_has(design->model, settings_of_real_plants[i]);
  for (size_t i = 0; i < ET_COUNT(flags_of_real_plants); i++)
    real |= et_model_integer(design->model, flags_of_real_plants[i], false) != 0;
  real |= et_model_has_any(design->model, ET_SETTING_LQR_Q, ET_SETTING_KALMAN_R) ||
          et_outage_of(design->model) > 0 || et_cipher_of(design->model).cipher->hides_taps;
  const et_qmat *const matrices[] = {p->A, p->B, p->C, p->D, p->S};
  for (size_t i = 0; i < ET_COUNT(matrices); i++)
    real |= fmpz_bits(fmpq_denref(et_content(&design->pool, matrices[i]))) > LONG_DENOMINATOR_BITS;
  return real;
}

static void choose_form(et_design *design) {
  const et_model *model = design->model;
  const slong form = et_model_integer(model, ET_SETTING_FORM, -1);
  const bool real = form >= 0 ? !forms[form]->recursive : describes_a_real_plant(design);
  design->exact =
      et_model_integer(model, ET_SETTING_ARITHMETIC, real ? ET_DOUBLE : ET_EXACT) == ET_EXACT;
  const et_form *suitable = design->exact && !real ? &et_state_space_form : &et_finite_memory_form;
  design->form = form >= 0 ? forms[form] : suitable;
}

static et_status check_form(const et_design *design, et_error *error) {
  const et_problem *p = &design->problem;
  const et_model *model = design->model;
  const bool internal_model = et_model_integer(model, ET_SETTING_INTERNAL_MODEL, false);
  const bool networked = et_model_has_any(model, ET_SETTING_NETWORK_LOSS, ET_SETTING_NETWORK_DELAY);
  if (p->controller.D && internal_model)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "internal_model is for a designed controller, but the model has its own.");
  if (!design->form->recursive)
    return ET_OK;
  if (p->controller.D || p->u_min || p->u_max)
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "The %s form takes neither a controller of your own nor input limits. Use the "
                   "finite-memory form.",
                   design->form->name);
  if (p->range || p->u0 || internal_model)
    return ET_FAIL(
        error, ET_UNSUPPORTED,
        "The %s form takes none of range, u0 and internal_model. Use the finite-memory form.",
        design->form->name);
  if (networked || et_model_integer(model, ET_SETTING_MAX_OUTAGE, 0) > 0)
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "The %s form cannot bear a late input, so it takes neither max_outage nor a "
                   "network. Use the finite-memory form.",
                   design->form->name);
  return ET_OK;
}

static et_status understand_model(et_design *design, et_error *error) {
  const et_model *model = design->model;
  ET_TRY(et_read_problem(&design->problem, &design->pool, model, error));
  choose_form(design);
  const bool minimal =
      et_model_integer(model, ET_SETTING_POLYNOMIAL, ET_CHARACTERISTIC) == ET_MINIMAL;
  design->polynomial = (minimal ? et_minimal_polynomial
                                : et_characteristic_polynomial)(&design->pool, design->problem.S);
  ET_TRY(check_form(design, error));
  if (!design->problem.controller.D)
    ET_TRY(et_find_gains(&design->gains, &design->pool, &design->problem, model,
                         design->form->recursive, error));
  return design->form->prepare ? design->form->prepare(design, error) : ET_OK;
}

static void borrow(et_design *design, const et_design *parent) {
  design->parent = et_design_retain(parent);
  design->problem = parent->problem;
  design->gains = parent->gains;
  design->polynomial = parent->polynomial;
  design->form = parent->form;
  design->exact = parent->exact;
  design->ideal = parent->ideal;
  design->taps = parent->taps;
  design->response = parent->response;
  design->crowded_windup = parent->crowded_windup;
  design->wide = design->problem.range || design->gains.internal_model;
}

static void warn_of_model(et_design *design) {
  const et_problem *p = &design->problem;
  const et_model *model = design->model;
  if (fmpq_cmp(et_norm(&design->pool, p->x0), p->bounds.x0) > 0 ||
      fmpq_cmp(et_norm(&design->pool, p->v0), p->bounds.v0) > 0)
    et_warn(design, "x0 or v0 lies outside bounds.x0 or bounds.v0, by which q is chosen.");
  if (p->controller.D && (p->K || p->L))
    et_warn(design, "K and L are not used, since the model has its own controller.");
  if (p->controller.D && p->controller.A->r > 0 &&
      et_model_integer(model, ET_SETTING_CONTINUOUS, false) &&
      !et_model_has(model, ET_SETTING_CONTROLLER_CONTINUOUS))
    et_warn(design, "continuous samples the plant and S, so the controller is taken as discrete. "
                    "Set controller.continuous to say which it is.");
  if (design->law->attack != ET_NO_ATTACK)
    et_warn(design, "The simulated cloud cheats from step %lu on%s.",
            (unsigned long)design->law->attack_step,
            design->law->verify ? "" : ", and without verify nothing checks it");
}

static et_status prepare(et_design *design, const et_model *model, const et_design *parent,
                         et_error *error) {
  ET_TRY(et_model_copy(&design->model, model, error));
  if (!parent)
    return understand_model(design, error);
  borrow(design, parent);
  return ET_OK;
}

et_status et_set_law(et_design *design, const et_qmat *output, const et_qmat *update,
                     const et_qmat *residual, et_error *error) {
  et_law *law = design->law;
  if (!et_to_mpq_matrix(&law->output, output) || !et_to_mpq_matrix(&law->update, update) ||
      !et_to_mpq_matrix(&law->residual, residual ? residual : et_identity(&design->pool, 1)))
    return ET_OUT_OF_MEMORY(error);
  et_law_count_states(law);
  return ET_OK;
}

void et_set_zoom(et_design *design, bool by_halving, slong floor) {
  mpq_t gamma;
  mpq_init(gamma);
  fmpq_get_mpq(gamma, design->gamma);
  et_zoom_set(&design->law->zoom, gamma, by_halving, floor);
  mpq_clear(gamma);
}

/* Of what the blocks at the plant take from the design, so that the id tells such designs apart. */
static et_status digest_parties(et_design *design, et_error *error) {
  const et_problem *p = &design->problem;
  const et_qmat *const parts[] = {p->S, design->predictor, design->recursion,
                                  et_filled(&design->pool, 1, design->unit),
                                  et_filled(&design->pool, 1, design->first_zoom)};
  et_mpq_matrix tables[ET_COUNT(parts)] = {{0}};
  bool converted = true;
  for (size_t i = p->range ? 1 : 0; i < ET_COUNT(parts); i++) /* with range, S is only simulated */
    converted &= et_to_mpq_matrix(&tables[i], parts[i]);
  et_digest(design->law->parties_digest, tables, ET_COUNT(tables));
  for (size_t i = 0; i < ET_COUNT(parts); i++)
    et_mpq_matrix_clear(&tables[i]);
  return converted ? ET_OK : ET_OUT_OF_MEMORY(error);
}

static et_status build(et_design *design, et_error *error) {
  const et_model *model = design->model;
  const et_problem *p = &design->problem;
  ET_TRY(et_law_allocate(&design->law, error));
  design->law->outputs = (size_t)p->outputs;
  design->law->signals = (size_t)p->sent->r;
  design->law->inputs = (size_t)p->inputs;
  design->law->outage = design->form->recursive ? 0 : et_outage_of(model);
  design->law->verify = et_model_integer(model, ET_SETTING_VERIFY, false);
  design->law->attack = (et_attack)et_model_integer(model, ET_SETTING_ATTACK, ET_NO_ATTACK);
  design->law->attack_step = (uint64_t)et_model_integer(model, ET_SETTING_ATTACK_STEP, 0);
  design->gamma = et_model_number(model, ET_SETTING_GAMMA);
  design->scale = et_model_number(model, ET_SETTING_SCALE);
  design->first_zoom = et_model_has(model, ET_SETTING_L0) ? et_model_number(model, ET_SETTING_L0)
                                                          : et_fraction(&design->pool, 1, 1);
  design->error_floor = design->error_per_reference = design->gain_error = NAN;
  warn_of_model(design);
  ET_TRY(design->form->build(design, error));
  ET_TRY(digest_parties(design, error));
  return et_choose_modulus(design, error);
}

static et_status create(et_design **design, const et_model *model, const et_design *parent,
                        bool whole, et_error *error) {
  *design = calloc(1, sizeof **design);
  if (!*design)
    return ET_OUT_OF_MEMORY(error);
  atomic_init(&(*design)->owners, 1);
  et_status status = prepare(*design, model, parent, error);
  if (status == ET_OK && whole)
    status = build(*design, error);
  if (et_must_stop())
    status = ET_FAIL(error, ET_INTERRUPTED, "The design was interrupted.");
  if (status != ET_OK) {
    et_design_release(*design);
    *design = NULL;
  }
  return status;
}

et_status et_design_create(et_design **design, const et_model *model, et_error *error) {
  return create(design, model, NULL, true, error);
}

et_status et_design_create_like(et_design **design, const et_model *model, const et_design *parent,
                                et_error *error) {
  return create(design, model, parent, true, error);
}

et_status et_design_create_base(et_design **base, const et_model *model, et_error *error) {
  return create(base, model, NULL, false, error);
}

const et_design *et_design_retain(const et_design *design) {
  atomic_fetch_add(&((et_design *)design)->owners, 1);
  return design;
}

void et_design_release(const et_design *design) {
  for (et_design *owned = (et_design *)design; owned && atomic_fetch_sub(&owned->owners, 1) == 1;) {
    et_design *parent = (et_design *)owned->parent;
    for (size_t i = 0; i < owned->warning_count; i++)
      free(owned->warnings[i]);
    et_analysis_release(owned->analysis);
    et_analysis_release(owned->simulated);
    et_frequency_response_destroy(parent ? NULL : owned->response);
    et_law_release(owned->law);
    et_model_destroy(owned->model);
    et_pool_clear(&owned->pool);
    free(owned);
    owned = parent;
  }
}

void et_design_destroy(et_design *design) { et_design_release(design); }
const et_law *et_design_law(const et_design *design) { return design->law; }

const char *et_design_warning(const et_design *design, size_t index) {
  return index < design->warning_count ? design->warnings[index] : NULL;
}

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
  ET_TRY(et_model_store_text(model, ET_SETTING_FORM, design->form->name, error));
  ET_TRY(et_model_store_text(model, ET_SETTING_RESTORE, design->rule->name, error));
  ET_TRY(
      et_model_store_text(model, ET_SETTING_CIPHER, design->law->plan.needs.cipher->name, error));
  ET_TRY(et_model_store_text(model, ET_SETTING_ARITHMETIC,
                             et_arithmetic_name(design->exact ? ET_EXACT : ET_DOUBLE), error));
  ET_TRY(et_model_store_number(model, ET_SETTING_GAMMA, design->gamma, error));
  ET_TRY(et_model_store_number(model, ET_SETTING_SCALE, design->scale, error));
  ET_TRY(et_model_store_number(model, ET_SETTING_L0, design->first_zoom, error));
  if (design->last_zoom)
    ET_TRY(et_model_store_number(model, ET_SETTING_L_MIN, design->last_zoom, error));
  if (design->law->plan.needs.modulus_bits == 0)
    return ET_OK;
  char bits[ET_DOUBLE_TEXT_SIZE];
  et_format(bits, sizeof bits, "%ld", design->modulus_bits);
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

et_status et_keys_generate(et_key *keys[ET_ROLE_COUNT], const et_design *design, et_error *error) {
  return et_keys_for_law(keys, design->law, NULL, error);
}

et_sizes et_design_sizes(const et_design *design) {
  et_sizes sizes = et_law_sizes(design->law);
  sizes.states = (size_t)design->problem.states;
  sizes.references = (size_t)design->problem.references;
  return sizes;
}

et_traits et_design_traits(const et_design *design) {
  const et_model *model = design->model;
  const et_problem *p = &design->problem;
  return (et_traits){.sample_time = et_model_get_number(model, "Ts", 0),
                     .max_outage = design->law->outage,
                     .exact = design->exact,
                     .has_range = p->range,
                     .has_plant = p->states > 0,
                     .has_feedthrough = !fmpq_mat_is_zero(p->plant.D),
                     .has_plain_loop = p->states > 0 && !design->form->recursive,
                     .reports_status = p->range || et_model_has_any(model, ET_SETTING_MAX_OUTAGE,
                                                                    ET_SETTING_ATTACK)};
}
