#include "support/integers.h"

#include <stdlib.h>

#include "support/secret.h"

mpz_ptr et_integers_create(size_t count, long bits) {
  mpz_ptr integers = calloc(count + 1, sizeof *integers);
  for (size_t i = 0; integers && i < count; i++)
    mpz_init2(&integers[i], (mp_bitcnt_t)bits);
  return integers;
}

void et_integers_destroy(mpz_ptr integers, size_t count) {
  for (size_t i = 0; integers && i < count; i++)
    et_secret_clear(&integers[i]);
  free(integers);
}

void et_integers_copy(mpz_ptr integers, mpz_srcptr source, size_t count) {
  for (size_t i = 0; i < count; i++)
    mpz_set(&integers[i], &source[i]);
}

void et_integers_zero(mpz_ptr integers, size_t count) {
  for (size_t i = 0; i < count; i++)
    mpz_set_ui(&integers[i], 0);
}

void et_centre(mpz_ptr result, mpz_srcptr value, mpz_srcptr modulus) {
  if (mpz_sgn(modulus) == 0 || mpz_sizeinbase(value, 2) + 2 <= mpz_sizeinbase(modulus, 2)) {
    mpz_set(result, value);
    return;
  }
  mpz_mod(result, value, modulus);
  mpz_mul_2exp(result, result, 1);
  const bool upper_half = mpz_cmp(result, modulus) >= 0;
  mpz_tdiv_q_2exp(result, result, 1);
  if (upper_half)
    mpz_sub(result, result, modulus);
}

void et_add_word(mpz_ptr sum, uint64_t magnitude, bool negative) {
  _Static_assert(GMP_NUMB_BITS == 64, "a word is one limb");
  const mp_limb_t limb = magnitude;
  mpz_t word;
  mpz_add(sum, sum, mpz_roinit_n(word, &limb, negative ? -1 : 1));
}
