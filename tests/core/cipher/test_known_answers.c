/* From a fixed seed, every kernel set must give the same keys, ciphertexts and tags, bit for bit.
 *
 * The library has no seed and no choice of kernel. This program replaces libsodium's source of
 * randomness in its own process, and the linker routes the library's choice of kernel through it.
 */
#include <sodium.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cipher/bignum/limb_kernel.h"
#include "cipher/lattice/lwe/kernel.h"
#include "cipher/lattice/rlwe/kernel.h"
#include "cipher/tag.h"
#include "codecs.h"

static size_t kernel_set; /* 0 is the fastest, and a set past the last is the portable one */
static uint64_t draws;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
const et_lwe_kernel *__real_et_lwe_kernel_at(size_t), *__wrap_et_lwe_kernel_at(size_t index);
const et_rlwe_kernel *__real_et_rlwe_kernel_at(size_t), *__wrap_et_rlwe_kernel_at(size_t index);
const et_limb_kernel *__real_et_limb_kernel_for(mp_size_t),
    *__wrap_et_limb_kernel_for(mp_size_t size);

const et_lwe_kernel *__wrap_et_lwe_kernel_at(size_t index) {
  for (index = kernel_set; !__real_et_lwe_kernel_at(index);)
    index--;
  return __real_et_lwe_kernel_at(index);
}

const et_rlwe_kernel *__wrap_et_rlwe_kernel_at(size_t index) {
  for (index = kernel_set; !__real_et_rlwe_kernel_at(index);)
    index--;
  return __real_et_rlwe_kernel_at(index);
}

const et_limb_kernel *__wrap_et_limb_kernel_for(mp_size_t size) {
  return kernel_set == 0 ? __real_et_limb_kernel_for(size) : &et_gmp_kernel;
}

static bool kernel_set_exists(void) {
  return kernel_set < 2 || __real_et_lwe_kernel_at(kernel_set) ||
         __real_et_rlwe_kernel_at(kernel_set);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static void seeded_bytes(void *const bytes, const size_t size) {
  uint8_t seed[randombytes_SEEDBYTES] = {0};
  draws++;
  memcpy(seed, &draws, sizeof draws);
  randombytes_buf_deterministic(bytes, size, seed);
}

static uint32_t seeded_word(void) {
  uint32_t word = 0;
  seeded_bytes(&word, sizeof word);
  return word;
}

static const char *seeded_name(void) { return "seeded"; }

static void absorb(crypto_generichash_state *hash, mpz_srcptr number) {
  uint8_t bytes[512];
  et_export(bytes, sizeof bytes, number);
  crypto_generichash_update(hash, bytes, sizeof bytes);
}

static void assert_digest(crypto_generichash_state *hash, const char *wanted) {
  uint8_t digest[16];
  char text[2 * sizeof digest + 1];
  crypto_generichash_final(hash, digest, sizeof digest);
  assert_string_equal(sodium_bin2hex(text, sizeof text, digest, sizeof digest), wanted);
}

static void assert_answer(const char *cipher, const char *settings, const char *wanted) {
  crypto_generichash_state hash;
  uint64_t seed = 1;
  draws = 0;
  crypto_generichash_init(&hash, NULL, 0, 16);
  et_design *design = design_for_cipher(cipher, settings);
  codecs *c = codecs_create(design);
  for (size_t i = 0; i < ET_KEY_FIELDS; i++)
    absorb(&hash, c->keys[ET_ACTUATOR_KEY]->fields[i]);
  for (uint64_t step = 0; step < 4; step++) {
    codecs_draw_sample(c, step, &seed);
    codecs_step(c, step);
    assert_result(c, step, 0);
    for (size_t wire = 0; wire < ET_COUNT(c->payloads); wire++)
      crypto_generichash_update(&hash, c->payloads[wire].data, c->payloads[wire].size);
  }
  assert_digest(&hash, wanted);
  codecs_destroy(c);
  et_design_destroy(design);
}

static void paillier(void **state) {
  assert_answer("paillier", "", "4d7901acd28f2048ef94791c9a762358");
}
static void joye_libert(void **state) {
  assert_answer("joye-libert", "", "a8829fd4f22076a9854ead7ad20297da");
}
static void lwe(void **state) { assert_answer("lwe", "", "3aa08bc42902490522fc78dab2811cdb"); }
static void rlwe_in_a_subring(void **state) {
  assert_answer("rlwe", "max_outage=0", "b79cc8cc52d1710bf5a796ec68cd82e4");
}
static void rlwe_with_tags(void **state) {
  assert_answer("rlwe", "verify=true", "bddfee5e32f1fbf00fe573348b931798");
}

static void the_tags_of_verify(void **state) {
  crypto_generichash_state hash;
  et_key *keys[ET_ROLE_COUNT];
  et_tagger *tagger = NULL;
  mpz_ptr numbers = et_integers_create(3, 256);
  draws = 0;
  crypto_generichash_init(&hash, NULL, 0, 16);
  et_design *design = design_for_cipher("none", "verify=true");
  OK(et_keys_generate(keys, design, &last_error));
  OK(et_tagger_create(&tagger, keys[ET_ENCRYPTOR_KEY], 110, &last_error));
  mpz_set_si(&numbers[2], -123456789);
  et_make_pads(tagger, numbers, 2, &(et_pad_label){{1}, {2}, 1, {3}, {4}});
  et_make_tag(tagger, &numbers[1], &numbers[2]);
  absorb(&hash, &numbers[0]);
  absorb(&hash, &numbers[1]);
  assert_digest(&hash, "d0a760de487269fcb20c01d789fc524e");
  et_integers_destroy(numbers, 3);
  et_tagger_destroy(tagger);
  et_keys_destroy(keys);
  et_design_destroy(design);
}

/* Each set gets a process, since the library keeps tables for the set that it chose. */
int main(void) {
  static randombytes_implementation seeded = {
      .implementation_name = seeded_name, .random = seeded_word, .buf = seeded_bytes};
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(paillier),
      cmocka_unit_test(joye_libert),
      cmocka_unit_test(lwe),
      cmocka_unit_test(rlwe_in_a_subring),
      cmocka_unit_test(rlwe_with_tags),
      cmocka_unit_test(the_tags_of_verify),
  };
  int status = randombytes_set_implementation(&seeded) != 0 || sodium_init() < 0;
  for (; status == 0 && kernel_set_exists(); kernel_set++) {
    print_message("lwe: %s, rlwe: %s\n", et_lwe_kernel_at(0)->name, et_rlwe_kernel_at(0)->name);
    const pid_t child = fork();
    if (child == 0)
      return cmocka_run_group_tests(tests, NULL, NULL);
    status = waitpid(child, &status, 0) != child || status != 0;
  }
  return status;
}
