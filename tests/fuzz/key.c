/* A key that is accepted must also open an engine, and work it. */
#include "cipher/key/key.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  for (et_role role = 0; role < ET_ROLE_COUNT; role++) {
    et_key *key = NULL;
    et_error error = {0};
    if (!accepted(et_key_parse(&key, (const char *)data, size, role, &error), &error))
      continue;
    require(et_key_role(key) == role);
    const et_cipher_needs needs = {.cipher = key->cipher,
                                   .key_bits = key->key_bits,
                                   .modulus_bits = key->modulus_bits ? key->modulus_bits : 1,
                                   .insecure = true};
    et_cipher_plan plan;
    et_engine *engine = NULL;
    char *plaintext = NULL;
    if (key->cipher->open && key->key_bits <= 512 &&
        accepted(et_plan_cipher(&plan, &needs, &error), &error))
      require(et_engine_create(&engine, &plan, key, 1, NULL) == ET_OK);
    if (engine)
      accepted(et_paillier_decrypt(key, &plaintext, "2", &error), &error);
    et_text_destroy(plaintext);
    et_engine_destroy(engine);
    et_key_destroy(key);
  }
  return 0;
}
