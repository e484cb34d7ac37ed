/* The user's controller, with no setting but range, against a plain loop from step 0. */
#include "linear.h"
#include "support.h"

/* The largest |u - plain u| over the largest |plain u|. It takes over the design. */
static double gap_to(plain_loop plain, et_design *design, int steps) {
  et_loop *loop = loop_of(design);
  long double gap = 0;
  long double peak = 0;
  for (int k = 0; k < steps; k++) {
    OK(et_loop_step(loop, &last_error));
    plain_step(&plain);
    for (size_t i = 0; i < plain.controller.outputs; i++) {
      gap = fmaxl(gap, fabsl(signal_of(loop, ET_SIGNAL_INPUT, (slong)i) - plain.u[i]));
      peak = fmaxl(peak, fabsl(plain.u[i]));
    }
  }
  assert_string_equal(et_loop_outcome(loop)->failure.message, "");
  et_loop_destroy(loop);
  return (double)(gap / peak);
}

static void every_benchmark_loop_is_its_plain_one_under_every_cipher(void **state) {
  double worst = 0;
  for (size_t i = 0; i < BENCHMARK_LOOPS; i++) {
    const char *name = benchmark_loops[i].name;
    plain_loop plain;
    plain_load(&plain, name);
    worst = fmax(worst, gap_to(plain, design_of(name, ""), benchmark_loops[i].steps));
    worst = fmax(worst, gap_to(plain, design_of(name, "cipher=lwe"), 200));
    worst = fmax(worst,
                 gap_to(plain, design_of(name, "cipher=paillier|key_bits=1024|insecure=true"), 30));
    worst =
        fmax(worst,
             gap_to(plain, design_of(name, "cipher=joye-libert|key_bits=1024|insecure=true"), 30));
  }
  print_message("the largest gap is %.2g\n", worst);
  assert_true(worst < 1e-6);
}

/* Two lags under a filtered PID with the gains of lambda tuning. The plain one is in parallel form.
 */
static void two_hundred_random_pid_loops_are_their_plain_ones(void **state) {
  uint64_t seed = 12;
  double worst = 0;
  for (int trial = 0; trial < 200; trial++) {
    const double gain = random_power_of_ten(&seed, -3, 3);
    const double fast = random_power_of_ten(&seed, -3, 3);
    const double slow = fast * random_power_of_ten(&seed, 0.1, 1.5);
    const double period = fast / random_power_of_ten(&seed, 1, 3);
    const double r = random_power_of_ten(&seed, -3, 3);
    const double integral = 1 / (gain * fast * random_power_of_ten(&seed, 0, 1));
    const double a[] = {exp(-period / fast), exp(-period / slow), exp(-5 * period / fast)};
    const double derivative = integral * slow * fast * (1 - a[2]) / period;
    const double b[] = {gain * (1 - a[0]), 1 - a[1], 1 - a[2], integral * period};
    const double direct = integral * (slow + fast) + derivative;
    const plain_loop plain = {{2, 1, 1, .A = {{a[0]}, {b[1], a[1]}}, .B = {{b[0]}}, .C = {{0, 1}}},
                              {2, 1, 1, .A = {{1}, {0, a[2]}}, .B = {{b[3]}, {b[2]}},
                               .C = {{1, -derivative}}, .D = {{direct}}},
                              .r = {r}};
    et_design *design =
        design_with(NULL,
                    "range=%.17g|v0=%.17g|plant.A=[%.17g 0; %.17g %.17g]|plant.B=[%.17g; "
                    "0]|plant.C=[0 1]|controller.A=[1 0; 0 %.17g]|controller.B=[%.17g; "
                    "%.17g]|controller.C=[1 %.17g]|controller.D=%.17g%s",
                    4 * r, r, a[0], b[1], a[1], b[0], a[2], b[3], b[2], -derivative, direct,
                    trial % 20 ? "|cipher=none" : "");
    worst = fmax(worst, gap_to(plain, design, (int)fmin(20 * fast / period, 4000)));
  }
  print_message("the largest gap is %.2g\n", worst);
  assert_true(worst < 1e-6);
}

static void a_gain_a_regulator_and_a_wide_controller_work(void **state) {
  const linear lag = {1, 1, 1, .A = {{0.5}}, .B = {{1}}, .C = {{1}}};
  plain_loop plain = {lag, {0, 1, 1, .D = {{0.3L}}}, .r = {1}};
  assert_true(gap_to(plain,
                     design_of(NULL, "range=5|plant.A=0.5|plant.B=1|plant.C=1|controller=0.3"),
                     50) < 1e-9);
  plain = (plain_loop){lag, {0, 1, 1, .D = {{-0.3L}}}, .input = ON_OUTPUT};
  plain.plant.x[0] = 2;
  et_design *regulator = design_of(
      NULL, "range=5|plant.A=0.5|plant.B=1|plant.C=1|x0=2|controller=-0.3|controller.input=output");
  assert_int_equal(et_design_sizes(regulator).reference_frame, 0);
  assert_true(gap_to(plain, regulator, 50) < 1e-9);
  plain = (plain_loop){{1, 1, 2, .A = {{0.5}}, .B = {{1}}, .C = {{1}, {2}}},
                       {1, 2, 1, .A = {{1}}, .B = {{0.1L, 0.02L}}, .C = {{1}}, .D = {{0.1L, 0.1L}}},
                       .r = {1, 2}};
  assert_true(
      gap_to(plain,
             design_of(
                 NULL,
                 "range=[5 9]|v0=[1 2]|plant.A=0.5|plant.B=1|plant.C=[1; "
                 "2]|controller.A=1|controller.B=[0.1 0.02]|controller.C=1|controller.D=[0.1 0.1]"),
             200) < 1e-9);
}

typedef struct response {
  double least, peak;
  int rise;
} response;

static void observe(response *seen, double y_over_r, int step) {
  seen->least = fmin(seen->least, y_over_r);
  seen->peak = fmax(seen->peak, y_over_r);
  seen->rise = seen->rise == 0 && y_over_r >= 0.9 ? step : seen->rise;
}

static void limited_loops_do_no_worse_than_a_clamp(void **state) {
  static const struct {
    const char *name;
    double limit;
  } cases[] = {{"loops/motor_pid", 24}, {"loops/cruise_pi", 800}, {"loops/wood_berry", 0.2}};
  for (size_t i = 0; i < ET_COUNT(cases); i++) {
    plain_loop plain;
    response ours = {0};
    response clamped = {0};
    plain_load(&plain, cases[i].name);
    plain.limit = cases[i].limit;
    et_loop *loop =
        loop_of(design_with(cases[i].name, "u_min=%g|u_max=%g", -cases[i].limit, cases[i].limit));
    for (int k = 0; k < 4000; k++) {
      OK(et_loop_step(loop, &last_error));
      plain_step(&plain);
      observe(&ours, signal_of(loop, ET_SIGNAL_OUTPUT, 0) / (double)plain.r[0], k);
      observe(&clamped, (double)(plain.y[0] / plain.r[0]), k);
    }
    print_message("%s: peak %.3f against %.3f, rise %d against %d\n", cases[i].name, ours.peak,
                  clamped.peak, ours.rise, clamped.rise);
    assert_true(ours.least > -1e-9);
    assert_true(ours.peak <= clamped.peak);
    assert_true(ours.rise > 0);
    assert_true(ours.rise <= 1.6 * clamped.rise);
    et_loop_destroy(loop);
  }
}

#define PI_LOOP                                                                                    \
  "plant.A=0.5|plant.B=0.25|plant.C=1|controller.A=1|controller.B=1|controller.C=0.25|controller." \
  "D=1|"

static void u0_starts_without_a_bump(void **state) {
  et_loop *loop = loop_of(design_of(NULL, PI_LOOP "range=5|x0=2|v0=2|u0=4"));
  for (int k = 0; k < 20; k++) {
    OK(et_loop_step(loop, &last_error));
    assert_true(fabs(signal_of(loop, ET_SIGNAL_INPUT, 0) - 4) < 1e-9);
  }
  et_loop_destroy(loop);
}

static void a_sample_outside_range_is_refused_by_name(void **state) {
  et_loop *loop = run_of(design_of(NULL, PI_LOOP "range=5|v0=1|setpoints=[3 5.5]"), 3);
  REFUSED(et_loop_step(loop, &last_error), ET_OUT_OF_RANGE, "range");
  assert_true(strstr(last_error.message, "5.5"));
  assert_int_equal(et_status_exit_code(ET_OUT_OF_RANGE), 3);
  et_loop_destroy(loop);
  et_design *unranged = design_of(NULL, PI_LOOP "cipher=none");
  assert_true(has_warning(unranged, "no \"range\""));
  et_design_destroy(unranged);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_benchmark_loop_is_its_plain_one_under_every_cipher),
      cmocka_unit_test(two_hundred_random_pid_loops_are_their_plain_ones),
      cmocka_unit_test(a_gain_a_regulator_and_a_wide_controller_work),
      cmocka_unit_test(limited_loops_do_no_worse_than_a_clamp),
      cmocka_unit_test(u0_starts_without_a_bump),
      cmocka_unit_test(a_sample_outside_range_is_refused_by_name),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
