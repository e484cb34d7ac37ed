/* python-paillier's ciphertext file, and the numbers that go into one. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static et_key *keys[ET_ROLE_COUNT];
  for (et_role role = 0; role < ET_ROLE_COUNT; role++)
    require(keys[role] || !et_key_load(&keys[role], "tests/stored/version1/paillier", role, NULL));
  char *text = strndup((const char *)data, size);
  char *results[2] = {0};
  et_error error = {0};
  const bool encrypted = accepted(
      et_paillier_encrypt_json(keys[ET_ENCRYPTOR_KEY], &results[0], text, true, &error), &error);
  const bool decrypted = accepted(et_paillier_decrypt_json(keys[ET_ACTUATOR_KEY], &results[1],
                                                           encrypted ? results[0] : text, &error),
                                  &error);
  require(decrypted || !encrypted);
  et_text_destroy(results[0]);
  et_text_destroy(results[1]);
  free(text);
  return 0;
}
