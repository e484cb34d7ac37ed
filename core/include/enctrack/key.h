/* Keys: one for the two encryptors, one for the controller, one for the actuator. */
#ifndef ENCTRACK_KEY_H
#define ENCTRACK_KEY_H

#include "enctrack/design.h"

typedef struct et_key et_key;

typedef enum et_role {
  ET_ENCRYPTOR_KEY,
  ET_CONTROLLER_KEY,
  ET_ACTUATOR_KEY,
  ET_ROLE_COUNT
} et_role;

/* Fresh keys from the system's randomness, indexed by role. The controller's cannot decrypt. */
ET_API et_status et_keys_generate(et_key *keys[ET_ROLE_COUNT], const et_design *design,
                                  et_error *error);

/* Blocks copy what they need, so a key may be destroyed, and with that wiped, once they exist. */
ET_API void et_key_destroy(et_key *key);
ET_API void et_keys_destroy(et_key *keys[ET_ROLE_COUNT]);

/* Whose key it is, and the static name of its cipher. */
ET_API et_role et_key_role(const et_key *key);
ET_API const char *et_key_cipher(const et_key *key);

/* "encryptor", "controller" or "actuator"; NULL for anything else. */
ET_API const char *et_role_name(et_role role);

/* The role of that name. The error lists the names. */
ET_API et_status et_find_role(et_role *role, const char *name, et_error *error);

#endif
