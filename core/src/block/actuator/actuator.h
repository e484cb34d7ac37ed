/* The actuator: decrypts, restores u, and takes the safe action when it cannot trust the result.
 *
 * It takes results in order, each exactly once, so its recursion is that of a perfect network. An
 * output works on a copy of the settled state, and the update makes that copy the settled one. */
#ifndef ET_BLOCK_ACTUATOR_ACTUATOR_H
#define ET_BLOCK_ACTUATOR_ACTUATOR_H

#include "block/actuator/fault.h"
#include "block/actuator/unwrap.h"
#include "block/inside.h"
#include "block/recursion/recursion.h"
#include "block/verifier.h"

typedef struct et_actuator_state {
  et_clock clock; /* at the first result that has not been taken */
  et_unwrapper unwrapper;
  et_condition condition; /* of the newest result */
  uint64_t heard;         /* one more than the last step with a new result, */
  uint64_t applied;       /* and with one that reached the plant */
  uint16_t senders;       /* of the run's results so far */
} et_actuator_state;

struct et_actuator {
  et_config *config;
  et_wire wire;
  et_codec *codec;
  et_verifier *verifier; /* NULL without verify */
  et_recursion *recursion;
  mpz_ptr tags;
  uint64_t max_age;  /* UINT64_MAX for no limit */
  uint64_t patience; /* the steps with no result applied that end a run */
  bool resumes;

  et_membership membership;
  uint64_t first_step; /* of this run, counted from the last reset */
  uint64_t step;       /* within the run */
  uint64_t grace;      /* the steps for which a later run may hold the last u as late */
  et_actuator_state states[2], *settled, *staged;

  bool manual;
  double *manual_input;

  bool has_output;
  et_condition shown; /* of the last output */
  bool was_safe;      /* the plant's present u is the safe action */
};

/* Takes the results that a frame brings into the staged state. `control` is NULL if none came. */
et_status et_take_results(et_actuator *actuator, const et_bytes *control, et_error *error);

/* Ends the staged state's run. */
void et_stop_run(et_actuator *actuator, et_fault_cause cause, uint64_t step);

/* Goes to step 0, with nothing remembered but the plant's u. */
void et_clear_run(et_actuator *actuator);

#endif
