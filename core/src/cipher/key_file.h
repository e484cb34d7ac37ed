/* The key file, version 1: a JSON object whose integers are unpadded big-endian base64url. */
#ifndef ET_CIPHER_KEY_FILE_H
#define ET_CIPHER_KEY_FILE_H

#include "cipher/key.h"
#include "enctrack/key_file.h"

#define ET_KEY_FORMAT "enctrack-key"
enum { ET_KEY_FILE_VERSION = 1, ET_CHECKSUM_BYTES = 16 };

et_status et_find_role(et_role *role, const char *name, et_error *error);

/* Covers everything in the key, so that any damage shows. */
void et_key_checksum(mpz_ptr checksum, const et_key *key);

#endif
