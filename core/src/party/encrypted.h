/* The inside of the holder of the four blocks. The simulator puts its links between them. */
#ifndef ET_PARTY_ENCRYPTED_H
#define ET_PARTY_ENCRYPTED_H

#include "block/actuator/actuator.h"
#include "enctrack/encrypted.h"
#include "party/outages.h"

struct et_encrypted {
  et_encryptor *sensor, *reference; /* the second is NULL in a loop with none */
  et_controller *controller;        /* NULL if it runs elsewhere */
  et_actuator *actuator;
  et_buffer sensor_frame, reference_frame, control_frame;
  et_outages outages;
  bool has_range; /* of the sensor */
  uint64_t step;  /* since the last reset */
};

/* Takes over the configs, also on failure. That of a block which is not wanted is NULL. */
et_status et_encrypted_assemble(et_encrypted **encrypted, et_config *configs[ET_DUTY_COUNT],
                                const et_key *const keys[ET_DUTY_COUNT], et_error *error);

/* Has the encryptors join the actuator's run, unless the blocks have been stepped by hand. */
void et_encrypted_hand_over(et_encrypted *encrypted);

/* Runs the controller on the encryptors' frames, and gives what reaches the actuator. */
et_status et_encrypted_control(et_encrypted *encrypted, et_bytes *arrived, et_error *error);

static inline et_bytes et_bytes_of(et_buffer buffer) {
  return (et_bytes){buffer.data, buffer.size};
}

#endif
