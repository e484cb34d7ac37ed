/* Lost and late frames: the actuator applies u*(j), for the newest step j whose result has come. */
#include "linear.h"
#include "support.h"

enum { MOST_DELAY = 3 };

/* The tank's own file asks for a coarse start. */
#define FINE "range=20|gamma=|s=|l0=|l_min="

typedef struct trial {
  et_rig rig;
  plain_loop plain;
  double (*wanted)[2]; /* u* at each step */
  long newest;         /* the cloud's result */
  struct {
    et_buffer frame;
    long result;
  } sent[MOST_DELAY + 1];
  uint64_t seed;
} trial;

/* The tank's observer and state feedback, as a controller on [y; v]. */
static void load_tank(plain_loop *plain, const et_design *design) {
  et_pool pool = {0};
  const et_problem *p = &design->problem;
  const et_qmat *K = design->gains.feedback;
  const et_qmat *L = design->gains.observer;
  const et_qmat *forward =
      et_sub(&pool, design->gains.input_map, et_mul(&pool, K, design->gains.state_map));
  const et_qmat *parts[] = {
      et_sub(&pool, et_add(&pool, p->A, et_mul(&pool, p->B, K)), et_mul(&pool, L, p->C)),
      et_beside(&pool, L, et_mul(&pool, p->B, forward)), K,
      et_beside(&pool, et_zeros(&pool, 2, 2), forward)};
  *plain = (plain_loop){
      .plant.outputs = 2, .controller = {.states = 4, .inputs = 4, .outputs = 2}, .input = ON_BOTH};
  long double(*const to[])[MOST_ORDER] = {plain->controller.A, plain->controller.B,
                                          plain->controller.C, plain->controller.D};
  for (size_t m = 0; m < ET_COUNT(parts); m++) {
    for (slong i = 0; i < parts[m]->r * parts[m]->c; i++)
      to[m][i / parts[m]->c][i % parts[m]->c] =
          et_to_double(ET_AT(parts[m], i / parts[m]->c, i % parts[m]->c));
  }
  et_pool_clear(&pool);
}

static et_bytes unless_lost(trial *t, et_buffer frame) {
  return random_between(&t->seed, 0, 9) == 0 ? (et_bytes){0} : et_bytes_of(frame);
}

static void sense_and_control(trial *t, long k) {
  et_rig *rig = &t->rig;
  OK(et_rig_sense(rig, &last_error));
  for (size_t i = 0; i < t->plain.plant.outputs; i++) {
    t->plain.y[i] = et_matrix_double(rig->y, (slong)i);
    t->plain.r[i] = et_matrix_double(rig->v, (slong)i);
  }
  plain_control(&t->plain);
  t->wanted[k][0] = (double)t->plain.u[0];
  t->wanted[k][1] = (double)t->plain.u[1];
  const et_bytes y = unless_lost(t, rig->blocks->sensor_frame);
  const et_bytes v = unless_lost(t, rig->blocks->reference_frame);
  OK(et_controller_output(rig->blocks->controller, t->sent[k % (MOST_DELAY + 1)].frame, y, v,
                          &last_error));
  t->newest = y.size && v.size ? k : t->newest;
  t->sent[k % (MOST_DELAY + 1)].result = t->newest;
}

static void ride_out(const char *name, const char *settings, long delay, long steps) {
  et_design *design = design_with(name, "max_outage=16|%s", settings);
  trial t = {.wanted = test_calloc((size_t)steps, sizeof *t.wanted), .newest = -1, .seed = 16};
  OK(et_rig_init(&t.rig, design, NULL, NULL, &last_error));
  if (strchr(name, '/'))
    plain_load(&t.plain, name);
  else
    load_tank(&t.plain, design);
  for (size_t i = 0; i <= MOST_DELAY; i++)
    t.sent[i].frame = (et_buffer){test_malloc(t.rig.blocks->control_frame.size),
                                  t.rig.blocks->control_frame.size};
  double gap = 0;
  double peak = 0;
  for (long k = 0, j = -1; k < steps; k++) {
    et_health health = ET_FAULT;
    sense_and_control(&t, k);
    const long slot = (k + MOST_DELAY + 1 - delay) % (MOST_DELAY + 1);
    const et_bytes arrived = k < delay ? (et_bytes){0} : unless_lost(&t, t.sent[slot].frame);
    j = arrived.size ? t.sent[slot].result : j;
    OK(et_actuator_output(t.rig.blocks->actuator, t.rig.u, &health, arrived, &last_error));
    assert_int_equal(health, j == k ? ET_HEALTHY : ET_LATE);
    for (size_t i = 0; i < t.plain.controller.outputs; i++) {
      gap = fmax(gap, fabs(et_matrix_double(t.rig.u, (slong)i) - (j < 0 ? 0 : t.wanted[j][i])));
      peak = fmax(peak, fabs(t.wanted[k][i]));
    }
    OK(et_rig_advance(&t.rig, &last_error));
  }
  print_message("%s, %s, delay %ld: gap %.2g\n", name, settings, delay, gap / peak);
  assert_true(gap < 1e-6 * peak);
  for (size_t i = 0; i <= MOST_DELAY; i++)
    test_free(t.sent[i].frame.data);
  test_free(t.wanted);
  et_rig_clear(&t.rig);
  et_design_destroy(design);
}

static void every_u_is_the_plain_controllers_for_the_newest_result(void **state) {
  ride_out("loops/stage_notches", "", 0, 100000);
  ride_out("loops/stage_notches", "cipher=none", 1, 100000);
  ride_out("quadruple_tank", FINE, MOST_DELAY, 100000);
  ride_out("quadruple_tank", FINE "|verify=true", 1, 3000);
  ride_out("quadruple_tank", FINE "|cipher=lwe|verify=true", 2, 1000);
  ride_out("quadruple_tank", FINE "|cipher=paillier|key_bits=1024|insecure=true", 1, 150);
  ride_out("quadruple_tank", FINE "|cipher=joye-libert|key_bits=1024|insecure=true", 1, 150);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_u_is_the_plain_controllers_for_the_newest_result),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
