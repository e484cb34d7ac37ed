/* Drives the Simulink S-functions through their callbacks, in Simulink's order. */
#include <stdio.h>

#include "designs.h"
#include "host.h"
#include "support.h"

enum { SIGNAL_BYTES = 2 * SFUN_EXACT_BYTES };

typedef struct diagram {
  SimStruct blocks[BLOCKS];
  et_plant *plant, *exosystem;
  et_matrix *sample;
  double y[SIGNAL_BYTES / sizeof(double)], v[SIGNAL_BYTES / sizeof(double)];
} diagram;

static diagram *open_diagram(const char *name, const char *actuator_loop) {
  static char path[64];
  diagram *d = test_calloc(1, sizeof *d);
  et_format(path, sizeof path, "models/%s.json", name);
  for (int i = 0; i < BLOCKS; i++) {
    initialise(&d->blocks[i], i, path, i == ACTUATOR ? actuator_loop : "loop");
    assert_null(d->blocks[i].error);
  }
  d->blocks[SENSOR].inputs[0].signal = d->y;
  d->blocks[REFERENCE].inputs[0].signal = d->v;
  wire(&d->blocks[SENSOR], &d->blocks[CONTROLLER], 0);
  wire(&d->blocks[REFERENCE], &d->blocks[CONTROLLER], 1);
  wire(&d->blocks[CONTROLLER], &d->blocks[ACTUATOR], 0);
  et_design *design = design_of(name, "");
  OK(et_plant_create(&d->plant, design, &last_error));
  OK(et_exosystem_create(&d->exosystem, design, &last_error));
  OK(et_matrix_create(&d->sample, 2, 1, &last_error));
  et_design_destroy(design);
  return d;
}

static void close_diagram(diagram *d) {
  for (int i = 0; i < BLOCKS; i++)
    finish(&d->blocks[i]);
  et_plant_destroy(d->plant);
  et_plant_destroy(d->exosystem);
  et_matrix_destroy(d->sample);
  test_free(d);
}

static void sample(diagram *d, et_plant *source, double *port) {
  OK(et_plant_output(source, d->sample, &last_error));
  char *packed = et_matrix_pack(d->sample);
  if (et_matrix_is_exact(d->sample))
    memcpy(port, packed, strlen(packed) + 1);
  else
    et_matrix_get_doubles(d->sample, port);
  et_text_destroy(packed);
}

/* Returns the first error. */
static const char *run_outputs(diagram *d) {
  sample(d, d->plant, d->y);
  sample(d, d->exosystem, d->v);
  for (int i = 0; i < BLOCKS; i++) {
    d->blocks[i].output(&d->blocks[i], 0);
    if (d->blocks[i].error)
      return d->blocks[i].error;
  }
  return "";
}

static void run_updates(diagram *d, const et_matrix *u) {
  end_sample(d->blocks);
  OK(et_plant_update(d->plant, u, &last_error));
  OK(et_plant_update(d->exosystem, NULL, &last_error));
}

static void assert_row_has_input(const char *row, const et_matrix *u) {
  for (int comma = 0; comma < 6; comma++)
    row = strchr(row, ',') + 1;
  for (size_t i = 0; i < 2; i++, row = strchr(row, ',') + 1) {
    char *text = et_matrix_entry_text(u, i, 0, true);
    assert_int_equal(strlen(text), strcspn(row, ","));
    assert_int_equal(strncmp(row, text, strlen(text)), 0);
    et_text_destroy(text);
  }
}

static void the_loop_matches_the_vectors_however_often_outputs_run(void **state) {
  for (int variant = 0; variant < 4; variant++) {
    char row[2048];
    const char *name = variant % 2 ? "paper" : "deadbeat";
    diagram *d = open_diagram(name, "loop");
    et_format(row, sizeof row, "tests/vectors/%s.csv", name);
    FILE *vector = fopen(row, "r");
    assert_non_null(fgets(row, sizeof row, vector));
    int steps = 0;
    for (; fgets(row, sizeof row, vector); steps++) {
      for (int call = 0; call <= variant / 2; call++)
        assert_string_equal(run_outputs(d), "");
      et_matrix *u = NULL;
      OK(et_matrix_unpack(&u, d->blocks[ACTUATOR].outputs[0].signal, &last_error));
      assert_row_has_input(row, u);
      run_updates(d, u);
      et_matrix_destroy(u);
    }
    assert_int_equal(steps, 60);
    assert_int_equal(fclose(vector), 0);
    close_diagram(d);
  }
}

static void a_plant_in_doubles_matches_the_simulator(void **state) {
  diagram *d = open_diagram("batch_reactor", "loop");
  et_loop *loop = loop_of(design_of("batch_reactor", "cipher=none"));
  assert_true(d->blocks[SENSOR].period == 0.1);
  for (int k = 0; k < 10; k++) {
    assert_string_equal(run_outputs(d), "");
    OK(et_loop_step(loop, &last_error));
    assert_memory_equal(d->blocks[ACTUATOR].outputs[0].signal,
                        et_loop_signal(loop, ET_SIGNAL_INPUT)->samples, 2 * sizeof(double));
    run_updates(d, et_loop_signal(loop, ET_SIGNAL_INPUT));
  }
  et_loop_destroy(loop);
  close_diagram(d);
}

/* As Xcos runs them when each encryptor has a clock of its own. */
static void a_controller_waits_for_the_second_frame(void **state) {
  static const double inputs[] = {0, 45, 48.75, 84.6875};
  diagram *d = open_diagram("deadbeat", "loop");
  for (size_t k = 0; k < ET_COUNT(inputs); k++) {
    sample(d, d->plant, d->y);
    sample(d, d->exosystem, d->v);
    for (int encryptor = SENSOR; encryptor <= REFERENCE; encryptor++) {
      SimStruct *const active[] = {&d->blocks[encryptor], &d->blocks[CONTROLLER],
                                   &d->blocks[ACTUATOR]};
      for (size_t i = 0; i < ET_COUNT(active); i++)
        active[i]->output(active[i], 0);
      for (size_t i = 0; i < ET_COUNT(active); i++)
        active[i]->update(active[i], 0);
    }
    et_matrix *u = NULL;
    OK(et_matrix_unpack(&u, d->blocks[ACTUATOR].outputs[0].signal, &last_error));
    assert_near(et_matrix_double(u, 0), inputs[k], 0);
    assert_false(d->blocks[CONTROLLER].error);
    assert_false(d->blocks[ACTUATOR].error);
    assert_false(d->blocks[ACTUATOR].warning);
    for (int i = 0; i < BLOCKS; i++)
      d->blocks[i].time++;
    OK(et_plant_update(d->plant, u, &last_error));
    OK(et_plant_update(d->exosystem, NULL, &last_error));
    et_matrix_destroy(u);
  }
  close_diagram(d);
}

/* The sanitizer build checks these for leaks. */
static void errors_name_the_block_and_leave_nothing_behind(void **state) {
  diagram *d = open_diagram("deadbeat", "another loop");
  assert_non_null(strstr(run_outputs(d), "Actuator: The control frame was made with another key"));
  close_diagram(d);
  d = open_diagram("deadbeat", "loop");
  wire(&d->blocks[SENSOR], &d->blocks[CONTROLLER], 1);
  assert_non_null(
      strstr(run_outputs(d), "Cloud controller: The reference input received a sensor frame"));
  close_diagram(d);
  const char *const models[][2] = {{"absent.json", "Sensor encryptor: Cannot read"},
                                   {"{\"A\": 1}", "no B"},
                                   {NULL, "must be text"}};
  for (size_t i = 0; i < ET_COUNT(models); i++) {
    SimStruct S;
    initialise(&S, SENSOR, models[i][0], "loop");
    assert_true(S.error);
    assert_true(strstr(S.error, models[i][1]));
    finish(&S);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_loop_matches_the_vectors_however_often_outputs_run),
      cmocka_unit_test(a_plant_in_doubles_matches_the_simulator),
      cmocka_unit_test(a_controller_waits_for_the_second_frame),
      cmocka_unit_test(errors_name_the_block_and_leave_nothing_behind),
  };
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  sfun_forget_designs();
  return failures;
}
