/* Modular arithmetic against GMP's own, on numbers with long runs of ones and zeros. */
#include "cipher/bignum/montgomery.h"
#include "support.h"

enum { MOST_LIMBS = 48 };

static void assert_equals(et_modulus *mod, const mp_limb_t *element, mpz_srcptr wanted) {
  mp_limb_t plain[MOST_LIMBS];
  mpz_t found;
  et_mod_leave(mod, plain, element);
  assert_int_equal(mpz_cmp(mpz_roinit_n(found, plain, mod->size), wanted), 0);
}

static void check_ring(et_modulus *mod, mpz_srcptr modulus, gmp_randstate_t random) {
  mpz_t values[2];
  mp_limb_t elements[2][MOST_LIMBS];
  mpz_inits(values[0], values[1], NULL);
  for (unsigned long trial = 0; trial < 40; trial++) {
    for (size_t i = 0; i < 2; i++) {
      mpz_rrandomb(values[i], random, mpz_sizeinbase(modulus, 2));
      if (trial < 4)
        mpz_set_si(values[i], -(long)((trial >> i) & 1));
      mpz_mod(values[i], values[i], modulus);
      et_to_limbs_var(elements[i], mod->size, values[i]);
      et_mod_enter(mod, elements[i], elements[i], mod->size);
    }
    et_mod_mul(mod, elements[0], elements[0], elements[1]);
    mpz_mul(values[0], values[0], values[1]);
    mpz_mod(values[0], values[0], modulus);
    assert_equals(mod, elements[0], values[0]);
    const mp_limb_t exponent = gmp_urandomb_ui(random, 23);
    et_mod_power(mod, elements[0], elements[0], &exponent, 23);
    mpz_powm_ui(values[0], values[0], exponent, modulus);
    assert_equals(mod, elements[0], values[0]);
  }
  mpz_clears(values[0], values[1], NULL);
}

static void both_rings_agree_with_gmp_on_both_kernels(void **state) {
  static const mp_bitcnt_t sizes[] = {2, 3, 63, 64, 65, 200, 511, 512, 1535, 1536};
  gmp_randstate_t random;
  gmp_randinit_default(random);
  mpz_t modulus;
  mpz_init(modulus);
  for (size_t trial = 0; trial < 6 * ET_COUNT(sizes); trial++) {
    et_arena arena = {0};
    et_modulus root = {0};
    et_modulus pairs = {0};
    mpz_rrandomb(modulus, random, sizes[trial / 6]);
    mpz_setbit(modulus, 0);
    assert_true(et_mod_init_var(&root, &arena, modulus, (mp_size_t)mpz_size(modulus)));
    assert_true(et_square_modulus_init_var(&pairs, &arena, &root, modulus));
    if (trial % 2)
      root.kernel = pairs.kernel = &et_gmp_kernel;
    check_ring(&root, modulus, random);
    mpz_mul(modulus, modulus, modulus);
    check_ring(&pairs, modulus, random);
    et_arena_clear(&arena);
  }
  mpz_clear(modulus);
  gmp_randclear(random);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(both_rings_agree_with_gmp_on_both_kernels),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
