/* Clouds that forge nothing and only move bytes, under every cipher. */
#include "block/verifier.h"
#include "cipher/key/key.h"
#include "separate.h"
#include "served.h"

enum { STEPS = 40 };

static et_design *design;
static et_key *keys[ET_ROLE_COUNT];

static void a_cloud_at_half_speed_gets_the_safe_action(void **state) {
  separate loop = separate_create(design, keys);
  et_buffer results[STEPS];
  double held = NAN;
  hand_over(&loop);
  for (size_t k = 0; k < STEPS; k++) {
    sense(&loop, 0, 1);
    compute(&loop, et_bytes_of(loop.frames[0]), et_bytes_of(loop.frames[1]));
    results[k] = copy_of(loop.frames[2]);
    const et_health health = actuate(&loop, et_bytes_of(results[k / 2]));
    const size_t age = k - k / 2;
    if (age <= 4) {
      assert_int_equal(health, age ? ET_LATE : ET_HEALTHY);
      assert_near(loop.u, 2 + floor((double)k / 2) / 8, 1e-9);
      held = loop.u;
      continue;
    }
    assert_int_equal(health,
                     k < 8 + 4 + 4 ? ET_FAULT : ET_STOPPED); /* the last applied is step 8's */
    assert_near(loop.u, held, 0);
    assert_int_equal(et_actuator_fault(loop.actuator, &last_error),
                     health == ET_FAULT ? ET_STALE : ET_OUTAGE);
  }
  for (size_t k = 0; k < STEPS; k++)
    test_free(results[k].data);
  separate_destroy(&loop);
}

/* The victim is shown every result of the source, and then its own. */
static void assert_takes_nothing_of(separate *victim, et_buffer recorded[3]) {
  for (size_t k = 0; k < 3; k++) {
    sense(victim, 0, -1);
    assert_int_equal(actuate(victim, et_bytes_of(recorded[k])), ET_LATE);
    assert_near(victim->u, 0, 0);
    test_free(recorded[k].data);
  }
  assert_int_equal(honest_step(victim, 0, -1), ET_HEALTHY);
  assert_near(victim->u, -2 - 3.0 / 8, 1e-9);
}

static void record(et_buffer recorded[3], separate *source) {
  for (size_t k = 0; k < 3; k++) {
    assert_int_equal(honest_step(source, 0, 5), ET_HEALTHY);
    recorded[k] = copy_of(source->frames[2]);
  }
}

static separate create_named(const char *name) {
  separate loop = separate_create(design, keys);
  if (name) {
    et_encryptor_name_run(loop.encryptors[0], name);
    et_encryptor_name_run(loop.encryptors[1], name);
    et_actuator_name_run(loop.actuator, name);
  }
  hand_over(&loop);
  return loop;
}

static void two_runs_of_one_name_or_of_none_share_no_result(void **state) {
  static const char *const names[] = {"monday", NULL};
  for (size_t i = 0; i < ET_COUNT(names); i++) {
    separate victim = create_named(names[i]);
    separate source = create_named(names[i]);
    et_buffer recorded[3];
    record(recorded, &source);
    assert_takes_nothing_of(&victim, recorded);
    separate_destroy(&source);
    separate_destroy(&victim);
  }
}

static void a_restarted_actuator_takes_no_replay_of_its_own_run(void **state) {
  separate loop = create_named("monday");
  et_buffer recorded[3];
  record(recorded, &loop);
  et_actuator_destroy(loop.actuator);
  OK(et_actuator_create(&loop.actuator, design, keys[ET_ACTUATOR_KEY], &last_error));
  et_actuator_name_run(loop.actuator, "monday");
  et_controller_reset(loop.cloud);
  hand_over(&loop);
  assert_takes_nothing_of(&loop, recorded);
  separate_destroy(&loop);
}

/* The marks only sort honest frames. It is the tag that a copied mark cannot get past. */
static void another_runs_result_under_this_runs_marks_fails_for_good(void **state) {
  separate victim = create_named(NULL);
  separate source = create_named(NULL);
  const et_wire wire = et_make_wire(ET_CLOUD, design->law, NULL);
  honest_step(&source, 0, 5);
  sense(&victim, 0, 5);
  for (size_t i = 0; i < 2; i++)
    memcpy(source.frames[2].data + wire.nonces_at + i * wire.nonce_bytes,
           victim.frames[i].data + wire.nonces_at, sizeof(uint32_t));
  et_put_checksum(source.frames[2].data, source.frames[2].size);
  assert_int_equal(actuate(&victim, et_bytes_of(source.frames[2])), ET_STOPPED);
  REFUSED(et_actuator_restart(victim.actuator, NULL, 0, &last_error), ET_NOT_VERIFIED, "Make new");
  separate_destroy(&source);
  separate_destroy(&victim);
}

static void an_encryptor_that_starts_again_fails_no_check(void **state) {
  for (int lost = 0; lost < 2; lost++) {
    separate loop = create_named(NULL);
    sense(&loop, 1, 2);
    compute(&loop, et_bytes_of(loop.frames[0]), et_bytes_of(loop.frames[1]));
    actuate(&loop, lost ? (et_bytes){0} : et_bytes_of(loop.frames[2]));
    et_encryptor_reset(loop.encryptors[0]);
    hand_over(&loop);
    assert_int_equal(honest_step(&loop, 0, 2), lost ? ET_HEALTHY : ET_STOPPED);
    assert_near(loop.u, lost ? 4 + 2.0 / 8 : 2, 1e-9);
    OK(et_actuator_restart(loop.actuator, NULL, 0, &last_error));
    hand_over(&loop);
    assert_int_equal(honest_step(&loop, 0, 2), ET_HEALTHY);
    separate_destroy(&loop);
  }
}

static void without_a_handover_an_earlier_run_is_still_refused_by_the_clock(void **state) {
  separate loop = separate_create(design, keys);
  assert_int_equal(honest_step(&loop, 0, 1), ET_HEALTHY);
  et_actuator_reset(loop.actuator);
  assert_int_equal(actuate(&loop, et_bytes_of(loop.frames[2])), ET_STOPPED);
  REFUSED(et_actuator_fault(loop.actuator, &last_error), ET_NOT_VERIFIED, "another run");
  separate_destroy(&loop);
}

/* Whether that party's key can take the pad off the tag in the reference's frame, and so read r. */
static bool reads_the_reference(const served *s, const char *party, const uint8_t *frame,
                                const et_run *run) {
  const et_law *law = s->design->law;
  const et_wire wire = et_make_wire(ET_REFERENCE, law, NULL);
  const size_t bits = law->plan->needs.shape.tag_bits;
  char folder[96];
  et_key *key = NULL;
  et_tagger *tagger = NULL;
  et_pad_label label = {.wire = ET_REFERENCE};
  mpz_ptr numbers = et_integers_create(3, 64);
  et_format(folder, sizeof folder, "%s/%s", s->folder, party);
  OK(et_key_load(&key, folder, ET_ENCRYPTOR_KEY, &last_error));
  if (key->blobs[ET_REFERENCE_PADS_BLOB].size == 0) { /* it tries the pad key that it has */
    key->blobs[ET_REFERENCE_PADS_BLOB] = key->blobs[ET_SENSOR_PADS_BLOB];
    key->blobs[ET_SENSOR_PADS_BLOB] = (et_blob){0};
  }
  OK(et_tagger_create(&tagger, key, bits, &last_error));
  memcpy(label.run, run->id, sizeof label.run);
  memcpy(label.stamp, frame + wire.nonces_at, sizeof label.stamp);
  memcpy(label.nonce, frame + wire.nonces_at + ET_STAMP_BYTES, sizeof label.nonce);
  et_make_pads(tagger, &numbers[0], 1, &label);
  mpz_import(&numbers[1], (bits + 7) / 8, 1, 1, 0, 0,
             frame + wire.payload_at + law->plan->fresh_bytes);
  mpz_set_d(&numbers[2], 5 / report_number(s->design, "l"));
  const bool reads = et_tag_holds(tagger, &numbers[1], &numbers[2], &numbers[0]);
  et_integers_destroy(numbers, 3);
  et_tagger_destroy(tagger);
  et_key_destroy(key);
  return reads;
}

static void a_deployed_sensor_cannot_read_r_from_the_tags(void **state) {
  served *s = served_create((et_design *)et_design_retain(design));
  served_deploy(s);
  separate loop = separate_create(design, s->keys);
  const et_run run = hand_over(&loop);
  assert_int_equal(honest_step(&loop, 0, 5), ET_HEALTHY);
  if (design->law->plan->fresh_bytes > 0) { /* rlwe encrypts its tags */
    assert_true(reads_the_reference(s, "reference", loop.frames[1].data, &run));
    assert_false(reads_the_reference(s, "sensor", loop.frames[1].data, &run));
  }
  separate_destroy(&loop);
  served_destroy(s);
}

static void frames_that_are_lost_late_repeated_or_spliced_do_no_harm(void **state) {
  char settings[64];
  const et_cipher *cipher = design->law->plan->needs.cipher;
  et_format(settings, sizeof settings, "cipher=%s", cipher->name);
  for (uint64_t seed = 0; seed < 4; seed++)
    assert_safe_under_a_moving_cloud(settings, seed / 2, seed,
                                     cipher == &et_no_cipher ? 20000 : 1000);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_cloud_at_half_speed_gets_the_safe_action),
      cmocka_unit_test(two_runs_of_one_name_or_of_none_share_no_result),
      cmocka_unit_test(a_restarted_actuator_takes_no_replay_of_its_own_run),
      cmocka_unit_test(another_runs_result_under_this_runs_marks_fails_for_good),
      cmocka_unit_test(an_encryptor_that_starts_again_fails_no_check),
      cmocka_unit_test(without_a_handover_an_earlier_run_is_still_refused_by_the_clock),
      cmocka_unit_test(a_deployed_sensor_cannot_read_r_from_the_tags),
      cmocka_unit_test(frames_that_are_lost_late_repeated_or_spliced_do_no_harm),
  };
  int failures = 0;
  for (size_t i = 0; i < ET_COUNT(every_cipher); i++) {
    print_message("%s\n", every_cipher[i]);
    design = design_with(NULL, PI_SETTINGS "|max_outage=4|cipher=%s", every_cipher[i]);
    OK(et_keys_generate(keys, design, &last_error));
    failures += cmocka_run_group_tests(tests, NULL, NULL);
    et_keys_destroy(keys);
    et_design_destroy(design);
  }
  return failures;
}
