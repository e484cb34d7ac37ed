/* The actuator: decrypts, restores u, and takes the safe action when it cannot trust the result. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "block/inside.h"
#include "block/recursion.h"
#include "block/unwrap.h"
#include "cipher/key.h"
#include "net/frame.h"
#include "support/workers.h"

/* While m stays wrapped, each step may miss the guard band by chance. Three in a row do not. */
enum { CLEAN_STEPS_TO_RESUME = 3 };

typedef struct condition {
  et_health health;
  int clean_steps_needed;
  uint64_t since; /* the step of the fault */
  bool missed;    /* the fault was a missing frame */
  bool from_doubles;
} condition;

struct et_actuator {
  et_clock clock;
  et_wire wire;
  size_t threads;
  et_workers *workers;
  et_engine *engines[ET_MOST_WORKERS];
  bool decrypted[ET_MOST_WORKERS];
  const uint8_t *frame;
  et_unwrapper unwrapper;
  et_recursion recursion;
  condition settled, staged;
};

const char *et_health_name(et_health health) {
  static const char *const names[] = {"ok", "saturated", "fault", "stopped"};
  return (size_t)health < ET_COUNT(names) ? names[health] : NULL;
}

static et_status set_up(et_actuator *self, const et_design *design, const et_key *key,
                        et_error *error) {
  self->wire = et_make_wire(ET_CONTROL_FRAME, design->law, key);
  self->threads = key->cipher->slow_decryption ? et_usable_cores(self->wire.count) : 1;
  for (size_t i = 0; i < self->threads; i++)
    ET_TRY(et_engine_create(&self->engines[i], &design->law->plan, key, 0, error));
  if (self->threads > 1)
    ET_TRY(et_workers_create(&self->workers, self->threads, error));
  if (!et_unwrapper_init(&self->unwrapper, design))
    return ET_OUT_OF_MEMORY(error);
  return et_recursion_init(&self->recursion, design, error);
}

et_status et_actuator_create(et_actuator **actuator, const et_design *design, const et_key *key,
                             et_error *error) {
  *actuator = NULL;
  ET_TRY(et_key_require_role(key, ET_ACTUATOR_KEY, error));
  et_actuator *self = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  et_clock_init(&self->clock, design);
  const et_status status = set_up(self, design, key, error);
  if (status != ET_OK) {
    et_actuator_destroy(self);
    return status;
  }
  *actuator = self;
  return ET_OK;
}

static void decrypt_share(void *context, size_t worker) {
  et_actuator *self = context;
  et_engine *engine = self->engines[worker];
  self->decrypted[worker] = true;
  for (size_t i = worker; i < self->wire.count; i += self->threads)
    self->decrypted[worker] &= engine->cipher->decrypt(
        engine, &self->unwrapper.values[i], self->frame + et_frame_offset(&self->wire, i),
        &self->unwrapper.predictions[i]);
}

static et_status decrypt(et_actuator *self, const uint8_t *frame, et_error *error) {
  self->frame = frame;
  if (self->workers)
    et_workers_run(self->workers, decrypt_share, self);
  else
    decrypt_share(self, 0);
  for (size_t i = 0; i < self->threads; i++) {
    if (!self->decrypted[i])
      return ET_FAIL(error, ET_BAD_FRAME,
                     "The control frame holds a number that is not a ciphertext of this key.");
  }
  return ET_OK;
}

/* Only a loop whose cloud and unwrapping remember nothing of u can carry on after a fault. */
static void judge(et_actuator *self, bool trusted, bool missed) {
  condition *next = &self->staged;
  if (next->health == ET_STOPPED)
    return;
  if (trusted) {
    next->clean_steps_needed -= next->clean_steps_needed > 0;
    next->health = next->clean_steps_needed > 0 ? ET_FAULT : ET_HEALTHY;
    return;
  }
  const bool heals = !self->clock.design->form->recursive && self->unwrapper.order == 0;
  const int needed = missed ? self->settled.clean_steps_needed : CLEAN_STEPS_TO_RESUME;
  *next = (condition){heals ? ET_FAULT : ET_STOPPED, needed, self->clock.step, missed,
                      next->from_doubles};
}

static et_status deliver(et_actuator *self, et_matrix *input, et_health *health, et_error *error) {
  const et_design *design = self->clock.design;
  if (self->staged.health >= ET_FAULT)
    et_recursion_fall_back(&self->recursion, design);
  if (et_recursion_saturate(&self->recursion, design) && self->staged.health == ET_HEALTHY)
    self->staged.health = ET_SATURATED;
  et_matrix_copy(input, self->recursion.input.now);
  if (self->staged.from_doubles && !input->sampled) {
    et_matrix_get_doubles(self->recursion.input.now, input->samples);
    if (et_matrix_set_samples(input, input->samples, NULL) != ET_OK)
      return ET_FAIL(error, ET_DIVERGED, "At step %" PRIu64 ", u is past the range of a double.",
                     self->clock.step);
  }
  *health = self->staged.health;
  self->clock.staged = true;
  return ET_OK;
}

static et_status begin(et_actuator *self, const et_matrix *input, et_health *health,
                       et_error *error) {
  *health = ET_FAULT;
  self->clock.staged = false;
  self->staged = self->settled;
  return et_check_signal(input, "u", (slong)self->wire.count, error);
}

et_status et_actuator_output(et_actuator *actuator, et_matrix *input, et_health *health,
                             et_bytes control, et_error *error) {
  ET_TRY(begin(actuator, input, health, error));
  ET_TRY(et_frame_expect(&actuator->wire, control, actuator->clock.step, error));
  if (actuator->settled.health != ET_STOPPED) {
    actuator->staged.from_doubles = et_frame_flags(control.data) & ET_FRAME_FROM_DOUBLES;
    et_predict(&actuator->unwrapper, &actuator->clock);
    ET_TRY(decrypt(actuator, control.data, error));
    judge(
        actuator,
        et_unwrap(&actuator->unwrapper, actuator->clock.design, actuator->engines[0]->modulus) &&
            et_recursion_apply(&actuator->recursion, &actuator->clock, actuator->unwrapper.values),
        false);
  }
  return deliver(actuator, input, health, error);
}

et_status et_actuator_miss(et_actuator *actuator, et_matrix *input, et_health *health,
                           et_error *error) {
  ET_TRY(begin(actuator, input, health, error));
  judge(actuator, false, true);
  return deliver(actuator, input, health, error);
}

const char *et_explain_overflow(const et_design *design, bool from_doubles, et_status *status) {
  *status = ET_OVERFLOW;
  if (!design->form->recursive)
    return "A signal is outside the declared bounds, or q is too small. Declare the noise, "
           "disturbance and reference_jump in bounds, or raise modulus_bits.";
  if (design->rule->predictor != et_rule_at(ET_HISTORY)->predictor)
    return "This rule cannot follow a reference that outgrows it on any fixed q; history and "
           "residual can.";
  if (!from_doubles)
    return "Raise modulus_bits, or check that the signals keep to the model and its bounds.";
  *status = ET_LOST_LOCK;
  return "The loop has lost lock: this form needs y and v with an error below l(k) for ever, and "
         "doubles give only 53 bits. Use exact arithmetic, or the finite-memory form.";
}

et_status et_actuator_fault(const et_actuator *actuator, et_error *cause) {
  const condition *state = &actuator->staged;
  if (state->health < ET_FAULT)
    return ET_OK;
  const et_design *design = actuator->clock.design;
  const char *action =
      et_model_integer(design->model, ET_KEY_ON_FAULT, ET_HOLD) == ET_HOLD ? "holds" : "zeroes";
  const char *outlook = state->health == ET_STOPPED ? "and has stopped" : "for now";
  if (state->missed)
    return ET_FAIL(cause, ET_DEADLINE,
                   "No control frame came for step %" PRIu64 ". The actuator %s u %s.",
                   state->since, action, outlook);
  et_status status = ET_OVERFLOW;
  const char *advice = et_explain_overflow(design, state->from_doubles, &status);
  return ET_FAIL(cause, status,
                 "Overflow fault at step %" PRIu64
                 ": the residual is in the guard band, so the actuator %s u %s. %s",
                 state->since, action, outlook, advice);
}

et_status et_actuator_update(et_actuator *actuator, et_error *error) {
  ET_TRY(et_require_output(actuator->clock.staged, error));
  actuator->settled = actuator->staged;
  et_unwrapper_advance(&actuator->unwrapper);
  et_recursion_advance(&actuator->recursion);
  et_clock_advance(&actuator->clock);
  return ET_OK;
}

void et_actuator_reset(et_actuator *actuator) {
  actuator->settled = actuator->staged = (condition){0};
  et_unwrapper_reset(&actuator->unwrapper);
  et_recursion_reset(&actuator->recursion);
  et_clock_reset(&actuator->clock);
}

void et_actuator_destroy(et_actuator *actuator) {
  if (!actuator)
    return;
  et_workers_destroy(actuator->workers);
  for (size_t i = 0; i < actuator->threads; i++)
    et_engine_destroy(actuator->engines[i]);
  et_unwrapper_clear(&actuator->unwrapper);
  et_recursion_clear(&actuator->recursion);
  et_clock_clear(&actuator->clock);
  free(actuator);
}

mpz_srcptr et_actuator_values(const et_actuator *actuator) { return actuator->unwrapper.values; }
mpz_srcptr et_actuator_predictions(const et_actuator *actuator) {
  return actuator->unwrapper.predictions;
}
