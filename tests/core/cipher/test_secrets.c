/* Secrets, masks and noise differ between draws, and have the distributions that the manual states.
 * The draws are the system's, so each band is six standard errors wide. */
#include "cipher/lattice/rlwe/rlwe.h"
#include "cipher/tag.h"
#include "codecs.h"

enum { DRAWS = 48 };

typedef struct tally {
  double count, sum, squares, fourths;
} tally;

static void add(tally *t, double value) {
  *t = (tally){t->count + 1, t->sum + value, t->squares + value * value,
               t->fourths + value * value * value * value};
}

/* The moments of a distribution with mean zero, and the eighth for the band of the fourth. */
static void assert_moments(const tally *t, double second, double fourth, double eighth) {
  const double band = 6 / sqrt(t->count);
  assert_near(t->sum / t->count, 0, band * sqrt(second));
  assert_near(t->squares / t->count, second, band * sqrt(fourth - second * second));
  assert_near(t->fourths / t->count, fourth, band * sqrt(eighth - fourth * fourth));
}

static void assert_uniform(const tally *t) { assert_moments(t, 1 / 3.0, 1 / 5.0, 1 / 9.0); }
static void assert_ternary(const tally *t) { assert_moments(t, 2 / 3.0, 2 / 3.0, 2 / 3.0); }

/* Adds (2 x + 1)/256 - 1 for each byte, and requires that no earlier draw was the same. */
static void add_seed(tally *t, uint8_t seeds[][32], size_t draw) {
  for (size_t i = 0; i < sizeof seeds[0]; i++)
    add(t, (2.0 * seeds[draw][i] + 1) / 256 - 1);
  for (size_t earlier = 0; earlier < draw; earlier++)
    assert_memory_not_equal(seeds[earlier], seeds[draw], sizeof seeds[0]);
}

static void stored_secrets_are_fresh_and_uniform(void **state) {
  static const char *const ciphers[] = {"lwe", "rlwe"};
  for (size_t i = 0; i < ET_COUNT(ciphers); i++) {
    et_design *design = design_with(NULL, "range=1|controller=2|verify=true|cipher=%s", ciphers[i]);
    uint8_t seeds[3][DRAWS][32];
    tally tallies[3] = {0};
    for (size_t draw = 0; draw < DRAWS; draw++) {
      et_key *keys[ET_ROLE_COUNT];
      OK(et_keys_generate(keys, design, &last_error));
      const et_key *key = keys[ET_ACTUATOR_KEY];
      et_export(seeds[0][draw], 32, key->fields[1]);
      memcpy(seeds[1][draw], key->blobs[ET_TAG_BLOB].data, 32);
      memcpy(seeds[2][draw], key->transport.secret, 32);
      for (size_t kind = 0; kind < 3; kind++)
        add_seed(&tallies[kind], seeds[kind], draw);
      et_keys_destroy(keys);
    }
    assert_uniform(&tallies[0]);
    assert_uniform(&tallies[1]);
    et_design_destroy(design);
  }
}

static double centred(uint64_t residue) {
  return (double)((int64_t)((residue + ET_RLWE_PRIME / 2) % ET_RLWE_PRIME) -
                  (int64_t)(ET_RLWE_PRIME / 2));
}

static void add_mask(tally *t, const et_poly *mask, size_t size) {
  for (size_t i = 0; i < size; i++)
    add(t, 2 * centred(mask->at[i]) / (double)ET_RLWE_PRIME);
}

/* Opens the sensor's first ciphertext by hand: b + a s is t e, since the sample is zero. */
static void open_ciphertext(et_poly *phase, et_poly *a, tally *masked, codecs *c,
                            const et_factor *secret) {
  et_rlwe_codec *sensor = (et_rlwe_codec *)c->codecs[ET_SENSOR];
  const et_rlwe_kernel *kernel = sensor->ring.kernel;
  const size_t degree = sensor->packing->each.degree;
  codecs_encrypt(c, 0);
  assert_true(et_ring_expand(&sensor->ring, a, c->payloads[ET_SENSOR].data));
  kernel->unpack(phase, c->payloads[ET_SENSOR].data + ET_SEED_BYTES, degree);
  add_mask(masked, phase, degree);
  kernel->multiply(phase, degree, a, secret, ET_RLWE_DEGREE, true);
  kernel->reduce(phase, NULL, degree);
  kernel->inverse(phase, sensor->ring.roots, degree);
}

static void assert_rlwe_distributions(bool binomial) {
  static et_poly secrets[2], masks[2], noises[2];
  static et_factor secret;
  et_design *design = design_for_cipher("rlwe", "");
  et_packing *p = &design->law->plan->packing;
  const double sigma = binomial ? sqrt(10.5) : 3.2;
  p->binomial = binomial;
  const double unit = ldexp(1, (int)p->plain_bits) * (double)p->each.degree / ET_RLWE_DEGREE;
  tally ternary = {0}, uniform = {0}, masked = {0}, noise = {0};
  for (size_t draw = 0; draw < DRAWS; draw++) {
    codecs *c = codecs_create(design);
    const et_ring *ring = &((et_rlwe_codec *)c->codecs[ET_SENSOR])->ring;
    for (size_t i = 0; i < ET_RLWE_DEGREE; i++) /* the encryptor holds -s */
      secret.value.at[i] = (ET_RLWE_PRIME - ring->secret->value.at[i]) % ET_RLWE_PRIME;
    et_finish_factor_var(&secret, ring->kernel);
    secrets[draw % 2] = secret.value;
    ring->kernel->inverse(&secrets[draw % 2], ring->roots, ET_RLWE_DEGREE);
    for (size_t i = 0; i < ET_RLWE_DEGREE; i++)
      add(&ternary, centred(secrets[draw % 2].at[i]));
    for (size_t turn = 0; turn < 2; turn++) {
      open_ciphertext(&noises[turn], &masks[turn], &masked, c, &secret);
      add_mask(&uniform, &masks[turn], ET_RLWE_DEGREE);
      for (size_t i = 0; i < p->each.degree; i++)
        add(&noise, centred(noises[turn].at[i]) / unit / sigma);
    }
    assert_memory_not_equal(&secrets[0], &secrets[1], sizeof secrets[0]);
    assert_memory_not_equal(&masks[0], &masks[1], sizeof masks[0]);
    assert_memory_not_equal(&noises[0], &noises[1], p->each.degree * sizeof noises[0].at[0]);
    codecs_destroy(c);
  }
  assert_ternary(&ternary);
  assert_uniform(&uniform);
  assert_uniform(&masked);
  assert_moments(&noise, 1, binomial ? 3 - 2 / 42.0 : 3, 105);
  et_design_destroy(design);
}

static void the_rlwe_secret_mask_and_noise_are_as_stated(void **state) {
  assert_rlwe_distributions(true);
  assert_rlwe_distributions(false);
}

/* With a sample of zero, b is -<a, s> + e. test_lwe.c measures e. */
static void an_lwe_ciphertext_of_zero_is_uniform(void **state) {
  enum { SAMPLES = 2000 };
  static uint8_t seeds[SAMPLES][32];
  et_design *design = design_for_cipher("lwe", "max_outage=0");
  codecs *c = codecs_create(design);
  tally seed_bytes = {0}, masked = {0};
  for (size_t draw = 0; draw < SAMPLES; draw++) {
    codecs_encrypt(c, 0);
    memcpy(seeds[draw], c->payloads[ET_SENSOR].data, sizeof seeds[0]);
    add_seed(&seed_bytes, seeds, draw);
    for (size_t i = 0; i < (size_t)c->law->plan->ciphertext_bits / 8; i++)
      add(&masked, (2.0 * c->payloads[ET_SENSOR].data[ET_LWE_SEED_BYTES + i] + 1) / 256 - 1);
  }
  assert_uniform(&seed_bytes);
  assert_uniform(&masked);
  codecs_destroy(c);
  et_design_destroy(design);
}

/* With a pad of zero, the tag of 1 is alpha. */
static void the_factor_and_the_pads_of_verify_follow_the_key(void **state) {
  enum { KEYS = 600, BITS = 100 };
  et_design *design = design_of(NULL, "range=1|controller=2|verify=true|cipher=none");
  mpz_ptr numbers = et_integers_create(4, 2 * BITS);
  mpz_ptr one = &numbers[3];
  tally tallies[3] = {0};
  mpz_set_ui(one, 1);
  for (size_t draw = 0; draw < KEYS; draw++) {
    et_key *keys[ET_ROLE_COUNT];
    et_tagger *tagger = NULL;
    OK(et_keys_generate(keys, design, &last_error));
    OK(et_tagger_create(&tagger, keys[ET_ENCRYPTOR_KEY], BITS, &last_error));
    mpz_set_ui(&numbers[0], 0);
    et_make_tag(tagger, &numbers[0], one);
    et_make_pads(tagger, &numbers[1], 2, &(et_pad_label){0});
    assert_int_not_equal(mpz_cmp(&numbers[1], &numbers[2]), 0);
    for (size_t i = 0; i < ET_COUNT(tallies); i++)
      add(&tallies[i], 2 * mpz_get_d(&numbers[i]) / mpz_get_d(et_tagger_prime(tagger)) - 1);
    et_tagger_destroy(tagger);
    et_keys_destroy(keys);
  }
  for (size_t i = 0; i < ET_COUNT(tallies); i++)
    assert_uniform(&tallies[i]);
  et_integers_destroy(numbers, 4);
  et_design_destroy(design);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(stored_secrets_are_fresh_and_uniform),
      cmocka_unit_test(the_rlwe_secret_mask_and_noise_are_as_stated),
      cmocka_unit_test(an_lwe_ciphertext_of_zero_is_uniform),
      cmocka_unit_test(the_factor_and_the_pads_of_verify_follow_the_key),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
