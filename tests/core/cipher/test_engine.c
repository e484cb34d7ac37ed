/* The arithmetic on single integers that a scalar cipher adds to the conformance suite. */
#include "parties.h"

static et_cipher_needs needs;

static int make_keys(void **state) {
  *state = parties_create(needs);
  return 0;
}
static int drop_keys(void **state) {
  parties_destroy(*state);
  return 0;
}
static mpz_srcptr modulus(const parties *p) { return p->engines[ET_ACTUATOR_KEY]->modulus; }

static void both_ends_of_the_range_round_trip(void **state) {
  parties *p = *state;
  mpz_set_ui(&p->coefficients[0], 1);
  for (unsigned long halves = 0; halves <= 2; halves++) {
    for (long offset = -1; offset <= 1; offset++) {
      mpz_set_si(p->hint, offset);
      mpz_mul_ui(&p->plaintexts[0], modulus(p), halves);
      mpz_fdiv_q_2exp(&p->plaintexts[0], &p->plaintexts[0], 1);
      mpz_add(&p->plaintexts[0], &p->plaintexts[0], p->hint);
      assert_sum_decrypts(p, 1);
    }
  }
}

static void sums_wrap_around(void **state) {
  parties *p = *state;
  for (size_t i = 0; i < 3; i++) {
    mpz_fdiv_q_2exp(&p->plaintexts[i], modulus(p), 1);
    mpz_sub_ui(&p->plaintexts[i], &p->plaintexts[i], i + 1);
    mpz_set_ui(&p->coefficients[i], 1 + 100 * i);
  }
  assert_sum_decrypts(p, 3);
}

static void coefficients_may_be_negative_or_zero(void **state) {
  parties *p = *state;
  static const long rows[][3] = {
      {-1, 0, 0}, {0, 0, 0}, {-7, -1000, -3}, {5, -5, 0}, {-536870911, 268435456, 134217727}};
  for (size_t row = 0; row < ET_COUNT(rows); row++) {
    for (size_t i = 0; i < 3; i++) {
      mpz_set_si(&p->plaintexts[i], 17 - 20 * (long)i);
      mpz_set_si(&p->coefficients[i], rows[row][i]);
    }
    assert_sum_decrypts(p, 3);
  }
  assert_sum_decrypts(p, 0);
}

static void the_hint_never_changes_the_result(void **state) {
  parties *p = *state;
  mpz_set_ui(&p->coefficients[0], 1);
  mpz_fdiv_q_ui(&p->plaintexts[0], modulus(p), 3);
  for (unsigned long distance = 0; distance < 3200; distance += 383) {
    mpz_ui_pow_ui(p->hint, 2, distance);
    (distance % 2 ? mpz_add : mpz_sub)(p->hint, &p->plaintexts[0], p->hint);
    assert_sum_decrypts(p, 1);
  }
}

static void equal_plaintexts_give_different_ciphertexts(void **state) {
  parties *p = *state;
  enum { COUNT = 6 };
  const size_t size = p->plan.fresh_bytes;
  uint8_t *all = et_arena_take(&p->arena, COUNT * size);
  for (size_t i = 0; i < COUNT; i++) {
    if (i % 3 == 0)
      needs.cipher->prepare(p->engines[ET_ENCRYPTOR_KEY]); /* the third finds no stock */
    needs.cipher->encrypt(p->engines[ET_ENCRYPTOR_KEY], all + i * size, p->plaintexts);
    for (size_t j = 0; j < i; j++)
      assert_int_equal(memcmp(all + i * size, all + j * size, size) == 0,
                       needs.cipher == &et_no_cipher);
  }
}

static void a_toy_key_works_for_every_input(void **state) {
  et_cipher_needs toy = needs;
  toy.insecure = true;
  toy.key_bits = needs.modulus_bits ? 40 : 16;
  toy.modulus_bits = needs.modulus_bits ? 4 : 0;
  toy.gain_bits = toy.spread_bits = 4;
  parties *p = parties_create(toy);
  const long q = mpz_get_si(modulus(p));
  const long pairs = toy.modulus_bits ? q * q : 1; /* N is too large for every triple */
  mpz_set_ui(&p->coefficients[0], 1);
  for (long i = 0; i < q * pairs; i++) {
    mpz_set_si(&p->plaintexts[0], i % q);
    mpz_set_si(&p->plaintexts[1], toy.modulus_bits ? i / q % q : i);
    mpz_set_si(&p->coefficients[1], toy.modulus_bits ? i / q / q - q / 2 : -2);
    assert_sum_decrypts(p, 2);
  }
  parties_destroy(p);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(both_ends_of_the_range_round_trip),
      cmocka_unit_test(sums_wrap_around),
      cmocka_unit_test(coefficients_may_be_negative_or_zero),
      cmocka_unit_test(the_hint_never_changes_the_result),
      cmocka_unit_test(equal_plaintexts_give_different_ciphertexts),
      cmocka_unit_test(a_toy_key_works_for_every_input),
  };
  static const long sizes[] = {10, 67, 0};
  int failures = 0;
  for (size_t i = 0; et_cipher_at(i); i++) {
    if (!et_cipher_at(i)->encrypt)
      continue; /* it takes whole vectors only */
    for (size_t j = 0; j < ET_COUNT(sizes) - !et_cipher_at(i)->fixes_modulus; j++) {
      needs = (et_cipher_needs){.cipher = et_cipher_at(i),
                                .modulus_bits = sizes[j],
                                .key_bits = ET_SECURE_KEY_BITS,
                                .recursive = sizes[j] == 0,
                                .gain_bits = 30,
                                .spread_bits = 30};
      print_message("%s, modulus_bits = %ld\n", needs.cipher->name, sizes[j]);
      failures += cmocka_run_group_tests(tests, make_keys, drop_keys);
    }
  }
  return failures;
}
