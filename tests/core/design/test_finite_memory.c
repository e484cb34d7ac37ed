#include "support.h"

#define STEPS_TANK "cipher=none|S=[1 0; 0 1]|v0=[1 0.5]|"
#define PI_CONTROL                                                                                 \
  "K=|L=|s=|l_min=|controller.A=[1 0; 0 1]|controller.B=[1 0; 0 1]|controller.C=[0.1 0; 0 "        \
  "0.07]|controller.D=[3 0; 0 2.7]|"
#define WEAKER_PUMPS                                                                               \
  "plant.B=[0.0743307 0.000884282; 0.000461519 0.0562195; 0 0.0421824; 0.0276336 0]"

static const struct {
  const char *name;
  double error;
} plants[] = {{"quadruple_tank", 1.7e-5}, {"batch_reactor", 1.0e-7}, {"dc_motor", 7.0e-9}};

static void assert_no_failure(et_loop *loop) {
  assert_string_equal(et_loop_outcome(loop)->failure.message, "");
  et_loop_destroy(loop);
}

static void the_three_plants_reach_their_errors(void **state) {
  for (size_t i = 0; i < ET_COUNT(plants); i++) {
    et_design *design = design_of(plants[i].name, "cipher=none");
    et_loop *loop = run_of(design, 4000);
    const double error = peak_error(loop, 1000);
    assert_true(error > plants[i].error / 3);
    assert_true(error < 3 * plants[i].error);
    assert_true(error <= et_lasting_error(design).floor);
    assert_true(et_lasting_error(design).floor < 20 * error);
    assert_true(signal_of(loop, ET_SIGNAL_PEAK, 0) <=
                et_to_double(design->claims.certificate.residual_bound));
    assert_no_failure(loop);
  }
}

static void every_cipher_gives_the_same_trace(void **state) {
  for (size_t i = 0; i < ET_COUNT(plants); i++) {
    for (size_t c = 0; et_cipher_at(c); c++) {
      char settings[64];
      et_format(settings, sizeof settings, "gamma=0.4|cipher=%s",
                et_cipher_at(c)->name); /* through the whole zoom */
      assert_same_inputs(design_of(plants[i].name, "gamma=0.4|cipher=none"),
                         design_of(plants[i].name, settings), 25);
    }
  }
}

static void a_tolerance_is_met_with_everything_else_chosen(void **state) {
  for (size_t i = 0; i < 2 * ET_COUNT(plants); i++) {
    et_design *design = design_of(
        plants[i / 2].name, i % 2 ? "cipher=none|form=|K=|L=|gamma=|s=|l_min=|tolerance=1e-8"
                                  : "cipher=none|form=|K=|L=|gamma=|s=|l_min=|tolerance=1e-3");
    const double tolerance = i % 2 ? 1e-8 : 1e-3;
    assert_int_equal(design->approach.form_id, ET_FINITE_MEMORY);
    assert_true(design->modulus.certified);
    assert_true(et_rho(&design->gains) > 0.1);
    assert_true(et_lasting_error(design).floor <= tolerance);
    assert_true(et_lasting_error(design).floor > tolerance / 10);
    et_loop *loop = run_of(design, 20000);
    assert_true(peak_error(loop, 1000) <= tolerance);
    assert_no_failure(loop);
  }
}

static void the_default_gain_solves_the_riccati_equation(void **state) {
  et_design *design = design_of(NULL, "A=1|B=1|C=1|S=1|arithmetic=double");
  const double golden = (sqrt(5) - 1) / 2;
  assert_true(fabs(et_to_double(ET_AT(design->gains.feedback, 0, 0)) + golden) < 1e-12);
  assert_true(fabs(et_to_double(ET_AT(design->gains.observer, 0, 0)) - golden) < 1e-12);
  et_design_destroy(design);
}

static void a_ramp_runs_on_a_modulus_smaller_than_m(void **state) {
  et_design *design = design_of(
      "quadruple_tank", "cipher=none|S=[1 1; 0 1]|E=[1 0; 1 0]|gamma=0.99|s=2^-40|modulus_bits=56");
  assert_true(design->modulus.certified);
  assert_int_equal(design->integer.restore, ET_HISTORY);
  et_loop *loop = run_of(design, 100000);
  assert_true(fabs(signal_of(loop, ET_SIGNAL_INTEGER, 0)) > 0x1p59);
  assert_near(signal_of(loop, ET_SIGNAL_REFERENCE, 0), 99999, 0);
  assert_true(signal_of(loop, ET_SIGNAL_ERROR_NORM, 0) < 1e-4);
  assert_no_failure(loop);
}

static void exact_arithmetic_with_no_floor_tracks_asymptotically(void **state) {
  et_design *design =
      design_of("deadbeat", "form=finite-memory|l_min=0|gamma=0.6|s=|modulus_bits=");
  assert_true(design->modulus.certified);
  assert_true(design->modulus.bits < 40);
  et_loop *loop = run_of(design, 300);
  assert_true(signal_of(loop, ET_SIGNAL_ERROR_NORM, 0) < 1e-62);
  assert_true(signal_of(loop, ET_SIGNAL_REFERENCE, 0) > 1e50);
  assert_no_failure(loop);
}

static void integral_action_removes_the_error_of_a_wrong_model(void **state) {
  et_loop *without = run_of(design_of("quadruple_tank", STEPS_TANK WEAKER_PUMPS), 3000);
  et_loop *with = run_of(design_of("quadruple_tank", STEPS_TANK PI_CONTROL WEAKER_PUMPS), 3000);
  assert_true(peak_error(without, 100) > 1e-2);
  assert_true(peak_error(with, 100) < 1e-6);
  assert_no_failure(without);
  assert_no_failure(with);
}

static void a_static_controller_works(void **state) {
  et_loop *loop = run_of(design_of(NULL, "A=1|B=1|C=1|S=1|controller.D=1/2|cipher=none"), 100);
  assert_true(signal_of(loop, ET_SIGNAL_ERROR_NORM, 0) < 1e-6);
  assert_no_failure(loop);
}

static void limits_hold_and_the_integrator_does_not_wind_up(void **state) {
  et_loop *loop = loop_of(design_of("quadruple_tank", STEPS_TANK PI_CONTROL
                                    "u_min=-0.5|u_max=0.5|v0=[5 5]|setpoints=[2000 1 1]"));
  for (int k = 0; k <= 2000; k++) {
    OK(et_loop_step(loop, &last_error));
    assert_true(fabs(signal_of(loop, ET_SIGNAL_INPUT, 0)) <= 0.5);
    assert_true(k < 1000 || k == 2000 || et_loop_outcome(loop)->health == ET_SATURATED);
  }
  assert_true(signal_of(loop, ET_SIGNAL_INPUT, 0) < 0); /* it turns at once */
  peak_error(loop, 1500);
  assert_true(peak_error(loop, 10) < 1e-5);
  assert_no_failure(loop);
}

static void a_saturated_loop_is_the_observer_fed_with_the_applied_input(void **state) {
  static const char *const settings[] = {"arithmetic=double", "arithmetic=exact"};
  for (size_t i = 0; i < ET_COUNT(settings); i++) {
    char all[120];
    et_format(all, sizeof all, "cipher=none|u_min=-2.2|u_max=2.2|gamma=1|l0=2^-40|s=2^-48|%s",
              settings[i]);
    et_design *design = design_of("quadruple_tank", all);
    et_loop *loop = loop_of((et_design *)et_design_retain(design));
    const et_gains *g = &design->gains;
    et_pool pool = {0};
    const et_qmat *estimate = et_zeros(&pool, 4, 1);
    int saturated = 0;
    for (int k = 0; k < 60; k++) {
      OK(et_loop_step(loop, &last_error));
      const et_qmat *v = et_matrix_value(&pool, et_loop_signal(loop, ET_SIGNAL_REFERENCE));
      const et_qmat *y = et_matrix_value(&pool, et_loop_signal(loop, ET_SIGNAL_OUTPUT));
      const et_qmat *u = et_matrix_value(&pool, et_loop_signal(loop, ET_SIGNAL_INPUT));
      const et_qmat *wanted =
          et_add(&pool, et_mul(&pool, g->feedback, estimate), et_mul(&pool, g->feedforward, v));
      for (slong j = 0; j < 2; j++)
        assert_true(fabs(fmin(fmax(et_to_double(ET_AT(wanted, j, 0)), -2.2), 2.2) -
                         et_to_double(ET_AT(u, j, 0))) < 1e-7);
      estimate =
          et_add(&pool, et_mul(&pool, g->estimator, estimate),
                 et_add(&pool, et_mul(&pool, design->problem.B, u), et_mul(&pool, g->observer, y)));
      saturated += et_loop_outcome(loop)->health == ET_SATURATED;
    }
    assert_in_range(saturated, 5, 40);
    assert_true(signal_of(loop, ET_SIGNAL_ERROR_NORM, 0) < 2e-3);
    et_pool_clear(&pool);
    et_loop_destroy(loop);
    et_design_destroy(design);
  }
}

static void declared_noise_and_jumps_stay_within_the_certificate(void **state) {
  static const char settings[] =
      "cipher=none|noise=0.01|disturbance=0.001|setpoints=[500 3 -3; 900 0 0]|seed=7";
  et_design *design = design_of("quadruple_tank", settings);
  et_loop *loop = run_of(design, 2000);
  const double error = peak_error(loop, 1000);
  assert_true(error > 1e-3);
  assert_true(error <= et_lasting_error(design).floor);
  assert_true(signal_of(loop, ET_SIGNAL_PEAK, 0) <=
              et_to_double(design->claims.certificate.residual_bound));
  et_loop *reseeded = run_of(
      design_of("quadruple_tank",
                "cipher=none|noise=0.01|disturbance=0.001|setpoints=[500 3 -3; 900 0 0]|seed=8"),
      3000);
  assert_true(signal_of(loop, ET_SIGNAL_INPUT, 0) != signal_of(reseeded, ET_SIGNAL_INPUT, 0));
  assert_same_inputs(design_of("quadruple_tank", settings), design_of("quadruple_tank", settings),
                     50);
  assert_no_failure(loop);
  assert_no_failure(reseeded);
}

static void a_coarse_scale_or_a_bad_controller_is_refused(void **state) {
  REFUSED(design_status("batch_reactor", "s=8"), ET_UNSTABLE, "rounded to multiples of s = 8");
  REFUSED(design_status(NULL, "A=1|B=1|C=1|S=1|controller.D=-1"), ET_UNSTABLE, "for every s");
  REFUSED(design_status("dc_motor", "gamma=1.1"), ET_BAD_VALUE, "(0, 1]");
  REFUSED(design_status("dc_motor", "S=[1 1; 0 1]|restore=centred"), ET_NO_CERTIFICATE,
          "restore = history");
  REFUSED(design_status("deadbeat", "u_max=1"), ET_UNSUPPORTED, "finite-memory");
}

static void a_wrapped_value_never_reaches_the_plant(void **state) {
  enum { TRIALS = 1000, STRIKE = 30, AFTERMATH = 20 };
  uint64_t seed = 6;
  et_pool pool = {0};
  et_design *parent = design_of("quadruple_tank", "cipher=none|gamma=1/2");
  for (int trial = 0; trial < TRIALS; trial++) {
    et_qmat *impulse = random_matrix(&pool, &seed, 1, 5, 1 << 30, 7);
    fmpq_set_si(ET_AT(impulse, 0, 1), trial % 2 ? 1 : 1000003, 1); /* round ones vanish modulo q */
    fmpq_mul_2exp(ET_AT(impulse, 0, 1), ET_AT(impulse, 0, 1), (ulong)random_between(&seed, 32, 90));
    fmpq_set_si(ET_AT(impulse, 0, 0), STRIKE, 1);
    parent->problem.impulses = impulse; /* saves designing a thousand times */
    et_loop *loop = run_of((et_design *)et_design_retain(parent), STRIKE);
    bool wrapped = false;
    for (int k = 0; k < AFTERMATH; k++) {
      const double held = signal_of(loop, ET_SIGNAL_INPUT, 0);
      OK(et_loop_step(loop, &last_error));
      wrapped |=
          fabs(signal_of(loop, ET_SIGNAL_INTEGER, 0)) > ldexp(1, (int)parent->modulus.bits - 1);
      if (wrapped) {
        assert_int_equal(et_loop_outcome(loop)->health, ET_FAULT);
        assert_near(signal_of(loop, ET_SIGNAL_INPUT, 0), held, 0);
      }
    }
    assert_true(wrapped);
    assert_false(et_loop_outcome(loop)->broken);
    et_loop_destroy(loop);
  }
  et_design_destroy(parent);
  et_pool_clear(&pool);
}

static void centred_heals_and_history_stops(void **state) {
  et_loop *loop = run_of(
      design_of("quadruple_tank", "cipher=none|on_fault=zero|impulses=[300 1e5 0 0 0]"), 305);
  assert_int_equal(et_loop_outcome(loop)->health, ET_FAULT);
  assert_near(signal_of(loop, ET_SIGNAL_INPUT, 0), 0, 0);
  peak_error(loop, 4000);
  assert_true(peak_error(loop, 100) < 1e-4);
  assert_false(et_loop_outcome(loop)->broken);
  et_loop_destroy(loop);
  loop = run_of(design_of("quadruple_tank", "cipher=none|restore=history|impulses=[300 1e5 0 0 0]"),
                400);
  assert_int_equal(et_loop_outcome(loop)->health, ET_STOPPED);
  assert_int_equal(et_loop_outcome(loop)->steps, 302);
  et_loop_destroy(loop);
}

static void a_recursive_form_in_doubles_stops_and_says_why(void **state) {
  et_loop *loop =
      run_of(design_of("deadbeat", "cipher=none|arithmetic=double|modulus_bits="), 1000);
  assert_int_equal(et_loop_outcome(loop)->health, ET_STOPPED);
  assert_non_null(strstr(et_loop_outcome(loop)->failure.message, "lost lock"));
  et_loop_destroy(loop);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_three_plants_reach_their_errors),
      cmocka_unit_test(every_cipher_gives_the_same_trace),
      cmocka_unit_test(a_tolerance_is_met_with_everything_else_chosen),
      cmocka_unit_test(the_default_gain_solves_the_riccati_equation),
      cmocka_unit_test(a_ramp_runs_on_a_modulus_smaller_than_m),
      cmocka_unit_test(exact_arithmetic_with_no_floor_tracks_asymptotically),
      cmocka_unit_test(integral_action_removes_the_error_of_a_wrong_model),
      cmocka_unit_test(a_static_controller_works),
      cmocka_unit_test(limits_hold_and_the_integrator_does_not_wind_up),
      cmocka_unit_test(a_saturated_loop_is_the_observer_fed_with_the_applied_input),
      cmocka_unit_test(declared_noise_and_jumps_stay_within_the_certificate),
      cmocka_unit_test(a_coarse_scale_or_a_bad_controller_is_refused),
      cmocka_unit_test(a_wrapped_value_never_reaches_the_plant),
      cmocka_unit_test(centred_heals_and_history_stops),
      cmocka_unit_test(a_recursive_form_in_doubles_stops_and_says_why),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
