/* The inside of a key. */
#ifndef ET_CIPHER_KEY_KEY_H
#define ET_CIPHER_KEY_KEY_H

#include "cipher/plan.h"
#include "enctrack/runtime.h"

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
enum {
  ET_TAG_BLOB,  /* the secret of verify. It also makes the pads, unless the key has a pad key. */
  ET_TAPS_BLOB, /* the encrypted taps of rlwe */
  ET_SENSOR_PADS_BLOB,
  ET_REFERENCE_PADS_BLOB,
  ET_KEY_BLOBS
};
extern const et_key_field et_blob_fields[ET_KEY_BLOBS];

struct et_key {
  et_blob blobs[ET_KEY_BLOBS];
  et_transport transport;
  et_role role;
  const et_cipher *cipher;
  long key_bits;
  long modulus_bits;
  uint8_t id[ET_ID_BYTES];
  mpz_t fields[ET_KEY_FIELDS]; /* as the cipher lists them; zero where this role has none */

  /* A cloud's key must hold nothing against which gains could be guessed, so neither is stored. */
  uint8_t made_for[ET_DIGEST_BYTES]; /* the law's digest, if the key was made in this process */
  char *folder;                      /* that it was read from, or NULL */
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

/* Gives each encryptor a pad key of its own, so that neither can read the other's tags. */
et_status et_keys_add_pad_keys(et_key *const keys[ET_ROLE_COUNT], et_error *error);

/* The blob that makes that encryptor's pads. It is empty in the other encryptor's key. */
const et_blob *et_pad_key(const et_key *key, et_duty encryptor);
static inline size_t et_pad_blob(et_duty encryptor) {
  return encryptor == ET_SENSOR ? ET_SENSOR_PADS_BLOB : ET_REFERENCE_PADS_BLOB;
}
bool et_key_has_pad_keys(const et_key *key);

/* Whether a cloud's key was made for other gains than the law's, as far as anything here can tell.
 */
bool et_key_has_other_gains(const et_key *key, const et_law *law);

et_status et_key_require_role(const et_key *key, et_role role, et_error *error);

#endif
