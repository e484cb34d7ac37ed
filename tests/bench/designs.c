#include "bench.h"

static void bench_forms(void) {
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

/* Takes over the model. */
static void time_design(const char *label, long size, et_model *model) {
  et_design *design = NULL;
  et_report *report = NULL;
  const double start = et_seconds();
  OK(et_design_create(&design, model, &last_error));
  OK(et_report_create(&report, design, &last_error));
  printf("  %s %ld: %.3f s, %ld bits of q\n", label, size, et_seconds() - start,
         design->modulus.bits);
  et_report_destroy(report);
  et_design_destroy(design);
  et_model_destroy(model);
}

/* Full matrices of doubles with all their digits, and a spectral radius near 0.8. */
static et_model *dense_model(const char *settings, const char *prefix, slong states,
                             slong channels) {
  const slong shapes[3][2] = {{states, states}, {states, channels}, {channels, states}};
  uint64_t seed = 7;
  et_model *model = model_of(NULL, settings);
  for (size_t i = 0; i < 3; i++) {
    char key[32];
    et_matrix *matrix = NULL;
    double *entries = test_calloc((size_t)(states * states), sizeof *entries);
    for (slong j = 0; j < shapes[i][0] * shapes[i][1]; j++)
      entries[j] = (double)random_between(&seed, -(1 << 30), 1 << 30) * 0x1p-30 * 1.35 /
                   sqrt((double)states);
    et_format(key, sizeof key, "%s%c", prefix, "ABC"[i]);
    OK(et_matrix_create(&matrix, (size_t)shapes[i][0], (size_t)shapes[i][1], &last_error));
    OK(et_matrix_set_numbers(matrix, entries, &last_error));
    OK(et_model_set_matrix(model, key, matrix, &last_error));
    et_matrix_destroy(matrix);
    test_free(entries);
  }
  return model;
}

void bench_designs(void) {
  bench_forms();
  printf("design and report\n");
  for (slong order = 10; order <= 40; order *= 4)
    time_design("your controller with no plant, of order", order,
                dense_model("range=1", "controller.", order, 1));
  static const slong orders[] = {6, 16, 30};
  for (size_t i = 0; i < ET_COUNT(orders); i++) {
    et_model *model = dense_model("range=1|controller.D=[0 0; 0 0]", "controller.", orders[i], 2);
    et_model *plant = dense_model("", "plant.", orders[i], 2);
    for (et_setting id = ET_SETTING_PLANT_A; id <= ET_SETTING_PLANT_C; id++) {
      const fmpq *gain =
          et_fraction(&plant->values[id].pool, 1, id == ET_SETTING_PLANT_C ? 100 : 1);
      OK(et_model_store(model, id,
                        et_scale(&plant->values[id].pool, plant->values[id].matrix, gain), false,
                        &last_error));
    }
    et_model_destroy(plant);
    time_design("your controller with its plant, both dense, of order", orders[i], model);
  }
  for (long rate = 100; rate <= 1000; rate *= 10) {
    char settings[256];
    et_format(settings, sizeof settings,
              "A=[-0.01595 0 0.04186 0; 0 -0.01107 0 0.03334; 0 0 -0.04186 0; 0 0 0 "
              "-0.03334]|B=[0.08325 0; 0 0.06281; 0 0.04786; 0.03122 0]|C=[0.5 0 0 0; 0 0.5 0 "
              "0]|S=[0 0; 0 0]|continuous=true|cipher=lwe|Ts=1/%ld",
              rate);
    time_design("the tank, at this many samples a second:", rate, model_of(NULL, settings));
  }
  time_design("a dense plant, of order", 40, dense_model("S=[1 0; 0 1]", "", 40, 2));
  time_design("a dense plant, of order", 128, dense_model("S=[1 0; 0 1]", "", 128, 2));
}
