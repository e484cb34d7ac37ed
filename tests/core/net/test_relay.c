/* A real server behind a bad network. The simulator checks each u against plain integers. */
#include <pthread.h>

#include "net/message.h"
#include "net/socket.h"
#include "served.h"

enum { DROP, DUPLICATE, DELAY, CORRUPT, MISHAPS, ONE_IN = 40 };
static const double patient = 60;

typedef struct direction {
  et_socket *to;
  const et_peer *peer;
  uint8_t *held;
  size_t held_size;
} direction;

/* It holds the keys of both ends, so that it damages messages and not just their transport. */
typedef struct relay {
  pthread_t thread;
  char endpoint[64];
  et_socket *near, *far;
  et_peer client;
  direction requests, replies;
  uint64_t seed;
  int mishaps[MISHAPS];
  atomic_bool finished;
} relay;

static void forward(relay *self, direction *way, et_bytes message) {
  const slong fate = random_between(&self->seed, 0, ONE_IN - 1);
  if (fate < MISHAPS)
    self->mishaps[fate]++;
  if (fate == CORRUPT)
    ((uint8_t *)message.data)[random_between(&self->seed, 0, (slong)message.size - 1)] ^= 0x10;
  if (fate == DELAY) {
    memcpy(way->held, message.data, message.size);
    way->held_size = message.size;
  }
  if (fate != DROP && fate != DELAY)
    et_socket_send(way->to, way->peer, message);
  if (fate == DUPLICATE)
    et_socket_send(way->to, way->peer, message);
  if (fate >= ONE_IN - 8 && way->held_size > 0) { /* some messages later */
    et_socket_send(way->to, way->peer, (et_bytes){way->held, way->held_size});
    way->held_size = 0;
  }
}

static void *run_relay(void *context) {
  relay *self = context;
  et_bytes message;
  while (!self->finished) {
    if (et_socket_receive(self->near, &self->client, &message, 0.001))
      forward(self, &self->requests, message);
    for (double wait = 0.001; et_socket_receive(self->far, NULL, &message, wait);) {
      forward(self, &self->replies, message);
      wait = 0;
    }
  }
  return NULL;
}

static void start_relay(relay *self, const served *s) {
  enum { ROOM = 1 << 20 };
  *self = (relay){.seed = 8};
  et_format(self->endpoint, sizeof self->endpoint, "ipc://%s/relay", s->folder);
  OK(et_socket_create(&self->near, self->endpoint, s->keys[ET_CONTROLLER_KEY], ROOM, 60,
                      &last_error));
  OK(et_socket_create(&self->far, s->endpoint, s->keys[ET_ENCRYPTOR_KEY], ROOM, 60, &last_error));
  self->requests = (direction){self->far, NULL, malloc(ROOM), 0};
  self->replies = (direction){self->near, &self->client, malloc(ROOM), 0};
  assert_int_equal(pthread_create(&self->thread, NULL, run_relay, self), 0);
}

static void stop_relay(relay *self, int least_of_each_mishap) {
  self->finished = true;
  pthread_join(self->thread, NULL);
  et_socket_destroy(self->near);
  et_socket_destroy(self->far);
  free(self->requests.held);
  free(self->replies.held);
  for (size_t i = 0; i < MISHAPS; i++)
    assert_true(self->mishaps[i] >= least_of_each_mishap);
}

static void ten_thousand_steps_survive_the_relay_and_restarts(void **state) {
  static relay bad;
  served *s = served_create(design_of("quadruple_tank", "cipher=lwe"));
  served_start(s);
  start_relay(&bad, s);
  et_loop *loop = served_loop(s, bad.endpoint, patient);
  for (int k = 0; k < 10000; k++) {
    if (k == 2 || k == 30 || k % 1500 == 999) { /* the first two while the zoom still moves */
      served_kill(s);
      served_start(s);
    }
    OK(et_loop_step(loop, &last_error));
    assert_string_equal(et_loop_outcome(loop)->failure.message, "");
  }
  assert_true(signal_of(loop, ET_SIGNAL_ERROR_NORM, 0) < 5e-5);
  stop_relay(&bad, 300);
  et_loop_destroy(loop);
  served_destroy(s);
}

static void a_recursive_loop_survives_the_relay_and_stops_at_a_restart(void **state) {
  static relay bad;
  served *s = served_create(design_of("deadbeat", ""));
  served_start(s);
  start_relay(&bad, s);
  et_loop *loop = served_loop(s, bad.endpoint, patient);
  const et_outcome *outcome = et_loop_outcome(loop);
  peak_error(loop, 300);
  assert_int_equal(outcome->failed_steps, 0);
  served_kill(s);
  served_start(s);
  OK(et_loop_step(loop, &last_error));
  assert_int_equal(outcome->failure.status, ET_SESSION_LOST);
  assert_int_equal(outcome->health, ET_STOPPED);
  stop_relay(&bad, 3);
  et_loop_destroy(loop);
  served_destroy(s);
}

static void an_outage_holds_u_and_then_control_resumes(void **state) {
  served *s = served_create(design_of("quadruple_tank", "cipher=lwe"));
  et_loop *loop = served_loop(s, NULL, 0.05);
  const et_outcome *outcome = et_loop_outcome(loop);
  uint64_t faults = 0;
  for (int round = 0; round < 2; round++) {
    served_start(s);
    for (int healthy = 0; healthy < 600; healthy++) {
      OK(et_loop_step(loop, &last_error));
      faults += outcome->health >= ET_FAULT;
      healthy = outcome->health >= ET_FAULT ? 0 : healthy;
      assert_true(faults < 1000);
    }
    assert_true(signal_of(loop, ET_SIGNAL_ERROR_NORM, 0) < 0.02);
    const double last = signal_of(loop, ET_SIGNAL_INPUT, 0);
    served_kill(s);
    for (int k = 0; k < 8; k++, faults++) {
      OK(et_loop_step(loop, &last_error));
      assert_int_equal(outcome->health, ET_FAULT);
      assert_near(signal_of(loop, ET_SIGNAL_INPUT, 0), last, 0);
    }
  }
  assert_int_equal(outcome->failure.status, ET_DEADLINE);
  assert_int_equal(outcome->failed_steps, faults); /* so no other step had a wrong u */
  et_loop_destroy(loop);
  served_destroy(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(ten_thousand_steps_survive_the_relay_and_restarts),
      cmocka_unit_test(a_recursive_loop_survives_the_relay_and_stops_at_a_restart),
      cmocka_unit_test(an_outage_holds_u_and_then_control_resumes),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
