/* What the conformance suite leaves to the lattice cipher: its kernels, noise and parameters. */
#include "cipher/lattice/lwe/kernel.h"
#include "cipher/lattice/sample.h"
#include "parties.h"

/* The AVX-512 layout with its one instruction spelt out, for processors that lack it. */
#define NAMED(name) emulated_##name
#define TARGET
#define BYTES 64
#define SIGNED_LOW(a) ((emulated_wide)((emulated_bits)(a) << 32) >> 32)
#define MULTIPLY(a, b) (SIGNED_LOW(a) * SIGNED_LOW(b))
#include "cipher/lattice/lwe/vector.inc"

enum { BLOCKS = 5, TERMS = 4, LIMBS = BLOCKS * ET_LWE_MOST_PLANES * ET_LWE_LANES };

static void all_kernels_agree(void **state) {
  const et_lwe_kernel *kernels[4] = {&(et_lwe_kernel){"emulated", emulated_combine, emulated_dot}};
  size_t count = 1;
  for (; et_lwe_kernel_at(count - 1); count++) {
    kernels[count] = et_lwe_kernel_at(count - 1);
    print_message("%s\n", kernels[count]->name);
  }
  assert_string_equal(kernels[count - 1]->name, "portable");
  uint64_t seed = 1;
  for (size_t trial = 0; trial < 70; trial++) {
    const et_lwe_shape shape = {BLOCKS, 1 + trial % ET_LWE_MOST_PLANES};
    const bool extreme = trial < 14;
    int32_t vectors[TERMS][LIMBS];
    int32_t secret[BLOCKS * ET_LWE_LANES];
    int32_t digits[TERMS];
    for (size_t t = 0; t < TERMS; t++) {
      const slong most = ET_LWE_DIGIT_BUDGET / TERMS;
      digits[t] =
          (int32_t)(extreme ? (trial < 7 ? most : -most) : random_between(&seed, -most, most));
      for (size_t i = 0; i < LIMBS; i++)
        vectors[t][i] = extreme ? INT32_MIN : (int32_t)random_between(&seed, INT32_MIN, INT32_MAX);
    }
    for (size_t i = 0; i < ET_COUNT(secret); i++)
      secret[i] = (int32_t)random_between(&seed, -1, 1);
    int32_t sums[ET_COUNT(kernels)][LIMBS];
    int64_t products[ET_COUNT(kernels)][ET_LWE_MOST_PLANES] = {{0}};
    for (size_t k = 0; k < count; k++) {
      memcpy(sums[k], vectors[0], sizeof sums[k]);
      const int32_t *const terms[] = {sums[k], vectors[1], vectors[2], vectors[3]};
      kernels[k]->combine(sums[k], terms, digits, TERMS, shape);
      kernels[k]->dot(products[k], (const uint8_t *)vectors[1], secret, shape);
      assert_memory_equal(sums[k], sums[0], sizeof sums[0]);
      assert_memory_equal(products[k], products[0], sizeof products[0]);
    }
  }
}

static et_cipher_needs needs_of(long modulus_bits, long spread_bits) {
  return (et_cipher_needs){
      .cipher = &et_lwe, .modulus_bits = modulus_bits, .spread_bits = spread_bits};
}

static void many_long_coefficients_sum_exactly(void **state) {
  uint64_t seed = 2;
  for (long bits = 1; bits <= 100; bits += 3) {
    parties *p = parties_create(needs_of(105 - bits % 64, bits + 3));
    for (size_t i = 0; i < MOST_TERMS; i++) {
      mpz_set_si(&p->plaintexts[i], random_between(&seed, -1000000, 1000000));
      mpz_ui_pow_ui(&p->coefficients[i], 2, (unsigned long)bits);
      mpz_sub_ui(&p->coefficients[i], &p->coefficients[i],
                 (unsigned long)random_between(&seed, 1, 2));
      mpz_mul_si(&p->coefficients[i], &p->coefficients[i], i % 7 ? 1 : -1);
    }
    assert_sum_decrypts(p, MOST_TERMS);
    parties_destroy(p);
  }
}

/* The keys are fresh, so the bands are six standard errors wide. */
static void the_noise_has_the_predicted_spread(void **state) {
  enum { TRIALS = 20000 };
  static const long coefficients[] = {300, -400, 1200};
  parties *p = parties_create(needs_of(4, 11));
  const size_t dimension = (size_t)p->plan.dimension;
  const long bits = p->plan.ciphertext_bits;
  assert_true(bits <= ET_LWE_LIMB_BITS);
  int32_t *secret = et_arena_take(&p->arena, dimension * sizeof *secret);
  uint8_t seed[ET_LWE_SEED_BYTES];
  et_export(seed, sizeof seed, p->keys[ET_ACTUATOR_KEY]->fields[1]);
  et_expand_secret(secret, dimension, seed);
  for (size_t i = 0; i < ET_COUNT(coefficients); i++)
    mpz_set_si(&p->coefficients[i], coefficients[i]);
  double moments[5] = {0};
  for (int trial = 0; trial < TRIALS; trial++) {
    parties_combine(p, ET_COUNT(coefficients));
    const int32_t *limbs = (const int32_t *)p->slots[MOST_TERMS];
    int64_t phase = limbs[dimension];
    for (size_t i = 0; i < dimension; i++)
      phase += (int64_t)limbs[i] * secret[i];
    const double noise = remainder((double)phase, ldexp(1, (int)bits)) / (1300 * ET_LWE_SIGMA);
    for (size_t power = 1; power < ET_COUNT(moments); power++)
      moments[power] += pow(noise, (double)power) / TRIALS;
    assert_int_equal(p->fresh[p->plan.fresh_bytes - 1], 0); /* b has no bits above Q */
  }
  print_message("measured spread / predicted spread = %.4f\n", sqrt(moments[2]));
  assert_true(fabs(moments[1]) < 6 * sqrt(1.0 / TRIALS));
  assert_true(fabs(moments[2] - 1) < 6 * sqrt(2.0 / TRIALS));
  assert_true(fabs(moments[4] - 3) < 6 * sqrt(96.0 / TRIALS));
  parties_destroy(p);
}

static void the_secret_is_evenly_ternary(void **state) {
  enum { DIMENSION = 8192 };
  int32_t secret[DIMENSION];
  int counts[3] = {0};
  et_expand_secret(secret, DIMENSION, (const uint8_t[ET_LWE_SEED_BYTES]){1});
  for (size_t i = 0; i < DIMENSION; i++) {
    assert_in_range(secret[i] + 1, 0, 2);
    counts[secret[i] + 1]++;
  }
  for (size_t i = 0; i < ET_COUNT(counts); i++)
    assert_in_range(counts[i], DIMENSION / 3 - 170, DIMENSION / 3 + 170);
}

static void the_smallest_secure_dimension_is_chosen(void **state) {
  static const long rows[][2] = {{26, 1024},  {27, 2048},  {53, 2048}, {54, 4096},
                                 {106, 4096}, {107, 8192}, {214, 8192}};
  et_cipher_plan plan;
  for (size_t i = 0; i < ET_COUNT(rows); i++) {
    const et_cipher_needs needs = needs_of(rows[i][0] - 16, 10);
    OK(et_plan_cipher(&plan, &needs, &last_error));
    assert_int_equal(plan.ciphertext_bits, rows[i][0]);
    assert_int_equal(plan.dimension, rows[i][1]);
    assert_true(plan.failure_log2 <= -71);
  }
  REFUSED(design_status("quadruple_tank", "cipher=lwe|modulus_bits=200"), ET_UNSUPPORTED,
          "at most 214 bits");
  REFUSED(design_status("deadbeat", "cipher=lwe"), ET_UNSUPPORTED, "finite-memory form only");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(all_kernels_agree),
      cmocka_unit_test(many_long_coefficients_sum_exactly),
      cmocka_unit_test(the_noise_has_the_predicted_spread),
      cmocka_unit_test(the_secret_is_evenly_ternary),
      cmocka_unit_test(the_smallest_secure_dimension_is_chosen),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
