/* The actuator: decrypts, restores u, and takes the safe action when it cannot trust the result.
 *
 * It takes results in order, each exactly once, so its recursion is that of a perfect network. An
 * output works on a copy of the settled state, and the update makes that copy the settled one. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "block/fault.h"
#include "block/inside.h"
#include "block/recursion.h"
#include "block/unwrap.h"
#include "block/verifier.h"

/* While m stays wrapped, each step may miss the guard band by chance. Three in a row do not. */
enum { CLEAN_STEPS_TO_RESUME = 3 };

typedef struct state {
  et_clock clock; /* at the first result that has not been taken */
  et_unwrapper unwrapper;
  et_recursion *recursion;
  et_condition condition; /* of the newest result */
  uint64_t silent;        /* samples in a row with nothing new */
} state;

struct et_actuator {
  et_config *config;
  et_wire wire;
  et_codec *codec;
  et_verifier *verifier; /* NULL without verify */
  et_run run;
  mpz_ptr tags;
  uint64_t step;
  bool has_output;
  state states[2], *settled, *staged;
  et_condition shown;          /* of the last output, */
  const et_recursion *applied; /* whose u is here */
  et_recursion *safe;          /* for a safe action that the recursion must not remember */
};

static et_status set_up(et_actuator *self, const et_key *key, et_error *error) {
  const et_config *config = self->config;
  bool ready = true;
  for (size_t i = 0; i < 2; i++) {
    et_clock_init(&self->states[i].clock, config);
    self->states[i].recursion = et_recursion_create(config);
    ready &= et_unwrapper_init(&self->states[i].unwrapper, config) && self->states[i].recursion;
  }
  self->settled = &self->states[0];
  self->staged = &self->states[1];
  self->wire = et_make_wire(ET_CLOUD, config->law, key);
  self->safe = et_recursion_create(config);
  self->tags = et_integers_create(
      self->wire.count, 2 * (long)config->law->plan->needs.shape.tag_bits + 2 * GMP_NUMB_BITS);
  if (!ready || !self->safe || !self->tags)
    return ET_OUT_OF_MEMORY(error);
  ET_TRY(et_codec_create(&self->codec, config->law, key, ET_ACTUATOR, error));
  if (config->law->verify)
    ET_TRY(et_verifier_create(&self->verifier, config->law, key, &self->wire, error));
  et_actuator_reset(self);
  return ET_OK;
}

et_status et_actuator_open(et_actuator **actuator, et_config *config, const et_key *key,
                           et_error *error) {
  et_actuator *self = calloc(1, sizeof *self);
  *actuator = NULL;
  if (!self) {
    et_config_destroy(config);
    return ET_OUT_OF_MEMORY(error);
  }
  self->config = config;
  const et_status status = set_up(self, key, error);
  if (status != ET_OK) {
    et_actuator_destroy(self);
    return status;
  }
  *actuator = self;
  return ET_OK;
}

static void copy_state(state *to, const state *from) {
  et_clock_copy(&to->clock, &from->clock);
  et_unwrapper_copy(&to->unwrapper, &from->unwrapper);
  to->recursion->kind->copy(to->recursion, from->recursion);
  to->condition = from->condition;
  to->silent = from->silent;
}

/* A failed check also stops the settled state, or a cloud could try again and again in one sample.
 */
static void stop(et_actuator *self, et_fault_cause cause, uint64_t step) {
  et_recursion *recursion = self->staged->recursion;
  recursion->kind->copy(recursion, self->settled->recursion);
  self->staged->condition =
      (et_condition){ET_STOPPED, cause, step, 0, self->staged->condition.from_doubles};
  if (et_fails_verify(cause))
    self->settled->condition = self->staged->condition;
}

/* Only a loop whose cloud and unwrapping remember nothing of u can carry on after a fault. */
static void distrust(et_actuator *self, et_fault_cause cause) {
  state *s = self->staged;
  if (!self->config->law->zoom.by_halving || s->unwrapper.order > 0 || self->verifier) {
    stop(self, cause, s->clock.step);
    return;
  }
  const int needed = cause == ET_MISSED ? s->condition.clean_steps_needed : CLEAN_STEPS_TO_RESUME;
  s->condition = (et_condition){ET_FAULT, cause, s->clock.step, needed, s->condition.from_doubles};
}

static void finish_step(et_actuator *self) {
  state *s = self->staged;
  const et_recursion_kind *kind = s->recursion->kind;
  if (s->condition.health == ET_STOPPED)
    return;
  if (s->condition.health == ET_FAULT)
    kind->fall_back(s->recursion, self->config->zero_on_fault);
  if (kind->saturate(s->recursion) && s->condition.health == ET_HEALTHY)
    s->condition.health = ET_SATURATED;
  kind->advance(s->recursion);
  et_unwrapper_advance(&s->unwrapper);
  et_clock_advance(&s->clock);
}

/* False if the frame held no ciphertext. */
static bool take_result(et_actuator *self, const uint8_t *frame) {
  state *s = self->staged;
  et_unwrapper *unwrapper = &s->unwrapper;
  et_predict(unwrapper, &s->clock);
  if (!self->codec->calls->decrypt(self->codec, unwrapper->values, self->tags,
                                   (size_t)(et_frame_step(frame) - s->clock.step),
                                   unwrapper->predictions))
    return false;
  const bool in_range = et_unwrap(unwrapper, self->codec->modulus);
  if (self->verifier && !et_verify_result(self->verifier, &self->run, frame, s->clock.step,
                                          unwrapper->values, self->tags)) {
    stop(self, ET_FALSE_TAG, s->clock.step);
  } else if (in_range && s->recursion->kind->apply(s->recursion, &s->clock, unwrapper->values)) {
    s->condition.clean_steps_needed -= s->condition.clean_steps_needed > 0;
    s->condition.health = s->condition.clean_steps_needed > 0 ? ET_FAULT : ET_HEALTHY;
  } else {
    distrust(self, ET_GUARD_BAND);
  }
  finish_step(self);
  return true;
}

static et_status take_frame(et_actuator *self, const uint8_t *frame, et_error *error) {
  state *s = self->staged;
  const uint64_t newest = et_frame_step(frame);
  const uint64_t results =
      ET_MIN(et_frame_results(&self->wire, frame), self->config->law->outage + 1);
  if (newest < s->clock.step)
    return ET_OK;
  s->condition.from_doubles = et_frame_flags(frame) & ET_FRAME_FROM_DOUBLES;
  if (newest - s->clock.step >= results) {
    stop(self, ET_RESULT_LOST, self->step);
    return ET_OK;
  }
  if (self->verifier && !et_verifier_knows_run(self->verifier, &self->run, frame)) {
    stop(self, ET_OTHER_RUN, s->clock.step);
    return ET_OK;
  }
  bool readable = self->codec->calls->receive(self->codec, frame + self->wire.payload_at, newest);
  while (readable && s->clock.step <= newest && s->condition.health != ET_STOPPED)
    readable = take_result(self, frame);
  if (!readable && !self->verifier)
    return ET_FAIL(error, ET_BAD_FRAME,
                   "The control frame holds a number that is not a ciphertext of this key.");
  if (!readable)
    stop(self, ET_FALSE_FRAME, s->clock.step);
  return ET_OK;
}

static et_status receive(et_actuator *self, const et_bytes *control, et_error *error) {
  const bool strict = self->config->law->outage == 0;
  const bool stopped = self->staged->condition.health == ET_STOPPED;
  if (!control && strict && !stopped) {
    distrust(self, ET_MISSED);
    finish_step(self);
  }
  if (!control || (!strict && et_frame_is_blank(*control)))
    return ET_OK;
  ET_TRY(et_frame_verify(&self->wire, *control, error));
  const uint64_t step = et_frame_step(control->data);
  const bool misplaced = strict ? step != self->step : step > self->step;
  if (misplaced && !self->verifier)
    return et_frame_expect(&self->wire, *control, self->step, error);
  if (misplaced && !stopped)
    stop(self, ET_FALSE_FRAME, self->step);
  return stopped || misplaced ? ET_OK : take_frame(self, control->data, error);
}

/* What this sample's u is, given the newest result and how long ago it came. */
static void conclude(et_actuator *self) {
  state *s = self->staged;
  const size_t outage = self->config->law->outage;
  s->silent = s->clock.step > self->settled->clock.step ? 0 : s->silent + 1;
  self->shown = s->condition;
  self->applied = s->recursion;
  if (s->condition.health != ET_STOPPED && s->silent > outage)
    self->shown = (et_condition){ET_FAULT, ET_SILENCE, self->step + 1 + outage - s->silent, 0,
                                 s->condition.from_doubles};
  else if (!et_is_safe_action(s->condition.health) && s->clock.step <= self->step)
    self->shown.health = ET_LATE;
  if (et_is_safe_action(self->shown.health) || s->clock.step == 0) {
    const et_recursion_kind *kind = s->recursion->kind;
    kind->copy(self->safe, s->recursion);
    kind->fall_back(self->safe, self->config->zero_on_fault && self->shown.health != ET_LATE);
    kind->saturate(self->safe);
    self->applied = self->safe;
  }
}

et_status et_actuator_restore(et_actuator *actuator, et_health *health, const et_bytes *control,
                              size_t rows, size_t columns, et_error *error) {
  *health = ET_FAULT;
  actuator->has_output = false;
  ET_TRY(et_check_column("u", rows, columns, actuator->wire.count, error));
  copy_state(actuator->staged, actuator->settled);
  ET_TRY(receive(actuator, control, error));
  conclude(actuator);
  *health = actuator->shown.health;
  actuator->has_output = true;
  return ET_OK;
}

void et_actuator_withdraw(et_actuator *actuator) { actuator->has_output = false; }

et_status et_actuator_doubles(et_actuator *actuator, double *input, et_error *error) {
  for (size_t i = 0; i < actuator->wire.count; i++) {
    const double value = actuator->applied->kind->input(actuator->applied, i);
    actuator->has_output = isfinite(value);
    if (!actuator->has_output)
      return ET_FAIL(error, ET_DIVERGED, "At step %" PRIu64 ", u is past the range of a double.",
                     actuator->step);
    input[i] = value;
  }
  return ET_OK;
}

mpq_srcptr et_actuator_exact(const et_actuator *actuator) {
  const et_recursion *applied = actuator->applied;
  return applied->kind->exact_input && !actuator->shown.from_doubles
             ? applied->kind->exact_input(applied)
             : NULL;
}

const char *et_explain_overflow(const et_actuator *actuator, et_status *status) {
  return et_overflow_advice(actuator->config, actuator->shown.from_doubles, status);
}

et_status et_actuator_fault(const et_actuator *actuator, et_error *cause) {
  return et_describe_fault(actuator->config, &actuator->shown, cause);
}

et_status et_actuator_update(et_actuator *actuator, et_error *error) {
  ET_TRY(et_require_output(actuator->has_output, error));
  state *settled = actuator->staged;
  if (actuator->verifier && settled->clock.step > actuator->settled->clock.step)
    et_verifier_commit(actuator->verifier);
  actuator->staged = actuator->settled;
  actuator->settled = settled;
  actuator->has_output = false;
  actuator->step++;
  return ET_OK;
}

void et_actuator_reset(et_actuator *actuator) {
  state *s = actuator->settled;
  actuator->shown = s->condition = (et_condition){0};
  actuator->step = s->silent = 0;
  actuator->has_output = false;
  et_unwrapper_reset(&s->unwrapper);
  s->recursion->kind->reset(s->recursion);
  et_clock_reset(&s->clock);
  et_run_begin(&actuator->run);
  if (actuator->verifier)
    et_verifier_reset(actuator->verifier);
}

void et_actuator_name_run(et_actuator *actuator, const char *name) {
  et_run_name(&actuator->run, name);
}

void et_actuator_destroy(et_actuator *actuator) {
  if (!actuator)
    return;
  et_verifier_destroy(actuator->verifier);
  et_codec_destroy(actuator->codec);
  et_integers_destroy(actuator->tags, actuator->wire.count);
  et_recursion_destroy(actuator->safe);
  for (size_t i = 0; i < 2; i++) {
    et_unwrapper_clear(&actuator->states[i].unwrapper);
    et_recursion_destroy(actuator->states[i].recursion);
    et_clock_clear(&actuator->states[i].clock);
  }
  et_config_destroy(actuator->config);
  free(actuator);
}

uint64_t et_actuator_results(const et_actuator *actuator) { return actuator->staged->clock.step; }
mpz_srcptr et_actuator_values(const et_actuator *actuator) {
  return actuator->staged->unwrapper.values;
}
mpz_srcptr et_actuator_predictions(const et_actuator *actuator) {
  return actuator->staged->unwrapper.predictions;
}
