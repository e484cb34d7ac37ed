/* A cloud that cheats, with its own folder alone and with valid checksums. */
#include <sys/wait.h>
#include <unistd.h>

#include "attack/attack.h"
#include "block/inside.h"
#include "cipher/lattice/rlwe/kernel.h"
#include "frame/frame.h"
#include "served.h"

typedef enum cheat {
  OFFSET,
  OTHER_TAP,
  EARLIER_STEP,
  SCALING,
  SWAP,
  DROPPED_INPUT,
  EARLIER_RUN,
  CHEATS
} cheat;
enum { STRIKE = 6 };

static const char *const ciphers[] = {"none", "lwe", "rlwe", "paillier|key_bits=1024|insecure=true",
                                      "joye-libert|key_bits=1024|insecure=true"};

static void bend_law(et_law *law, cheat kind) {
  static const et_attack attacks[CHEATS] = {ET_OFFSET_ATTACK, ET_GAIN_ATTACK, ET_REPLAY_ATTACK};
  OK(et_add_attack(law, attacks[kind], STRIKE, &last_error));
  for (size_t i = 0; i < law->output.rows * law->output.columns; i++) {
    mpq_ptr tap = &law->output.entries[i];
    if (kind == SCALING)
      mpq_mul_2exp(tap, tap, 1);
    if (kind == DROPPED_INPUT && i % law->signals >= law->outputs)
      mpq_set_ui(tap, 0, 1);
    if (kind == SWAP && i < law->output.columns)
      mpq_swap(tap, tap + law->output.columns);
  }
}

static void double_polynomials(uint8_t *packed, const et_packing *packing) {
  static et_poly poly;
  for (size_t left = 2 * packing->tap_sets; left > 0; left--) {
    const size_t size = left % 2 ? packing->result_degree : ET_RLWE_DEGREE;
    packed -= et_packed_bytes(size);
    et_rlwe_kernel_at(0)->unpack(&poly, packed, size);
    for (size_t i = 0; i < ET_RLWE_DEGREE; i++)
      poly.at[i] = 2 * poly.at[i] % ET_RLWE_PRIME;
    et_rlwe_kernel_at(0)->pack(packed, &poly, size);
  }
}

/* Where the taps are hidden, the cloud can only work on the ciphertexts. */
static void bend_samples(et_rig *rig, const et_wire wires[3], cheat kind, uint64_t step) {
  const size_t size = wires[0].frame_bytes - ET_FRAME_TRAILER;
  uint8_t *const frames[] = {rig->blocks->sensor_frame.data, rig->blocks->reference_frame.data};
  for (size_t i = wires[0].payload_at; i < size && (kind == SWAP || kind == DROPPED_INPUT); i++) {
    const uint8_t sensed = frames[0][i];
    frames[0][i] = kind == SWAP ? frames[1][i] : sensed;
    frames[1][i] = kind == SWAP ? sensed : 0;
  }
  for (size_t i = 0; i < 2; i++)
    et_frame_seal(&wires[i], frames[i], step, et_frame_flags(frames[i]), 0, (et_origin){0});
}

static void reset_all(et_rig *rig) {
  et_encryptor_reset(rig->blocks->sensor);
  et_encryptor_reset(rig->blocks->reference);
  et_controller_reset(rig->blocks->controller);
  et_actuator_reset(rig->blocks->actuator);
}

/* A frame of another run counts as none, and only a forgery is final. */
static et_health verdict_on(cheat kind) { return kind == EARLIER_RUN ? ET_LATE : ET_STOPPED; }

/* What the actuator says to the first false frame. `s` has been deployed. */
static et_health first_verdict(const served *s, cheat kind) {
  char folder[96];
  et_law *law = NULL;
  et_key *key = NULL;
  et_controller *cloud = NULL;
  et_rig rig = {0};
  et_health health = ET_HEALTHY;
  et_format(folder, sizeof folder, "%s/cloud", s->folder);
  OK(et_law_load(&law, folder, &last_error));
  OK(et_key_load(&key, folder, ET_CONTROLLER_KEY, &last_error));
  law->plan->packing =
      s->design->law->plan->packing; /* as if it had guessed where the digits lie */
  bend_law(law, kind);
  OK(et_controller_create(&cloud, law, key, &last_error));
  OK(et_rig_init(&rig, s->design, s->keys, NULL, &last_error));
  const et_wire wires[] = {et_make_wire(ET_SENSOR, law, key), et_make_wire(ET_REFERENCE, law, key),
                           et_make_wire(ET_CLOUD, law, key)};
  const et_buffer forged = {test_malloc(rig.blocks->control_frame.size),
                            rig.blocks->control_frame.size};
  for (uint64_t k = 0; k <= STRIKE && health == ET_HEALTHY; k++) {
    const bool strikes = k == STRIKE || kind == EARLIER_RUN;
    rig_control(&rig);
    if (!et_law_has_taps(law))
      bend_samples(&rig, wires, kind, k);
    OK(et_controller_output(cloud, forged, et_bytes_of(rig.blocks->sensor_frame),
                            et_bytes_of(rig.blocks->reference_frame), &last_error));
    OK(et_controller_update(cloud, &last_error));
    if (!et_law_has_taps(law) && kind == SCALING) {
      double_polynomials(forged.data + forged.size - ET_FRAME_TRAILER, &law->plan->packing);
      et_put_checksum(forged.data, forged.size);
    }
    if (kind == EARLIER_RUN) {
      reset_all(&rig);
      rig_control(&rig);
    }
    unsigned long honest = 0;
    if (strikes && !law->verify) {
      OK(et_rig_actuate(&rig, &health, &last_error));
      honest = mpz_fdiv_ui(et_actuator_values(rig.blocks->actuator), 16);
    }
    OK(et_actuator_output(rig.blocks->actuator, rig.u, &health,
                          et_bytes_of(strikes ? forged : rig.blocks->control_frame), &last_error));
    assert_int_equal(health, strikes && law->verify ? verdict_on(kind) : ET_HEALTHY);
    if (strikes && !law->verify)
      assert_int_equal(mpz_fdiv_ui(et_actuator_values(rig.blocks->actuator), 16),
                       (honest + 1) % 16);
    OK(et_rig_advance(&rig, &last_error));
  }
  if (health == ET_STOPPED)
    REFUSED(et_actuator_fault(rig.blocks->actuator, &last_error), ET_NOT_VERIFIED, "Step 6 ");
  test_free(forged.data);
  et_rig_clear(&rig);
  et_controller_destroy(cloud);
  et_key_destroy(key);
  et_law_destroy(law);
  return health;
}

static served *deploy(const char *cipher, bool verify) {
  served *s = served_create(
      design_with("loops/reactor_pi", "verify=%d|max_outage=2|cipher=%s", verify, cipher));
  served_deploy(s);
  return s;
}

static void each_cheat_is_stopped_at_its_first_step(void **state) {
  for (size_t i = 0; i < ET_COUNT(ciphers); i++) {
    served *s = deploy(ciphers[i], true);
    for (cheat kind = OFFSET; kind < CHEATS; kind++)
      assert_int_equal(first_verdict(s, kind), verdict_on(kind));
    served_destroy(s);
    s = deploy(ciphers[i], false);
    assert_int_equal(first_verdict(s, OFFSET), ET_HEALTHY);
    served_destroy(s);
  }
}

static void an_honest_run_is_the_same_in_every_form(void **state) {
  static const char *const cases[][2] = {
      {"paper", "key_bits=1024|insecure=true"},
      {"deadbeat", "cipher=paillier|modulus_bits=|key_bits=1024|insecure=true"},
      {"deadbeat", "cipher=none|form=nilpotent|modulus_bits="},
      {"deadbeat", "cipher=none|form=autoregressive|restore=residual|modulus_bits="},
      {"batch_reactor", "cipher=lwe|restore=history"},
      {"loops/wood_berry", "u0=[0.1 0]|u_max=0.2"}};
  for (size_t i = 0; i < ET_COUNT(cases); i++)
    assert_same_inputs(design_with(cases[i][0], "%s|verify=true", cases[i][1]),
                       design_of(cases[i][0], cases[i][1]), 40);
}

static void a_wrong_restoration_is_stopped_at_its_first_step(void **state) {
  static const char *const cases[] = {"restore=previous", "restore=centred", "modulus_bits=6",
                                      "modulus_bits=9"};
  for (size_t i = 0; i < ET_COUNT(cases); i++) {
    et_loop *unchecked = run_of(design_with("paper", "cipher=none|%s", cases[i]), 60);
    et_loop *checked = run_of(design_with("paper", "cipher=none|verify=true|%s", cases[i]), 60);
    assert_true(et_loop_outcome(unchecked)->broken);
    assert_int_equal(et_loop_outcome(checked)->health, ET_STOPPED);
    assert_int_equal(et_loop_outcome(checked)->first_failure,
                     et_loop_outcome(unchecked)->first_failure);
    et_loop_destroy(unchecked);
    et_loop_destroy(checked);
  }
}

static void keys_without_the_secret_are_refused(void **state) {
  et_design *designs[] = {design_of("loops/cruise_pi", "cipher=lwe"),
                          design_of("loops/cruise_pi", "cipher=lwe|verify=true")};
  et_key *keys[ET_ROLE_COUNT];
  et_encryptor *sensor = NULL;
  OK(et_keys_generate(keys, designs[0], &last_error));
  REFUSED(et_sensor_create(&sensor, designs[1], keys[ET_ENCRYPTOR_KEY], &last_error), ET_WRONG_KEY,
          "enctrack keygen");
  et_keys_destroy(keys);
  et_design_destroy(designs[0]);
  et_design_destroy(designs[1]);
}

static uint64_t payload_hash(et_rig *rig, const et_design *design) {
  const et_wire wire = et_make_wire(ET_SENSOR, design->law, NULL);
  uint64_t hash = 0;
  OK(et_rig_sense(rig, &last_error));
  for (size_t i = wire.payload_at; i < wire.frame_bytes - ET_FRAME_TRAILER; i++)
    hash = (hash ^ rig->blocks->sensor_frame.data[i]) * 1099511628211U;
  return hash;
}

/* The child also finishes the sample, which its actuator's threads must survive. */
static uint64_t hash_in_child(et_rig *rig, const et_design *design) {
  int ends[2];
  int status = 1;
  uint64_t hash = 0;
  assert_int_equal(pipe(ends), 0);
  const pid_t child = fork();
  if (child == 0) {
    et_health health = ET_FAULT;
    alarm(60);
    hash = payload_hash(rig, design);
    const bool works =
        !et_rig_control(rig, NULL) && !et_rig_actuate(rig, &health, NULL) && health == ET_HEALTHY;
    _exit(write(ends[1], &hash, sizeof hash) != sizeof hash || !works);
  }
  close(ends[1]);
  assert_int_equal(read(ends[0], &hash, sizeof hash), sizeof hash);
  assert_int_equal(waitpid(child, &status, 0), child);
  assert_int_equal(status, 0);
  close(ends[0]);
  return hash;
}

/* How many of the payloads for one and the same sample are alike. */
static int repeats(const char *settings) {
  et_design *design = design_with("loops/reactor_pi", "cipher=%s", settings);
  et_key *keys[ET_ROLE_COUNT];
  et_rig rigs[2] = {0};
  uint64_t hashes[5];
  int alike = 0;
  OK(et_keys_generate(keys, design, &last_error));
  for (size_t i = 0; i < 2; i++) {
    OK(et_rig_init(&rigs[i], design, keys, NULL, &last_error));
    et_encryptor_name_run(rigs[i].blocks->sensor, "run");
    et_encryptor_name_run(rigs[i].blocks->reference, "run");
    et_actuator_name_run(rigs[i].blocks->actuator, "run");
  }
  hashes[0] = hash_in_child(&rigs[0], design);
  hashes[1] = payload_hash(&rigs[0], design);
  hashes[2] = payload_hash(&rigs[0], design);
  reset_all(&rigs[0]);
  hashes[3] = payload_hash(&rigs[0], design);
  hashes[4] = payload_hash(&rigs[1], design);
  for (size_t i = 0; i < ET_COUNT(hashes); i++) {
    for (size_t j = 0; j < i; j++)
      alike += hashes[i] == hashes[j];
  }
  et_rig_clear(&rigs[0]);
  et_rig_clear(&rigs[1]);
  et_keys_destroy(keys);
  et_design_destroy(design);
  return alike;
}

/* Under `none` only the pad can make two payloads of one sample differ. */
static void no_pad_and_no_randomness_serves_twice(void **state) {
  assert_int_equal(repeats("none"), 10);
  assert_int_equal(repeats("none|verify=true"), 0);
  for (size_t i = 1; i < ET_COUNT(ciphers); i++)
    assert_int_equal(repeats(ciphers[i]), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_cheat_is_stopped_at_its_first_step),
      cmocka_unit_test(an_honest_run_is_the_same_in_every_form),
      cmocka_unit_test(a_wrong_restoration_is_stopped_at_its_first_step),
      cmocka_unit_test(keys_without_the_secret_are_refused),
      cmocka_unit_test(no_pad_and_no_randomness_serves_twice),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
