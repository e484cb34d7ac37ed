#include <malloc.h>

#include "bench.h"

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

void sort_times(double *times, size_t count) { qsort(times, count, sizeof *times, ascending); }

double median_step(et_loop *loop, size_t steps) {
  double *times = calloc(steps, sizeof *times);
  assert_non_null(times);
  for (size_t k = 0; k < steps; k++) {
    const double start = et_seconds();
    OK(et_loop_step(loop, &last_error));
    times[k] = 1e6 * (et_seconds() - start);
  }
  assert_string_equal(et_loop_outcome(loop)->failure.message, "");
  sort_times(times, steps);
  const double median = times[steps / 2];
  free(times);
  return median;
}

double heap_mebibytes(void) {
  const struct mallinfo2 heap = mallinfo2();
  return (double)(heap.uordblks + heap.hblkhd) / (1 << 20);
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

/* An argument picks one part. */
int main(int argc, char **argv) {
  static const struct {
    const char *name;
    void (*run)(void);
  } parts[] = {{"designs", bench_designs}, {"sweep", bench_sweep},     {"drift", bench_drift},
               {"ciphers", bench_ciphers}, {"network", bench_network}, {"industry", bench_industry},
               {"live", bench_live},       {"fmu", bench_fmu}};
  for (size_t i = 0; i < ET_COUNT(parts); i++) {
    if (argc < 2 || strcmp(argv[1], parts[i].name) == 0)
      parts[i].run();
  }
  return 0;
}
