/* The blocks of one loop and the signals between them. */
#ifndef ET_SIM_RIG_H
#define ET_SIM_RIG_H

#include "enctrack/channel.h"
#include "enctrack/plant.h"
#include "enctrack/remote.h"

typedef struct et_rig {
  et_plant *plant, *exosystem;
  et_encryptor *sensor, *reference; /* the second is NULL in a loop with none */
  et_controller *controller;        /* or else: */
  et_remote *remote;
  et_actuator *actuator;
  et_channel *channels[3]; /* on [y], [v] and [u]; NULL without a network */
  bool strict;             /* max_outage is 0 */
  et_matrix *y, *v, *u;
  et_buffer sensor_frame, reference_frame, control_frame;
} et_rig;

/* Starts from {0}; clear it whatever the result. `keys` is NULL for fresh ones, and `remote` is
 * NULL for a controller in this process. */
et_status et_rig_init(et_rig *rig, const et_design *design, et_key *const keys[ET_ROLE_COUNT],
                      const et_remote_options *remote, et_error *error);
void et_rig_clear(et_rig *rig);

/* Samples y and v, and encrypts them. */
et_status et_rig_sense(et_rig *rig, et_error *error);

/* Runs the controller on them. */
et_status et_rig_control(et_rig *rig, et_error *error);

/* Restores u from what arrives. */
et_status et_rig_actuate(et_rig *rig, et_health *health, et_error *error);

/* Updates every block. */
et_status et_rig_advance(et_rig *rig, et_error *error);

static inline et_bytes et_bytes_of(et_buffer buffer) {
  return (et_bytes){buffer.data, buffer.size};
}

#endif
