/* u_rate and bias beside manual mode, restarts, faults and deployed folders. */
#include "separate.h"
#include "served.h"

#define SLOW "Ts=0.5|range=10|cipher=none|max_outage=4|u_rate=2|"

static et_encrypted *holder;
static et_health health;

static void open_holder(const char *settings) {
  et_design *design = design_of(NULL, settings);
  OK(et_encrypted_create(&holder, design, NULL, &last_error));
  et_design_destroy(design);
}

static double step(double error) {
  et_matrix *signals[3];
  double u = NAN;
  for (size_t i = 0; i < 3; i++) {
    OK(et_matrix_create(&signals[i], 1, 1, &last_error));
    OK(et_matrix_set_samples(signals[i], (double[]){i == 2 ? error : 0}, &last_error));
  }
  OK(et_encrypted_output(holder, signals[0], &health, signals[1], signals[2], &last_error));
  OK(et_encrypted_update(holder, &last_error));
  et_matrix_get_doubles(signals[0], &u);
  for (size_t i = 0; i < 3; i++)
    et_matrix_destroy(signals[i]);
  return u;
}

static void the_rate_counts_from_the_bias_and_through_manual_mode(void **state) {
  open_holder(SLOW "controller=1|bias=5");
  assert_near(step(0.5), 5.5, 1e-9);
  assert_near(step(9), 6.5, 1e-9);
  assert_int_equal(health, ET_SATURATED);
  OK(et_encrypted_manual(holder, (double[]){4}, 1, &last_error));
  assert_near(step(9), 5.5, 1e-9);
  assert_near(step(9), 4.5, 1e-9);
  assert_near(step(9), 4, 0);
  OK(et_encrypted_restart(holder, NULL, 0, &last_error));
  assert_near(step(2), 5, 1e-9);
  OK(et_encrypted_track(holder, (double[]){1}, 1, &last_error));
  assert_near(step(2), 2, 1e-9);
  OK(et_encrypted_restart(holder, (double[]){6.5}, 1, &last_error));
  assert_near(step(2), 7, 1e-9);
  assert_int_equal(health, ET_HEALTHY);
  et_encrypted_destroy(holder);
}

static void an_integrator_takes_over_with_no_bump_whatever_the_bias(void **state) {
  open_holder(SLOW "controller.Kp=1|controller.Ki=0.5|bias=5");
  assert_near(step(0), 5, 1e-9);
  OK(et_encrypted_restart(holder, (double[]){-2}, 1, &last_error));
  assert_near(step(0), -2, 1e-9);
  assert_near(step(0), -2, 1e-9);
  et_encrypted_destroy(holder);
}

static void the_safe_action_is_exempt_and_a_late_result_is_not(void **state) {
  static const double wanted[] = {1, 2, 2, 2, 3, 4, 4, 4, 4, 4, 0, 0, 0, 1, 2};
  open_holder(SLOW "controller=1|on_fault=zero|resume=true|network.outages=[2 2; 6 6]");
  for (size_t k = 0; k < ET_COUNT(wanted); k++)
    assert_near(step(9), wanted[k], 1e-9);
  et_encrypted_destroy(holder);
}

static void deployed_folders_keep_all_of_it(void **state) {
  static const char *const names[] = {"sensor", "reference", "cloud", "actuator"};
  served *s = served_create(
      design_of(NULL, SLOW "cipher=rlwe|verify=true|controller.Kp=1|controller.delay=1000|bias=5"));
  et_party *parties[4];
  et_buffer frames[3];
  served_deploy(s);
  for (size_t i = 0; i < 4; i++) {
    char folder[96];
    et_format(folder, sizeof folder, "%s/%s", s->folder, names[i]);
    OK(et_party_open(&parties[i], folder, &last_error));
    et_party_name_run(parties[i], "once");
  }
  const et_sizes n = et_party_sizes(parties[0]);
  const size_t sizes[] = {n.sensor_frame, n.reference_frame, n.control_frame};
  for (size_t i = 0; i < 3; i++)
    frames[i] = (et_buffer){test_malloc(sizes[i]), sizes[i]};
  for (int k = 0; k < 2004; k++) {
    double u = NAN;
    OK(et_party_encrypt(parties[0], frames[0], (double[]){0}, 1, &last_error));
    OK(et_party_encrypt(parties[1], frames[1], (double[]){2.5}, 1, &last_error));
    OK(et_party_control(parties[2], frames[2], et_bytes_of(frames[0]), et_bytes_of(frames[1]),
                        &last_error));
    OK(et_party_actuate(parties[3], &u, 1, &health, et_bytes_of(frames[2]), &last_error));
    assert_near(u, 5 + fmin(fmax(k - 1999, 0), 2.5), 1e-9);
    for (size_t i = 0; i < 4; i++)
      OK(et_party_update(parties[i], &last_error));
  }
  for (size_t i = 0; i < 4; i++)
    et_party_destroy(parties[i]);
  for (size_t i = 0; i < 3; i++)
    test_free(frames[i].data);
  served_destroy(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_rate_counts_from_the_bias_and_through_manual_mode),
      cmocka_unit_test(an_integrator_takes_over_with_no_bump_whatever_the_bias),
      cmocka_unit_test(the_safe_action_is_exempt_and_a_late_result_is_not),
      cmocka_unit_test(deployed_folders_keep_all_of_it),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
