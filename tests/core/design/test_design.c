#include "design/gains/placement.h"
#include "exact/spectrum.h"
#include "support.h"

static double reported(const et_design *design, const char *name) {
  et_report *report = NULL;
  OK(et_report_create(&report, design, &last_error));
  const et_matrix *value = et_report_find(report, name)->value;
  const double number = value ? et_matrix_double(value, 0) : NAN;
  et_report_destroy(report);
  return number;
}

static void the_deadbeat_example_has_the_known_bounds(void **state) {
  et_design *design = design_of("deadbeat", "modulus_bits=");
  assert_true(reported(design, "residual_bound") == 6822.5);
  assert_near(reported(design, "minimum_modulus_bits"), 14, 0);
  assert_near(reported(design, "modulus_bits"), 38, 0);
  assert_true(reported(design, "miss_chance_log2") == -16);
  assert_true(fabs(reported(design, "paper_modulus_bound") / 380000 - 1) < 0.01);
  et_design_destroy(design);
  design = design_of("deadbeat", "modulus_bits=13");
  assert_false(design->modulus.certified);
  assert_true(has_warning(design, "below the 14"));
  et_design_destroy(design);
}

static void the_papers_example_has_no_certificate(void **state) {
  et_design *design = design_of("paper", "");
  assert_near(reported(design, "certified"), 0, 0);
  assert_true(isnan(reported(design, "paper_modulus_bound")));
  assert_non_null(strstr(design->modulus.reason, "gamma equals the spectral radius"));
  et_design_destroy(design);
  REFUSED(design_status("paper", "modulus_bits="), ET_NO_CERTIFICATE, "Give modulus_bits");
  OK(design_status("paper", "modulus_bits=|cipher=paillier"));
  design = design_of("paper", "cipher=paillier");
  assert_true(has_warning(design, "q = N"));
  et_design_destroy(design);
}

static void an_infeasible_model_is_told_what_would_work(void **state) {
  REFUSED(design_status("paper", "s=1/3"), ET_NOT_INTEGER,
          "K/s is not integer for s = 1/3: entry (1,2) is -3/2");
  REFUSED(design_status("deadbeat", "gamma=1/2"), ET_NOT_INTEGER, "gamma = 1/4, s = 1/4");
  REFUSED(design_status("paper", "gamma=1/4"), ET_ZOOM_TOO_FAST, "below the spectral radius");
  REFUSED(design_status("paper", "K=[0 0; 0 1]"), ET_UNSTABLE,
          "A + B K is unstable: its spectral radius is 2.5");
  REFUSED(design_status("paper", "L=[0 0; 0 50]"), ET_UNSTABLE, "A - L C");
  REFUSED(design_status(NULL, "A=[0 1; 0 0]|B=[0; 1]|C=[-1 1]|S=1"), ET_NO_REGULATOR,
          "zero at an eigenvalue of S");
  REFUSED(design_status(NULL, "A=[0 1; 0 0]|B=[0; 1]|C=[1 0; 0 1]|S=[1 0; 0 1]"), ET_NO_REGULATOR,
          "more outputs");
  REFUSED(design_status(NULL, "A=[2 0; 0 0]|B=[0; 1]|C=[1 1]|S=1"), ET_UNSTABLE,
          "uncontrollable mode of magnitude 2");
  REFUSED(design_status(NULL, "A=[0.9 0; 0 0]|B=[0; 1]|C=[1 1]|S=1"), ET_NOT_INTEGER,
          "0.9, from an uncontrollable mode of A. The finite-memory form");
  REFUSED(design_status("quadruple_tank", "form=state-space|gamma=|s="), ET_NOT_INTEGER,
          "finite-memory");
  REFUSED(design_status("paper", "form=nilpotent"), ET_UNSUPPORTED, "nilpotent F");
  REFUSED(design_status("deadbeat", "form=autoregressive|gamma=1/3"), ET_NOT_INTEGER,
          "not integer for gamma = 1/3");
  REFUSED(design_status("deadbeat", "restore=previous|modulus_bits="), ET_NO_CERTIFICATE,
          "does not cancel");
}

static void poles_go_where_they_are_asked(void **state) {
  et_pool pool = {0};
  et_design *design = design_of(
      NULL, "A=[1 0 0; 0 1 0; 0 1 1]|B=[1 0; 0 1; 0 0]|C=[1 0 0; 0 0 1]|S=[1 0; 0 "
            "1]|form=finite-memory|feedback_poles=[1/2 1/3 1/3]|observer_poles=[0 -1/4 1/4]");
  assert_true(fmpq_mat_equal(et_characteristic_polynomial(&pool, design->gains.closed_loop),
                             matrix_of(&pool, "[1 -7/6 4/9 -1/18]")));
  assert_true(fmpq_mat_equal(et_characteristic_polynomial(&pool, design->gains.estimator),
                             matrix_of(&pool, "[1 0 -1/16 0]")));
  REFUSED(design_status("deadbeat", "K=|feedback_poles=[0 0 0]"), ET_BAD_SIZE, "must have 2");
  et_design_destroy(design);
  et_pool_clear(&pool);
}

static void awkward_plants_get_deadbeat_gains(void **state) {
  static const char *const plants[] = {
      "A=[2 0 0; 0 2 0; 0 0 2]|B=[1 1 0; 0 1 0; 0 0 1]|C=[1 0 0; 0 1 0; 0 1 1]|S=1|E=[1; 2; "
      "3]",                                                 /* not cyclic */
      "A=[1 1; 0 0]|B=[1; 0]|C=[1 0]|S=[1 1; 0 1]|E=[1 0]", /* uncontrollable at zero */
      "A=[1 1; 0 1]|B=[0 0; 1 2]|C=[1 0]|S=[3/5 4/5; -4/5 3/5]|E=[1 0]", /* dependent inputs */
      "A=0|B=1|C=1|S=0"};
  for (size_t i = 0; i < ET_COUNT(plants); i++) {
    et_design *design = design_of(NULL, plants[i]);
    assert_true(et_is_nilpotent(design->gains.closed_loop));
    assert_true(et_is_nilpotent(design->gains.estimator));
    et_loop *loop = run_of(design, 30);
    assert_int_equal(et_loop_outcome(loop)->failed_steps, 0);
    assert_true(signal_of(loop, ET_SIGNAL_ERROR_NORM, 0) < 1e-6);
    et_loop_destroy(loop);
  }
}

static void freedom_goes_to_small_denominators(void **state) {
  et_design *design = design_of(NULL, "A=1|B=[7 1]|C=1|S=1");
  assert_true(fmpq_is_zero(ET_AT(design->gains.feedback, 0, 0)));
  assert_true(fmpq_equal_si(ET_AT(design->gains.feedback, 1, 0), -1));
  assert_true(et_to_double(design->integer.gamma) == 0.5);
  et_design_destroy(design);
}

static void the_minimal_polynomial_needs_a_smaller_modulus(void **state) {
  et_design *full = design_of("deadbeat", "S=[1.5 0; 0 1.5]|modulus_bits=|cipher=none");
  et_design *minimal =
      design_of("deadbeat", "S=[1.5 0; 0 1.5]|modulus_bits=|cipher=none|polynomial=minimal");
  assert_int_equal(minimal->integer.predictor->c, 2);
  assert_true(minimal->modulus.minimum_bits < full->modulus.minimum_bits);
  assert_same_inputs(full, minimal, 30);
}

static void a_loop_that_is_not_deadbeat_stays_within_its_certificate(void **state) {
  et_design *design = design_of(
      NULL, "A=[0 1; 1/2 0]|B=[0; 1]|C=[1 0]|S=3/2|K=[0 0]|L=[0; "
            "1/2]|form=finite-memory|arithmetic=exact|l_min=0|gamma=3/4|cipher=none|x0=[1 -1]");
  const double bound = et_to_double(design->claims.certificate.residual_bound);
  et_loop *loop = loop_of(design);
  double peak = 0;
  for (int k = 0; k < 200; k++) {
    OK(et_loop_step(loop, &last_error));
    peak = fmax(peak, fabs(signal_of(loop, ET_SIGNAL_RESIDUAL, 0)));
  }
  assert_true(peak <= bound);
  assert_true(peak > bound / 20);
  et_loop_destroy(loop);
}
/* rho is half of gamma. Superposing runs of the linear loop gives sums that rise to 88. */
static void a_recursive_certificate_sums_its_tail(void **state) {
  et_design *design = design_of(NULL, "A=5/4|B=1|C=1/4|S=1|K=-1|L=5|gamma=1/2");
  assert_true(fmpq_cmp_ui(design->claims.certificate.residual_bound, 88) >= 0);
  assert_true(et_to_double(design->claims.certificate.residual_bound) < 88.001);
  et_design_destroy(design);
}

static et_qmat *random_corner(et_pool *pool, uint64_t *seed, slong rows) {
  et_qmat *corner = et_zeros(pool, rows, 1);
  for (slong i = 0; i < rows; i++)
    fmpq_set_si(ET_AT(corner, i, 0), 2 * random_between(seed, 0, 1) - 1, 1);
  return corner;
}

/* Returns the peak of |m| as a share of the certificate. */
static double run_from_a_corner(et_model *model, const et_design *first, uint64_t *seed) {
  enum { STEPS = 30 };
  et_pool pool = {0};
  et_design *design = NULL;
  OK(et_model_store(model, ET_SETTING_X0, random_corner(&pool, seed, first->problem.states), false,
                    &last_error));
  OK(et_model_store(model, ET_SETTING_V0, random_corner(&pool, seed, first->problem.references),
                    false, &last_error));
  OK(et_design_create(&design, model, &last_error));
  assert_true(fmpq_equal(design->claims.certificate.residual_bound,
                         first->claims.certificate.residual_bound));
  et_loop *loop = run_of(design, STEPS);
  assert_int_equal(et_loop_outcome(loop)->failed_steps, 0);
  assert_true(signal_of(loop, ET_SIGNAL_ERROR_NORM, 0) < 1e-4);
  const fmpq *share = et_over(&pool, ET_AT(et_loop_signal(loop, ET_SIGNAL_PEAK)->exact, 0, 0),
                              fmpq_is_zero(first->claims.certificate.residual_bound)
                                  ? first->integer.gamma
                                  : first->claims.certificate.residual_bound);
  assert_true(fmpq_cmp_ui(share, 1) <= 0);
  const double result = et_to_double(share);
  et_loop_destroy(loop);
  et_pool_clear(&pool);
  return result;
}

/* A refusal must have a cause in the plant itself. */
static void assert_plant_is_at_fault(const et_model *model) {
  et_pool pool = {0};
  const et_qmat *A = model->values[ET_SETTING_A].matrix;
  const bool stuck =
      !et_is_nilpotent(et_fixed_modes(&pool, A, model->values[ET_SETTING_B].matrix)) ||
      !et_is_nilpotent(et_fixed_modes(&pool, et_transpose(&pool, A),
                                      et_transpose(&pool, model->values[ET_SETTING_C].matrix)));
  assert_true(stuck || last_error.status == ET_NO_REGULATOR);
  et_pool_clear(&pool);
}

static void random_plants_track_within_their_certificates(void **state) {
  enum { PLANTS = 200, CORNERS = 4 };
  uint64_t seed = 3;
  double closest = 0;
  for (int designed = 0, tried = 0; designed < PLANTS; tried++) {
    assert_true(tried < 2 * PLANTS);
    const slong states = random_between(&seed, 1, 6);
    const slong inputs = random_between(&seed, 1, 3);
    et_model *model =
        random_model(&seed, states, inputs, random_between(&seed, 1, FLINT_MIN(inputs, states)));
    et_design *design = NULL;
    if (et_design_create(&design, model, &last_error) != ET_OK)
      assert_plant_is_at_fault(model);
    for (int corner = 0; design && corner < CORNERS; corner++)
      closest = fmax(closest, run_from_a_corner(model, design, &seed));
    designed += design != NULL;
    et_design_destroy(design);
    et_model_destroy(model);
  }
  assert_true(closest > 0.5); /* the certificate is tight, too */
}

static void the_three_recursive_forms_give_the_same_input(void **state) {
  enum { PLANTS = 40 };
  uint64_t seed = 9;
  for (int compared = 0, tried = 0; compared < PLANTS; tried++) {
    assert_true(tried < 3 * PLANTS);
    const slong states = random_between(&seed, 1, 4);
    const slong inputs = random_between(&seed, 1, 2);
    et_model *model =
        random_model(&seed, states, inputs, random_between(&seed, 1, FLINT_MIN(inputs, states)));
    et_design *first = NULL;
    if (et_design_create(&first, model, NULL) == ET_OK && et_is_nilpotent(first->gains.estimator)) {
      for (int variant = 0; variant < 4; variant++) {
        et_design *other = NULL;
        OK(et_model_set_text(model, "form", variant % 2 ? "nilpotent" : "autoregressive",
                             &last_error));
        OK(et_model_set_text(model, "restore", variant < 2 ? "history" : "residual", &last_error));
        OK(et_model_store_number(model, ET_SETTING_GAMMA, first->integer.gamma, &last_error));
        OK(et_design_create(&other, model, &last_error));
        assert_same_inputs((et_design *)et_design_retain(first), other, 20);
      }
      et_model_remove(model, ET_SETTING_GAMMA); /* the form's own gamma works as well */
      et_design *own = NULL;
      OK(et_design_create(&own, model, &last_error));
      et_design *twin = NULL;
      OK(et_model_store_number(model, ET_SETTING_GAMMA, own->integer.gamma, &last_error));
      OK(et_model_set_text(model, "form", "autoregressive", &last_error));
      OK(et_design_create(&twin, model, &last_error));
      assert_same_inputs(own, twin, 20);
      compared++;
    }
    et_design_destroy(first);
    et_model_destroy(model);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_deadbeat_example_has_the_known_bounds),
      cmocka_unit_test(the_papers_example_has_no_certificate),
      cmocka_unit_test(an_infeasible_model_is_told_what_would_work),
      cmocka_unit_test(poles_go_where_they_are_asked),
      cmocka_unit_test(awkward_plants_get_deadbeat_gains),
      cmocka_unit_test(freedom_goes_to_small_denominators),
      cmocka_unit_test(the_minimal_polynomial_needs_a_smaller_modulus),
      cmocka_unit_test(a_loop_that_is_not_deadbeat_stays_within_its_certificate),
      cmocka_unit_test(a_recursive_certificate_sums_its_tail),
      cmocka_unit_test(random_plants_track_within_their_certificates),
      cmocka_unit_test(the_three_recursive_forms_give_the_same_input),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
