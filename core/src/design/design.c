#include "design/design.h"

#include <stdlib.h>
#include <string.h>

#include "cipher/key.h"
#include "design/loop_analysis.h"
#include "exact/convert.h"
#include "exact/spectrum.h"

static const et_form *const forms[] = {&et_state_space_form, &et_nilpotent_form,
                                       &et_autoregressive_form, &et_finite_memory_form};

const char *et_form_name(size_t index) {
  return index < ET_COUNT(forms) ? forms[index]->name : NULL;
}

void et_warn(et_design *design, const char *format, ...) {
  char message[ET_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  et_vformat(message, sizeof message, format, arguments);
  va_end(arguments);
  if (design->warning_count < ET_MOST_WARNINGS)
    design->warnings[design->warning_count++] = strdup(message);
}

void et_add_exhibit(et_design *design, const char *name, const char *label, const et_qmat *matrix) {
  if (design->exhibit_count < ET_MOST_EXHIBITS && !fmpq_mat_is_empty(matrix))
    design->exhibits[design->exhibit_count++] = (et_exhibit){name, label, matrix};
}

/* Long fractions come from sampling, and leave the recursive forms no useful gamma. */
static bool describes_a_real_plant(et_design *design) {
  enum { LONG_DENOMINATOR_BITS = 40 };
  static const et_key_id telling[] = {ET_KEY_L_MIN, ET_KEY_TOLERANCE, ET_KEY_U_MIN,
                                      ET_KEY_U_MAX, ET_KEY_SETPOINTS, ET_KEY_IMPULSES};
  const et_problem *p = &design->problem;
  bool real = p->controller.D || fmpq_sgn(p->bounds.noise) || fmpq_sgn(p->bounds.disturbance) ||
              fmpq_sgn(p->bounds.jump);
  for (size_t i = 0; i < ET_COUNT(telling); i++)
    real |= et_model_has(design->model, telling[i]);
  const et_qmat *const matrices[] = {p->A, p->B, p->C, p->S};
  for (size_t i = 0; i < ET_COUNT(matrices); i++)
    real |= fmpz_bits(fmpq_denref(et_content(&design->pool, matrices[i]))) > LONG_DENOMINATOR_BITS;
  return real;
}

static void choose_form(et_design *design) {
  const et_model *model = design->model;
  const slong form = et_model_integer(model, ET_KEY_FORM, -1);
  const bool real = form >= 0 ? !forms[form]->recursive : describes_a_real_plant(design);
  design->exact =
      et_model_integer(model, ET_KEY_ARITHMETIC, real ? ET_DOUBLE : ET_EXACT) == ET_EXACT;
  const et_form *suitable = design->exact && !real ? &et_state_space_form : &et_finite_memory_form;
  design->form = form >= 0 ? forms[form] : suitable;
}

static et_status understand_model(et_design *design, et_error *error) {
  const et_model *model = design->model;
  ET_TRY(et_read_problem(&design->problem, &design->pool, model, error));
  choose_form(design);
  const bool minimal = et_model_integer(model, ET_KEY_POLYNOMIAL, ET_CHARACTERISTIC) == ET_MINIMAL;
  design->polynomial = (minimal ? et_minimal_polynomial
                                : et_characteristic_polynomial)(&design->pool, design->problem.S);
  const bool own_controller = design->problem.controller.D;
  if (design->form->recursive && (own_controller || design->problem.u_min || design->problem.u_max))
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "The %s form takes neither a controller of your own nor input limits. Use the "
                   "finite-memory form.",
                   design->form->name);
  return own_controller ? ET_OK
                        : et_find_gains(&design->gains, &design->pool, &design->problem, model,
                                        design->form->recursive, error);
}

static void borrow(et_design *design, const et_design *donor) {
  design->donor = et_design_retain(donor);
  design->problem = donor->problem;
  design->gains = donor->gains;
  design->polynomial = donor->polynomial;
  design->form = donor->form;
  design->exact = donor->exact;
}

static void warn_of_model(et_design *design) {
  const et_problem *p = &design->problem;
  if (fmpq_cmp(et_norm(&design->pool, p->x0), p->bounds.x0) > 0 ||
      fmpq_cmp(et_norm(&design->pool, p->v0), p->bounds.v0) > 0)
    et_warn(design, "x0 or v0 lies outside bounds.x0 or bounds.v0, so the certificate does not "
                    "cover a simulation from there.");
  if (p->controller.D && (p->K || p->L))
    et_warn(design, "K and L are not used, since the model has its own controller.");
}

static et_status lay_groundwork(et_design *design, const et_model *model, const et_design *donor,
                                et_error *error) {
  ET_TRY(et_model_copy(&design->model, model, error));
  if (!donor)
    return understand_model(design, error);
  borrow(design, donor);
  return ET_OK;
}

static et_status build(et_design *design, et_error *error) {
  const et_model *model = design->model;
  ET_TRY(et_law_allocate(&design->law, error));
  const et_problem *p = &design->problem;
  design->law->outputs = p->outputs;
  design->law->signals = p->outputs + p->references;
  design->law->inputs = p->inputs;
  design->gamma = et_model_number(design->model, ET_KEY_GAMMA);
  design->scale = et_model_number(design->model, ET_KEY_SCALE);
  design->first_zoom = et_model_has(model, ET_KEY_L0) ? et_model_number(design->model, ET_KEY_L0)
                                                      : et_fraction(&design->pool, 1, 1);
  design->windup = et_zeros(&design->pool, p->inputs, 0);
  warn_of_model(design);
  ET_TRY(design->form->build(design, error));
  const et_qmat *one = et_identity(&design->pool, 1);
  const et_qmat *const parties[] = {p->S, design->predictor, design->recursion,
                                    et_scale(&design->pool, one, design->unit),
                                    et_scale(&design->pool, one, design->first_zoom)};
  et_digest(design->law->parties_digest, parties, ET_COUNT(parties));
  return et_choose_modulus(design, error);
}

static et_status create(et_design **design, const et_model *model, const et_design *donor,
                        bool whole, et_error *error) {
  *design = calloc(1, sizeof **design);
  if (!*design)
    return ET_OUT_OF_MEMORY(error);
  atomic_init(&(*design)->references, 1);
  et_status status = lay_groundwork(*design, model, donor, error);
  if (status == ET_OK && whole)
    status = build(*design, error);
  if (status != ET_OK) {
    et_design_release(*design);
    *design = NULL;
  }
  return status;
}

et_status et_design_create(et_design **design, const et_model *model, et_error *error) {
  return create(design, model, NULL, true, error);
}

et_status et_design_create_like(et_design **design, const et_model *model, const et_design *donor,
                                et_error *error) {
  return create(design, model, donor, true, error);
}

et_status et_design_groundwork(et_design **groundwork, const et_model *model, et_error *error) {
  return create(groundwork, model, NULL, false, error);
}

const et_design *et_design_retain(const et_design *design) {
  atomic_fetch_add(&((et_design *)design)->references, 1);
  return design;
}

void et_design_release(const et_design *design) {
  for (et_design *owned = (et_design *)design;
       owned && atomic_fetch_sub(&owned->references, 1) == 1;) {
    et_design *donor = (et_design *)owned->donor;
    for (size_t i = 0; i < owned->warning_count; i++)
      free(owned->warnings[i]);
    et_analysis_release(owned->analysis);
    et_law_release(owned->law);
    et_model_destroy(owned->model);
    et_pool_clear(&owned->pool);
    free(owned);
    owned = donor;
  }
}

void et_design_destroy(et_design *design) { et_design_release(design); }
const et_law *et_design_law(const et_design *design) { return design->law; }

const char *et_design_warning(const et_design *design, size_t index) {
  return index < design->warning_count ? design->warnings[index] : NULL;
}

static et_status fix_choices(et_model *model, const et_design *design, et_error *error) {
  et_model_remove(model, ET_KEY_FEEDBACK_POLES);
  et_model_remove(model, ET_KEY_OBSERVER_POLES);
  if (design->gains.feedback) {
    ET_TRY(et_model_store(model, ET_KEY_K, design->gains.feedback, false, error));
    ET_TRY(et_model_store(model, ET_KEY_L, design->gains.observer, false, error));
  }
  ET_TRY(et_model_store_text(model, ET_KEY_FORM, design->form->name, error));
  ET_TRY(et_model_store_text(model, ET_KEY_RESTORE, design->rule->name, error));
  ET_TRY(et_model_store_text(model, ET_KEY_CIPHER, design->law->plan.needs.cipher->name, error));
  ET_TRY(et_model_store_text(model, ET_KEY_ARITHMETIC,
                             et_arithmetic_name(design->exact ? ET_EXACT : ET_DOUBLE), error));
  ET_TRY(et_model_store_number(model, ET_KEY_GAMMA, design->gamma, error));
  ET_TRY(et_model_store_number(model, ET_KEY_SCALE, design->scale, error));
  ET_TRY(et_model_store_number(model, ET_KEY_L0, design->first_zoom, error));
  if (design->last_zoom)
    ET_TRY(et_model_store_number(model, ET_KEY_L_MIN, design->last_zoom, error));
  if (design->law->plan.needs.modulus_bits == 0)
    return ET_OK;
  char bits[ET_DOUBLE_TEXT_SIZE];
  et_format(bits, sizeof bits, "%ld", design->modulus_bits);
  return et_model_store_text(model, ET_KEY_MODULUS_BITS, bits, error);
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
  return et_keys_generate_for(keys, &design->law->plan, error);
}
