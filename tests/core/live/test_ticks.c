/* The parties of enctrack-party, in simulated time. */
#include "separate.h"
#include "support/read.h"
#include "world.h"

#define LIVE_PI PI_SETTINGS "|Ts=0.01|cipher=none|max_outage=8|"

static world *settled(const char *settings) {
  world *w = world_create(design_with(NULL, LIVE_PI "%s", settings));
  OK(et_live_actuator_assume(&w->actuator, (double[]){3}, &last_error));
  w->y = w->r = 1;
  world_run(w, 150);
  assert_int_equal(w->health, ET_HEALTHY);
  return w;
}

static void set_delays(world *w, double seconds) {
  for (size_t i = 0; i < ET_WIRES; i++)
    w->nodes[i].delay = seconds;
}

static void havoc_gives_no_stale_input_and_the_loop_heals(void **state) {
  for (uint64_t seed = 0; seed < 24; seed++)
    assert_safe_under_havoc("none", seed, 40);
  for (size_t i = 1; i < ET_COUNT(every_cipher); i++)
    assert_safe_under_havoc(every_cipher[i], i, 4);
}

static void a_round_trip_of_three_samples_keeps_every_sample(void **state) {
  world *w = settled("");
  double sum = 0;
  double wanted[40];
  set_delays(w, 1.5 * TICK);
  world_run(w, 10);
  for (size_t k = 0; k < ET_COUNT(wanted); k++) {
    w->y = 1 - sin((double)k);
    wanted[k] = 3 + 2 * (1 - w->y) + sum / 8;
    sum += 1 - w->y;
    world_run(w, 1);
    assert_int_equal(w->health, ET_LATE);
    assert_int_equal(w->age, 3);
    assert_near(w->u, k < 3 ? 3 : wanted[k - 3], 1e-9);
  }
  assert_int_equal(w->actuator.runs, 1);
  world_destroy(w);
}

static void a_tick_with_no_sample_counts_as_the_last_good_one(void **state) {
  world *w = settled("");
  const double samples[] = {0, NAN, 11, NAN, 1};
  const uint64_t frames = w->frames_sent;
  for (size_t k = 0; k < ET_COUNT(samples); k++) {
    w->y = samples[k];
    world_run(w, 1);
  }
  assert_near(w->u, 3 + 4.0 / 8, 1e-9);
  assert_int_equal(w->frames_sent - frames, 2);
  assert_int_equal(w->encryptors[0].bad_samples, 1);
  assert_true(world_said(w, "outside its range"));
  world_destroy(w);
}

static void jitter_around_the_tick_loses_no_pushed_sample(void **state) {
  world *w = settled("");
  uint64_t seed = 1;
  double sum = 0;
  const uint64_t first = w->slice + SLICES;
  w->pushes = true;
  for (uint64_t k = 0; k < 200; k++) {
    const uint64_t due = first + k * SLICES + (uint64_t)random_between(&seed, -3, 3);
    while (w->slice < due)
      world_step(w);
    world_push(w, k < 8 ? 1 : 1 - sin((double)k));
    sum += k < 8 ? 0 : sin((double)k);
  }
  for (int k = 0; k < 3; k++) {
    world_run(w, 1);
    world_push(w, 1);
  }
  world_run(w, 1);
  assert_near(w->u, 3 + sum / 8, 1e-9);
  world_destroy(w);
}

static void nothing_is_written_until_some_u_is_known(void **state) {
  world *w = world_create(design_with(NULL, LIVE_PI));
  w->y = NAN;
  world_run(w, 200);
  assert_int_equal(w->writes, 0);
  assert_true(world_said(w, "fault, and u is not written yet. The sensor has no good sample"));
  const et_memory old = {.saved = w->actuator.station.now.system - 61, .count = 1, .values = {5}};
  et_memory recent = old;
  recent.saved += 2;
  assert_false(et_recall_actuator(&w->actuator, &old));
  assert_true(et_recall_actuator(&w->actuator, &recent));
  world_run(w, 2);
  assert_int_equal(w->health, ET_FAULT);
  assert_near(w->u, 5, 0);
  world_destroy(w);
}

static void clocks_that_jump_together_end_the_run_and_heal(void **state) {
  for (int hours = -1; hours <= 1; hours += 2) {
    world *w = settled("");
    for (size_t i = 0; i < ET_WIRES; i++) {
      w->nodes[i].clock_error = 3600.0 * hours;
      world_run(w, 20);
      assert_int_equal(w->health, i == ET_CONTROL_WIRE ? ET_HEALTHY : ET_FAULT);
      world_run(w, 200);
    }
    assert_true(
        world_said(w, hours > 0 ? "clock is 3.6e+03 s ahead" : "clock is 3.6e+03 s behind"));
    assert_near(w->u, 3, 1e-9);
    world_destroy(w);
  }
}

static void clocks_that_differ_by_a_few_ticks_do_no_harm(void **state) {
  for (int ticks = -3; ticks <= 3; ticks += 6) {
    world *w = settled("");
    w->nodes[ET_CONTROL_WIRE].clock_error = ticks * TICK;
    world_run(w, 100);
    assert_int_equal(w->health, ticks > 0 ? ET_LATE : ET_HEALTHY);
    assert_near(et_clock_difference(&w->actuator.station, 0), -ticks * TICK, TICK / 8);
    world_destroy(w);
  }
}

static void a_link_that_is_too_slow_is_named_with_its_figure(void **state) {
  world *w = settled("");
  set_delays(w, 0.1);
  world_run(w, 1000);
  assert_int_equal(w->health, ET_FAULT);
  assert_true(world_said(w, "samples, and max_outage and max_age allow 8"));
  assert_near(et_loop_round_trip(&w->actuator.station, 0), 0.2, 0.005);
  assert_in_range(w->said.length, 0, 2000);
  world_destroy(w);
}

static void manual_mode_needs_no_cloud_and_hands_back_with_no_bump(void **state) {
  world *w = settled("u_max=6|on_fault=zero");
  world_kill(w, SERVER);
  OK(et_live_actuator_manual(&w->actuator, (double[]){7}, &last_error));
  world_run(w, 50);
  assert_int_equal(w->health, ET_MANUAL);
  assert_near(w->u, 6, 0);
  world_start(w, SERVER);
  set_delays(w, TICK);
  world_run(w, 50);
  OK(et_live_actuator_manual(&w->actuator, NULL, &last_error));
  for (int i = 0; i < 30 * SLICES; i++) {
    world_step(w);
    assert_near(w->u, 6, 1e-9);
  }
  assert_int_equal(w->health, ET_LATE);
  et_live_actuator_stop(&w->actuator);
  assert_int_equal(w->health, ET_STOPPED);
  assert_near(w->u, 0, 0);
  world_destroy(w);
}

static void update(const world *w, const char *settings) {
  et_design *design = design_with(NULL, LIVE_PI "%s", settings);
  OK(et_deploy_update(design, w->deployment->folder, &last_error));
  et_design_destroy(design);
}

static void new_gains_take_over_in_any_order_with_no_safe_action(void **state) {
  for (size_t order = 0; order < 8; order++) {
    world *w = settled("max_age=4");
    const uint64_t faults = w->actuator.ticks[ET_FAULT];
    set_delays(w, 1.5 * TICK);
    update(w, "max_age=4|controller.D=5|cipher=rlwe");
    for (size_t i = 0; i < NODES; i++) {
      assert_int_equal(w->actuator.runs, 1);
      world_reload(w, (order / 2 + (order % 2 ? i : NODES - i)) % NODES);
      world_run(w, 150);
    }
    assert_int_equal(w->actuator.ticks[ET_FAULT], faults);
    assert_null(w->actuator.station.parties[1]);
    assert_null(w->encryptors[0].station.parties[1]);
    assert_true(world_said(w, "An update is pending") || order == 2 || order == 7);
    w->y = 0;
    world_run(w, 4);
    assert_near(w->u, 3 + 5, 1e-8);
    world_destroy(w);
  }
}

static void an_update_needs_the_same_signals_and_sample_time(void **state) {
  world *w = settled("");
  const char *const settings[] = {"Ts=0.02", "controller.C=[1; 1]|controller.D=[1; 1]"};
  for (size_t i = 0; i < 2; i++) {
    et_design *design = design_with(NULL, LIVE_PI "%s", settings[i]);
    REFUSED(et_deploy_update(design, w->deployment->folder, &last_error),
            i ? ET_BAD_SIZE : ET_BAD_VALUE, "the running one");
    et_design_destroy(design);
  }
  world_destroy(w);
}

static void reseal(const packet *sent, bool with_frame) {
  if (with_frame)
    et_put_checksum(sent->bytes.data + ET_MESSAGE_HEADER, sent->bytes.size - ET_MESSAGE_OVERHEAD);
  et_put_checksum(sent->bytes.data, sent->bytes.size);
}

static void falsify_result(world *w, packet *sent) {
  if (sent->bytes.data[4] != ET_STREAMED)
    return;
  const et_wire wire = et_make_wire(ET_CLOUD, w->deployment->design->law, NULL);
  for (size_t i = wire.payload_at; i < wire.frame_bytes - ET_FRAME_TRAILER; i += 7)
    sent->bytes.data[ET_MESSAGE_HEADER + i] ^= 1;
  reseal(sent, true);
}

static void a_key_that_failed_verify_stays_dead_until_an_update(void **state) {
  world *w = settled("");
  et_memory memory = {0};
  et_text text = {0};
  w->tamper = falsify_result;
  world_run(w, 2);
  w->tamper = NULL;
  assert_int_equal(w->actuator.failed_checks, 1);
  et_remember_actuator(&memory, &w->actuator);
  memory.saved = w->actuator.station.now.system;
  et_memory_print(&text, &memory);
  world_kill(w, ET_CONTROL_WIRE);
  world_start(w, ET_CONTROL_WIRE);
  OK(et_memory_parse(&memory, text.data, text.length, &last_error));
  assert_true(et_recall_actuator(&w->actuator, &memory));
  OK(et_live_actuator_manual(&w->actuator, (double[]){4}, &last_error));
  world_run(w, 5);
  assert_int_equal(w->health, ET_MANUAL);
  OK(et_live_actuator_manual(&w->actuator, NULL, &last_error));
  world_run(w, 200);
  assert_int_equal(w->health, ET_STOPPED);
  assert_true(world_said(w, "failed verify"));
  update(w, "");
  for (size_t i = 0; i < NODES; i++)
    world_reload(w, i);
  world_run(w, 100);
  assert_int_equal(w->health, ET_HEALTHY);
  assert_near(w->u, 4, 1e-9);
  et_text_clear(&text);
  world_destroy(w);
}

static void a_sink_that_is_down_winds_nothing_up(void **state) {
  world *w = settled("");
  w->actuator.sink_down = true;
  w->y = 0;
  world_run(w, 500);
  assert_int_equal(w->health, ET_FAULT);
  assert_near(w->u, 3, 1e-9);
  world_destroy(w);
}

static void a_second_actuator_of_one_name_takes_over_and_the_first_is_told(void **state) {
  world *w = settled("");
  const uint64_t first = w->actuator.station.header.party++;
  world_run(w, 30);
  w->actuator.station.header.party = first;
  world_run(w, 30);
  assert_true(w->actuator.station.roll.displaced);
  world_run(w, 150);
  assert_false(w->actuator.station.roll.displaced);
  world_destroy(w);
}

static void a_stored_state_is_read(void **state) {
  et_text content = {0};
  et_memory memory;
  OK(et_read_file(&content, "tests/stored/version3/actuator.state", &last_error));
  OK(et_memory_parse(&memory, content.data, content.length, &last_error));
  assert_true(memory.manual);
  assert_near(memory.values[0], 1.25, 0);
  assert_int_equal(memory.failed_keys[0], 0xc0ffee12345678);
  et_text_clear(&content);
}

/* Parties and servers of different releases must agree on these. The hash is Python's BLAKE2b. */
static void the_roll_and_a_runs_id_keep_their_bytes(void **state) {
  const et_announcement announced = {.id = {1, 2}, .first_tick = 3};
  assert_int_equal(et_derive_run(&(et_station){.sample_time = 0.5}, &announced).mark, 0x8559013f);
  assert_int_equal(offsetof(et_announcement, keys_settled), 48);
  assert_int_equal(offsetof(et_presence, stranded), 48);
  assert_int_equal(offsetof(et_roll_call, run), 80);
  assert_int_equal(sizeof(et_roll_call), 248);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(havoc_gives_no_stale_input_and_the_loop_heals),
      cmocka_unit_test(a_round_trip_of_three_samples_keeps_every_sample),
      cmocka_unit_test(a_tick_with_no_sample_counts_as_the_last_good_one),
      cmocka_unit_test(jitter_around_the_tick_loses_no_pushed_sample),
      cmocka_unit_test(nothing_is_written_until_some_u_is_known),
      cmocka_unit_test(clocks_that_jump_together_end_the_run_and_heal),
      cmocka_unit_test(clocks_that_differ_by_a_few_ticks_do_no_harm),
      cmocka_unit_test(a_link_that_is_too_slow_is_named_with_its_figure),
      cmocka_unit_test(manual_mode_needs_no_cloud_and_hands_back_with_no_bump),
      cmocka_unit_test(new_gains_take_over_in_any_order_with_no_safe_action),
      cmocka_unit_test(an_update_needs_the_same_signals_and_sample_time),
      cmocka_unit_test(a_key_that_failed_verify_stays_dead_until_an_update),
      cmocka_unit_test(a_sink_that_is_down_winds_nothing_up),
      cmocka_unit_test(a_stored_state_is_read),
      cmocka_unit_test(the_roll_and_a_runs_id_keep_their_bytes),
      cmocka_unit_test(a_second_actuator_of_one_name_takes_over_and_the_first_is_told),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
