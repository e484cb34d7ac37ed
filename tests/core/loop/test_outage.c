/* Outages, the simulated link, and failing servers. */
#include "served.h"

static et_health sample(et_rig *rig, bool arrives) {
  et_health health = ET_HEALTHY;
  rig_control(rig);
  OK(et_actuator_output(rig->blocks->actuator, rig->u, &health,
                        arrives ? et_bytes_of(rig->blocks->control_frame) : (et_bytes){0},
                        &last_error));
  OK(et_rig_advance(rig, &last_error));
  return health;
}

static void an_outage_past_the_limit_gives_the_safe_action(void **state) {
  for (int lost = 3; lost <= 4; lost++) {
    et_design *design = design_of("loops/cruise_pi", "max_outage=3|on_fault=zero");
    et_rig rig = {0};
    OK(et_rig_init(&rig, design, NULL, NULL, &last_error));
    assert_int_equal(sample(&rig, true), ET_HEALTHY);
    const double held = et_matrix_double(rig.u, 0);
    for (int k = 1; k <= lost; k++) {
      assert_int_equal(sample(&rig, false), k <= 3 ? ET_LATE : ET_FAULT);
      assert_true(held != 0);
      assert_near(et_matrix_double(rig.u, 0), (k <= 3 ? held : 0), 0);
    }
    assert_int_equal(sample(&rig, true), lost == 3 ? ET_HEALTHY : ET_STOPPED);
    assert_int_equal(et_actuator_fault(rig.blocks->actuator, &last_error),
                     lost == 3 ? ET_OK : ET_OUTAGE);
    et_rig_clear(&rig);
    et_design_destroy(design);
  }
  REFUSED(design_status("deadbeat", "max_outage=2"), ET_UNSUPPORTED, "max_outage");
}

static void a_channel_loses_its_share_in_runs_of_the_mean_length(void **state) {
  enum { FRAMES = 200000 };
  et_channel *channel = NULL;
  const uint8_t frame[64] = {1};
  double lost = 0;
  double runs = 0;
  OK(et_channel_create(&channel, sizeof frame, &(et_channel_options){.loss = 0.1, .burst = 4},
                       &last_error));
  for (size_t k = 0, before = 1; k < FRAMES; k++) {
    et_bytes arrived;
    OK(et_channel_output(channel, &arrived, (et_bytes){frame, sizeof frame}, &last_error));
    OK(et_channel_update(channel, &last_error));
    lost += arrived.size == 0;
    runs += arrived.size == 0 && before > 0;
    before = arrived.size;
  }
  assert_true(fabs(lost / FRAMES - 0.1) < 0.01);
  assert_true(fabs(lost / runs - 4) < 0.2);
  et_channel_destroy(channel);
}

static void the_second_server_takes_over_and_the_trace_stays(void **state) {
  static const char *const settings[] = {"", "cipher=lwe|verify=true"};
  for (size_t i = 0; i < ET_COUNT(settings); i++) {
    char endpoints[160];
    served *first = served_create(design_of("loops/motor_pid", settings[i]));
    served second = *first;
    et_format(second.endpoint, sizeof second.endpoint, "ipc://%s/second", first->folder);
    et_format(endpoints, sizeof endpoints, "%s,%s", first->endpoint, second.endpoint);
    served_start(first);
    et_loop *loop = served_loop(first, endpoints, 60);
    et_loop *local = loop_of(design_of("loops/motor_pid", "cipher=none"));
    for (int k = 0; k < 60; k++) {
      if (k == 30) { /* only now, so that the first is surely the one in use */
        served_start(&second);
        served_kill(first);
      }
      OK(et_loop_step(loop, &last_error));
      OK(et_loop_step(local, &last_error));
      assert_near(signal_of(loop, ET_SIGNAL_INPUT, 0), signal_of(local, ET_SIGNAL_INPUT, 0), 0);
      assert_int_equal(et_loop_outcome(loop)->health, ET_HEALTHY);
    }
    et_loop_destroy(loop);
    et_loop_destroy(local);
    served_kill(&second);
    served_destroy(first);
  }
}

static void a_missed_deadline_is_late_and_the_loop_catches_up(void **state) {
  served *s = served_create(design_of("loops/cruise_pi", "max_outage=64"));
  et_loop *loop = served_loop(s, NULL, 0.2);
  for (int k = 0; k < 2; k++) {
    OK(et_loop_step(loop, &last_error));
    assert_int_equal(et_loop_outcome(loop)->health, ET_LATE);
  }
  served_start(s);
  while (et_loop_outcome(loop)->health == ET_LATE)
    OK(et_loop_step(loop, &last_error));
  assert_int_equal(et_loop_outcome(loop)->health, ET_HEALTHY);
  assert_int_equal(et_loop_outcome(loop)->failed_steps, 0);
  et_loop_destroy(loop);
  served_destroy(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_outage_past_the_limit_gives_the_safe_action),
      cmocka_unit_test(a_channel_loses_its_share_in_runs_of_the_mean_length),
      cmocka_unit_test(the_second_server_takes_over_and_the_trace_stays),
      cmocka_unit_test(a_missed_deadline_is_late_and_the_loop_catches_up),

  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
