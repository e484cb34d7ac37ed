/* Why an actuator takes its safe action, and the message that says so. */
#ifndef ET_BLOCK_ACTUATOR_FAULT_H
#define ET_BLOCK_ACTUATOR_FAULT_H

#include "config/config.h"
#include "enctrack/block.h"

typedef enum et_fault_cause {
  ET_GUARD_BAND,      /* a residual was too large */
  ET_MISSED,          /* a frame never came, with max_outage = 0 */
  ET_SILENCE,         /* nothing new for longer than max_outage */
  ET_RESULT_LOST,     /* no frame will ever carry it again */
  ET_TOO_OLD,         /* the sample behind u is older than max_age */
  ET_NONE_APPLIED,    /* for max_age + max_outage samples */
  ET_NO_FIRST_RESULT, /* in a later run */
  ET_ENCRYPTOR_CHANGED,
  ET_FALSE_TAG, /* a result does not match its tag */
  ET_OTHER_RUN,
  ET_FALSE_FRAME
} et_fault_cause;

typedef struct et_condition {
  et_health health;
  et_fault_cause cause;
  uint64_t since; /* the step of the fault */
  int clean_steps_needed;
  bool from_doubles;
  bool ends_run; /* and the next sample begins a new one */
} et_condition;

bool et_is_safe_action(et_health health);
bool et_fails_verify(et_fault_cause cause);

/* ET_OK if the condition is no fault. */
et_status et_describe_fault(const et_config *config, const et_condition *condition,
                            uint64_t max_age, et_error *cause);

/* Why a loop overflows and what helps, to end a message with. */
const char *et_overflow_advice(const et_config *config, bool from_doubles, et_status *status);

#endif
