/* One party of a deployed loop, from the folder that `enctrack deploy` wrote, on arrays of doubles.
 *
 * libenctrack-runtime has this header's calls, and those of block.h, encrypted.h, key.h,
 * key_file.h, law.h, remote.h, file.h and host.h that take no model, design or matrix. libenctrack
 * has them all.
 *
 * As with a block, a party computes a sample's result and then `update` makes it final. */
#ifndef ENCTRACK_RUNTIME_H
#define ENCTRACK_RUNTIME_H

#include "enctrack/encrypted.h"
#include "enctrack/key_file.h"
#include "enctrack/law.h"
#include "enctrack/remote.h"

typedef struct et_party et_party;

typedef enum et_duty { ET_SENSOR, ET_REFERENCE, ET_CLOUD, ET_ACTUATOR, ET_DUTY_COUNT } et_duty;

/* The name of that party's folder, such as "sensor"; NULL for anything else. */
ET_API const char *et_duty_name(et_duty duty);

/* Reads party.json and the key in `folder`. */
ET_API et_status et_party_open(et_party **party, const char *folder, et_error *error);
ET_API void et_party_destroy(et_party *party);

ET_API et_duty et_party_duty(const et_party *party);

/* The lengths of signals and frames; `states` is 0, since no party knows the plant. */
ET_API et_sizes et_party_sizes(const et_party *party);

/* The model's Ts, or 0 if it has none. */
ET_API double et_party_sample_time(const et_party *party);

/* `sample_time`, `max_outage`, an encryptor's `has_range` and the actuator's `can_restart`; a party
 * knows no other. */
ET_API et_traits et_party_traits(const et_party *party);

/* Both live as long as the party. Only the cloud's law can run a controller or a server. */
ET_API const et_law *et_party_law(const et_party *party);
ET_API const et_key *et_party_key(const et_party *party);

/* See et_encryptor_name_run. It does nothing in the cloud. */
ET_API void et_party_name_run(et_party *party, const char *name);

/* As et_actuator_share_run and et_encryptor_join_run, for the party that has that block. */
ET_API et_status et_party_share_run(et_party *party, et_run *run, et_error *error);
ET_API et_status et_party_join_run(et_party *party, const et_run *run, et_error *error);

/* The actuator's block, for a restart, manual mode or tracking; NULL for any other party. */
ET_API et_actuator *et_party_actuator(et_party *party);

/* Connects a party at the plant to its cloud, and names its run after options->session, if given.
 */
ET_API et_status et_party_connect(et_party *party, et_remote **remote,
                                  const et_remote_options *options, et_error *error);

/* The sensor or the reference: fills `frame` from the `count` values of y, or of r. */
ET_API et_status et_party_encrypt(et_party *party, et_buffer frame, const double *sample,
                                  size_t count, et_error *error);

/* The cloud: as et_controller_output. */
ET_API et_status et_party_control(et_party *party, et_buffer control, et_bytes sensor,
                                  et_bytes reference, et_error *error);

/* The actuator: writes the `count` values of u, and what they are. Pass {0} if no frame came. */
ET_API et_status et_party_actuate(et_party *party, double *input, size_t count, et_health *health,
                                  et_bytes control, et_error *error);

/* As et_actuator_fault; ET_OK for any other party. */
ET_API et_status et_party_fault(const et_party *party, et_error *cause);

ET_API et_status et_party_update(et_party *party, et_error *error);
ET_API void et_party_reset(et_party *party);

#endif
