/* Long controllers, and designs that come with their plant. */
#include "bench.h"

typedef struct cost {
  double design, step, heap;
} cost;

/* Takes over the model. */
static cost measure(et_model *model) {
  et_design *design = NULL;
  et_report *report = NULL;
  const double heap = heap_mebibytes();
  const double start = et_seconds();
  OK(et_design_create(&design, model, &last_error));
  OK(et_report_create(&report, design, &last_error));
  const double seconds = et_seconds() - start;
  et_report_destroy(report);
  et_model_destroy(model);
  et_loop *loop = loop_of(design);
  const cost result = {seconds, median_step(loop, 500), heap_mebibytes() - heap};
  et_loop_destroy(loop);
  return result;
}

static void set_numbers(et_model *model, const char *key, const double *values, size_t rows,
                        size_t columns) {
  et_matrix *matrix = NULL;
  OK(et_matrix_create(&matrix, rows, columns, &last_error));
  OK(et_matrix_set_numbers(matrix, values, &last_error));
  OK(et_model_set_matrix(model, key, matrix, &last_error));
  et_matrix_destroy(matrix);
}

static et_model *repetitive(size_t lags) {
  et_model *model = model_of("industry/repetitive", "");
  double *taps = test_calloc(lags + 1, sizeof *taps);
  taps[0] = 1;
  taps[lags] = -0.98;
  set_numbers(model, "controller.den", taps, 1, lags + 1);
  taps[0] = 0.3;
  taps[lags - 1] = M_1_PI;
  taps[lags] = -0.3;
  set_numbers(model, "controller.num", taps, 1, lags + 1);
  test_free(taps);
  return model;
}

/* Every tap counts. They are small, so the loop stays stable. */
static et_model *dense_filter(size_t lags) {
  et_model *model = model_of("industry/repetitive", "");
  double *taps = test_calloc(lags + 1, sizeof *taps);
  taps[0] = 1;
  set_numbers(model, "controller.den", taps, 1, lags + 1);
  for (size_t i = 0; i <= lags; i++)
    taps[i] = sin(1 + (double)(i * i)) / (double)lags;
  set_numbers(model, "controller.num", taps, 1, lags + 1);
  test_free(taps);
  return model;
}

static void compare_lengths(const char *kind, et_model *(*model)(size_t lags)) {
  const cost costs[] = {measure(model(400)), measure(model(4000))};
  printf("%s, 4,000 lags against 400: design %.1f times, step %.1f times (%.0f us), heap %.1f "
         "times (%.1f MiB)\n",
         kind, costs[1].design / costs[0].design, costs[1].step / costs[0].step, costs[1].step,
         costs[1].heap / costs[0].heap, costs[1].heap);
}

/* The first of the model's resonators. */
static et_model *resonators(slong order) {
  et_model *model = model_of("industry/resonators", "");
  et_pool pool = {0};
  const et_value *values = model->values;
  const et_qmat *const parts[] = {
      et_rows(&pool, et_columns(&pool, values[ET_SETTING_CONTROLLER_A].matrix, 0, order), 0, order),
      et_rows(&pool, values[ET_SETTING_CONTROLLER_B].matrix, 0, order),
      et_columns(&pool, values[ET_SETTING_CONTROLLER_C].matrix, 0, order)};
  for (size_t i = 0; i < ET_COUNT(parts); i++)
    OK(et_model_store(model, (et_setting)(ET_SETTING_CONTROLLER_A + i), parts[i], false,
                      &last_error));
  et_pool_clear(&pool);
  return model;
}

void bench_industry(void) {
  static const char *const names[] = {"industry/smith_predictor", "industry/repetitive"};
  static const slong orders[] = {6, 8, 12, 16, 26};
  const cost pi = measure(model_of("loops/cruise_pi", ""));
  for (size_t i = 0; i < ET_COUNT(names); i++) {
    const cost own = measure(model_of(names[i], ""));
    printf("%s: design %.3f s; a step %.0f us, %.1f times a PI's\n", names[i], own.design, own.step,
           own.step / pi.step);
  }
  compare_lengths("a repetitive controller", repetitive);
  compare_lengths("a dense filter", dense_filter);
  for (size_t i = 0; i < ET_COUNT(orders); i++)
    printf("resonators with their plant, order %ld: design %.3f s\n", orders[i],
           measure(resonators(orders[i])).design);
}
