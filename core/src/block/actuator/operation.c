/* What an operator can do with an actuator: new runs, manual mode and tracking. */
#include <math.h>
#include <string.h>

#include "block/actuator/actuator.h"

et_status et_check_input(const double *input, size_t count, size_t inputs, et_error *error) {
  if (count != inputs)
    return ET_FAIL(error, ET_BAD_SIZE, "u has %zu entries, but this design needs %zu.", count,
                   inputs);
  for (size_t i = 0; i < count; i++) {
    if (!isfinite(input[i]))
      return ET_FAIL(error, ET_BAD_VALUE, "u%zu is not finite.", i + 1);
  }
  return ET_OK;
}

void et_actuator_name_run(et_actuator *actuator, const char *name) {
  et_membership_name(&actuator->membership, name);
}

et_status et_actuator_share_run(et_actuator *actuator, et_run *run, et_error *error) {
  if (!actuator->membership.handed && actuator->step > 0)
    return ET_FAIL(error, ET_WRONG_STEP,
                   "A run must first be shared before its step 0. Reset or restart the actuator.");
  if (!actuator->membership.handed)
    et_membership_draw(&actuator->membership, false);
  *run = actuator->membership.run;
  run->step = actuator->step + actuator->has_output;
  return ET_OK;
}

uint64_t et_planned_grace(const et_actuator *actuator) {
  return actuator->was_safe ? 0 : 2 * actuator->config->law->outage;
}

void et_actuator_begin_run(et_actuator *actuator, uint64_t grace) {
  et_membership_draw(&actuator->membership, true);
  actuator->first_step += actuator->step;
  actuator->grace = grace;
  actuator->manual = false;
  et_clear_run(actuator);
}

bool et_actuator_failed_verify(const et_actuator *actuator) {
  const et_condition *condition = &actuator->settled->condition;
  return condition->health == ET_STOPPED && et_fails_verify(condition->cause);
}

et_status et_actuator_restart(et_actuator *actuator, const double *input, size_t count,
                              et_error *error) {
  ET_TRY(et_config_require_restart(actuator->config, error));
  if (input)
    ET_TRY(et_check_input(input, count, actuator->wire.count, error));
  if (et_actuator_failed_verify(actuator))
    return ET_FAIL(error, ET_NOT_VERIFIED,
                   "A result has failed verify, so the loop does not start again under these keys. "
                   "Make new ones, as retune does.");
  if (input)
    et_recursion_assume(actuator->recursion, input);
  actuator->was_safe &= !input;
  et_actuator_begin_run(actuator, et_planned_grace(actuator));
  return ET_OK;
}

void et_actuator_take_over(et_actuator *actuator, const et_actuator *earlier) {
  for (size_t i = 0; i < actuator->wire.count; i++)
    actuator->manual_input[i] = et_recursion_held(earlier->recursion, i);
  et_recursion_assume(actuator->recursion, actuator->manual_input);
  actuator->first_step = earlier->first_step + earlier->step;
  actuator->step = 0;
  actuator->was_safe = earlier->was_safe;
  et_actuator_begin_run(actuator, et_planned_grace(actuator));
  actuator->manual = earlier->manual;
  memcpy(actuator->manual_input, earlier->manual_input, actuator->wire.count * sizeof(double));
}

et_status et_actuator_manual(et_actuator *actuator, const double *input, size_t count,
                             et_error *error) {
  ET_TRY(et_config_require_restart(actuator->config, error));
  ET_TRY(et_check_input(input, count, actuator->wire.count, error));
  memcpy(actuator->manual_input, input, count * sizeof *input);
  actuator->manual = true;
  return ET_OK;
}

et_status et_actuator_track(et_actuator *actuator, const double *input, size_t count,
                            et_error *error) {
  if (!et_config_tracks(actuator->config))
    return ET_FAIL(
        error, ET_UNSUPPORTED,
        "track needs anti-windup, which this loop lacks. Give it u_min and u_max, or anti_windup.");
  ET_TRY(et_check_input(input, count, actuator->wire.count, error));
  const uint64_t results =
      (actuator->has_output ? actuator->staged : actuator->settled)->clock.step;
  if (results > 0 && !actuator->manual)
    et_recursion_track(actuator->recursion, results - 1, input);
  et_recursion_show_given(actuator->recursion, input, true);
  if (!actuator->has_output)
    et_recursion_commit(actuator->recursion, true);
  return ET_OK;
}
