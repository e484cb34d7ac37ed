#include "support.h"

static et_sweep *finished_sweep(const char *name, const char *settings,
                                const char *const lists[ET_AXIS_COUNT], uint64_t steps) {
  et_matrix *axes[ET_AXIS_COUNT] = {0};
  et_model *model = model_of(name, settings);
  et_sweep *sweep = NULL;
  for (size_t i = 0; i < ET_AXIS_COUNT; i++) {
    if (lists[i])
      OK(et_list_parse(&axes[i], lists[i], &last_error));
  }
  OK(et_sweep_create(&sweep, model, (const et_matrix *const *)axes, steps, &last_error));
  et_model_destroy(model);
  for (size_t i = 0; i < ET_AXIS_COUNT; i++)
    et_matrix_destroy(axes[i]);
  while (et_sweep_run(sweep, 0) < et_sweep_size(sweep)) { /* slices end inside points */
  }
  return sweep;
}

static void lists_and_ranges_are_exact(void **state) {
  static const char *const cases[][2] = {{"1/3", "1/3"},
                                         {"[0.25, 1/2 2^-3]", "[1/4; 1/2; 1/8]"},
                                         {"0.1:0.1:0.35,7:8", "[0.1; 0.2; 0.3; 7; 8]"},
                                         {"2^(-4:-2:-8) 2.^(0:1)", "[1/16; 1/64; 1/256; 1; 2]"}};
  et_matrix *list = NULL;
  et_pool pool = {0};
  for (size_t i = 0; i < ET_COUNT(cases); i++) {
    OK(et_list_parse(&list, cases[i][0], &last_error));
    assert_true(fmpq_mat_equal(list->exact, matrix_of(&pool, cases[i][1])));
    et_matrix_destroy(list);
  }
  et_pool_clear(&pool);
  REFUSED(et_list_parse(&list, " ", &last_error), ET_BAD_VALUE, "empty");
  REFUSED(et_list_parse(&list, "1,3:1", &last_error), ET_BAD_VALUE, "\"3:1\": The range is empty");
  REFUSED(et_list_parse(&list, "1:0:2", &last_error), ET_BAD_VALUE, "empty");
  REFUSED(et_list_parse(&list, "1:2:3:4", &last_error), ET_BAD_SYNTAX, "first:step:last");
  REFUSED(et_list_parse(&list, "0:1e-9000:1", &last_error), ET_TOO_LARGE, "limit");
  REFUSED(et_list_parse(&list, "2^(0:1e9)", &last_error), ET_BAD_VALUE, "exponent");
}

static void every_point_equals_its_own_encrypted_run(void **state) {
  enum { STEPS = 150 };
  et_sweep *sweep = finished_sweep(
      "quadruple_tank", "", (const char *[]){"0.5,0.9", "2^(-24:8:-16)", "1,4", "50,60"}, STEPS);
  assert_int_equal(et_sweep_size(sweep), 16);
  for (size_t i = 0; i < 16; i++) {
    const et_point *point = et_sweep_point(sweep, i);
    char settings[100];
    et_format(settings, sizeof settings, "cipher=lwe|gamma=%s|s=2^-%d|l0=%d|modulus_bits=%d",
              i & 8 ? "0.9" : "0.5", i & 4 ? 16 : 24, i & 2 ? 4 : 1, i & 1 ? 60 : 50);
    et_design *design = design_of("quadruple_tank", settings);
    assert_int_equal(point->minimum_modulus_bits, design->modulus.minimum_bits);
    assert_true(point->certified);
    assert_near(point->values[ET_AXIS_SCALE], et_to_double(design->integer.scale), 0);
    et_loop *loop = loop_of(design);
    double errors[STEPS];
    double peak = 0;
    for (size_t k = 0; k < STEPS; k++) {
      errors[k] = peak_error(loop, 1);
      peak = fmax(peak, errors[k]);
    }
    int64_t settled = STEPS;
    while (settled > 0 && errors[settled - 1] <= peak / 50)
      settled--;
    assert_int_equal(point->settling_step, settled < STEPS ? settled : -1);
    assert_true(point->final_error == errors[STEPS - 1]);
    assert_true(point->peak == signal_of(loop, ET_SIGNAL_PEAK, 0));
    et_loop_destroy(loop);
  }
  et_sweep_destroy(sweep);
}

static void a_bad_point_says_why_and_the_sweep_goes_on(void **state) {
  static const et_status wanted[] = {ET_BAD_VALUE,   ET_BAD_VALUE,   ET_BAD_VALUE,
                                     ET_NOT_INTEGER, ET_NOT_INTEGER, ET_NOT_INTEGER,
                                     ET_OVERFLOW,    ET_OK,          ET_UNSUPPORTED};
  et_sweep *sweep =
      finished_sweep("deadbeat", "", (const char *[]){"-1,0.3,1/4", NULL, NULL, "9,14,700"}, 60);
  for (size_t i = 0; i < ET_COUNT(wanted); i++) {
    const et_point *point = et_sweep_point(sweep, i);
    assert_int_equal(point->status, wanted[i]);
    assert_int_equal(*point->reason == '\0', wanted[i] == ET_OK);
    assert_int_equal(isnan(point->final_error) == 0, wanted[i] == ET_OK);
  }
  assert_true(et_sweep_point(sweep, 7)->peak == 2605);
  assert_null(et_sweep_point(sweep, ET_COUNT(wanted)));
  et_sweep_destroy(sweep);
}

static void paillier_supplies_the_modulus_that_no_certificate_does(void **state) {
  et_sweep *sweep = finished_sweep(
      "paper", "cipher=paillier|modulus_bits=", (const char *[ET_AXIS_COUNT]){"1/2"}, 20);
  assert_int_equal(et_sweep_point(sweep, 0)->status, ET_OK);
  assert_true(et_sweep_point(sweep, 0)->values[ET_AXIS_MODULUS] == 3071);
  et_sweep_destroy(sweep);
}

static void what_no_point_can_mend_is_an_error(void **state) {
  et_sweep *sweep = NULL;
  et_matrix *list = NULL;
  et_model *model = model_of("deadbeat", "A=");
  OK(et_list_parse(&list, "1:1001", &last_error));
  REFUSED(et_sweep_create(&sweep, model, (const et_matrix *[ET_AXIS_COUNT]){list}, 1, &last_error),
          ET_MISSING_KEY, "A");
  REFUSED(et_sweep_create(&sweep, model, (const et_matrix *[ET_AXIS_COUNT]){list, list}, 1,
                          &last_error),
          ET_TOO_LARGE, "1002001 points");
  et_matrix_destroy(list);
  et_model_destroy(model);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(lists_and_ranges_are_exact),
      cmocka_unit_test(every_point_equals_its_own_encrypted_run),
      cmocka_unit_test(a_bad_point_says_why_and_the_sweep_goes_on),
      cmocka_unit_test(paillier_supplies_the_modulus_that_no_certificate_does),
      cmocka_unit_test(what_no_point_can_mend_is_an_error),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
