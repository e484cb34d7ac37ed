/* The sensor or the reference on a real clock. It sends at most one frame a tick, and never waits.
 */
#ifndef ET_LIVE_ENCRYPTOR_H
#define ET_LIVE_ENCRYPTOR_H

#include "live/station.h"

typedef struct et_live_encryptor {
  et_station station;
  size_t length;
  double *value, *earlier; /* the last good sample, and what the steps before it count as */
  bool has_value;
  uint64_t value_tick; /* that the value is still to be sent for, if `unsent` */
  bool unsent;
  double sampled;     /* when the last good sample came */
  uint64_t free_tick; /* the first that has had no frame */
  uint64_t bad_samples;
  char complaint[ET_MESSAGE_SIZE]; /* about the last bad one */

  et_announcement announced; /* its key is 0 while there is none */
  et_run run;
  bool joined, stranded;
  uint64_t next_step;
  double seeking; /* since when its server has had no actuator */
  uint8_t *buffer;
} et_live_encryptor;

/* Takes over the party. Clear it whatever the result. */
et_status et_live_encryptor_init(et_live_encryptor *self, et_party *party, const char *loop,
                                 et_live_host host, et_instant now, et_error *error);
void et_live_encryptor_clear(et_live_encryptor *self);
et_status et_live_encryptor_add_keys(et_live_encryptor *self, et_party *party, et_error *error);

/* Each time that the host wakes: first `wake`, then what has come, and last `act`, which returns
 * the seconds until it must be woken again. `wake` is true at a new tick, when a source is to be
 * polled.
 */
bool et_live_encryptor_wake(et_live_encryptor *self, et_instant now);
void et_live_encryptor_hear(et_live_encryptor *self, et_bytes message);
double et_live_encryptor_act(et_live_encryptor *self);

/* A sample that was taken `age` seconds ago. One that is refused is counted, and changes nothing
 * else.
 */
et_status et_live_encryptor_sample(et_live_encryptor *self, const double *sample, double age,
                                   et_error *error);
void et_live_encryptor_count_bad(et_live_encryptor *self, uint64_t count, const char *cause);

#endif
