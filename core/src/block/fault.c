#include "block/fault.h"

#include <inttypes.h>

const char *et_health_name(et_health health) {
  static const char *const names[] = {"ok", "saturated", "fault", "stopped", "late"};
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
                            et_error *cause) {
  if (!et_is_safe_action(condition->health))
    return ET_OK;
  const char *action = config->zero_on_fault ? "zeroes" : "holds";
  const char *outlook = condition->health == ET_STOPPED ? "and has stopped" : "for now";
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
                   "%s u %s. Mend the link, or raise max_outage.",
                   condition->since, config->law->outage, action, outlook);
  case ET_RESULT_LOST:
    return ET_FAIL(
        cause, ET_OUTAGE,
        "Outage at step %" PRIu64
        ": a result is lost for good, since the link was down for more than max_outage = %zu "
        "samples. The actuator %s u %s. Reset all four blocks, and raise max_outage.",
        condition->since, config->law->outage, action, outlook);
  default:
    return ET_FAIL(cause, ET_NOT_VERIFIED,
                   "Step %" PRIu64 " failed verify: %s. The actuator %s u %s.", condition->since,
                   explain_failed_check(config, condition), action, outlook);
  }
}
