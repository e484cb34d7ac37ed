/* Single Paillier ciphertexts as decimal integers, the way python-paillier writes them. */
#include <stdlib.h>
#include <string.h>

#include "cipher/key/file.h"
#include "enctrack/limits.h"
#include "support/secret.h"

static et_status transform(et_engine *engine, size_t size, bool encrypting, mpz_ptr number,
                           et_error *error) {
  uint8_t wire[ET_MAX_KEY_BITS / 4];
  mpz_t other;
  mpz_init(other);
  bool valid = false;
  if (encrypting) {
    et_centre(other, number, engine->modulus);
    valid = mpz_cmp(other, number) == 0;
    et_paillier.encrypt(engine, wire, number);
    mpz_import(number, size, 1, 1, 0, 0, wire);
  } else if (mpz_sgn(number) > 0 && mpz_sizeinbase(number, 2) <= 8 * size) {
    et_export(wire, size, number);
    mpz_gcd(other, number, engine->modulus);
    valid = mpz_cmp_ui(other, 1) == 0 && et_paillier.decrypt(engine, number, wire, other);
    et_centre(number, number, engine->modulus);
  }
  mpz_clear(other);
  return valid ? ET_OK
               : ET_FAIL(error, ET_BAD_VALUE, "%s",
                         encrypting ? "The plaintext is not within N/2 of zero."
                                    : "The number is not a ciphertext of this key.");
}

/* GMP would skip blanks, and so read "1 2" as 12. */
static bool read_integer(mpz_ptr number, const char *text) {
  static const char blanks[] = " \t\r\n";
  const char *start = text + strspn(text, blanks);
  const char *digits = start + (*start == '-');
  const char *end = digits + strspn(digits, "0123456789");
  return end - digits <= ET_MAX_DIGITS && end[strspn(end, blanks)] == 0 &&
         mpz_set_str(number, start, 10) == 0;
}

et_status et_paillier_convert(const et_key *key, et_role role, bool insecure, char **result,
                              const char *text, et_error *error) {
  *result = NULL;
  ET_TRY(et_key_require_role(key, role, error));
  et_cipher_plan plan;
  et_engine *engine = NULL;
  ET_TRY(et_plan_cipher(&plan,
                        &(et_cipher_needs){.cipher = &et_paillier,
                                           .key_bits = key->key_bits,
                                           .insecure = insecure,
                                           .recursive = true},
                        error));
  ET_TRY(et_engine_create(&engine, &plan, key, 1, error));
  mpz_t number;
  et_secret_init(number);
  et_status status =
      read_integer(number, text)
          ? transform(engine, plan.fresh_bytes, role == ET_ENCRYPTOR_KEY, number, error)
          : ET_FAIL(error, ET_BAD_VALUE, "\"%.40s\" is not a decimal integer of up to %d digits.",
                    text, ET_MAX_DIGITS);
  *result = status == ET_OK ? malloc(mpz_sizeinbase(number, 10) + 2) : NULL;
  if (*result)
    mpz_get_str(*result, 10, number);
  else if (status == ET_OK)
    status = ET_OUT_OF_MEMORY(error);
  et_secret_clear(number);
  et_engine_destroy(engine);
  return status;
}

et_status et_paillier_encrypt(const et_key *encryptor, char **ciphertext, const char *plaintext,
                              et_error *error) {
  return et_paillier_convert(encryptor, ET_ENCRYPTOR_KEY, false, ciphertext, plaintext, error);
}

et_status et_paillier_decrypt(const et_key *actuator, char **plaintext, const char *ciphertext,
                              et_error *error) {
  return et_paillier_convert(actuator, ET_ACTUATOR_KEY, true, plaintext, ciphertext, error);
}
