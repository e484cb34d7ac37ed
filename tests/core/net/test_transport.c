/* The transport: its endpoints, its sessions, and damage below CURVE. */
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "served.h"

static void endpoints_are_read_whole(void **state) {
  static const char *const wrong[] = {"tcp://127.0.0.1:101915", "tcp://127.0.0.1:36379x",
                                      "tcp://127.0.0.1:-1"};
  served *s = served_create(design_of("loops/cruise_pi", ""));
  const et_key *key = s->keys[ET_CONTROLLER_KEY];
  et_server *server = NULL;
  for (size_t i = 0; i < ET_COUNT(wrong); i++)
    REFUSED(et_server_create(&server, s->design->law, key,
                             &(et_server_options){.endpoint = wrong[i]}, &last_error),
            ET_BAD_VALUE, "port");
  OK(et_server_create(&server, s->design->law, key,
                      &(et_server_options){.endpoint = "tcp://localhost:*"}, &last_error));
  et_server_destroy(server);
  served_destroy(s);
}

typedef struct wiretap {
  int listener;
  struct sockaddr_un server;
  atomic_bool damages, finished;
  int connections;
} wiretap;

static void carry_bytes(wiretap *self, int client, int server) {
  struct pollfd ends[] = {{client, POLLIN, 0}, {server, POLLIN, 0}};
  uint8_t bytes[4096];
  while (!self->finished) {
    if (poll(ends, 2, 20) <= 0)
      continue;
    const size_t from = !ends[0].revents;
    const ssize_t count = read(ends[from].fd, bytes, sizeof bytes);
    if (from == 1 && count > 1000 && atomic_exchange(&self->damages, false))
      bytes[500] ^= 1;
    if (count <= 0 || send(ends[1 - from].fd, bytes, (size_t)count, MSG_NOSIGNAL) != count)
      return;
  }
}

static void *run_wiretap(void *context) {
  wiretap *self = context;
  while (!self->finished) {
    if (poll(&(struct pollfd){self->listener, POLLIN, 0}, 1, 20) <= 0)
      continue;
    const int client = accept(self->listener, NULL, NULL);
    const int server = socket(AF_UNIX, SOCK_STREAM, 0);
    if (connect(server, (const struct sockaddr *)&self->server, sizeof self->server) == 0) {
      self->connections++;
      carry_bytes(self, client, server);
    }
    close(client);
    close(server);
  }
  return NULL;
}

static void a_flipped_bit_in_a_reply_costs_one_reconnection(void **state) {
  served *s = served_create(design_of("loops/cruise_pi", "max_outage=0"));
  struct sockaddr_un near = {.sun_family = AF_UNIX};
  wiretap tap = {.server.sun_family = AF_UNIX};
  char endpoint[128];
  pthread_t thread;
  served_start(s);
  tap.listener = socket(AF_UNIX, SOCK_STREAM, 0);
  et_format(near.sun_path, sizeof near.sun_path, "%s/tap", s->folder);
  et_format(tap.server.sun_path, sizeof near.sun_path, "%s", s->endpoint + strlen("ipc://"));
  et_format(endpoint, sizeof endpoint, "ipc://%s", near.sun_path);
  assert_int_equal(bind(tap.listener, (const struct sockaddr *)&near, sizeof near), 0);
  assert_int_equal(listen(tap.listener, 4), 0);
  assert_int_equal(pthread_create(&thread, NULL, run_wiretap, &tap), 0);
  et_loop *loop = served_loop(s, endpoint, 60);
  peak_error(loop, 5);
  tap.damages = true;
  peak_error(loop, 5);
  assert_string_equal(et_loop_outcome(loop)->failure.message, "");
  et_loop_destroy(loop);
  tap.finished = true;
  pthread_join(thread, NULL);
  assert_false(tap.damages);
  assert_true(tap.connections >= 2);
  close(tap.listener);
  served_destroy(s);
}

/* Sends one step, and serves until that count is above zero. The client does not wait. */
static et_server_counts serve_until(const served *s, et_key *const keys[ET_ROLE_COUNT],
                                    double idle_timeout, size_t count_offset) {
  et_server *server = NULL;
  et_rig rig = {0};
  et_server_counts counts = {0};
  uint64_t watched = 0;
  OK(et_server_create(&server, s->design->law, s->keys[ET_CONTROLLER_KEY],
                      &(et_server_options){s->endpoint, 2, idle_timeout}, &last_error));
  OK(et_rig_init(&rig, s->design, keys, &(et_remote_options){s->endpoint, NULL, 0.01},
                 &last_error));
  OK(et_rig_sense(&rig, &last_error));
  for (int turn = 0; turn < 3000 && watched == 0; turn++) {
    if (counts.steps == 0)
      OK(et_rig_control(&rig, &last_error));
    et_server_run(server, 0.01);
    counts = et_server_get_counts(server);
    memcpy(&watched, (const char *)&counts + count_offset, sizeof watched);
  }
  et_rig_clear(&rig);
  et_server_destroy(server);
  return counts;
}

static void an_idle_session_expires_and_a_stranger_is_counted(void **state) {
  served *s = served_create(design_of("loops/cruise_pi", ""));
  et_key *others[ET_ROLE_COUNT];
  OK(et_keys_generate(others, s->design, &last_error));
  assert_true(serve_until(s, s->keys, 0.05, offsetof(et_server_counts, expired)).expired > 0);
  const et_server_counts counts =
      serve_until(s, others, 0, offsetof(et_server_counts, unknown_peers));
  assert_true(counts.unknown_peers > 0);
  assert_int_equal(counts.steps, 0);
  et_keys_destroy(others);
  served_destroy(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(endpoints_are_read_whole),
      cmocka_unit_test(a_flipped_bit_in_a_reply_costs_one_reconnection),
      cmocka_unit_test(an_idle_session_expires_and_a_stranger_is_counted),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
