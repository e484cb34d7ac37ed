#include "support.h"

#include "exact/parse.h"

et_error last_error;

void check_status(et_status found, et_status wanted, const char *words, const char *file,
                  int line) {
  if (found == wanted && strstr(last_error.message, words))
    return;
  print_error("Expected %s with \"%s\", but got %s: %s\n", et_status_identifier(wanted), words,
              et_status_identifier(found), found == ET_OK ? "" : last_error.message);
  _fail(file, line);
  abort(); /* not reached, which the analyser cannot see */
}

void check_near(double found, double wanted, double band, const char *file, int line) {
  if (fabs(found - wanted) <= band)
    return;
  print_error("%.17g is not within %g of %.17g\n", found, band, wanted);
  _fail(file, line);
}

et_model *model_of(const char *name, const char *settings) {
  et_model *model = NULL;
  char text[1024];
  et_format(text, sizeof text, "models/%s.json", name ? name : "");
  OK(name ? et_model_load(&model, text, &last_error) : et_model_create(&model, &last_error));
  et_format(text, sizeof text, "%s", settings);
  char *rest = NULL;
  for (char *key = strtok_r(text, "|", &rest); key; key = strtok_r(NULL, "|", &rest)) {
    char *value = key + strcspn(key, "=");
    *value++ = '\0';
    OK(et_model_set_text(model, key, *value ? value : NULL, &last_error));
  }
  return model;
}

et_status try_design(et_design **design, const char *name, const char *settings) {
  et_model *model = model_of(name, settings);
  const et_status status = et_design_create(design, model, &last_error);
  et_model_destroy(model);
  return status;
}

et_design *design_of(const char *name, const char *settings) {
  et_design *design = NULL;
  OK(try_design(&design, name, settings));
  return design;
}

et_design *design_with(const char *name, const char *format, ...) {
  char settings[1024];
  va_list arguments;
  va_start(arguments, format);
  et_vformat(settings, sizeof settings, format, arguments);
  va_end(arguments);
  return design_of(name, settings);
}

double report_number(const et_design *design, const char *field) {
  et_report *report = NULL;
  OK(et_report_create(&report, design, &last_error));
  const et_matrix *value = et_report_find(report, field)->value;
  const double number = value ? et_matrix_double(value, 0) : NAN;
  et_report_destroy(report);
  return number;
}

et_status design_status(const char *name, const char *settings) {
  et_design *design = NULL;
  const et_status status = try_design(&design, name, settings);
  et_design_destroy(design);
  return status;
}

et_loop *loop_of(et_design *design) {
  et_loop *loop = NULL;
  OK(et_loop_create(&loop, design, NULL, &last_error));
  et_design_destroy(design);
  return loop;
}

et_loop *run_of(et_design *design, uint64_t steps) {
  et_loop *loop = loop_of(design);
  while (et_loop_outcome(loop)->steps < steps && !et_loop_outcome(loop)->broken)
    OK(et_loop_step(loop, &last_error));
  return loop;
}

double signal_of(et_loop *loop, et_signal signal, slong row) {
  return et_matrix_double(et_loop_signal(loop, signal), row);
}

double peak_error(et_loop *loop, uint64_t steps) {
  double peak = 0;
  for (uint64_t k = 0; k < steps; k++) {
    OK(et_loop_step(loop, &last_error));
    peak = fmax(peak, signal_of(loop, ET_SIGNAL_ERROR_NORM, 0));
  }
  return peak;
}

void assert_same_inputs(et_design *a, et_design *b, uint64_t steps) {
  et_loop *loops[] = {loop_of(a), loop_of(b)};
  for (uint64_t k = 0; k < steps; k++) {
    et_pool pool = {0};
    OK(et_loop_step(loops[0], &last_error));
    OK(et_loop_step(loops[1], &last_error));
    assert_true(fmpq_mat_equal(et_matrix_value(&pool, et_loop_signal(loops[0], ET_SIGNAL_INPUT)),
                               et_matrix_value(&pool, et_loop_signal(loops[1], ET_SIGNAL_INPUT))));
    et_pool_clear(&pool);
  }
  for (size_t i = 0; i < ET_COUNT(loops); i++) {
    assert_string_equal(et_loop_outcome(loops[i])->failure.message, "");
    et_loop_destroy(loops[i]);
  }
}

const et_qmat *matrix_of(et_pool *pool, const char *text) {
  et_qmat *matrix = NULL;
  OK(et_parse_matrix(pool, &matrix, text, &last_error));
  return matrix;
}

bool has_warning(const et_design *design, const char *words) {
  for (size_t i = 0; et_design_warning(design, i); i++) {
    if (strstr(et_design_warning(design, i), words))
      return true;
  }
  return false;
}

slong random_between(uint64_t *seed, slong low, slong high) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return low + (slong)((*seed >> 20) % (uint64_t)(high - low + 1));
}

double random_power_of_ten(uint64_t *seed, double low, double high) {
  return pow(10, low + (high - low) * (double)random_between(seed, 0, 1 << 20) / (1 << 20));
}

et_qmat *random_matrix(et_pool *pool, uint64_t *seed, slong rows, slong columns, slong largest,
                       ulong denominator) {
  et_qmat *matrix = et_zeros(pool, rows, columns);
  for (slong i = 0; i < rows * columns; i++)
    fmpq_set_si(ET_AT(matrix, i / columns, i % columns), random_between(seed, -largest, largest),
                denominator);
  return matrix;
}

et_model *random_model(uint64_t *seed, slong states, slong inputs, slong outputs) {
  static const char *const exosystems[] = {
      "1", "3/2", "[1 1; 0 1]", "[3/5 4/5; -4/5 3/5]", "[3/2 2; 0 1]", "[1 0 0; 0 0 1; 0 -1 1]"};
  et_pool pool = {0};
  et_model *model = model_of(NULL, "cipher=none");
  const et_qmat *S =
      matrix_of(&pool, exosystems[random_between(seed, 0, ET_COUNT(exosystems) - 1)]);
  OK(et_model_store(model, ET_SETTING_S, S, false, &last_error));
  OK(et_model_store(model, ET_SETTING_A, random_matrix(&pool, seed, states, states, 3, 2), false,
                    &last_error));
  OK(et_model_store(model, ET_SETTING_B, random_matrix(&pool, seed, states, inputs, 2, 1), false,
                    &last_error));
  OK(et_model_store(model, ET_SETTING_C, random_matrix(&pool, seed, outputs, states, 2, 1), false,
                    &last_error));
  if (S->r != outputs)
    OK(et_model_store(model, ET_SETTING_E, random_matrix(&pool, seed, outputs, S->r, 2, 1), false,
                      &last_error));
  et_pool_clear(&pool);
  return model;
}

void rig_control(et_rig *rig) {
  OK(et_rig_sense(rig, &last_error));
  OK(et_rig_control(rig, &last_error));
}
