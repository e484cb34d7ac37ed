/* The conformance suite. Every row of the table of ciphers passes it, with no exception made. */
#include <unistd.h>

#include "codecs.h"

static const et_cipher *cipher;
static const char *settings;

static int open_codecs(void **state) {
  et_design *design = design_for_cipher(cipher->name, settings);
  *state = codecs_create(design);
  et_design_destroy(design);
  return 0;
}

static int close_codecs(void **state) {
  codecs_destroy(*state);
  return 0;
}

static void run_and_check(codecs *c, uint64_t steps) {
  uint64_t seed = 21;
  for (uint64_t step = 0; step < steps; step++) {
    codecs_draw_sample(c, step, &seed);
    codecs_step(c, step);
    for (size_t age = 0; age <= ET_MIN(step, c->law->outage); age++)
      assert_result(c, step, age);
  }
}

static void every_result_that_a_payload_carries_is_the_laws(void **state) {
  run_and_check(*state, 9);
}

static void both_ends_of_the_range_and_zero_are_exact(void **state) {
  codecs *c = *state;
  for (uint64_t step = 0; step < 9; step++) {
    for (size_t i = 0; i < c->law->signals; i++) /* 10 is the range, and l is 2^-41 */
      mpz_set_d(codecs_sample(c, step) + i, ldexp(10 * ((double)((step / 3 + i) % 3) - 1), 41));
    codecs_step(c, step);
    assert_result(c, step, 0);
  }
}

static void the_last_encryption_of_a_step_counts(void **state) {
  codecs *c = *state;
  uint64_t seed = 4;
  for (uint64_t step = 0; step < 4; step++) {
    codecs_draw_sample(c, step, &seed);
    codecs_encrypt(c, step);
    codecs_draw_sample(c, step, &seed);
    codecs_step(c, step);
    assert_result(c, step, 0);
  }
}

static void a_restart_forgets_the_earlier_run(void **state) {
  codecs *c = *state;
  run_and_check(c, 5);
  c->codecs[ET_CLOUD]->calls->restart(c->codecs[ET_CLOUD], 0);
  run_and_check(c, 3);
}

static void lost_samples_are_made_up_from_the_next_payload(void **state) {
  codecs *c = *state;
  uint64_t seed = 5;
  for (uint64_t step = 0; step < 10; step++) {
    codecs_draw_sample(c, step, &seed);
    if (step % (c->law->outage + 1) != 0) {
      codecs_encrypt(c, step);
      continue;
    }
    codecs_step(c, step);
    assert_result(c, step, ET_MIN(step, c->law->outage));
  }
}

static void equal_samples_give_different_payloads(void **state) {
  codecs *c = *state;
  const et_buffer payload = c->payloads[ET_SENSOR];
  uint8_t *earlier = test_calloc(payload.size, 1);
  for (int draw = 0; draw < 4; draw++) {
    if (draw == 2)
      c->codecs[ET_SENSOR]->calls->prepare(c->codecs[ET_SENSOR], false);
    codecs_encrypt(c, 0);
    if (draw > 0)
      assert_int_equal(memcmp(earlier, payload.data, payload.size) == 0, cipher == &et_no_cipher);
    memcpy(earlier, payload.data, payload.size);
  }
  test_free(earlier);
}

static bool is_secret(const char *field) {
  return strcmp(field, "p") == 0 || strcmp(field, "q") == 0 || strcmp(field, "secret") == 0 ||
         strcmp(field, "binding") == 0;
}

static void the_cloud_holds_no_secret(void **state) {
  const codecs *c = *state;
  const et_key *key = c->keys[ET_CONTROLLER_KEY];
  for (size_t i = 0; i < ET_KEY_FIELDS; i++) {
    const char *name = cipher->fields[i].name;
    assert_int_equal(mpz_sgn(key->fields[i]) != 0, name && !is_secret(name));
  }
  assert_int_equal(key->blobs[ET_TAG_BLOB].size, 0);
}

static void reopen(codecs *c, et_duty duty, const et_key *key) {
  et_codec_destroy(c->codecs[duty]);
  OK(et_codec_create(&c->codecs[duty], c->law, key, duty, &last_error));
}

static void another_key_decrypts_nothing(void **state) {
  codecs *c = *state;
  et_key *others[ET_ROLE_COUNT];
  uint64_t seed = 6;
  OK(et_keys_for_law(others, c->law, NULL, &last_error));
  reopen(c, ET_ACTUATOR, others[ET_ACTUATOR_KEY]);
  codecs_draw_sample(c, 0, &seed);
  codecs_step(c, 0);
  assert_int_equal(result_is_right(c, 0, 0), cipher == &et_no_cipher);
  et_keys_destroy(others);
}

static void keys_work_after_a_trip_through_their_files(void **state) {
  codecs *c = *state;
  char folder[] = "/tmp/enctrack-XXXXXX";
  assert_non_null(mkdtemp(folder));
  OK(et_keys_save(c->keys, folder, false, &last_error));
  for (et_duty duty = ET_SENSOR; duty < ET_DUTY_COUNT; duty++) {
    et_key *key = NULL;
    OK(et_key_load(&key, folder, et_duty_role(duty), &last_error));
    reopen(c, duty, key);
    et_key_destroy(key);
  }
  for (et_role role = 0; role < ET_ROLE_COUNT; role++) {
    char path[64];
    et_format(path, sizeof path, "%s/%s.key", folder, et_role_name(role));
    assert_int_equal(unlink(path), 0);
  }
  assert_int_equal(rmdir(folder), 0);
  run_and_check(c, 3);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, open_codecs, close_codecs)

int main(void) {
  static const char *const variants[] = {"max_outage=0", "max_outage=2|verify=true|u0=[1 -1]"};
  const struct CMUnitTest tests[] = {
      TEST(every_result_that_a_payload_carries_is_the_laws),
      TEST(both_ends_of_the_range_and_zero_are_exact),
      TEST(the_last_encryption_of_a_step_counts),
      TEST(a_restart_forgets_the_earlier_run),
      TEST(lost_samples_are_made_up_from_the_next_payload),
      TEST(equal_samples_give_different_payloads),
      TEST(the_cloud_holds_no_secret),
      TEST(another_key_decrypts_nothing),
      TEST(keys_work_after_a_trip_through_their_files),
  };
  int failures = 0;
  for (size_t i = 0; (cipher = et_cipher_at(i / ET_COUNT(variants))); i++) {
    settings = variants[i % ET_COUNT(variants)];
    print_message("%s, %s\n", cipher->name, settings);
    failures += cmocka_run_group_tests(tests, NULL, NULL);
  }
  return failures;
}
