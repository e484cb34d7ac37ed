#include "cipher/key.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "cipher/secret.h"
#include "enctrack/key_file.h"
#include "enctrack/limits.h"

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

void et_key_destroy(et_key *key) {
  if (!key)
    return;
  for (size_t i = 0; i < ET_KEY_FIELDS; i++)
    et_secret_clear(key->fields[i]);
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
  et_key_identify(*key);
  return ET_OK;
}

et_status et_keys_derive(et_key *keys[ET_ROLE_COUNT], const et_key *actuator, et_error *error) {
  for (int role = 0; role < ET_ROLE_COUNT; role++)
    keys[role] = NULL;
  ET_TRY(et_key_require_role(actuator, ET_ACTUATOR_KEY, error));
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

et_status et_keys_generate_for(et_key *keys[ET_ROLE_COUNT], const et_cipher_plan *plan,
                               et_error *error) {
  const et_cipher *cipher = plan->needs.cipher;
  et_key *whole = NULL;
  for (int role = 0; role < ET_ROLE_COUNT; role++)
    keys[role] = NULL;
  ET_TRY(et_key_allocate(&whole, cipher, ET_ACTUATOR_KEY, error));
  whole->key_bits = plan->needs.key_bits;
  whole->modulus_bits = cipher->key_has_modulus ? plan->needs.modulus_bits : 0;
  cipher->generate(whole);
  const et_status status = et_keys_derive(keys, whole, error);
  et_key_destroy(whole);
  return status;
}
