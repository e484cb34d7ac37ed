/* The key file: a JSON object whose integers are unpadded big-endian base64url. Version 2 adds the
 * cipher rlwe and the secret of verify, and version 3 the pad keys. A key is written in the first
 * version that has all it holds. */
#ifndef ET_CIPHER_KEY_FILE_H
#define ET_CIPHER_KEY_FILE_H

#include "cipher/key/key.h"
#include "enctrack/file.h"
#include "enctrack/key_file.h"

#define ET_KEY_FORMAT "enctrack-key"
enum { ET_KEY_FILE_VERSION = 3, ET_CHECKSUM_BYTES = 16 };

/* Starts the file FOLDER/ROLE.key, for the caller to commit and destroy. */
et_status et_key_draft(et_file **file, const et_key *key, const char *folder, bool force,
                       et_error *error);

/* Covers everything in the key, so that any damage shows. */
void et_key_checksum(mpz_ptr checksum, const et_key *key);

/* et_paillier_encrypt or et_paillier_decrypt, by the role. `insecure` allows a weak key. */
et_status et_paillier_convert(const et_key *key, et_role role, bool insecure, char **result,
                              const char *text, et_error *error);

#endif
