#include "block/integers.h"

#include <stdlib.h>

#include "cipher/secret.h"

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

long et_working_bits(const et_law *law) {
  enum { DOUBLE_RANGE_BITS = 2200 };
  return 2 * FLINT_MAX(law->plan.needs.modulus_bits, law->plan.needs.key_bits) + DOUBLE_RANGE_BITS;
}
