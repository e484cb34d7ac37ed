/* The four blocks with a simulated plant, reference and network around them. */
#ifndef ET_SIM_RIG_H
#define ET_SIM_RIG_H

#include "design/output/encrypted.h"
#include "enctrack/channel.h"
#include "enctrack/plant.h"
#include "enctrack/remote.h"

typedef struct et_rig {
  et_plant *plant, *exosystem;
  et_encrypted *blocks;
  et_remote *remote;       /* NULL if the blocks have their own controller */
  et_channel *channels[3]; /* on [y], [v] and [u]; NULL without a network */
  et_matrix *y, *v, *u;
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

#endif
