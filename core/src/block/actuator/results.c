/* From a control frame to the steps of the actuator's recursion. */
#include "block/actuator/actuator.h"

/* While m stays wrapped, each step may miss the guard band by chance. Three in a row do not. */
enum { CLEAN_STEPS_TO_RESUME = 3 };

/* A failed check also stops the settled state, or a cloud could try again and again in one sample.
 */
void et_stop_run(et_actuator *actuator, et_fault_cause cause, uint64_t step) {
  et_condition *condition = &actuator->staged->condition;
  *condition = (et_condition){ET_STOPPED, cause, step, 0, condition->from_doubles, false};
  if (et_fails_verify(cause))
    actuator->settled->condition = *condition;
}

/* Only a loop whose cloud and unwrapping remember nothing of u can carry on after a fault. */
static void distrust(et_actuator *self, et_fault_cause cause) {
  et_actuator_state *s = self->staged;
  if (!self->config->law->zoom.by_halving || s->unwrapper.order > 0 || self->verifier) {
    et_stop_run(self, cause, s->clock.step);
    return;
  }
  const int needed = cause == ET_MISSED ? s->condition.clean_steps_needed : CLEAN_STEPS_TO_RESUME;
  s->condition =
      (et_condition){ET_FAULT, cause, s->clock.step, needed, s->condition.from_doubles, false};
}

static void start_step(et_actuator *self) {
  if (self->staged->clock.step == 0)
    et_recursion_start(self->recursion);
}

static void finish_step(et_actuator *self) {
  et_actuator_state *s = self->staged;
  if (s->condition.health == ET_STOPPED)
    return;
  if (s->condition.health == ET_FAULT)
    et_recursion_fall_back(self->recursion, s->clock.step, self->config->zero_on_fault);
  if (et_recursion_limit(self->recursion, s->clock.step, s->condition.health == ET_FAULT) &&
      s->condition.health == ET_HEALTHY)
    s->condition.health = ET_SATURATED;
  et_unwrapper_advance(&s->unwrapper);
  et_clock_advance(&s->clock);
}

/* False if the frame held no ciphertext. */
static bool take_result(et_actuator *self, const uint8_t *frame) {
  et_actuator_state *s = self->staged;
  et_unwrapper *unwrapper = &s->unwrapper;
  et_predict(unwrapper, &s->clock);
  if (!self->codec->calls->decrypt(self->codec, unwrapper->values, self->tags,
                                   (size_t)(et_frame_step(frame) - s->clock.step),
                                   unwrapper->predictions))
    return false;
  const bool in_range = et_unwrap(unwrapper, self->codec->modulus);
  start_step(self);
  if (self->verifier && !et_verify_result(self->verifier, &self->membership, frame, s->clock.step,
                                          unwrapper->values, self->tags)) {
    et_stop_run(self, ET_FALSE_TAG, s->clock.step);
  } else if (in_range && et_recursion_apply(self->recursion, &s->clock, unwrapper->values)) {
    s->condition.clean_steps_needed -= s->condition.clean_steps_needed > 0;
    s->condition.health = s->condition.clean_steps_needed > 0 ? ET_FAULT : ET_HEALTHY;
  } else {
    distrust(self, ET_GUARD_BAND);
  }
  finish_step(self);
  return true;
}

static bool has_same_senders(et_actuator *self, const uint8_t *frame) {
  et_actuator_state *s = self->staged;
  s->senders = s->clock.step == 0 ? et_frame_origin(frame).senders : s->senders;
  return s->senders == et_frame_origin(frame).senders &&
         (!self->verifier || et_verifier_knows_stamps(self->verifier, &self->membership, frame));
}

static et_status take_frame(et_actuator *self, const uint8_t *frame, et_error *error) {
  et_actuator_state *s = self->staged;
  const uint64_t newest = et_frame_step(frame);
  const uint64_t results =
      ET_MIN(et_frame_results(&self->wire, frame), self->config->law->outage + 1);
  if (newest < s->clock.step)
    return ET_OK;
  s->condition.from_doubles = et_frame_flags(frame) & ET_FRAME_FROM_DOUBLES;
  if (newest - s->clock.step >= results) {
    et_stop_run(self, ET_RESULT_LOST, self->step);
    return ET_OK;
  }
  if (!has_same_senders(self, frame)) {
    et_stop_run(self, self->membership.handed ? ET_ENCRYPTOR_CHANGED : ET_OTHER_RUN, s->clock.step);
    return ET_OK;
  }
  bool readable = self->codec->calls->receive(self->codec, frame + self->wire.payload_at, newest);
  while (readable && s->clock.step <= newest && s->condition.health != ET_STOPPED)
    readable = take_result(self, frame);
  if (!readable && !self->verifier)
    return ET_FAIL(error, ET_BAD_FRAME,
                   "The control frame holds a number that is not a ciphertext of this key.");
  if (!readable)
    et_stop_run(self, ET_FALSE_FRAME, s->clock.step);
  return ET_OK;
}

bool et_actuator_owns_frame(const et_actuator *actuator, const uint8_t *frame) {
  const et_membership *membership = &actuator->membership;
  return et_same_run(et_frame_origin(frame), et_origin_of(membership)) &&
         (!actuator->verifier || !membership->handed ||
          et_stamps_show_run(actuator->verifier, membership, frame));
}

static et_status take_nothing(et_actuator *self) {
  if (self->config->law->outage == 0 && self->staged->condition.health != ET_STOPPED) {
    start_step(self);
    distrust(self, ET_MISSED);
    finish_step(self);
  }
  return ET_OK;
}

/* A run that was drawn here knows the frames of any other, so those count as no frame at all. */
et_status et_take_results(et_actuator *actuator, const et_bytes *control, et_error *error) {
  const bool strict = actuator->config->law->outage == 0;
  const bool stopped = actuator->staged->condition.health == ET_STOPPED;
  if (!control || (!strict && et_frame_is_blank(*control)))
    return take_nothing(actuator);
  ET_TRY(et_frame_verify(&actuator->wire, *control, error));
  const uint64_t step = et_frame_step(control->data);
  const bool misplaced = strict ? step != actuator->step : step > actuator->step;
  if (!et_actuator_owns_frame(actuator, control->data) ||
      (misplaced && actuator->verifier && actuator->membership.handed))
    return take_nothing(actuator);
  if (misplaced && !actuator->verifier)
    return et_frame_expect(&actuator->wire, *control, actuator->step, error);
  if (misplaced && !stopped)
    et_stop_run(actuator, ET_FALSE_FRAME, actuator->step);
  return stopped || misplaced ? ET_OK : take_frame(actuator, control->data, error);
}
