#include "cipher/cipher.h"

#include <sodium.h>
#include <stdlib.h>

#include "cipher/key/key.h"

static const et_cipher *const ciphers[] = {&et_paillier, &et_joye_libert, &et_lwe, &et_no_cipher,
                                           &et_rlwe};

const et_cipher *et_cipher_at(size_t index) {
  return index < ET_COUNT(ciphers) ? ciphers[index] : NULL;
}

const char *et_cipher_name(size_t index) {
  return index < ET_COUNT(ciphers) ? ciphers[index]->name : NULL;
}

et_status et_plan_cipher(et_cipher_plan *plan, const et_cipher_needs *needs, et_error *error) {
  *plan = (et_cipher_plan){.needs = *needs};
  if (!needs->cipher->has_key_bits)
    plan->needs.key_bits = 0;
  else if (needs->key_bits < ET_SECURE_KEY_BITS && !needs->insecure)
    return ET_FAIL(error, ET_WEAK_KEY,
                   "key_bits = %ld is below the %d bits of 128-bit security. Raise it, or set "
                   "insecure to accept a weak key.",
                   needs->key_bits, ET_SECURE_KEY_BITS);
  else if (needs->key_bits < ET_SECURE_KEY_BITS)
    plan->weakness = "the key is too short";
  return needs->cipher->plan(plan, error);
}

et_status et_key_suits(const et_key *key, const et_cipher_needs *needs, et_error *error) {
  if (key->cipher != needs->cipher)
    return ET_FAIL(error, ET_WRONG_KEY, "The key is for the cipher %s, but the design uses %s.",
                   key->cipher->name, needs->cipher->name);
  if (key->key_bits < needs->key_bits)
    return ET_FAIL(error, ET_WEAK_KEY,
                   "The key is too weak: it has %ld bits, but the design's key_bits is %ld.",
                   key->key_bits, needs->key_bits);
  if (key->key_bits != needs->key_bits)
    return ET_FAIL(error, ET_WRONG_KEY, "The key has %ld bits, but the design's key_bits is %ld.",
                   key->key_bits, needs->key_bits);
  if (key->cipher->key_has_modulus && key->modulus_bits != needs->modulus_bits)
    return ET_FAIL(
        error, ET_WRONG_KEY,
        "The key is for q = 2^%ld, but the design has q = 2^%ld. Make keys for this design.",
        key->modulus_bits, needs->modulus_bits);
  const char *flaw = key->cipher->flaw && !needs->insecure ? key->cipher->flaw(key) : NULL;
  if (flaw)
    return ET_FAIL(error, ET_WEAK_KEY,
                   "The key is too weak, for all its %ld bits: %s. Make a new one, or set insecure "
                   "in the model to accept it.",
                   key->key_bits, flaw);
  return ET_OK;
}

static et_status allocate(et_engine **engine, const et_cipher *cipher, et_error *error) {
  *engine = calloc(1, cipher->engine_size);
  if (!*engine)
    return ET_OUT_OF_MEMORY(error);
  (*engine)->cipher = cipher;
  mpz_init((*engine)->modulus);
  return ET_OK;
}

et_status et_engine_create(et_engine **engine, const et_cipher_plan *plan, const et_key *key,
                           size_t stock, et_error *error) {
  *engine = NULL;
  ET_TRY(et_key_suits(key, &plan->needs, error));
  ET_TRY(allocate(engine, key->cipher, error));
  mpz_setbit((*engine)->modulus, (mp_bitcnt_t)plan->needs.modulus_bits);
  const et_status status = key->cipher->open(*engine, plan, key, stock, error);
  if (status != ET_OK) {
    et_engine_destroy(*engine);
    *engine = NULL;
  }
  return status;
}

et_status et_plain_engine_create(et_engine **engine, mpz_srcptr modulus, et_error *error) {
  ET_TRY(allocate(engine, &et_no_cipher, error));
  if (modulus)
    mpz_set((*engine)->modulus, modulus);
  return et_no_cipher.open(*engine, &(et_cipher_plan){0}, NULL, 0, error);
}

void et_engine_destroy(et_engine *engine) {
  if (!engine)
    return;
  engine->cipher->close(engine);
  mpz_clear(engine->modulus);
  sodium_memzero(engine, engine->cipher->engine_size);
  free(engine);
}
