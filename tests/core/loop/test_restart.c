/* restart, retune, resume, manual mode and track, against plain controllers. */
#include "linear.h"
#include "separate.h"

typedef struct operated {
  et_encrypted *c;
  et_matrix *y, *r, *input;
  plain_loop plain;
  double u[MOST_ORDER];
} operated;

static operated *open_loop(const et_design *design, const char *plain) {
  const et_sizes n = et_design_sizes(design);
  operated *o = test_calloc(1, sizeof *o);
  OK(et_encrypted_create(&o->c, design, NULL, &last_error));
  OK(et_matrix_create(&o->y, n.outputs, 1, &last_error));
  OK(et_matrix_create(&o->r, n.outputs, 1, &last_error));
  OK(et_matrix_create(&o->input, n.inputs, 1, &last_error));
  if (plain)
    plain_load(&o->plain, plain);
  return o;
}

static void close_loop(operated *o) {
  et_encrypted_destroy(o->c);
  et_matrix_destroy(o->y);
  et_matrix_destroy(o->r);
  et_matrix_destroy(o->input);
  test_free(o);
}

static et_health step_with(operated *o, const double *y, const double *r) {
  et_health health = ET_FAULT;
  OK(et_matrix_set_samples(o->y, y, &last_error));
  OK(et_matrix_set_samples(o->r, r, &last_error));
  OK(et_encrypted_output(o->c, o->input, &health, o->y, o->r, &last_error));
  OK(et_encrypted_update(o->c, &last_error));
  et_matrix_get_doubles(o->input, o->u);
  return health;
}

static et_health step_on(operated *o, double error) { return step_with(o, &(double){0}, &error); }

/* Leaves the plain loop's y at the sample that was taken. */
static et_health step_plant(operated *o) {
  double y[MOST_ORDER] = {0};
  double r[MOST_ORDER] = {0};
  plain_sense(&o->plain);
  for (size_t i = 0; i < o->plain.plant.outputs; i++) {
    o->plain.y[i] = y[i] = (double)o->plain.y[i];
    r[i] = (double)o->plain.r[i];
  }
  const et_health health = step_with(o, y, r);
  plain_drive(&o->plain, o->u);
  return health;
}

/* The run's first step has been taken, from `start`. */
static void assert_follows_plain(operated *o, size_t order, const double *start, const char *what) {
  double peak = 0;
  double gap = 0;
  plain_hold(&o->plain, order, start);
  for (int k = 0; k < 60; k++) {
    if (k > 0)
      assert_int_equal(step_plant(o), ET_HEALTHY);
    plain_control(&o->plain);
    for (size_t i = 0; i < o->plain.controller.outputs; i++) {
      peak = fmax(peak, fabs((double)o->plain.u[i]));
      gap = fmax(gap, fabs((double)(o->u[i] - o->plain.u[i])));
    }
  }
  print_message("  %s: %.2g\n", what, gap / peak);
  assert_near(gap / peak, 0, 1e-6);
}

static et_design *with_weaker_gains(const char *name, linear *plain) {
  static const et_setting outputs[] = {ET_SETTING_CONTROLLER_C, ET_SETTING_CONTROLLER_D};
  et_model *model = model_of(name, "verify=true|resume=true|network.outages=[260 30]");
  et_design *design = NULL;
  et_pool pool = {0};
  for (size_t i = 0; i < ET_COUNT(outputs); i++)
    OK(et_model_store(model, outputs[i],
                      et_scale(&pool, model->values[outputs[i]].matrix, et_fraction(&pool, 7, 8)),
                      false, &last_error));
  for (size_t i = 0; i < MOST_ORDER * MOST_ORDER; i++) {
    plain->C[i / MOST_ORDER][i % MOST_ORDER] *= 0.875L;
    plain->D[i / MOST_ORDER][i % MOST_ORDER] *= 0.875L;
  }
  OK(et_design_create(&design, model, &last_error));
  et_model_destroy(model);
  et_pool_clear(&pool);
  return design;
}

static void every_benchmark_loop_starts_again_as_its_plain_controller_does(void **state) {
  for (size_t i = 0; i < BENCHMARK_LOOPS; i++) {
    const char *name = benchmark_loops[i].name;
    et_design *design = design_of(name, "verify=true");
    const size_t order = design->law->depth;
    operated *o = open_loop(design, name);
    double start[MOST_ORDER];
    print_message("%s\n", name);
    for (int k = 0; k < 80; k++)
      step_plant(o);
    for (int given = 0; given < 2; given++) {
      for (size_t j = 0; j < MOST_ORDER; j++)
        start[j] = o->u[j] * (given ? 0.999 : 1);
      OK(et_encrypted_restart(o->c, given ? start : NULL, design->law->inputs, &last_error));
      assert_int_equal(step_plant(o), ET_HEALTHY);
      assert_follows_plain(o, order, start, given ? "restart (u)" : "restart");
    }
    et_design *weaker = with_weaker_gains(name, &o->plain.controller);
    memcpy(start, o->u, sizeof start);
    OK(et_encrypted_retune(o->c, weaker, &last_error));
    assert_int_equal(step_plant(o), ET_HEALTHY);
    assert_follows_plain(o, order, start, "retune");
    memcpy(start, o->u, sizeof start);
    const plain_loop at_rest = o->plain; /* an unstable plant would not last the outage */
    for (int k = 260; k < 340 && (step_plant(o) != ET_HEALTHY || k < 290); k++) {
      assert_memory_equal(o->u, start, sizeof start);
      o->plain = at_rest;
    }
    assert_follows_plain(o, order, start, "resume");
    close_loop(o);
    et_design_destroy(weaker);
    et_design_destroy(design);
  }
}

static operated *open_pi(const char *settings) {
  et_design *design = design_with(NULL, PI_SETTINGS "|%s", settings);
  operated *o = open_loop(design, NULL);
  et_design_destroy(design);
  return o;
}

static void the_held_start_travels_with_the_run_under_every_cipher(void **state) {
  for (size_t i = 0; i < 2 * ET_COUNT(every_cipher); i++) {
    char settings[64];
    et_format(settings, sizeof settings, "cipher=%s|verify=%zu", every_cipher[i / 2], i % 2);
    operated *o = open_pi(settings);
    step_on(o, 1);
    assert_near(o->u[0], 2, 1e-9);
    assert_int_equal(o->c->sensor_frame.data[3], i % 2 || i / 2 == 1 ? 2 : 1);
    OK(et_encrypted_restart(o->c, &(double){5}, 1, &last_error));
    for (int k = 1; k < 4; k++) {
      assert_int_equal(step_on(o, 2), ET_HEALTHY);
      assert_near(o->u[0], 5 + k / 4.0, 1e-9);
    }
    assert_int_equal(o->c->sensor_frame.data[3], 3); /* the version, which release 0.2 refuses */
    et_encrypted_reset(o->c);
    step_on(o, 1);
    assert_near(o->u[0], 2, 1e-9);
    close_loop(o);
  }
}

static void manual_mode_keeps_to_the_limits_and_hands_back_with_no_bump(void **state) {
  operated *o = open_pi("u_max=4|on_fault=zero|network.outages=[3 9]|max_outage=3");
  step_on(o, 1);
  OK(et_encrypted_manual(o->c, &(double){7}, 1, &last_error));
  assert_int_equal(step_on(o, 1e9), ET_MANUAL);
  assert_near(o->u[0], 4, 0);
  OK(et_encrypted_manual(o->c, &(double){0.3}, 1, &last_error));
  step_on(o, 0);
  OK(et_encrypted_restart(o->c, NULL, 0, &last_error));
  for (int k = 0; k < 5; k++) { /* the link is down, so the hold lasts until the run ends */
    assert_int_equal(step_on(o, 0), ET_LATE);
    assert_near(o->u[0], 0.3, 0);
  }
  assert_int_equal(step_on(o, 0), ET_STOPPED);
  assert_near(o->u[0], 0, 0);
  OK(et_encrypted_restart(o->c, NULL, 0, &last_error)); /* which does not end the safe action */
  for (int k = 0; k < 3; k++)
    assert_int_equal(step_on(o, 1), ET_FAULT);
  assert_int_equal(step_on(o, 1), ET_HEALTHY);
  assert_near(o->u[0], 4.0 / 8, 1e-9);
  close_loop(o);
}

/* Back-calculation with Tt = Ti, on a valve that only the caller knows to be stuck at 1. */
static void track_is_anti_windup_on_the_input_that_the_plant_got(void **state) {
  static const char *const cases[] = {"u_max=100", "Ts=1|anti_windup=15.4946222"};
  for (size_t i = 0; i < ET_COUNT(cases); i++) {
    operated *o = open_pi(cases[i]);
    double integral = 0;
    for (int k = 0; k < 100; k++) {
      const double error = k < 60 ? 1 : -0.25;
      const double wanted = 2 * error + integral;
      step_on(o, error);
      assert_near(o->u[0], wanted, 1e-6);
      OK(et_encrypted_track(o->c, &(double){fmin(wanted, 1)}, 1, &last_error));
      integral += error / 8 + (fmin(wanted, 1) - wanted) / 16;
    }
    close_loop(o);
  }
}

static void what_is_refused_changes_nothing(void **state) {
  operated *o = open_pi("Ts=1|cipher=none");
  et_design *others[] = {design_of(NULL, PI_SETTINGS "|Ts=2"),
                         design_of(NULL, "range=1|controller=[1 2]|Ts=1"),
                         design_of(NULL, PI_SETTINGS "|Ts=1|gamma=1/2")};
  step_on(o, 1);
  REFUSED(et_encrypted_restart(o->c, &(double){NAN}, 1, &last_error), ET_BAD_VALUE, "not finite");
  REFUSED(et_encrypted_restart(o->c, (double[]){1, 2}, 2, &last_error), ET_BAD_SIZE, "needs 1");
  REFUSED(et_encrypted_manual(o->c, &(double){INFINITY}, 1, &last_error), ET_BAD_VALUE, "finite");
  REFUSED(et_encrypted_track(o->c, &(double){1}, 1, &last_error), ET_UNSUPPORTED, "anti_windup");
  REFUSED(et_encrypted_retune(o->c, others[0], &last_error), ET_BAD_VALUE, "Ts = 2");
  REFUSED(et_encrypted_retune(o->c, others[1], &last_error), ET_BAD_SIZE, "2 measured");
  REFUSED(et_encrypted_retune(o->c, others[2], &last_error), ET_UNSUPPORTED, "gamma is below 1");
  step_on(o, 3);
  assert_near(o->u[0], 6.125, 1e-9);
  close_loop(o);
  o = open_loop(others[2], NULL);
  REFUSED(et_encrypted_restart(o->c, NULL, 0, &last_error), ET_UNSUPPORTED, "gamma = 1");
  REFUSED(et_encrypted_retune(o->c, others[0], &last_error), ET_UNSUPPORTED, "gamma = 1");
  close_loop(o);
  REFUSED(design_status("paper", "resume=true"), ET_UNSUPPORTED, "range");
  REFUSED(design_status("quadruple_tank", "resume=true"), ET_UNSUPPORTED, "range");
  REFUSED(design_status("loops/cruise_pi", "resume=true|max_outage=0"), ET_BAD_VALUE, "max_outage");
  REFUSED(design_status("loops/cruise_pi", "network.outages=[1.5 2]"), ET_BAD_VALUE, "whole");
  for (size_t i = 0; i < ET_COUNT(others); i++)
    et_design_destroy(others[i]);
}

static void a_simulation_resumes_over_a_link_that_also_delays(void **state) {
  for (size_t i = 0; i < 4; i++) {
    et_loop *loop = run_of(
        design_with(
            "loops/cruise_pi",
            "resume=true|network.outages=[50 40; 200 9]|network.delay=3|cipher=%s|verify=%zu",
            every_cipher[i / 2], i % 2),
        10000); /* the PI cancels a slow pole of the plant, which an outage excites */
    const et_outcome *outcome = et_loop_outcome(loop);
    assert_string_equal(outcome->failure.message, "");
    assert_int_equal(outcome->health, ET_LATE);
    assert_in_range(outcome->run_began, 200, 230);
    assert_in_range(outcome->failed_steps, 35, 70);
    assert_near(signal_of(loop, ET_SIGNAL_ERROR_NORM, 0), 0, 1e-3);
    et_loop_destroy(loop);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_benchmark_loop_starts_again_as_its_plain_controller_does),
      cmocka_unit_test(the_held_start_travels_with_the_run_under_every_cipher),
      cmocka_unit_test(manual_mode_keeps_to_the_limits_and_hands_back_with_no_bump),
      cmocka_unit_test(track_is_anti_windup_on_the_input_that_the_plant_got),
      cmocka_unit_test(what_is_refused_changes_nothing),
      cmocka_unit_test(a_simulation_resumes_over_a_link_that_also_delays),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
