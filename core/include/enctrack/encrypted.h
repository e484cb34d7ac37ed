/* The whole encrypted controller: the four blocks, wired together in this process.
 *
 * It is used as a block is. `output` computes a sample's u and may be called again, and `update`
 * makes the last output final. Its wires lose everything during the model's network.outages. */
#ifndef ENCTRACK_ENCRYPTED_H
#define ENCTRACK_ENCRYPTED_H

#include "enctrack/block.h"

typedef struct et_encrypted et_encrypted;

/* It copies what it needs of the design and the keys. `keys` is NULL for fresh ones. */
ET_API et_status et_encrypted_create(et_encrypted **encrypted, const et_design *design,
                                     et_key *const keys[ET_ROLE_COUNT], et_error *error);
ET_API void et_encrypted_destroy(et_encrypted *encrypted);

/* Encrypts y and r, runs the cloud, and restores u, as et_actuator_output does. `reference` is NULL
 * for a controller that reads y alone. A refused sample leaves the loop as it was. */
ET_API et_status et_encrypted_output(et_encrypted *encrypted, et_matrix *input, et_health *health,
                                     const et_matrix *output, const et_matrix *reference,
                                     et_error *error);
ET_API et_status et_encrypted_update(et_encrypted *encrypted, et_error *error);

/* The same two for the runtime: from all the parties' folders under `folder`, as `enctrack deploy`
 * wrote them, and on arrays of doubles, whose lengths are those of et_encrypted_sizes. */
ET_API et_status et_encrypted_open(et_encrypted **encrypted, const char *folder, et_error *error);
ET_API et_status et_encrypted_sample(et_encrypted *encrypted, double *input, et_health *health,
                                     const double *output, const double *reference,
                                     et_error *error);

/* As et_party_sizes and et_party_traits. */
ET_API et_sizes et_encrypted_sizes(const et_encrypted *encrypted);
ET_API et_traits et_encrypted_traits(const et_encrypted *encrypted);

/* Returns to step 0, and u to rest. */
ET_API void et_encrypted_reset(et_encrypted *encrypted);

/* As et_actuator_restart, et_actuator_manual and et_actuator_track. It hands each run over to the
 * encryptors by itself. In manual mode it reads neither y nor r. */
ET_API et_status et_encrypted_restart(et_encrypted *encrypted, const double *input, size_t count,
                                      et_error *error);
ET_API et_status et_encrypted_manual(et_encrypted *encrypted, const double *input, size_t count,
                                     et_error *error);
ET_API et_status et_encrypted_track(et_encrypted *encrypted, const double *input, size_t count,
                                    et_error *error);

/* A restart from the present u, with the gains of another design and fresh keys. That design has
 * the same signals and Ts. A failure changes nothing. */
ET_API et_status et_encrypted_retune(et_encrypted *encrypted, const et_design *design,
                                     et_error *error);

/* Its blocks, which it keeps owning, and which a retune replaces. There is no reference for a
 * controller that reads y alone. */
ET_API et_encryptor *et_encrypted_sensor(et_encrypted *encrypted);
ET_API et_encryptor *et_encrypted_reference(et_encrypted *encrypted);
ET_API et_controller *et_encrypted_controller(et_encrypted *encrypted);
ET_API et_actuator *et_encrypted_actuator(et_encrypted *encrypted);

#endif
