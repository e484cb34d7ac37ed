/* A loop as four separate blocks around a PI, with its frames in the open for a cloud to move. */
#ifndef ET_TESTS_SEPARATE_H
#define ET_TESTS_SEPARATE_H

#include "support.h"

/* u = 2 e + (the sum of earlier e)/8, with verify, for the keys that follow. */
#define PI_SETTINGS                                                                                \
  "controller.A=1|controller.B=1|controller.C=0.125|controller.D=2|range=10|verify=true|key_bits=" \
  "1024|insecure=true"

extern const char *const every_cipher[5];

typedef struct separate {
  et_encryptor *encryptors[2];
  et_controller *cloud;
  et_actuator *actuator;
  et_buffer frames[3];
  et_matrix *signal;
  double u;
} separate;

separate separate_create(const et_design *design, et_key *const keys[ET_ROLE_COUNT]);
void separate_destroy(separate *loop);

/* Shares the actuator's run with both encryptors, and returns it. */
et_run hand_over(separate *loop);

/* Each is an output and its update. */
void sense(separate *loop, double y, double r);
void compute(separate *loop, et_bytes sensor, et_bytes reference);
et_health actuate(separate *loop, et_bytes control);

/* All three, over a perfect network. */
et_health honest_step(separate *loop, double y, double r);

/* For the caller to test_free. */
et_buffer copy_of(et_buffer frame);

/* Runs the loop for that many steps under a cloud that moves frames at random; see mover.c. */
void assert_safe_under_a_moving_cloud(const char *settings, bool splices, uint64_t seed,
                                      uint64_t steps);

#endif
