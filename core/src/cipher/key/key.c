#include "cipher/key/key.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "cipher/tag.h"
#include "enctrack/key_file.h"
#include "enctrack/limits.h"
#include "support/secret.h"

const et_key_field et_blob_fields[ET_KEY_BLOBS] = {
    [ET_TAG_BLOB] = {"tag_secret", ET_ACTUATOR_ONLY | 1 << ET_ENCRYPTOR_KEY, true},
    [ET_TAPS_BLOB] = {"encrypted_taps", 1 << ET_CONTROLLER_KEY, true},
    [ET_SENSOR_PADS_BLOB] = {"sensor_pads", ET_ACTUATOR_ONLY | 1 << ET_ENCRYPTOR_KEY, true},
    [ET_REFERENCE_PADS_BLOB] = {"reference_pads", ET_ACTUATOR_ONLY | 1 << ET_ENCRYPTOR_KEY, true}};

const char *et_role_name(et_role role) {
  static const char *const names[] = {"encryptor", "controller", "actuator"};
  return (size_t)role < ET_COUNT(names) ? names[role] : NULL;
}

et_role et_key_role(const et_key *key) { return key->role; }
const char *et_key_cipher(const et_key *key) { return key->cipher->name; }

et_status et_key_require_role(const et_key *key, et_role role, et_error *error) {
  if (key->role == role)
    return ET_OK;
  return ET_FAIL(
      error, ET_WRONG_KEY, "This is the %s key, but the %s key is needed.%s",
      et_role_name(key->role), et_role_name(role),
      role == ET_CONTROLLER_KEY ? " The controller must never hold a secret decryption key." : "");
}

et_status et_key_allocate(et_key **key, const et_cipher *cipher, et_role role, et_error *error) {
  *key = NULL;
  if (sodium_init() < 0)
    return ET_FAIL(error, ET_SYSTEM, "The system's randomness is not available.");
  *key = calloc(1, sizeof **key);
  if (!*key)
    return ET_OUT_OF_MEMORY(error);
  (*key)->role = role;
  (*key)->cipher = cipher;
  for (size_t i = 0; i < ET_KEY_FIELDS; i++)
    et_secret_init((*key)->fields[i]);
  return ET_OK;
}

static void clear_blob(et_blob *blob) {
  if (blob->data)
    sodium_memzero(blob->data, blob->size);
  free(blob->data);
  *blob = (et_blob){0};
}

et_status et_key_size_blob(et_key *key, size_t blob, size_t size, et_error *error) {
  clear_blob(&key->blobs[blob]);
  uint8_t *data = calloc(size + 1, 1);
  if (!data)
    return ET_OUT_OF_MEMORY(error);
  key->blobs[blob] = (et_blob){data, size};
  return ET_OK;
}

void et_key_destroy(et_key *key) {
  if (!key)
    return;
  for (size_t i = 0; i < ET_KEY_BLOBS; i++)
    clear_blob(&key->blobs[i]);
  for (size_t i = 0; i < ET_KEY_FIELDS; i++)
    et_secret_clear(key->fields[i]);
  free(key->folder);
  sodium_memzero(key, sizeof *key);
  free(key);
}

void et_keys_destroy(et_key *keys[ET_ROLE_COUNT]) {
  for (int role = 0; role < ET_ROLE_COUNT; role++) {
    et_key_destroy(keys[role]);
    keys[role] = NULL;
  }
}

void et_key_identify(et_key *key) {
  uint8_t bytes[ET_MAX_KEY_BITS / 8];
  uint8_t digest[crypto_generichash_BYTES];
  et_export(bytes, sizeof bytes, key->fields[0]);
  crypto_generichash(digest, sizeof digest, bytes, sizeof bytes, NULL, 0);
  memcpy(key->id, digest, sizeof key->id);
}

et_status et_key_restrict(et_key **key, const et_key *source, et_role role, et_error *error) {
  ET_TRY(et_key_allocate(key, source->cipher, role, error));
  (*key)->key_bits = source->key_bits;
  (*key)->modulus_bits = source->modulus_bits;
  for (size_t i = 0; i < ET_KEY_FIELDS; i++) {
    if (source->cipher->fields[i].holders & (1U << role))
      mpz_set((*key)->fields[i], source->fields[i]);
  }
  for (size_t i = 0; i < ET_KEY_BLOBS; i++) {
    const et_blob *blob = &source->blobs[i];
    if (blob->size == 0 || !(et_blob_fields[i].holders & (1U << role)))
      continue;
    ET_TRY(et_key_size_blob(*key, i, blob->size, error));
    memcpy((*key)->blobs[i].data, blob->data, blob->size);
  }
  et_key_identify(*key);
  return ET_OK;
}

et_status et_keys_derive(et_key *keys[ET_ROLE_COUNT], const et_key *actuator, et_error *error) {
  for (int role = 0; role < ET_ROLE_COUNT; role++)
    keys[role] = NULL;
  ET_TRY(et_key_require_role(actuator, ET_ACTUATOR_KEY, error));
  if (actuator->cipher->bind && actuator->blobs[ET_TAPS_BLOB].size == 0)
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "The controller's key for %s holds the encrypted taps, so it cannot be derived "
                   "from another key. Make new keys for the design.",
                   actuator->cipher->name);
  for (int role = 0; role < ET_ROLE_COUNT; role++) {
    const et_status status = et_key_restrict(&keys[role], actuator, (et_role)role, error);
    if (status != ET_OK) {
      et_keys_destroy(keys);
      return status;
    }
  }
  et_transport *server = &keys[ET_CONTROLLER_KEY]->transport;
  et_transport *encryptor = &keys[ET_ENCRYPTOR_KEY]->transport;
  et_transport *decryptor = &keys[ET_ACTUATOR_KEY]->transport;
  crypto_box_keypair(server->peers[0], encryptor->secret);
  crypto_box_keypair(server->peers[1], decryptor->secret);
  crypto_box_keypair(encryptor->peers[0], server->secret);
  memcpy(decryptor->peers[0], encryptor->peers[0], ET_TRANSPORT_KEY_BYTES);
  return ET_OK;
}

static et_status complete(et_key *whole, const et_law *law, bool fresh, et_error *error) {
  const et_cipher_needs *needs = &law->plan->needs;
  if (fresh) {
    whole->key_bits = needs->key_bits;
    whole->modulus_bits = whole->cipher->key_has_modulus ? needs->modulus_bits : 0;
    whole->cipher->generate(whole);
  }
  ET_TRY(et_key_suits(whole, needs, error));
  if (fresh && whole->cipher->bind)
    ET_TRY(whole->cipher->bind(whole, law, error));
  if (law->verify) {
    ET_TRY(et_key_size_blob(whole, ET_TAG_BLOB, ET_TAG_SECRET_BYTES, error));
    randombytes_buf(whole->blobs[ET_TAG_BLOB].data, ET_TAG_SECRET_BYTES);
  }
  return ET_OK;
}

et_status et_keys_for_law(et_key *keys[ET_ROLE_COUNT], const et_law *law, const et_key *source,
                          et_error *error) {
  et_key *whole = NULL;
  for (int role = 0; role < ET_ROLE_COUNT; role++)
    keys[role] = NULL;
  if (source)
    ET_TRY(et_key_require_role(source, ET_ACTUATOR_KEY, error));
  et_status status = source
                         ? et_key_restrict(&whole, source, ET_ACTUATOR_KEY, error)
                         : et_key_allocate(&whole, law->plan->needs.cipher, ET_ACTUATOR_KEY, error);
  if (status == ET_OK)
    status = complete(whole, law, !source, error);
  if (status == ET_OK)
    status = et_keys_derive(keys, whole, error);
  if (status == ET_OK)
    memcpy(keys[ET_CONTROLLER_KEY]->made_for, law->digest, sizeof law->digest);
  et_key_destroy(whole);
  return status;
}

et_status et_keys_import(et_key *keys[ET_ROLE_COUNT], const et_law *law, const et_key *actuator,
                         et_error *error) {
  return et_keys_for_law(keys, law, actuator, error);
}

et_status et_keys_add_pad_keys(et_key *const keys[ET_ROLE_COUNT], et_error *error) {
  static const size_t blobs[] = {ET_SENSOR_PADS_BLOB, ET_REFERENCE_PADS_BLOB};
  for (size_t i = 0; i < ET_COUNT(blobs); i++) {
    ET_TRY(et_key_size_blob(keys[ET_ACTUATOR_KEY], blobs[i], ET_TAG_SECRET_BYTES, error));
    ET_TRY(et_key_size_blob(keys[ET_ENCRYPTOR_KEY], blobs[i], ET_TAG_SECRET_BYTES, error));
    randombytes_buf(keys[ET_ACTUATOR_KEY]->blobs[blobs[i]].data, ET_TAG_SECRET_BYTES);
    memcpy(keys[ET_ENCRYPTOR_KEY]->blobs[blobs[i]].data,
           keys[ET_ACTUATOR_KEY]->blobs[blobs[i]].data, ET_TAG_SECRET_BYTES);
  }
  return ET_OK;
}

bool et_key_has_pad_keys(const et_key *key) {
  return key->blobs[ET_SENSOR_PADS_BLOB].size > 0 || key->blobs[ET_REFERENCE_PADS_BLOB].size > 0;
}

const et_blob *et_pad_key(const et_key *key, et_duty encryptor) {
  return &key->blobs[et_key_has_pad_keys(key) ? et_pad_blob(encryptor) : ET_TAG_BLOB];
}

et_status et_key_check(const et_key *key, const et_law *law, et_error *error) {
  ET_TRY(et_key_suits(key, &law->plan->needs, error));
  if (law->verify && key->role != ET_CONTROLLER_KEY &&
      key->blobs[ET_TAG_BLOB].size != ET_TAG_SECRET_BYTES)
    return ET_FAIL(error, ET_WRONG_KEY,
                   "The key has no secret for verify. Make new keys with: enctrack keygen MODEL "
                   "--verify --out DIR --force");
  if (key->cipher->is_bound &&
      (!key->cipher->is_bound(key, law) || et_key_has_other_gains(key, law)))
    return ET_FAIL(error, ET_WRONG_KEY,
                   "The key was made for another design. Keys for %s hold the encrypted taps, so "
                   "make new ones for this design.",
                   key->cipher->name);
  return ET_OK;
}
