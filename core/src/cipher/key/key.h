/* The inside of a key. */
#ifndef ET_CIPHER_KEY_KEY_H
#define ET_CIPHER_KEY_KEY_H

#include "cipher/plan.h"

enum { ET_TRANSPORT_KEY_BYTES = 32 };

/* A party's CURVE identity, which decrypts no signal. The controller's peers are the encryptor and
 * the actuator, and theirs is the controller. All zeros for a key from elsewhere. */
typedef struct et_transport {
  uint8_t secret[ET_TRANSPORT_KEY_BYTES];
  uint8_t peers[2][ET_TRANSPORT_KEY_BYTES];
} et_transport;

/* The parts of a key that are bytes and not integers. Each is empty where a key has none. */
typedef struct et_blob {
  uint8_t *data;
  size_t size;
} et_blob;
enum { ET_TAG_BLOB, ET_TAPS_BLOB, ET_KEY_BLOBS };
extern const et_key_field et_blob_fields[ET_KEY_BLOBS];

struct et_key {
  et_blob blobs[ET_KEY_BLOBS]; /* the secret of verify; the encrypted taps of rlwe */
  et_transport transport;
  et_role role;
  const et_cipher *cipher;
  long key_bits;
  long modulus_bits;
  uint8_t id[ET_ID_BYTES];
  mpz_t fields[ET_KEY_FIELDS]; /* as the cipher lists them; zero where this role has none */
};

et_status et_key_allocate(et_key **key, const et_cipher *cipher, et_role role, et_error *error);

/* A copy of the numbers that `role` may hold, with no identity for the network. */
et_status et_key_restrict(et_key **key, const et_key *source, et_role role, et_error *error);

/* Derives the id, which all roles of one key share. */
void et_key_identify(et_key *key);

/* Replaces a blob by that many zeros. */
et_status et_key_size_blob(et_key *key, size_t blob, size_t size, et_error *error);

/* Keys for a law, from `source`, an actuator's key, or else fresh. A cipher that does not hide the
 * taps needs only the law's plan. */
et_status et_keys_for_law(et_key *keys[ET_ROLE_COUNT], const et_law *law, const et_key *source,
                          et_error *error);

et_status et_key_require_role(const et_key *key, et_role role, et_error *error);

#endif
