#include "sim/trial.h"

#include <math.h>
#include <string.h>

#include "exact/convert.h"
#include "exact/matrix.h"

static const et_setting axis_keys[] = {ET_SETTING_GAMMA, ET_SETTING_SCALE, ET_SETTING_L0,
                                       ET_SETTING_MODULUS_BITS};
static const double settling_band = 0.02;
const char et_no_reason[] = "";

const char *et_axis_key(et_axis axis) {
  return (size_t)axis < ET_COUNT(axis_keys) ? et_setting_name(axis_keys[axis]) : NULL;
}

et_status et_trial_init(et_trial *trial, const et_design *base, et_error *error) {
  const fmpq *tolerance = et_model_number(base->model, ET_SETTING_TOLERANCE);
  trial->base = base;
  trial->tolerance = tolerance ? et_to_double(tolerance) : 0;
  ET_TRY(et_model_copy(&trial->model, base->model, error));
  if (!et_model_has_group(base->model, "network."))
    et_model_remove(trial->model,
                    ET_SETTING_MAX_OUTAGE); /* on a perfect network it only costs time */
  return et_model_store_text(trial->model, ET_SETTING_CIPHER, et_no_cipher.name, error);
}

void et_trial_clear(et_trial *trial) {
  et_loop_destroy(trial->loop);
  et_design_destroy(trial->same_scale);
  et_model_destroy(trial->model);
}

static void finish(et_trial *self, const et_error *failure) {
  const char *reason = failure->status == ET_OK ? NULL : strdup(failure->message);
  self->point->status = failure->status;
  self->point->reason = reason ? reason : et_no_reason;
  self->point->finished = true;
  et_loop_destroy(self->loop);
  self->loop = NULL;
}

/* The design is for `none`, but must be one that the model's own cipher can run too. */
static et_status design_point(et_trial *self, et_design **design, et_error *error) {
  const fmpq *scale = et_model_number(self->model, ET_SETTING_SCALE);
  const bool shares =
      self->same_scale && scale && fmpq_equal(scale, self->same_scale->integer.scale);
  const et_design *parent = shares ? self->same_scale : self->base;
  et_cipher_needs own = et_cipher_of(self->base->model);
  const bool wraps_at_n = et_wraps_at_key(parent, own.cipher);
  et_status status = et_design_create_like(design, self->model, parent, error);
  if (status == ET_NO_CERTIFICATE && wraps_at_n) {
    char bits[ET_DOUBLE_TEXT_SIZE];
    et_format(bits, sizeof bits, "%ld", own.key_bits - 1);
    ET_TRY(et_model_store_text(self->model, ET_SETTING_MODULUS_BITS, bits, error));
    status = et_design_create_like(design, self->model, parent, error);
    et_model_remove(self->model, ET_SETTING_MODULUS_BITS);
  }
  ET_TRY(status);
  if (!shares) {
    et_design_destroy(self->same_scale);
    self->same_scale = (et_design *)et_design_retain(*design);
  }
  const et_cipher_needs *needs = &(*design)->law->plan->needs;
  et_cipher_plan plan;
  own.modulus_bits = needs->modulus_bits;
  own.recursive = needs->recursive;
  own.gain_bits = needs->gain_bits;
  own.spread_bits = needs->spread_bits;
  own.shape = needs->shape;
  own.shape.outage = et_outage_of(self->base->model);
  return et_plan_cipher(&plan, &own, error);
}

static void describe(et_point *point, const et_design *design) {
  point->values[ET_AXIS_GAMMA] = et_to_double(design->integer.gamma);
  point->values[ET_AXIS_SCALE] = et_to_double(design->integer.scale);
  point->values[ET_AXIS_L0] = et_to_double(design->integer.first_zoom);
  point->values[ET_AXIS_MODULUS] = (double)design->modulus.bits;
  point->certified = design->modulus.certified;
  point->minimum_modulus_bits =
      design->claims.certificate.residual_bound ? design->modulus.minimum_bits : -1;
}

void et_trial_start(et_trial *trial, et_point *point, const fmpq *const values[ET_AXIS_COUNT]) {
  et_error error = {0};
  et_status status = ET_OK;
  *point = (et_point){.minimum_modulus_bits = -1,
                      .peak = NAN,
                      .final_error = NAN,
                      .settling_step = -1,
                      .gap = NAN,
                      .mean_gap = NAN};
  trial->point = point;
  trial->peak_error = 0;
  for (size_t axis = 0; axis < ET_AXIS_COUNT; axis++) {
    const fmpq *value =
        values[axis] ? values[axis] : et_model_number(trial->model, axis_keys[axis]);
    point->values[axis] = value ? et_to_double(value) : NAN;
    if (values[axis] && status == ET_OK)
      status = et_model_store_number(trial->model, axis_keys[axis], value, &error);
  }
  et_design *design = NULL;
  if (status == ET_OK)
    status = design_point(trial, &design, &error);
  if (design)
    describe(point, design);
  if (status == ET_OK)
    status = et_loop_create(&trial->loop, design, NULL, &error);
  if (status == ET_OK && trial->compares)
    status = et_loop_compare(trial->loop, &error);
  et_design_destroy(design);
  if (status != ET_OK)
    finish(trial, &error);
}

/* With resume, a fault counts only if the loop is not back in control by the end. */
static bool has_failed(const et_trial *self) {
  const et_outcome *outcome = et_loop_outcome(self->loop);
  return et_model_integer(self->model, ET_SETTING_RESUME, false) ? outcome->broken
                                                                 : outcome->failed_steps > 0;
}

void et_trial_continue(et_trial *trial, uint64_t steps) {
  enum { STEPS_AT_A_TIME = 16 };
  const et_outcome *outcome = et_loop_outcome(trial->loop);
  et_point *point = trial->point;
  et_error failure = {0};
  double error = NAN;
  for (int i = 0; i < STEPS_AT_A_TIME && outcome->steps < steps && !has_failed(trial); i++) {
    if (et_loop_step(trial->loop, &failure) != ET_OK)
      break;
    error = et_matrix_double(et_loop_signal(trial->loop, ET_SIGNAL_ERROR_NORM), 0);
    trial->peak_error = fmax(trial->peak_error, error);
    if (error > (trial->tolerance > 0 ? trial->tolerance : settling_band * trial->peak_error))
      point->settling_step = (int64_t)outcome->steps;
  }
  if (has_failed(trial) || (outcome->steps == steps && outcome->failure.status != ET_OK))
    failure = outcome->failure;
  const bool good = failure.status == ET_OK;
  if (good && outcome->steps < steps)
    return;
  point->peak = et_matrix_double(et_loop_signal(trial->loop, ET_SIGNAL_PEAK), 0);
  point->final_error = good ? error : NAN;
  point->gap = good ? outcome->gap : NAN;
  point->mean_gap = good ? outcome->mean_gap : NAN;
  const bool settled = good && point->settling_step < (int64_t)steps;
  point->settling_step = settled ? FLINT_MAX(point->settling_step, 0) : -1;
  finish(trial, &failure);
}
