/* Runs the stages of a design, and keeps their results. */
#include "design/design.h"

#include <math.h>
#include <stdlib.h>

#include "cipher/key/key.h"
#include "design/form.h"
#include "exact/watch.h"
#include "frame/frame.h"

static et_status understand_model(et_design *design, const et_stage *stage) {
  ET_TRY(et_read_problem(&design->problem, stage->pool, design->model, stage->error));
  ET_TRY(et_choose_approach(&design->approach, stage));
  const et_form_family *family = et_family_of(design);
  if (!design->problem.controller.D)
    ET_TRY(et_find_gains(&design->gains, stage->pool, &design->problem, design->model,
                         family->deadbeat_gains, stage->error));
  return family->prepare ? family->prepare(&design->filter, stage) : ET_OK;
}

static void borrow(et_design *design, const et_design *parent) {
  design->parent = et_design_retain(parent);
  design->problem = parent->problem;
  design->approach = parent->approach;
  design->gains = parent->gains;
  design->filter = parent->filter;
}

static void warn_of_model(const et_stage *stage) {
  const et_design *design = stage->design;
  const et_problem *p = &design->problem;
  const et_model *model = design->model;
  if (fmpq_cmp(et_norm(stage->pool, p->x0), p->bounds.x0) > 0 ||
      fmpq_cmp(et_norm(stage->pool, p->v0), p->bounds.v0) > 0)
    et_warn(stage->notes, "x0 or v0 lies outside bounds.x0 or bounds.v0, by which q is chosen.");
  if (p->controller.D && (p->K || p->L))
    et_warn(stage->notes, "K and L are not used, since the model has its own controller.");
  if (p->controller.D && p->controller.A->r > 0 &&
      et_model_integer(model, ET_SETTING_CONTINUOUS, false) &&
      !ET_HAS_ANY(model, ET_SETTING_CONTROLLER_CONTINUOUS, ET_SETTING_KP, ET_SETTING_KI,
                  ET_SETTING_KD))
    et_warn(stage->notes,
            "continuous samples the plant and S, so the controller is taken as discrete. "
            "Set controller.continuous to say which it is.");
  if (et_model_integer(model, ET_SETTING_ATTACK, ET_NO_ATTACK) != ET_NO_ATTACK)
    et_warn(stage->notes, "The simulated cloud cheats from step %lu on%s.",
            (unsigned long)et_model_integer(model, ET_SETTING_ATTACK_STEP, 0),
            et_model_integer(model, ET_SETTING_VERIFY, false)
                ? ""
                : ", and without verify nothing checks it");
}

static et_status seal(et_law *law, const et_cipher_needs *needs, const et_stage *stage) {
  ET_TRY(et_law_seal(law, *needs, stage->error));
  if (needs->cipher->has_key_bits && needs->key_bits < ET_SECURE_KEY_BITS)
    et_warn(stage->notes, "A key of %ld bits is insecure.", needs->key_bits);
  else if (law->plan->weakness)
    et_warn(stage->notes, "The cipher is insecure: %s.", law->plan->weakness);
  return ET_OK;
}

static et_status build(et_design *design, const et_stage *stage) {
  const fmpq *first_zoom = et_model_number(design->model, ET_SETTING_L0);
  design->integer = (et_integer_controller){
      .gamma = et_model_number(design->model, ET_SETTING_GAMMA),
      .scale = et_model_number(design->model, ET_SETTING_SCALE),
      .first_zoom = first_zoom ? first_zoom : et_fraction(stage->pool, 1, 1),
      .most_halvings = ET_NO_FLOOR,
      .loop.gain_error = NAN};
  warn_of_model(stage);
  ET_TRY(design->approach.form->build(&design->integer, stage));
  ET_TRY(et_write_law(&design->law, stage));
  design->claims = et_family_of(design)->certify(stage);
  ET_TRY(et_choose_modulus(&design->modulus, stage));
  return seal(design->law, &design->modulus.needs, stage);
}

static et_status create(et_design **design, const et_model *model, const et_design *parent,
                        bool whole, et_error *error) {
  *design = calloc(1, sizeof **design);
  if (!*design)
    return ET_OUT_OF_MEMORY(error);
  atomic_init(&(*design)->owners, 1);
  const et_stage stage = {*design, &(*design)->pool, &(*design)->notes, error};
  et_status status = et_model_copy(&(*design)->model, model, error);
  if (parent)
    borrow(*design, parent);
  else if (status == ET_OK)
    status = understand_model(*design, &stage);
  if (status == ET_OK && whole)
    status = build(*design, &stage);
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
    et_notes_clear(&owned->notes);
    et_analysis_release(owned->integer.loop.modelled);
    et_analysis_release(owned->integer.loop.simulated);
    et_frequency_response_destroy(parent ? NULL : owned->filter.response);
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
  return index < design->notes.warning_count ? design->notes.warnings[index] : NULL;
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

bool et_has_plain_controller(const et_design *design) { return design->filter.ideal.signals; }

et_traits et_design_traits(const et_design *design) {
  const et_model *model = design->model;
  const et_problem *p = &design->problem;
  return (et_traits){
      .sample_time = et_model_get_number(model, "Ts", 0),
      .max_outage = design->law->outage,
      .exact = design->approach.exact,
      .has_range = p->range,
      .can_restart =
          et_require_restart(design->law, (size_t)design->integer.predictor->c, NULL) == ET_OK,
      .untracked = (unsigned char)(p->outputs - p->tracked),
      .has_plant = p->states > 0,
      .has_feedthrough = !fmpq_mat_is_zero(p->plant.D),
      .has_plain_loop = p->states > 0 && et_has_plain_controller(design),
      .reports_status = p->range || et_model_has_group(model, "network.") ||
                        ET_HAS_ANY(model, ET_SETTING_MAX_OUTAGE, ET_SETTING_VERIFY,
                                   ET_SETTING_ATTACK, ET_SETTING_MAX_AGE, ET_SETTING_RESUME)};
}
