/* Whatever the report claims, a run confirms. It uses only the public interface of version 0.1. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <enctrack/enctrack.h>
#include <math.h>
#include <stdio.h>

enum { MODELS = 300, STEPS = 2500, TAIL = 50 };

static double draw(uint64_t *seed, double low, double high) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return low + (high - low) * (double)(*seed >> 11) * 0x1p-53;
}

__attribute__((format(printf, 3, 4))) static void set(et_model *model, const char *key,
                                                      const char *format, ...) {
  char text[256];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format,
                  arguments); // NOLINT(clang-analyzer-valist.Uninitialized)
  va_end(arguments);
  assert_int_equal(et_model_set_text(model, key, text, NULL), ET_OK);
}

static et_model *draw_model(uint64_t *seed, int trial) {
  static const char *const exosystems[] = {"1", "[0.96 0.28; -0.28 0.96]", "1.004", "[1 0.01; 0 1]",
                                           "1"};
  const double period = trial % 7 == 0 ? pow(10, draw(seed, -4, -2)) : 1;
  double numbers[8];
  for (size_t i = 0; i < 8; i++)
    numbers[i] = draw(seed, 0.1, 1);
  et_model *model = NULL;
  assert_int_equal(et_model_create(&model, NULL), ET_OK);
  set(model, "A", "[%.12g %.12g; 0 %.12g]", 1 + period * (0.3 - numbers[0]), period * numbers[1],
      1 - period * numbers[2]);
  set(model, "B", "[0; %.12g]", period * numbers[3]);
  set(model, "C", "[1 0]");
  set(model, "x0", "[%.3g 0]", numbers[4]);
  set(model, "S", "%s", exosystems[trial % 5]);
  set(model, "E", "%s", trial % 5 % 2 ? "[1 0]" : "1");
  set(model, "cipher", "none");
  set(model, "arithmetic", "double");
  if (draw(seed, 0, 1) < 0.5)
    set(model, "tolerance", "%.1e", pow(10, -6 * numbers[5]));
  if (draw(seed, 0, 1) < 0.25) {
    set(model, "u_min", "%.3g", -numbers[6]);
    set(model, "u_max", "%.3g", numbers[6]);
  }
  if (draw(seed, 0, 1) < 0.25)
    set(model, trial % 2 ? "noise" : "disturbance", "%.1e", pow(10, -5 * numbers[7]));
  if (draw(seed, 0, 1) < 0.25)
    set(model, "impulses", "[100 %.3g 0]", pow(10, 6 * numbers[7]));
  return model;
}

static double field(const et_report *report, const char *name) {
  const et_matrix *value = et_report_find(report, name)->value;
  double number = NAN;
  if (value)
    et_matrix_get_doubles(value, &number);
  return number;
}

typedef struct tally {
  int certified, bounded, false_claims;
} tally;

static void judge(tally *count, const et_design *design, int trial) {
  et_report *report = NULL;
  et_loop *loop = NULL;
  assert_int_equal(et_report_create(&report, design, NULL), ET_OK);
  assert_int_equal(et_loop_create(&loop, design, NULL, NULL), ET_OK);
  const bool certified = field(report, "certified") == 1;
  const double slowest = fmax(field(report, "gamma"),
                              fmax(field(report, "rho_feedback"), field(report, "rho_observer")));
  const bool bounded = isfinite(field(report, "error_floor")) && pow(slowest, STEPS / 2.0) < 1e-25;
  bool ran = true;
  double lasting = 0;
  for (int k = 0; k < STEPS && ran; k++) {
    double error = INFINITY;
    ran = et_loop_step(loop, NULL) == ET_OK;
    if (ran)
      et_matrix_get_doubles(et_loop_signal(loop, ET_SIGNAL_ERROR_NORM), &error);
    lasting = k >= STEPS - TAIL || !ran ? fmax(lasting, error) : 0;
  }
  const bool false_claim = (certified && (!ran || et_loop_outcome(loop)->failed_steps > 0)) ||
                           (bounded && lasting > field(report, "error_floor") + 1e-12);
  if (false_claim)
    print_error("model %d: error %g against %g. %s\n", trial, lasting, field(report, "error_floor"),
                et_loop_outcome(loop)->failure.message);
  *count = (tally){count->certified + certified, count->bounded + bounded,
                   count->false_claims + false_claim};
  et_loop_destroy(loop);
  et_report_destroy(report);
}

static void every_certificate_and_every_error_bound_holds(void **state) {
  uint64_t seed = 13;
  tally count = {0};
  for (int trial = 0; trial < MODELS; trial++) {
    et_model *model = draw_model(&seed, trial);
    et_design *design = NULL;
    if (et_design_create(&design, model, NULL) == ET_OK)
      judge(&count, design, trial);
    et_design_destroy(design);
    et_model_destroy(model);
  }
  print_message("%d certified, %d bounded, %d false\n", count.certified, count.bounded,
                count.false_claims);
  assert_true(count.certified > MODELS / 3);
  assert_true(count.bounded > MODELS / 5);
  assert_int_equal(count.false_claims, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_certificate_and_every_error_bound_holds),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
