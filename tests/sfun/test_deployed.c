/* The S-functions on the runtime alone, in each situation that Simulink documents. The argument
 * is a deployment of tests/sfun/pi.json, a PI with u(k) = 2 e(k) + 0.5 (e(0) + ... + e(k-1)). */
#include <math.h>

#include "host.h"

static const char *folder;

typedef struct diagram {
  SimStruct blocks[BLOCKS];
  double y, r, sum;
} diagram;

static void open_diagram(diagram *d, bool triggered) {
  *d = (diagram){.r = 1};
  for (int i = 0; i < BLOCKS; i++) {
    place(&d->blocks[i], i, folder, "loop");
    d->blocks[i].given_parameters = 4;
    d->blocks[i].parameters[3].number = triggered;
    start(&d->blocks[i], INHERITED_SAMPLE_TIME);
    assert_null(d->blocks[i].error);
    assert_true(d->blocks[i].period ==
                (triggered || i == CONTROLLER ? INHERITED_SAMPLE_TIME : 0.1));
    d->blocks[i].period = 0.1;
  }
  d->blocks[SENSOR].inputs[0].signal = &d->y;
  d->blocks[REFERENCE].inputs[0].signal = &d->r;
  wire(&d->blocks[SENSOR], &d->blocks[CONTROLLER], 0);
  wire(&d->blocks[REFERENCE], &d->blocks[CONTROLLER], 1);
  wire(&d->blocks[CONTROLLER], &d->blocks[ACTUATOR], 0);
}

static void close_diagram(diagram *d) {
  for (int i = 0; i < BLOCKS; i++)
    finish(&d->blocks[i]);
}

static double actuator_port(const diagram *d, int port) {
  return *(const double *)d->blocks[ACTUATOR].outputs[port].signal;
}

static void follow_the_plain_pi(diagram *d, int steps) {
  for (int k = 0; k < steps; k++) {
    for (int i = 0; i < BLOCKS; i++) {
      d->blocks[i].output(&d->blocks[i], 0);
      assert_null(d->blocks[i].error);
    }
    assert_true(fabs(actuator_port(d, 0) - 2 * (d->r - d->y) - 0.5 * d->sum) < 1e-9);
    assert_true(actuator_port(d, 1) == 0);
    end_sample(d->blocks);
    d->sum += d->r - d->y;
    d->y = 0.9 * d->y + 0.1 * actuator_port(d, 0);
  }
}

static void a_block_with_no_model_yet_has_its_ports(void **state) {
  static const int counts[BLOCKS][2] = {{1, 1}, {1, 1}, {2, 1}, {1, 2}};
  for (int i = 0; i < BLOCKS; i++) {
    SimStruct S;
    place(&S, i, "model.json", "loop");
    S.mode = SS_SIMMODE_SIZES_CALL_ONLY;
    S.sizes(&S);
    assert_false(S.error);
    assert_int_equal(S.input_count, counts[i][0]);
    assert_int_equal(S.output_count, counts[i][1]);
    S.mode = SS_SIMMODE_NORMAL;
    S.sizes(&S);
    assert_true(S.error);
    assert_true(strstr(S.error, "enctrack deploy"));
  }
}

static void a_subsystem_reset_starts_the_controller_afresh(void **state) {
  diagram d;
  open_diagram(&d, false);
  follow_the_plain_pi(&d, 20);
  for (int i = 0; i < BLOCKS; i++) {
    d.blocks[i].time += 3.33;
    d.blocks[i].conditions(&d.blocks[i]);
  }
  d.sum = 0;
  follow_the_plain_pi(&d, 20);
  close_diagram(&d);
}

static void fast_restart_returns_to_the_start_and_to_no_other_point(void **state) {
  diagram d;
  open_diagram(&d, false);
  mxArray *first = d.blocks[ACTUATOR].get_point(&d.blocks[ACTUATOR]);
  follow_the_plain_pi(&d, 1);
  for (int i = 0; i < BLOCKS; i++) {
    SimStruct *S = &d.blocks[i];
    mxArray *later = S->get_point(S);
    S->set_point(S, later);
    assert_int_equal(S->compliance, USE_CUSTOM_OPERATING_POINT);
    assert_true(S->error);
    S->error = NULL;
    S->time = 0;
    S->set_point(S, first);
    free(later);
  }
  free(first);
  d.sum = d.y = 0;
  follow_the_plain_pi(&d, 20);
  close_diagram(&d);
}

static void two_instances_in_triggered_subsystems_keep_apart(void **state) {
  diagram d[2];
  open_diagram(&d[0], true);
  open_diagram(&d[1], true);
  d[1].r = -3;
  assert_true(d[0].blocks[SENSOR].multiple_instances);
  assert_true(d[0].blocks[SENSOR].inherits_in_references);
  for (int turn = 0; turn < 20; turn++)
    follow_the_plain_pi(&d[turn % 2], 1 + turn % 2);
  d[0].blocks[SENSOR].time += 0.05;
  d[0].blocks[SENSOR].output(&d[0].blocks[SENSOR], 0);
  assert_non_null(strstr(d[0].blocks[SENSOR].error, "period of 0.15, but Ts is 0.1"));
  close_diagram(&d[0]);
  close_diagram(&d[1]);
}

static void a_continuous_sample_time_is_refused(void **state) {
  SimStruct S;
  place(&S, SENSOR, folder, "loop");
  S.given_parameters = 4;
  S.parameters[3].number = 1;
  start(&S, CONTINUOUS_SAMPLE_TIME);
  assert_true(S.error);
  assert_true(strstr(S.error, "continuous"));
  finish(&S);
}

static void a_frame_that_stays_is_late_and_then_a_fault_that_is_told_once(void **state) {
  diagram d;
  SimStruct *actuator = &d.blocks[ACTUATOR];
  open_diagram(&d, false);
  follow_the_plain_pi(&d, 5);
  const double held = actuator_port(&d, 0);
  for (int k = 1; k <= 12; k++) {
    actuator->output(actuator, 0);
    actuator->update(actuator, 0);
    actuator->time += 0.1;
    assert_true(actuator_port(&d, 1) == (k <= 8 ? ET_LATE : ET_FAULT));
    assert_true(actuator_port(&d, 0) == (k <= 8 ? held : 0));
  }
  assert_int_equal(actuator->warnings, 1);
  assert_true(strstr(actuator->warning, "max_outage"));
  close_diagram(&d);
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_block_with_no_model_yet_has_its_ports),
      cmocka_unit_test(a_subsystem_reset_starts_the_controller_afresh),
      cmocka_unit_test(fast_restart_returns_to_the_start_and_to_no_other_point),
      cmocka_unit_test(two_instances_in_triggered_subsystems_keep_apart),
      cmocka_unit_test(a_continuous_sample_time_is_refused),
      cmocka_unit_test(a_frame_that_stays_is_late_and_then_a_fault_that_is_told_once),
  };
  folder = argv[argc - 1];
  return cmocka_run_group_tests(tests, NULL, NULL);
}
