#include "exact/parse.h"
#include "exact/spectrum.h"
#include "support.h"

static void assert_number(const fmpq *number, const char *fraction) {
  char *text = fmpq_get_str(NULL, 10, number);
  assert_string_equal(text, fraction);
  flint_free(text);
}

static void numbers_parse_in_every_spelling(void **state) {
  static const char *const cases[][2] = {{"1/3", "1/3"},
                                         {"0.125", "1/8"},
                                         {"2^-24", "1/16777216"},
                                         {"-2^2", "-4"},
                                         {" 3 * 2^(-1) ", "3/2"},
                                         {"+.5e1", "5"},
                                         {"1E-3", "1/1000"},
                                         {"7.", "7"},
                                         {"\xe2\x88\x92"
                                          "1",
                                          "-1"}};
  et_pool pool = {0};
  for (size_t i = 0; i < ET_COUNT(cases); i++)
    assert_number(ET_AT(matrix_of(&pool, cases[i][0]), 0, 0), cases[i][1]);
  assert_true(fmpq_mat_equal(matrix_of(&pool, "[0, 1\n 2, 3;]"), matrix_of(&pool, "[0 1; 2 3]")));
  et_pool_clear(&pool);
}

static void malformed_and_huge_numbers_are_refused(void **state) {
  static const char *const bad[] = {"",    "NaN", "inf", "1/0",  "0^-1",   "0,5",
                                    "1 2", "1e",  "--1", "0x10", "[1 - 2]"};
  static const char *const huge[] = {"1e99999", "2^99999999999999999999", "99999^9999",
                                     "1e9000*1e9000*1e9000"};
  et_matrix *matrix = NULL;
  for (size_t i = 0; i < ET_COUNT(bad); i++)
    REFUSED(et_matrix_parse(&matrix, bad[i], &last_error), ET_BAD_VALUE, "not a finite number");
  for (size_t i = 0; i < ET_COUNT(huge); i++)
    REFUSED(et_matrix_parse(&matrix, huge[i], &last_error), ET_TOO_LARGE, "limits");
  REFUSED(et_matrix_parse(&matrix, "[1 2; 3]", &last_error), ET_BAD_SIZE, "Row 2 has 1");
  REFUSED(et_matrix_parse(&matrix, "[0,5 1,5]", &last_error), ET_BAD_SYNTAX, "decimal");
}

static void a_double_means_what_was_typed(void **state) {
  static const struct {
    double value;
    const char *fraction;
  } cases[] = {{0.1, "1/10"},
               {-1.0 / 3, "-1/3"},
               {1e-16, "1/10000000000000000"},
               {22.0 / 999983, "22/999983"},
               {0x1p-60, "1/1152921504606846976"},
               {M_PI, "884279719003555/281474976710656"},
               {-0.0, "0"}};
  et_pool pool = {0};
  fmpq *number = et_fraction(&pool, 0, 1);
  for (size_t i = 0; i < ET_COUNT(cases); i++) {
    et_from_typed_double(number, cases[i].value);
    assert_number(number, cases[i].fraction);
  }
  et_pool_clear(&pool);
}

static void doubles_survive_both_readings(void **state) {
  uint64_t seed = 1;
  et_pool pool = {0};
  fmpq *number = et_fraction(&pool, 0, 1);
  for (int i = 0; i < 2000; i++) {
    const double value = ldexp((double)random_between(&seed, -(1L << 40), 1L << 40) / 7,
                               (int)random_between(&seed, -900, 900));
    et_from_typed_double(number, value);
    assert_true(et_to_double(number) == value);
    et_from_sample(number, value);
    assert_true(et_to_double(number) == value);
  }
  et_pool_clear(&pool);
}

static void the_quantiser_rounds_half_away_from_zero(void **state) {
  et_pool pool = {0};
  const et_qmat *rounded = et_quantise(
      &pool, matrix_of(&pool, "[1 -1 3 -3 5 0.999 -0.999 4/3 2/3]"), et_fraction(&pool, 2, 1));
  assert_true(fmpq_mat_equal(rounded, matrix_of(&pool, "[1 -1 2 -2 3 0 0 1 0]")));
  et_pool_clear(&pool);
}

static void decimals_reach_beyond_a_double(void **state) {
  static const char *const cases[][2] = {{"13645/2", "6822.5"},  {"-1/3", "-0.33334"},
                                         {"99999.5", "1e+5"},    {"1e-400", "1e-400"},
                                         {"0.00125", "0.00125"}, {"1200", "1200"}};
  et_pool pool = {0};
  for (size_t i = 0; i < ET_COUNT(cases); i++) {
    et_text text = {0};
    et_print_decimal(&text, ET_AT(matrix_of(&pool, cases[i][0]), 0, 0), 5, ET_ROUND_AWAY);
    assert_string_equal(text.data, cases[i][1]);
    et_text_clear(&text);
  }
  et_pool_clear(&pool);
}

static void stability_is_decided_exactly(void **state) {
  static const struct {
    const char *matrix;
    int sign;
  } cases[] = {{"[3/5 4/5; -4/5 3/5]", 0},
               {"[1 1; 0 1]", 0},
               {"[-1 0; 0 1/2]", 0},
               {"[0 1 0; 0 0 1; 1 0 0]", 0},
               {"[0 2 0; 0 0 1; 1 0 0]", 1},
               {"[2 0; 0 1/2]", 1},
               {"0.99999999999999999999999999", -1},
               {"1.00000000000000000000000001", 1},
               {"[1.00000000000000000001 0; 0 1/1.00000000000000000001]", 1},
               {"[1e50 1e100; -1 -1e50]", -1},
               {"[0.9 1e200; 0 0.9]", -1}};
  et_pool pool = {0};
  for (size_t i = 0; i < ET_COUNT(cases); i++)
    assert_int_equal(et_compare_radius(matrix_of(&pool, cases[i].matrix), et_fraction(&pool, 1, 1)),
                     cases[i].sign);
  assert_true(fabs(et_spectral_radius(matrix_of(&pool, "[0.9 1e200; 0 0.9]")) - 0.9) < 1e-9);
  assert_true(et_spectral_radius(matrix_of(&pool, "[1e50 1e100; -1 -1e50]")) == 0);
  et_pool_clear(&pool);
}

static void the_zoom_finds_its_exponent_exactly(void **state) {
  static const char *const gammas[] = {
      "9/10", "1/2", "1/8", "1", "0.70710678118654752440", "0.70710678118654752441"};
  et_pool pool = {0};
  fmpq *power = et_fraction(&pool, 0, 1);
  for (size_t i = 0; i < ET_COUNT(gammas); i++) {
    const fmpq *gamma = ET_AT(matrix_of(&pool, gammas[i]), 0, 0);
    et_zoom zoom;
    mpq_t given;
    mpq_inits(given, zoom.gamma, NULL);
    fmpq_get_mpq(given, gamma);
    et_zoom_set(&zoom, given, true, 100);
    for (slong k = 0; k < 300; k++) {
      fmpq_pow_si(power, gamma, -k);
      assert_int_equal(et_zoom_halvings(&zoom, (uint64_t)k), FLINT_MIN(et_floor_log2(power), 100));
    }
    mpq_clears(given, zoom.gamma, NULL);
  }
  et_pool_clear(&pool);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(numbers_parse_in_every_spelling),
      cmocka_unit_test(malformed_and_huge_numbers_are_refused),
      cmocka_unit_test(a_double_means_what_was_typed),
      cmocka_unit_test(doubles_survive_both_readings),
      cmocka_unit_test(the_quantiser_rounds_half_away_from_zero),
      cmocka_unit_test(decimals_reach_beyond_a_double),
      cmocka_unit_test(stability_is_decided_exactly),
      cmocka_unit_test(the_zoom_finds_its_exponent_exactly),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
