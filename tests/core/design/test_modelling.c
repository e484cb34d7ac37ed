/* Slow loops, integral action, continuous models, feedthrough, poles and weights. */
#include "support.h"

#define TANK_A "A=[-0.01595 0 0.04186 0; 0 -0.01107 0 0.03334; 0 0 -0.04186 0; 0 0 0 -0.03334]|"
#define TANK_B "B=[0.08325 0; 0 0.06281; 0 0.04786; 0.03122 0]|"
#define TANK TANK_A TANK_B "C=[0.5 0 0 0; 0 0.5 0 0]|continuous=true|"
#define CRUISE "A=-0.05|B=0.001|C=1|S=0|v0=10|continuous=true|Ts=0.1|cipher=none|lqr.Q=1e5|lqr.R=1|"

/* The largest error over the last hundred of that many steps. */
static double lasting_error(et_design *design, uint64_t steps) {
  et_loop *loop = run_of(design, steps - 100);
  const double error = peak_error(loop, 100);
  assert_string_equal(et_loop_outcome(loop)->failure.message, "");
  et_loop_destroy(loop);
  return error;
}

static void a_fast_sampled_tank_is_certified_with_few_bits(void **state) {
  for (int exponent = 2; exponent <= 3; exponent++) {
    et_design *design =
        design_with(NULL, TANK "S=[0 0; 0 0]|v0=[1 1]|cipher=lwe|Ts=1e-%d", exponent);
    print_message("Ts = 1e-%d needs %ld bits\n", exponent, design->modulus.bits);
    assert_near(report_number(design, "certified"), 1, 0);
    assert_true(design->modulus.bits <= 130);
    assert_same_inputs(
        design, design_with(NULL, TANK "S=[0 0; 0 0]|v0=[1 1]|cipher=none|Ts=1e-%d", exponent),
        300);
  }
  assert_true(lasting_error(design_of(NULL, TANK "S=[0 0; 0 0]|v0=[1 1]|cipher=none|Ts=0.01"),
                            60000) < 1e-4);
}

static void an_internal_model_tracks_with_weak_pumps(void **state) {
  for (int internal = 0; internal < 2; internal++) {
    et_model *model = model_of(
        "quadruple_tank", internal ? "cipher=none|s=|l_min=|internal_model=true" : "cipher=none");
    et_pool pool = {0};
    et_design *design = NULL;
    OK(et_model_store(
        model, ET_SETTING_PLANT_B,
        et_scale(&pool, model->values[ET_SETTING_B].matrix, et_fraction(&pool, 85, 100)), false,
        &last_error));
    OK(et_design_create(&design, model, &last_error));
    const double error = lasting_error(design, 6000);
    assert_true(internal ? error < 1e-5 : error > 1e-2);
    et_model_destroy(model);
    et_pool_clear(&pool);
  }
}

/* The load is a second state of the simulated plant, which stays at 1. */
static void an_internal_model_rejects_a_constant_load(void **state) {
#define LOADED                                                                                     \
  CRUISE "range=30|plant.A=[-0.05 -0.2; 0 0]|plant.B=[0.001; 0]|plant.C=[1 0]|x0=[0 1]|"
  assert_true(lasting_error(design_of(NULL, LOADED), 5000) > 0.1);
  assert_true(lasting_error(design_of(NULL, LOADED "internal_model=true"), 5000) < 1e-5);
}

static void a_continuous_plant_is_sampled_with_a_hold(void **state) {
  et_design *design = design_of(NULL, CRUISE);
  assert_true(fabs(et_to_double(ET_AT(design->problem.A, 0, 0)) - exp(-0.005)) < 1e-15);
  assert_true(fabs(et_to_double(ET_AT(design->problem.B, 0, 0)) + 0.02 * expm1(-0.005)) < 1e-18);
  et_design_destroy(design);
}

static void weights_and_complex_poles_give_the_textbook_gains(void **state) {
  et_design *design =
      design_of(NULL, "A=1|B=1|C=1|S=1|arithmetic=double|lqr.Q=1|lqr.R=2|kalman.Q=9|kalman.R=4");
  assert_true(fabs(report_number(design, "K") + 0.5) < 1e-4);
  assert_true(fabs(report_number(design, "L") - 0.75) < 1e-4);
  et_design_destroy(design);
  design = design_of(
      NULL,
      "A=[0 1; 0 0]|B=[0; 1]|C=[1 0]|S=1|arithmetic=double|feedback_poles=[0.3+0.4i 0.3-0.4i]");
  assert_true(fabs(report_number(design, "K") + 0.25) < 1e-12);
  assert_true(fabs(report_number(design, "rho_feedback") - 0.5) < 1e-6);
  et_design_destroy(design);
}

static void a_plant_with_feedthrough_tracks(void **state) {
  assert_true(lasting_error(design_of(NULL, "A=0.9|B=0.3|C=1|D=0.7|S=1|v0=1|range=20"), 500) <
              1e-6);
  REFUSED(design_status(NULL, "A=0.9|B=0.3|C=1|D=0.7|controller=1|range=20"), ET_UNSUPPORTED,
          "algebraic loop");
}

static void a_design_in_progress_can_be_given_up(void **state) {
  et_model *model = model_of("quadruple_tank", "");
  et_design_job *jobs[2];
  et_design *design = NULL;
  for (size_t i = 0; i < 2; i++)
    OK(et_design_job_start(&jobs[i], model, true, &last_error));
  et_design_job_destroy(jobs[0]);
  OK(et_design_job_finish(jobs[1], &design, NULL, &last_error));
  assert_same_inputs(design, design_of("quadruple_tank", "cipher=none"), 2);
  et_design_job_destroy(jobs[1]);
  et_model_destroy(model);
}

static void a_sweep_too_large_to_count_is_refused(void **state) {
  et_model *model = model_of("quadruple_tank", "");
  et_matrix *axis = NULL;
  et_sweep *sweep = NULL;
  OK(et_matrix_create(&axis, 65536, 1, &last_error));
  REFUSED(et_sweep_create(&sweep, model, (const et_matrix *const[]){axis, axis, axis, axis}, 1,
                          &last_error),
          ET_TOO_LARGE, "");
  et_matrix_destroy(axis);
  et_model_destroy(model);
}

static void a_matrix_of_the_wrong_shape_is_refused_before_its_entries_are_read(void **state) {
  static char json[2 * 1000 * 260];
  size_t size = (size_t)et_format(json, sizeof json, "{\"A\": [[\"no number\"]");
  for (int row = 1; row < 1000; row++)
    size += (size_t)et_format(json + size, sizeof json - size, ",[1]");
  size += (size_t)et_format(json + size, sizeof json - size, "]}");
  et_model *model = NULL;
  REFUSED(et_model_parse(&model, json, size, &last_error), ET_TOO_LARGE, "1000");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_fast_sampled_tank_is_certified_with_few_bits),
      cmocka_unit_test(an_internal_model_tracks_with_weak_pumps),
      cmocka_unit_test(an_internal_model_rejects_a_constant_load),
      cmocka_unit_test(a_continuous_plant_is_sampled_with_a_hold),
      cmocka_unit_test(weights_and_complex_poles_give_the_textbook_gains),
      cmocka_unit_test(a_plant_with_feedthrough_tracks),
      cmocka_unit_test(a_design_in_progress_can_be_given_up),
      cmocka_unit_test(a_sweep_too_large_to_count_is_refused),
      cmocka_unit_test(a_matrix_of_the_wrong_shape_is_refused_before_its_entries_are_read),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
