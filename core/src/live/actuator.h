/* The actuator on a real clock. It draws and announces the runs, and writes u at least once a tick.
 */
#ifndef ET_LIVE_ACTUATOR_H
#define ET_LIVE_ACTUATOR_H

#include "frame/pairing.h"
#include "live/diagnosis.h"

enum { ET_MOST_FAILED_KEYS = 256, ET_HEALTHS = ET_MANUAL + 1 };

typedef struct et_live_actuator {
  et_station station;
  et_party *party; /* whose keys the run has */
  size_t length;
  et_announcement run;
  et_frame_store early; /* results from encryptors whose clocks are ahead */
  bool had_handover;    /* the newest keys have had their one planned handover */
  uint64_t failed_keys[ET_MOST_FAILED_KEYS];
  size_t failed_key_count;
  bool sink_down; /* the host sets it, and results are then left unused */

  double *input;
  et_health health;
  uint64_t age; /* ticks since the sample behind u, or since the start */
  bool knows_input;
  bool changed, written; /* since the last write; and in this tick */

  uint64_t ticks[ET_HEALTHS], runs, failed_checks;
} et_live_actuator;

/* Takes over the party. Clear it whatever the result. */
et_status et_live_actuator_init(et_live_actuator *self, et_party *party, const char *loop,
                                et_live_host host, et_instant now, et_error *error);
void et_live_actuator_clear(et_live_actuator *self);
et_status et_live_actuator_add_keys(et_live_actuator *self, et_party *party, et_error *error);

/* Before the first result: the plant has this u; and this key has failed verify. */
et_status et_live_actuator_assume(et_live_actuator *self, const double *input, et_error *error);
void et_live_actuator_condemn(et_live_actuator *self, uint64_t key);

/* As for an encryptor. `wake` is true at a new tick. */
bool et_live_actuator_wake(et_live_actuator *self, et_instant now);
void et_live_actuator_hear(et_live_actuator *self, et_bytes message);
double et_live_actuator_act(et_live_actuator *self);

/* The operator's u, or NULL to go back to automatic. */
et_status et_live_actuator_manual(et_live_actuator *self, const double *input, et_error *error);

/* Writes the safe action, as the last thing that it does. */
void et_live_actuator_stop(et_live_actuator *self);

#endif
