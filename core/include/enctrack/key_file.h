/* Keys on disk, and exchange with python-paillier. */
#ifndef ENCTRACK_KEY_FILE_H
#define ENCTRACK_KEY_FILE_H

#include "enctrack/key.h"

/* Writes encryptor.key, controller.key and actuator.key with mode 0600, and makes the folder if it
 * is missing. Unless `force` is set, it writes none of them if one exists. */
ET_API et_status et_keys_save(et_key *const keys[ET_ROLE_COUNT], const char *folder, bool force,
                              et_error *error);

/* `path` is a key file, or the folder that holds the role's. A key for another role is refused.
 * A key of python-paillier's serves as the actuator's if private, and otherwise as either other. */
ET_API et_status et_key_load(et_key **key, const char *path, et_role role, et_error *error);
ET_API et_status et_key_parse(et_key **key, const char *json, size_t size, et_role role,
                              et_error *error);

/* All three keys from an actuator's, with new identities for the network. */
ET_API et_status et_keys_derive(et_key *keys[ET_ROLE_COUNT], const et_key *actuator,
                                et_error *error);

/* The same for a law: it refuses a key that does not suit, and adds the secret that verify needs.
 */
ET_API et_status et_keys_import(et_key *keys[ET_ROLE_COUNT], const et_law *law,
                                const et_key *actuator, et_error *error);

/* Whether the key is of the cipher, the strength and the modulus that the law asks for. */
ET_API et_status et_key_check(const et_key *key, const et_law *law, et_error *error);

/* One integer under a Paillier key, as decimal text. A plaintext lies within N/2 of zero. */
ET_API et_status et_paillier_encrypt(const et_key *encryptor, char **ciphertext,
                                     const char *plaintext, et_error *error);
ET_API et_status et_paillier_decrypt(const et_key *actuator, char **plaintext,
                                     const char *ciphertext, et_error *error);

/* A number such as "-2.5" or "1/3" as python-paillier's ciphertext file, {"v": "...", "e": -32},
 * which means a mantissa times 16^e; and back, as a decimal. `insecure` allows a key below 3072
 * bits. Free the results with et_text_destroy. The runtime has neither call. */
ET_API et_status et_paillier_encrypt_json(const et_key *encryptor, char **json, const char *number,
                                          bool insecure, et_error *error);
ET_API et_status et_paillier_decrypt_json(const et_key *actuator, char **number, const char *json,
                                          et_error *error);

#endif
