/* Runs under valgrind with every secret marked undefined, so that a branch or an address that
 * depends on one is an error. */
#include <ftw.h>
#include <valgrind/memcheck.h>

#include "cipher/lattice/lwe/kernel.h"
#include "cipher/lattice/rlwe/kernel.h"
#include "parties.h"
#include "support/read.h"

static et_text marking_sources; /* between line ends */
static size_t sources_with_marks;

void et_note_marking(const char *source) {
  if (!marking_sources.data || !strstr(marking_sources.data, source))
    et_text_print(&marking_sources, "%s\n", source);
}

static void no_cipher_branches_on_a_secret(void **state) {
  const et_cipher_needs cases[] = {
      {.cipher = &et_paillier, .key_bits = 1024, .insecure = true, .recursive = true},
      {.cipher = &et_paillier, .key_bits = 1152, .insecure = true, .recursive = true},
      {.cipher = &et_joye_libert, .key_bits = 1024, .insecure = true, .modulus_bits = 67},
      {.cipher = &et_lwe, .modulus_bits = 59, .spread_bits = 8}};
  for (size_t i = 0; i < ET_COUNT(cases); i++) {
    parties *p = parties_create(cases[i]);
    mpz_set_si(&p->coefficients[0], -3);
    for (unsigned long bits = 1; bits < 1000; bits *= 900) { /* by one prime, and by both */
      mpz_ui_pow_ui(&p->plaintexts[0], 2, bits);
      assert_sum_decrypts(p, 1);
    }
    parties_destroy(p);
  }
  assert_int_equal(VALGRIND_COUNT_ERRORS, 0);
}

static void no_lattice_kernel_branches_on_a_secret(void **state) {
  int32_t secret[ET_LWE_LANES] = {0};
  const uint8_t vector[sizeof secret] = {1};
  int64_t product = 0;
  for (size_t i = 0; et_lwe_kernel_at(i); i++) {
    ET_MARK_SECRET(secret, sizeof secret);
    et_lwe_kernel_at(i)->dot(&product, vector, secret, (et_lwe_shape){1, 1});
  }
  assert_int_equal(VALGRIND_COUNT_ERRORS, 0);
}

/* A loop runs only the fastest set, and one kind of noise. */
static void no_ring_kernel_branches_on_a_secret(void **state) {
  static et_roots roots;
  static et_factor secret;
  static et_poly poly;
  static uint8_t packed[ET_PACKED_BYTES];
  const et_gaussian gaussian = et_make_gaussian();
  for (size_t i = 0; et_rlwe_kernel_at(i); i++) {
    const et_rlwe_kernel *kernel = et_rlwe_kernel_at(i);
    et_make_roots(&roots, kernel);
    for (size_t size = ET_SMALLEST_DEGREE; size <= ET_RLWE_DEGREE; size *= 2) {
      ET_MARK_SECRET(&secret, sizeof secret);
      ET_MARK_SECRET(&poly, sizeof poly);
      kernel->make_binomial(&poly, 17, size);
      kernel->make_gaussian(&poly, &gaussian, 17, size);
      kernel->forward(&poly, &roots, size);
      kernel->multiply(&poly, size, &poly, &secret, ET_RLWE_DEGREE, true);
      kernel->reduce(&poly, &secret.value, size);
      kernel->inverse(&poly, &roots, size);
      kernel->pack(packed, &poly, size);
    }
  }
  assert_int_equal(VALGRIND_COUNT_ERRORS, 0);
}

static void rlwe_and_the_tags_branch_on_no_secret(void **state) {
  et_loop *loop = run_of(design_of("loops/cruise_pi", "verify=true"), 2);
  assert_int_equal(et_loop_outcome(loop)->health, ET_HEALTHY);
  et_loop_destroy(loop);
  assert_int_equal(VALGRIND_COUNT_ERRORS, 0);
}

static int require_marking(const char *path, const struct stat *found, int kind) {
  et_text content = {0};
  if (kind != FTW_F || strcmp(strrchr(path, '.'), ".c") != 0)
    return 0;
  OK(et_read_file(&content, path, &last_error));
  const bool marks = strstr(content.data, "ET_MARK_SECRET");
  et_text_clear(&content);
  sources_with_marks += marks;
  if (marks && !(marking_sources.data && strstr(marking_sources.data, path)))
    fail_msg("%s marks a secret, but this test did not build it with marks, or never ran it", path);
  return 0;
}

static void every_source_that_marks_a_secret_has_been_checked(void **state) {
  assert_int_equal(ftw("core/src", require_marking, 16), 0);
  assert_int_not_equal(sources_with_marks, 0);
}

static void a_branch_on_a_secret_would_be_seen(void **state) {
  mp_limb_t secret[2] = {1, 2};
  ET_MARK_SECRET(secret, sizeof secret);
  print_message("valgrind should report this: %d\n", mpn_zero_p(secret, 2));
  assert_true(VALGRIND_COUNT_ERRORS > 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(no_cipher_branches_on_a_secret),
      cmocka_unit_test(no_lattice_kernel_branches_on_a_secret),
      cmocka_unit_test(no_ring_kernel_branches_on_a_secret),
      cmocka_unit_test(rlwe_and_the_tags_branch_on_no_secret),
      cmocka_unit_test(every_source_that_marks_a_secret_has_been_checked),
      cmocka_unit_test(a_branch_on_a_secret_would_be_seen),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
