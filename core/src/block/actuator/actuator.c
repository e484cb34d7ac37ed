#include "block/actuator/actuator.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static et_status set_up(et_actuator *self, const et_key *key, et_error *error) {
  const et_config *config = self->config;
  const et_law *law = config->law;
  bool ready = true;
  for (size_t i = 0; i < 2; i++) {
    et_clock_init(&self->states[i].clock, config);
    ready &= et_unwrapper_init(&self->states[i].unwrapper, config);
  }
  self->settled = &self->states[0];
  self->staged = &self->states[1];
  self->wire = et_make_wire(ET_CLOUD, law, key);
  self->max_age = et_config_max_age(config, law->verify);
  self->patience =
      law->outage == 0 || self->max_age == UINT64_MAX ? UINT64_MAX : self->max_age + law->outage;
  self->resumes = et_config_number(config, ET_CONFIG_RESUME);
  self->recursion = et_recursion_create(config);
  self->manual_input = calloc(law->inputs, sizeof(double));
  self->tags = et_integers_create(law->inputs,
                                  2 * (long)law->plan->needs.shape.tag_bits + 2 * GMP_NUMB_BITS);
  if (!ready || !self->recursion || !self->manual_input || !self->tags)
    return ET_OUT_OF_MEMORY(error);
  ET_TRY(et_codec_create(&self->codec, law, key, ET_ACTUATOR, error));
  if (law->verify)
    ET_TRY(et_verifier_create(&self->verifier, law, key, &self->wire, error));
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

void et_actuator_destroy(et_actuator *actuator) {
  if (!actuator)
    return;
  et_verifier_destroy(actuator->verifier);
  et_codec_destroy(actuator->codec);
  et_integers_destroy(actuator->tags, actuator->wire.count);
  et_recursion_destroy(actuator->recursion);
  for (size_t i = 0; i < 2; i++) {
    et_unwrapper_clear(&actuator->states[i].unwrapper);
    et_clock_clear(&actuator->states[i].clock);
  }
  et_config_destroy(actuator->config);
  free(actuator->manual_input);
  free(actuator);
}

static void copy_state(et_actuator_state *to, const et_actuator_state *from) {
  et_clock_copy(&to->clock, &from->clock);
  et_unwrapper_copy(&to->unwrapper, &from->unwrapper);
  to->condition = from->condition;
  to->heard = from->heard;
  to->applied = from->applied;
  to->senders = from->senders;
}

uint64_t et_actuator_age(const et_actuator *actuator) {
  return actuator->step + 1 - actuator->staged->clock.step;
}

/* What this sample's u is, given the newest result, the age of its sample, and when it came. */
static et_condition judge(const et_actuator *self) {
  const et_actuator_state *s = self->staged;
  const size_t outage = self->config->law->outage;
  const bool awaiting = s->clock.step == 0 && self->membership.run.held_start;
  et_condition fault = {
      .health = ET_FAULT, .since = self->step, .from_doubles = s->condition.from_doubles};
  et_condition condition = s->condition;
  if (condition.health == ET_STOPPED)
    return condition;
  if (awaiting) {
    fault.cause = ET_NO_FIRST_RESULT;
    fault.since = 0;
    condition.health = ET_LATE;
    return self->step < self->grace ? condition : fault;
  }
  if (self->step + 1 - s->heard > outage) {
    fault.cause = ET_SILENCE;
    fault.since = s->heard + outage;
    return fault;
  }
  if (et_is_safe_action(condition.health) || et_actuator_age(self) == 0)
    return condition;
  fault.cause = ET_TOO_OLD;
  condition.health = ET_LATE;
  return et_actuator_age(self) > self->max_age ? fault : condition;
}

static void conclude(et_actuator *self) {
  et_actuator_state *s = self->staged;
  const bool fresh = s->clock.step > self->settled->clock.step;
  s->heard = fresh ? self->step + 1 : s->heard;
  self->shown = judge(self);
  s->applied = fresh && !et_is_safe_action(self->shown.health) ? self->step + 1 : s->applied;
  /* Results that are too old would otherwise wind the controller up for ever. */
  if (self->shown.health != ET_STOPPED && self->step + 1 - s->applied >= self->patience) {
    et_stop_run(self, ET_NONE_APPLIED, self->step);
    self->shown = s->condition;
  }
  if (self->shown.health == ET_STOPPED && self->resumes && self->membership.handed &&
      !et_fails_verify(self->shown.cause)) {
    self->shown.health = ET_FAULT;
    self->shown.ends_run = true;
  }
  self->shown.since += self->first_step;
  if (fresh && !et_is_safe_action(self->shown.health) &&
      et_recursion_limit_jump(self->recursion, s->clock.step - 1) &&
      self->shown.health == ET_HEALTHY)
    self->shown.health = ET_SATURATED;
  if (et_is_safe_action(self->shown.health) && self->config->zero_on_fault)
    et_recursion_show_zero(self->recursion);
  else if (et_is_safe_action(self->shown.health) || s->clock.step == 0)
    et_recursion_show_held(self->recursion);
  else
    et_recursion_show_step(self->recursion, s->clock.step - 1);
}

et_status et_actuator_restore(et_actuator *actuator, et_health *health, const et_bytes *control,
                              size_t rows, size_t columns, et_error *error) {
  *health = ET_FAULT;
  actuator->has_output = false;
  ET_TRY(et_check_column("u", rows, columns, actuator->wire.count, error));
  copy_state(actuator->staged, actuator->settled);
  if (actuator->manual) {
    actuator->shown = (et_condition){.health = ET_MANUAL, .from_doubles = true};
    et_recursion_show_given(actuator->recursion, actuator->manual_input, false);
  } else {
    ET_TRY(et_take_results(actuator, control, error));
    conclude(actuator);
  }
  *health = actuator->shown.health;
  actuator->has_output = true;
  return ET_OK;
}

void et_actuator_withdraw(et_actuator *actuator) { actuator->has_output = false; }

et_status et_actuator_doubles(et_actuator *actuator, double *input, et_error *error) {
  for (size_t i = 0; i < actuator->wire.count; i++) {
    const double value = et_recursion_shown(actuator->recursion, i);
    actuator->has_output = isfinite(value);
    if (!actuator->has_output)
      return ET_FAIL(error, ET_DIVERGED, "At step %" PRIu64 ", u is past the range of a double.",
                     actuator->first_step + actuator->step);
    input[i] = value;
  }
  return ET_OK;
}

mpq_srcptr et_actuator_exact(const et_actuator *actuator) {
  return actuator->shown.from_doubles ? NULL : et_recursion_exact(actuator->recursion);
}

const char *et_explain_overflow(const et_actuator *actuator, et_status *status) {
  return et_overflow_advice(actuator->config, actuator->shown.from_doubles, status);
}

et_status et_actuator_fault(const et_actuator *actuator, et_error *cause) {
  return et_describe_fault(actuator->config, &actuator->shown, actuator->max_age, cause);
}

static void commit(et_actuator *self, bool ends_sample) {
  if (self->verifier && self->staged->clock.step > self->settled->clock.step)
    et_verifier_commit(self->verifier);
  self->was_safe = et_is_safe_action(self->shown.health);
  et_recursion_commit(self->recursion, ends_sample || self->was_safe);
}

void et_actuator_settle(et_actuator *actuator) {
  commit(actuator, false);
  copy_state(actuator->settled, actuator->staged);
}

et_status et_actuator_update(et_actuator *actuator, et_error *error) {
  ET_TRY(et_require_output(actuator->has_output, error));
  et_actuator_state *settled = actuator->staged;
  commit(actuator, true);
  actuator->staged = actuator->settled;
  actuator->settled = settled;
  actuator->has_output = false;
  actuator->step++;
  if (actuator->shown.ends_run)
    et_actuator_begin_run(actuator, 0);
  return ET_OK;
}

void et_clear_run(et_actuator *actuator) {
  et_actuator_state *s = actuator->settled;
  s->condition =
      (et_condition){.from_doubles = s->condition.from_doubles && actuator->membership.handed};
  actuator->step = s->heard = s->applied = 0;
  actuator->has_output = false;
  et_unwrapper_reset(&s->unwrapper);
  et_clock_reset(&s->clock);
  if (actuator->verifier)
    et_verifier_reset(actuator->verifier, actuator->membership.run.held_start);
}

void et_actuator_reset(et_actuator *actuator) {
  actuator->shown = (et_condition){0};
  actuator->first_step = 0;
  actuator->manual = actuator->was_safe = false;
  et_membership_reset(&actuator->membership);
  et_recursion_rest(actuator->recursion);
  et_clear_run(actuator);
}

uint64_t et_actuator_results(const et_actuator *actuator) { return actuator->staged->clock.step; }
mpz_srcptr et_actuator_values(const et_actuator *actuator) {
  return actuator->staged->unwrapper.values;
}
mpz_srcptr et_actuator_predictions(const et_actuator *actuator) {
  return actuator->staged->unwrapper.predictions;
}
