#include <malloc.h>

#include "bench.h"

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double median_step(et_loop *loop, size_t steps) {
  double *times = calloc(steps, sizeof *times);
  assert_non_null(times);
  for (size_t k = 0; k < steps; k++) {
    const double start = et_seconds();
    OK(et_loop_step(loop, &last_error));
    times[k] = 1e6 * (et_seconds() - start);
  }
  assert_string_equal(et_loop_outcome(loop)->failure.message, "");
  qsort(times, steps, sizeof *times, ascending);
  const double median = times[steps / 2];
  free(times);
  return median;
}

static double heap_mebibytes(void) {
  const struct mallinfo2 heap = mallinfo2();
  return (double)(heap.uordblks + heap.hblkhd) / (1 << 20);
}

static void bench_design(void) {
  static const char *const forms[] = {"state-space", "nilpotent", "autoregressive",
                                      "finite-memory"};
  printf(
      "design and report of 10 states, 3 inputs and 3 outputs; the slowest of 5 random plants\n");
  for (size_t i = 0; i < ET_COUNT(forms); i++) {
    uint64_t seed = 3;
    double slowest = 0;
    for (int trial = 0; trial < 5; trial++) {
      et_model *model = random_model(&seed, 10, 3, 3);
      et_design *design = NULL;
      et_report *report = NULL;
      OK(et_model_set_text(model, "form", forms[i], &last_error));
      const double start = et_seconds();
      OK(et_design_create(&design, model, &last_error));
      OK(et_report_create(&report, design, &last_error));
      slowest = fmax(slowest, et_seconds() - start);
      et_report_destroy(report);
      et_design_destroy(design);
      et_model_destroy(model);
    }
    printf("  %-15s %.3f s\n", forms[i], slowest);
  }
}

static void bench_sweep(void) {
  et_model *model = model_of("quadruple_tank", "");
  et_matrix *axes[ET_AXIS_COUNT] = {0};
  et_sweep *sweep = NULL;
  OK(et_list_parse(&axes[ET_AXIS_GAMMA], "0.38:0.02:1", &last_error));
  OK(et_list_parse(&axes[ET_AXIS_SCALE], "2^(-39:-8)", &last_error));
  const double start = et_seconds();
  OK(et_sweep_create(&sweep, model, (const et_matrix *const *)axes, 1000, &last_error));
  const size_t points = et_sweep_run(sweep, INFINITY);
  const double seconds = et_seconds() - start;
  size_t good = 0;
  for (size_t i = 0; i < points; i++)
    good += et_sweep_point(sweep, i)->status == ET_OK;
  printf("32 by 32 sweep of the tank, 1000 steps a point: %.2f s on %zu cores, %zu points ok\n",
         seconds, et_usable_cores(points), good);
  et_sweep_destroy(sweep);
  et_matrix_destroy(axes[ET_AXIS_GAMMA]);
  et_matrix_destroy(axes[ET_AXIS_SCALE]);
  et_model_destroy(model);
}

/* An old loop and a young one take turns, so that the machine's own drift cancels. */
static void bench_drift(void) {
  et_loop *young = run_of(design_of("batch_reactor", "cipher=none"), 1000);
  et_loop *old = run_of(design_of("batch_reactor", "cipher=none"), 1000);
  const double heap = heap_mebibytes();
  peak_error(old, 999000);
  const double growth = heap_mebibytes() - heap;
  double times[2] = {0};
  for (int turn = 0; turn < 40; turn++)
    times[turn % 2] += median_step(turn % 2 ? old : young, 500) / 20;
  printf("batch reactor after 1,000,000 steps against 1,000: time a step %.2f times (%.1f us), "
         "heap %+.3f MiB\n",
         times[1] / times[0], times[1], growth);
  et_loop_destroy(young);
  et_loop_destroy(old);
}

/* A stable plant of fast modes with no two alike, under its default gains. */
static et_design *plant_of_order(slong states) {
  uint64_t seed = 4;
  et_pool pool = {0};
  et_model *model = model_of(NULL, "S=[1 0; 0 1]|v0=[1 1]|arithmetic=double|cipher=lwe|gamma=1|"
                                   "l0=2^-12|s=2^-24|modulus_bits=60");
  et_design *design = NULL;
  const et_qmat *const matrices[] = {
      random_matrix(&pool, &seed, states, states, 100, (ulong)(90 * sqrt((double)states))),
      random_matrix(&pool, &seed, states, 2, 9, 10), random_matrix(&pool, &seed, 2, states, 9, 10)};
  for (size_t i = 0; i < ET_COUNT(matrices); i++)
    OK(et_model_store(model, (et_key_id)(ET_KEY_A + i), matrices[i], false, &last_error));
  OK(et_design_create(&design, model, &last_error));
  et_model_destroy(model);
  et_pool_clear(&pool);
  return design;
}

static void bench_scaling(void) {
  static const slong orders[] = {4, 10, 20, 40};
  double first[3] = {0};
  printf("lwe with 2 inputs and 2 outputs; in brackets, the ratio to 4 states\n");
  for (size_t i = 0; i < ET_COUNT(orders); i++) {
    et_design *design = plant_of_order(orders[i]);
    const double taps = (double)(design->law->output.rows * design->law->output.columns);
    const double heap = heap_mebibytes();
    et_loop *loop = loop_of(design);
    const double figures[] = {taps, median_step(loop, 1000), heap_mebibytes() - heap};
    if (i == 0)
      memcpy(first, figures, sizeof first);
    printf("  %2ld states: %3.0f coefficients (%.1f), %4.0f us a step (%.1f), %.1f MiB (%.1f)\n",
           orders[i], taps, taps / first[0], figures[1], figures[1] / first[1], figures[2],
           figures[2] / first[2]);
    et_loop_destroy(loop);
  }
}

int main(void) {
  bench_design();
  bench_sweep();
  bench_drift();
  bench_scaling();
  bench_network();
  return 0;
}
