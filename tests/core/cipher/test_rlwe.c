/* The ring cipher: its noise, its worst case, and its trace. */
#include "cipher/lattice/rlwe/rlwe.h"
#include "codecs.h"
#include "linear.h"

typedef struct phases {
  double mean_square, largest_sum;
} phases;

static void measure(phases *seen, const et_rlwe_codec *actuator) {
  const int64_t t = INT64_C(1) << actuator->packing->plain_bits;
  const size_t size = actuator->packing->result_degree;
  for (size_t i = 0; i < size; i++) {
    const int64_t phase = (int64_t)((actuator->sums[0].at[i] + ET_RLWE_PRIME / 2) % ET_RLWE_PRIME) -
                          (int64_t)(ET_RLWE_PRIME / 2);
    seen->mean_square += (double)phase * (double)phase / (double)size;
    const int64_t sum = ((phase + t / 2) & (t - 1)) - t / 2;
    seen->largest_sum = fmax(seen->largest_sum, fabs((double)sum));
  }
}

/* Sends `value` on every channel until the law's memory is full, and checks each result. */
static phases run_codecs(const et_design *design, mpz_srcptr value) {
  codecs *c = codecs_create(design);
  phases seen = {0};
  for (uint64_t step = 0; step <= c->law->depth + c->law->outage; step++) {
    for (size_t i = 0; i < c->law->signals; i++)
      mpz_set(codecs_sample(c, step) + i, value);
    codecs_step(c, step);
    assert_result(c, step, 0);
  }
  measure(&seen, (const et_rlwe_codec *)c->codecs[ET_ACTUATOR]);
  codecs_destroy(c);
  return seen;
}

static void the_noise_is_as_predicted(void **state) {
  enum { KEYS = 16 };
  mpz_t value;
  mpz_init_set_si(value, -123456789);
  for (size_t i = 0; i < BENCHMARK_LOOPS; i++) {
    et_design *design = design_of(benchmark_loops[i].name, "");
    double mean_square = 0;
    for (int key = 0; key < KEYS; key++)
      mean_square += run_codecs(design, value).mean_square / KEYS;
    const double ratio = sqrt(mean_square) / design->law->plan->packing.noise;
    print_message("%s: %.3f of the prediction\n", benchmark_loops[i].name, ratio);
    assert_true(fabs(ratio - 1) < 0.1);
    assert_true(design->law->plan->failure_log2 < -64);
    et_design_destroy(design);
  }
  mpz_clear(value);
}

/* More lags make more noise, until the layout is refused. Just before that it needs the Gaussian.
 */
static void the_wider_noise_is_used_only_within_the_bound(void **state) {
  size_t layouts[2] = {0};
  for (size_t choice = 0; choice < 8 * 16; choice++) {
    const et_packing_choice each = {2 + choice % 8, 1, 1 + choice / 8, 1, 2, ET_RLWE_DEGREE};
    for (size_t lags = 1; lags <= 4096; lags++) {
      const et_law_shape shape = {
          .channels = {1, 1}, .inputs = 1, .lags = lags, .signal_bits = 8, .tap_bits = 8};
      et_packing p;
      if (!et_lay_out(&p, &shape, each))
        continue;
      const double coefficients = log2(2.0 * ET_RLWE_DEGREE * (double)(p.pieces * p.tap_sets));
      const double widened = coefficients + (p.failure_log2 - coefficients) * 10.24 / 10.5;
      assert_true(p.failure_log2 < -64);
      assert_true(p.binomial || widened >= -64);
      layouts[p.binomial]++;
    }
  }
  print_message("%zu layouts keep the Gaussian, and %zu do not\n", layouts[0], layouts[1]);
  assert_in_range(layouts[0], 1, layouts[1] / 10);
}

/* The number of at most `bits` bits whose centred digits are all the most negative one. */
static void set_extreme(mpz_ptr number, size_t bits, size_t digit_bits) {
  mpz_set_ui(number, 0);
  for (size_t bit = digit_bits - 1; bit < bits; bit += digit_bits)
    mpz_setbit(number, bit);
  mpz_neg(number, number);
}

static void the_largest_digit_sums_do_not_wrap(void **state) {
  mpz_t value;
  mpz_init(value);
  for (size_t i = 0; i < BENCHMARK_LOOPS; i++) {
    et_design *design = design_of(benchmark_loops[i].name, "");
    const et_law *law = design->law;
    const et_packing *packing = &law->plan->packing;
    for (size_t tap = 0; tap < law->output.rows * law->output.columns; tap++)
      set_extreme(mpq_numref(&law->output.entries[tap]), law->plan->needs.shape.tap_bits,
                  packing->each.digit_bits);
    set_extreme(value, law->plan->needs.shape.signal_bits - 2, packing->each.digit_bits);
    const double share =
        run_codecs(design, value).largest_sum / ldexp(1, (int)packing->plain_bits - 1);
    print_message("%s: the sums fill %.2f of their room\n", benchmark_loops[i].name, share);
    assert_true(share > 0.4);
    et_design_destroy(design);
  }
  mpz_clear(value);
}

static void assert_trace_of_none(const char *name, const char *settings, uint64_t steps) {
  assert_same_inputs(design_with(name, "%s|cipher=rlwe", settings),
                     design_with(name, "%s|cipher=none", settings), steps);
}

static void the_trace_is_that_of_none(void **state) {
  static const char *const models[] = {"quadruple_tank", "batch_reactor", "dc_motor"};
  static const char *const variants[] = {"", "gamma=0.5", "restore=history",
                                         "s=2^-100|max_outage=0",
                                         "verify=true|noise=0.01|max_outage=20"};
  for (size_t i = 0; i < ET_COUNT(models) * ET_COUNT(variants); i++)
    assert_trace_of_none(models[i % ET_COUNT(models)], variants[i / ET_COUNT(models)], 300);
  for (size_t i = 0; i < BENCHMARK_LOOPS; i++)
    assert_trace_of_none(benchmark_loops[i].name, "", (uint64_t)benchmark_loops[i].steps);
  assert_trace_of_none("deadbeat", "form=finite-memory|restore=|modulus_bits=|s=|l0=", 60);
  assert_trace_of_none("paper", "form=finite-memory|restore=|modulus_bits=|s=|l0=", 40);
  REFUSED(design_status("deadbeat", "cipher=rlwe"), ET_UNSUPPORTED, "finite-memory");
}

/* A weak, stable controller of any shape around a stable plant, on a link that loses and delays. */
static et_design *design_of_any_shape(uint64_t seed, const char *cipher) {
  const slong outputs = random_between(&seed, 1, 5);
  const slong inputs = random_between(&seed, 1, 3);
  const slong order = random_between(&seed, 1, 6);
  const slong outage = random_between(&seed, 0, 1) * random_between(&seed, 12, 30);
  const slong verify = random_between(&seed, 0, 1);
  char settings[160];
  et_format(settings, sizeof settings, "range=10|plant.A=0.5|cipher=%s|verify=%ld|max_outage=%ld%s",
            cipher, verify, outage, outage ? "|network.loss=0.1|network.delay=2" : "");
  et_model *model = model_of(NULL, settings);
  const struct {
    et_setting key;
    slong rows, columns;
  } parts[] = {{ET_SETTING_CONTROLLER_A, order, order},
               {ET_SETTING_CONTROLLER_B, order, outputs},
               {ET_SETTING_CONTROLLER_C, inputs, order},
               {ET_SETTING_CONTROLLER_D, inputs, outputs},
               {ET_SETTING_PLANT_B, 1, inputs},
               {ET_SETTING_PLANT_C, outputs, 1},
               {ET_SETTING_V0, outputs, 1}};
  et_pool pool = {0};
  et_design *design = NULL;
  for (size_t i = 0; i < ET_COUNT(parts); i++)
    OK(et_model_store(model, parts[i].key,
                      random_matrix(&pool, &seed, parts[i].rows, parts[i].columns, 100, 701), false,
                      &last_error));
  OK(et_design_create(&design, model, &last_error));
  et_model_destroy(model);
  et_pool_clear(&pool);
  return design;
}

static void every_layout_gives_the_trace_of_none(void **state) {
  size_t degrees = 0;
  for (uint64_t seed = 1; seed <= 40; seed++) {
    et_design *design = design_of_any_shape(seed, "rlwe");
    degrees |= design->law->plan->packing.each.degree;
    assert_same_inputs(design, design_of_any_shape(seed, "none"), 50);
  }
  assert_int_equal(degrees, 2 * ET_RLWE_DEGREE - ET_SMALLEST_DEGREE);
}

static void the_sizes_that_the_cloud_sees_do_not_follow_the_gains(void **state) {
  uint8_t first[ET_ID_BYTES];
  uint64_t seed = 3;
  for (int trial = 0; trial < 30; trial++) {
    const double lag = random_power_of_ten(&seed, -4, -1);
    const double integral = random_power_of_ten(&seed, -6, 0);
    et_design *design = design_with(NULL,
                                    "range=1|controller.A=[1 0; 0 %.17g]|controller.B=[%.17g; "
                                    "1]|controller.C=[1 1]|controller.D=%.17g",
                                    1 - lag, integral, random_power_of_ten(&seed, -3, 3));
    if (trial == 0)
      memcpy(first, design->law->id, sizeof first);
    assert_memory_equal(design->law->id, first, sizeof first); /* a hash of those sizes */
    et_design_destroy(design);
  }
}

static void a_key_serves_its_own_taps_alone(void **state) {
  et_design *designs[] = {design_of(NULL, "range=1|controller=1.25"),
                          design_of(NULL, "range=1|controller=1.5")};
  et_key *keys[ET_ROLE_COUNT];
  et_actuator *actuator = NULL;
  OK(et_keys_generate(keys, designs[0], &last_error));
  assert_memory_equal(designs[0]->law->id, designs[1]->law->id, ET_ID_BYTES);
  REFUSED(et_actuator_create(&actuator, designs[1], keys[ET_ACTUATOR_KEY], &last_error),
          ET_WRONG_KEY, "");
  et_keys_destroy(keys);
  et_design_destroy(designs[0]);
  et_design_destroy(designs[1]);
}

static void a_step_of_the_tank_sends_at_most_60_kB(void **state) {
  et_design *design = design_of("quadruple_tank", "cipher=rlwe");
  const et_sizes n = et_design_sizes(design);
  assert_in_range(n.sensor_frame + n.reference_frame + n.control_frame, 1, 60000);
  et_design_destroy(design);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_noise_is_as_predicted),
      cmocka_unit_test(the_wider_noise_is_used_only_within_the_bound),
      cmocka_unit_test(the_largest_digit_sums_do_not_wrap),
      cmocka_unit_test(the_trace_is_that_of_none),
      cmocka_unit_test(every_layout_gives_the_trace_of_none),
      cmocka_unit_test(the_sizes_that_the_cloud_sees_do_not_follow_the_gains),
      cmocka_unit_test(a_key_serves_its_own_taps_alone),
      cmocka_unit_test(a_step_of_the_tank_sends_at_most_60_kB),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
