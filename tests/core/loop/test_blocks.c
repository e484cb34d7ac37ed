#include "support.h"

static et_rig rig_of(const char *name, const char *settings) {
  et_design *design = design_of(name, settings);
  et_rig rig = {0};
  OK(et_rig_init(&rig, design, NULL, NULL, &last_error));
  et_design_destroy(design);
  return rig;
}

static et_status control(et_rig *rig, et_buffer sensor, et_buffer reference) {
  return et_controller_output(rig->blocks->controller, rig->blocks->control_frame,
                              et_bytes_of(sensor), et_bytes_of(reference), &last_error);
}

static et_status actuate(et_rig *rig, et_buffer frame) {
  et_health health = ET_FAULT;
  return et_actuator_output(rig->blocks->actuator, rig->u, &health, et_bytes_of(frame),
                            &last_error);
}

/* Runs deadbeat.json's first steps, calling every output twice. */
static void assert_follows_the_vector(et_rig *rig) {
  static const double inputs[] = {0, 45, 195.0 / 4, 1355.0 / 16, 38085.0 / 256};
  for (size_t k = 0; k < ET_COUNT(inputs); k++) {
    for (int repeat = 0; repeat < 2; repeat++) {
      rig_control(rig);
      OK(actuate(rig, rig->blocks->control_frame));
      assert_true(et_matrix_double(rig->u, 0) == inputs[k]);
    }
    OK(et_rig_advance(rig, &last_error));
  }
}

static void a_wrong_frame_is_an_error_and_costs_nothing(void **state) {
  et_rig rig = rig_of("deadbeat", "cipher=none");
  et_rig other_key = rig_of("deadbeat", "cipher=none");
  et_rig other_design = rig_of("deadbeat", "cipher=none|l0=2");
  rig_control(&rig);
  rig_control(&other_key);
  rig_control(&other_design);
  REFUSED(control(&rig, rig.blocks->reference_frame, rig.blocks->sensor_frame), ET_WRONG_WIRE,
          "sensor input received a reference frame");
  REFUSED(et_controller_update(rig.blocks->controller, &last_error), ET_NO_OUTPUT, "output");
  REFUSED(actuate(&rig, rig.blocks->sensor_frame), ET_WRONG_WIRE, "sensor frame");
  REFUSED(control(&rig, rig.blocks->sensor_frame, other_key.blocks->reference_frame),
          ET_FOREIGN_KEY, "another key");
  REFUSED(actuate(&rig, other_key.blocks->control_frame), ET_FOREIGN_KEY, "another key");
  REFUSED(actuate(&rig, other_design.blocks->control_frame), ET_FOREIGN_DESIGN, "another design");
  for (size_t bit = 0; bit < 8 * rig.blocks->control_frame.size; bit++) {
    rig.blocks->control_frame.data[bit / 8] ^= (uint8_t)(1U << (bit % 8));
    REFUSED(actuate(&rig, rig.blocks->control_frame), ET_BAD_FRAME, "frame");
    rig.blocks->control_frame.data[bit / 8] ^= (uint8_t)(1U << (bit % 8));
    REFUSED(actuate(&rig, (et_buffer){rig.blocks->control_frame.data, bit / 8}), ET_BAD_FRAME,
            "frame");
  }
  assert_follows_the_vector(&rig);
  REFUSED(actuate(&rig, rig.blocks->control_frame), ET_WRONG_STEP,
          "for step 4, but this block is at step 5");
  OK(et_rig_sense(&rig, &last_error));
  OK(et_encryptor_update(rig.blocks->sensor, &last_error));
  OK(et_rig_sense(&rig, &last_error));
  REFUSED(control(&rig, rig.blocks->sensor_frame, rig.blocks->reference_frame), ET_WRONG_STEP,
          "sensor frame is for step 6");
  et_rig_clear(&rig);
  et_rig_clear(&other_key);
  et_rig_clear(&other_design);
}

static void reset_returns_every_form_to_step_zero(void **state) {
  static const char *const settings[] = {"restore=history", "restore=residual",
                                         "form=nilpotent|cipher=none",
                                         "form=autoregressive|cipher=none"};
  for (size_t i = 0; i < ET_COUNT(settings); i++) {
    et_rig rig = rig_of("deadbeat", settings[i]);
    assert_follows_the_vector(&rig);
    et_plant_reset(rig.plant);
    et_plant_reset(rig.exosystem);
    et_encryptor_reset(rig.blocks->sensor);
    et_encryptor_reset(rig.blocks->reference);
    et_controller_reset(rig.blocks->controller);
    et_actuator_reset(rig.blocks->actuator);
    assert_follows_the_vector(&rig);
    et_rig_clear(&rig);
  }
}

static void a_block_takes_only_its_own_key(void **state) {
  et_design *design = design_of("deadbeat", "");
  et_design *others[] = {design_of("deadbeat", "modulus_bits=15"),
                         design_of("deadbeat", "cipher=none"),
                         design_of("deadbeat", "key_bits=4096")};
  et_key *keys[ET_ROLE_COUNT];
  et_controller *controller = NULL;
  et_actuator *actuator = NULL;
  OK(et_keys_generate(keys, design, &last_error));
  REFUSED(et_controller_create(&controller, design->law, keys[ET_ACTUATOR_KEY], &last_error),
          ET_WRONG_KEY, "never hold a secret");
  REFUSED(et_actuator_create(&actuator, design, keys[ET_CONTROLLER_KEY], &last_error), ET_WRONG_KEY,
          "actuator key is needed");
  REFUSED(et_actuator_create(&actuator, others[0], keys[ET_ACTUATOR_KEY], &last_error),
          ET_WRONG_KEY, "q = 2^14");
  REFUSED(et_actuator_create(&actuator, others[1], keys[ET_ACTUATOR_KEY], &last_error),
          ET_WRONG_KEY, "cipher joye-libert");
  REFUSED(et_actuator_create(&actuator, others[2], keys[ET_ACTUATOR_KEY], &last_error), ET_WEAK_KEY,
          "too weak");
  REFUSED(design_status("deadbeat", "key_bits=2048"), ET_WEAK_KEY, "insecure");
  REFUSED(design_status("deadbeat", "modulus_bits=640"), ET_UNSUPPORTED, "at most 639");
  et_keys_destroy(keys);
  et_design_destroy(design);
  for (size_t i = 0; i < ET_COUNT(others); i++)
    et_design_destroy(others[i]);
}

/* With no simulator to tell, and no guard band, the blocks alone must stop before a wrong u. */
static void doubles_are_refused_before_they_cause_a_wrong_input(void **state) {
  static const char *const cases[][2] = {
      {"paper", "10"}, {"paper", "15"}, {"paper", "64"}, {"deadbeat", "14"}, {"deadbeat", "20"}};
  for (size_t i = 0; i < ET_COUNT(cases); i++) {
    char settings[80];
    et_format(settings, sizeof settings, "cipher=none|arithmetic=double|modulus_bits=%s",
              cases[i][1]);
    et_loop *checked = run_of(design_of(cases[i][0], settings), 1000);
    const et_outcome *outcome = et_loop_outcome(checked);
    assert_int_equal(outcome->failure.status, ET_LOST_LOCK);
    et_rig rig = rig_of(cases[i][0], settings);
    uint64_t steps = 0;
    for (; et_rig_sense(&rig, &last_error) == ET_OK; steps++) {
      OK(control(&rig, rig.blocks->sensor_frame, rig.blocks->reference_frame));
      OK(actuate(&rig, rig.blocks->control_frame));
      assert_false(et_matrix_is_exact(rig.u));
      OK(et_rig_advance(&rig, &last_error));
    }
    REFUSED(last_error.status, ET_LOST_LOCK, "finite-memory");
    assert_in_range(steps, outcome->first_failure - 8, outcome->first_failure);
    et_rig_clear(&rig);
    et_loop_destroy(checked);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_wrong_frame_is_an_error_and_costs_nothing),
      cmocka_unit_test(reset_returns_every_form_to_step_zero),
      cmocka_unit_test(a_block_takes_only_its_own_key),
      cmocka_unit_test(doubles_are_refused_before_they_cause_a_wrong_input),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
