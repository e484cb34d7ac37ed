#include "block/actuator/fault.h"

#include <inttypes.h>

const char *et_health_name(et_health health) {
  static const char *const names[] = {"ok", "saturated", "fault", "stopped", "late", "manual"};
  return (size_t)health < ET_COUNT(names) ? names[health] : NULL;
}

bool et_is_safe_action(et_health health) { return health == ET_FAULT || health == ET_STOPPED; }

bool et_fails_verify(et_fault_cause cause) {
  return cause == ET_FALSE_TAG || cause == ET_OTHER_RUN || cause == ET_FALSE_FRAME;
}

const char *et_overflow_advice(const et_config *config, bool from_doubles, et_status *status) {
  *status = ET_OVERFLOW;
  if (config->overflow_kind == ET_RULED_OUT_BY_RANGE)
    return "No sample within range can do that, so u has passed the range of a double, or the "
           "cloud did not follow the controller. Set u_min and u_max, or verify.";
  if (config->overflow_kind == ET_BEYOND_BOUNDS)
    return "A signal is outside the declared bounds, or q is too small. Give \"range\", the "
           "largest size of y and r; or declare the noise, disturbance and reference_jump in "
           "bounds, or raise modulus_bits.";
  if (config->overflow_kind == ET_RULE_LAGS)
    return "This rule cannot follow a reference that outgrows it on any fixed q; history and "
           "residual can.";
  if (!from_doubles)
    return "Raise modulus_bits, or check that the signals keep to the model and its bounds.";
  *status = ET_LOST_LOCK;
  return "The loop has lost lock: this form needs y and v with an error below l(k) for ever, and "
         "doubles give only 53 bits. Use exact arithmetic, or the finite-memory form.";
}

static const char *explain_failed_check(const et_config *config, const et_condition *condition) {
  if (condition->cause == ET_OTHER_RUN)
    return "the result belongs to another run. The cloud has played back old frames, or an "
           "encryptor took its first sample before the actuator was created or reset";
  if (condition->cause == ET_FALSE_FRAME)
    return "the frame is for another step, or holds no ciphertext, though its checksum is right. "
           "The cloud has made it up or played it back";
  return config->overflow_kind == ET_RULED_OUT_BY_RANGE
             ? "the result does not match its tag, so the cloud did not follow the controller"
             : "the result does not match its tag. The cloud did not follow the controller, or m "
               "overflowed q; for that, raise modulus_bits or use restore = history";
}

et_status et_describe_fault(const et_config *config, const et_condition *condition,
                            uint64_t max_age, et_error *cause) {
  if (!et_is_safe_action(condition->health))
    return ET_OK;
  const char *action = config->zero_on_fault ? "zeroes" : "holds";
  const char *outlook = condition->health == ET_STOPPED ? "and has stopped" : "for now";
  const bool can_restart = et_config_require_restart(config, NULL) == ET_OK;
  const char *remedy = can_restart ? "Restart the loop or set resume" : "Reset all four blocks";
  outlook = condition->ends_run ? "and begins a new run" : outlook;
  remedy = condition->ends_run ? "Check the link" : remedy;
  et_status status = ET_OVERFLOW;
  const char *advice = et_overflow_advice(config, condition->from_doubles, &status);
  switch (condition->cause) {
  case ET_GUARD_BAND:
    return ET_FAIL(cause, status,
                   "Overflow fault at step %" PRIu64
                   ": the residual is in the guard band, so the actuator %s u %s. %s",
                   condition->since, action, outlook, advice);
  case ET_MISSED:
    return ET_FAIL(
        cause, ET_DEADLINE, "No control frame came for step %" PRIu64 ". The actuator %s u %s.%s",
        condition->since, action, outlook,
        config->law->zoom.by_halving ? " Set max_outage to ride out lost and late frames." : "");
  case ET_SILENCE:
    return ET_FAIL(cause, ET_OUTAGE,
                   "Outage at step %" PRIu64
                   ": no new result has come for more than max_outage = %zu samples. The actuator "
                   "%s u %s. Mend the link, or raise max_outage.%s",
                   condition->since, config->law->outage, action, outlook,
                   can_restart && !et_config_number(config, ET_CONFIG_RESUME)
                       ? " To start again after a long outage, set resume."
                       : "");
  case ET_RESULT_LOST:
    return ET_FAIL(
        cause, ET_OUTAGE,
        "Outage at step %" PRIu64
        ": a result is lost for good, since the link was down for more than max_outage = %zu "
        "samples. The actuator %s u %s. %s, and raise max_outage.",
        condition->since, config->law->outage, action, outlook, remedy);
  case ET_TOO_OLD:
    return ET_FAIL(cause, ET_STALE,
                   "At step %" PRIu64
                   ", the newest result is for a sample older than max_age = %" PRIu64
                   " steps. The actuator %s u %s. The cloud or the link is too slow; mend it, or "
                   "raise max_age.",
                   condition->since, max_age, action, outlook);
  case ET_NONE_APPLIED:
    return ET_FAIL(cause, ET_OUTAGE,
                   "Outage at step %" PRIu64
                   ": no result has been fit to apply for max_age + max_outage = %" PRIu64
                   " samples. The actuator %s u %s. %s.",
                   condition->since, max_age + config->law->outage, action, outlook, remedy);
  case ET_NO_FIRST_RESULT:
    return ET_FAIL(cause, ET_OUTAGE,
                   "A new run began at step %" PRIu64
                   ", and its first result has not come. The actuator %s u %s. Check the link, and "
                   "that the encryptors have joined the run.",
                   condition->since, action, outlook);
  case ET_ENCRYPTOR_CHANGED:
    return ET_FAIL(cause, ET_OUTAGE,
                   "An encryptor has started again since step %" PRIu64
                   ", so its samples no longer fit this run's. The actuator %s u %s. %s.",
                   condition->since, action, outlook, remedy);
  default:
    return ET_FAIL(cause, ET_NOT_VERIFIED,
                   "Step %" PRIu64 " failed verify: %s. The actuator %s u %s.", condition->since,
                   explain_failed_check(config, condition), action, outlook);
  }
}
