/* The inside of a key. */
#ifndef ET_CIPHER_KEY_H
#define ET_CIPHER_KEY_H

#include "cipher/cipher.h"

struct et_key {
  et_role role;
  const et_cipher *cipher;
  long key_bits;
  long modulus_bits;
  uint8_t id[ET_ID_BYTES];
  mpz_t fields[ET_KEY_FIELDS]; /* as the cipher lists them; zero where this role has none */
};

et_status et_key_allocate(et_key **key, const et_cipher *cipher, et_role role, et_error *error);

/* Derives the id, which all roles of one key share. */
void et_key_identify(et_key *key);

et_status et_keys_generate_for(et_key *keys[ET_ROLE_COUNT], const et_cipher_plan *plan,
                               et_error *error);
et_status et_key_require_role(const et_key *key, et_role role, et_error *error);

#endif
