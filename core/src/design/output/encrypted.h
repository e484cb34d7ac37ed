/* The holder of the four blocks, made from a design and run on matrices. */
#ifndef ET_DESIGN_OUTPUT_ENCRYPTED_H
#define ET_DESIGN_OUTPUT_ENCRYPTED_H

#include "party/encrypted.h"

/* As et_encrypted_create, but the controller may be left to another process. */
et_status et_encrypted_from_design(et_encrypted **encrypted, const et_design *design,
                                   et_key *const keys[ET_ROLE_COUNT], bool with_controller,
                                   et_error *error);

/* Replaces `outages` by the model's network.outages. */
et_status et_copy_outages(et_outages *outages, const et_design *design, et_error *error);

/* The first part of et_encrypted_output: fills the encryptors' frames. */
et_status et_encrypted_sense(et_encrypted *encrypted, const et_matrix *output,
                             const et_matrix *reference, et_error *error);

#endif
