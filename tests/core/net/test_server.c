/* What the server does with each kind of request, and whom it lets in. */
#include <sodium.h>

#include "net/dispatcher.h"
#include "served.h"

enum { STEPS = 12, ROOM = 4096 };

typedef struct bench {
  served *s;
  et_dispatcher dispatcher;
  et_rig rig;
  uint8_t frames[STEPS][ROOM], controls[STEPS][ROOM], buffer[ROOM], answer[ROOM];
  et_message reply;
  int replies;
} bench;

static void keep_reply(void *context, const et_peer *peer, et_bytes message) {
  bench *b = context;
  memset(b->answer, 0, ROOM);
  memcpy(b->answer, message.data, message.size);
  assert_true(et_message_decode(&b->reply, (et_bytes){b->answer, message.size}));
  b->replies++;
}

static int open_bench(void **state) {
  bench *b = *state = test_calloc(1, sizeof *b);
  b->s = served_create(design_of("deadbeat", ""));
  b->dispatcher = (et_dispatcher){.sink = keep_reply, .context = b, .most_sessions = 2};
  OK(et_dispatcher_init(&b->dispatcher, b->s->design->law, b->s->keys[ET_CONTROLLER_KEY],
                        &last_error));
  et_rig *rig = &b->rig;
  OK(et_rig_init(rig, b->s->design, b->s->keys, NULL, &last_error));
  for (size_t k = 0; k < STEPS; k++) {
    et_health health = ET_FAULT;
    rig_control(rig);
    memcpy(b->frames[k], rig->blocks->sensor_frame.data, rig->blocks->sensor_frame.size);
    memcpy(b->frames[k] + rig->blocks->sensor_frame.size, rig->blocks->reference_frame.data,
           rig->blocks->reference_frame.size);
    memcpy(b->controls[k], rig->blocks->control_frame.data, rig->blocks->control_frame.size);
    OK(et_actuator_output(rig->blocks->actuator, rig->u, &health,
                          et_bytes_of(rig->blocks->control_frame), &last_error));
    OK(et_rig_advance(rig, &last_error));
  }
  return 0;
}

static int close_bench(void **state) {
  bench *b = *state;
  et_rig_clear(&b->rig);
  et_dispatcher_clear(&b->dispatcher);
  served_destroy(b->s);
  test_free(b);
  return 0;
}

static et_message request(const bench *b, uint8_t session, uint64_t step) {
  et_message message = {.type = ET_REQUEST,
                        .wire_set = 7,
                        .step = step,
                        .session = {session},
                        .payload = {b->frames[step], b->rig.blocks->sensor_frame.size +
                                                         b->rig.blocks->reference_frame.size}};
  memcpy(message.design, b->s->design->law->id, ET_ID_BYTES);
  memcpy(message.key, b->s->keys[ET_CONTROLLER_KEY]->id, ET_ID_BYTES);
  return message;
}

static void send_at(bench *b, et_message message, double now) {
  et_dispatch(&b->dispatcher, &(et_peer){.role = ET_ENCRYPTOR_KEY},
              et_message_encode(b->buffer, &message), now);
}

static void assert_runs(bench *b, uint8_t session, uint64_t step, double now) {
  const int before = b->replies;
  send_at(b, request(b, session, step), now);
  assert_int_equal(b->replies, before + 1);
  assert_int_equal(b->reply.type, ET_RESULT);
  assert_memory_equal(b->reply.payload.data, b->controls[step], b->rig.blocks->control_frame.size);
}

static void assert_refused(const bench *b, const char *words) {
  assert_int_equal(b->reply.type, ET_REFUSAL);
  assert_non_null(strstr((const char *)b->reply.payload.data, words));
}

static void bad_requests_are_counted_and_advance_nothing(void **state) {
  bench *b = *state;
  const et_server_counts *counts = &b->dispatcher.counts;
  for (uint64_t k = 0; k < STEPS - 1; k++) {
    assert_runs(b, 1, k, 0);
    assert_runs(b, 1, k, 0);
  }
  send_at(b, request(b, 1, 0), 0);
  et_message odd = request(b, 1, STEPS - 1);
  odd.design[0] ^= 1;
  send_at(b, odd, 0);
  assert_refused(b, "another design");
  odd = request(b, 1, STEPS - 1);
  odd.party = 99;
  send_at(b, odd, 0);
  assert_refused(b, "in use by another run");
  odd = request(b, 1, STEPS - 1);
  et_dispatch(&b->dispatcher, &(et_peer){.role = ET_ACTUATOR_KEY},
              et_message_encode(b->buffer, &odd), 0);
  assert_refused(b, "Only the encryptor");
  et_dispatch(&b->dispatcher, &(et_peer){0}, (et_bytes){b->buffer, 100}, 0);
  et_dispatch(&b->dispatcher, &(et_peer){0},
              (et_bytes){b->frames[0], b->dispatcher.protocol.largest_message + 1}, 0);
  const et_server_counts wanted = {.steps = STEPS - 1,
                                   .sessions = 1,
                                   .duplicate = STEPS - 1,
                                   .stale = 1,
                                   .foreign = 1,
                                   .oversized = 1,
                                   .damaged = 1,
                                   .refused = 2};
  assert_memory_equal(counts, &wanted, sizeof wanted);
  assert_runs(b, 1, STEPS - 1, 0);
}

static void sessions_are_independent_and_limited_and_expire(void **state) {
  bench *b = *state;
  assert_runs(b, 1, 0, 10);
  assert_runs(b, 1, 1, 10);
  assert_runs(b, 2, 0, 20);
  send_at(b, request(b, 3, 0), 20);
  assert_refused(b, "limit of 2 sessions");
  et_expire_sessions(&b->dispatcher, 15);
  assert_int_equal(b->dispatcher.counts.expired, 1);
  assert_runs(b, 3, 0, 30);
  assert_runs(b, 2, 1, 30);
}

static void an_unknown_peer_gets_nothing(void **state) {
  bench *b = *state;
  const et_law *law = b->s->design->law;
  et_server *server = NULL;
  et_socket *stranger = NULL;
  et_bytes answer;
  REFUSED(et_server_create(&server, law, b->s->keys[ET_ACTUATOR_KEY],
                           &(et_server_options){.endpoint = b->s->endpoint}, &last_error),
          ET_WRONG_KEY, "never hold a secret");
  OK(et_server_create(&server, law, b->s->keys[ET_CONTROLLER_KEY],
                      &(et_server_options){.endpoint = "tcp://127.0.0.1:*"}, &last_error));
  et_key *key = b->s->keys[ET_ENCRYPTOR_KEY]; /* it still knows the server's public key */
  randombytes_buf(key->transport.secret, ET_TRANSPORT_KEY_BYTES);
  OK(et_socket_create(&stranger, et_server_endpoint(server), key, ROOM, 60, &last_error));
  const et_message first = request(b, 1, 0);
  for (int i = 0; i < 6000 && (i < 20 || et_server_get_counts(server).unknown_peers == 0); i++) {
    et_socket_send(stranger, NULL, et_message_encode(b->buffer, &first));
    et_server_run(server, 0.01);
    assert_false(et_socket_receive(stranger, NULL, &answer, 0));
  }
  assert_true(et_server_get_counts(server).unknown_peers > 0);
  assert_int_equal(et_server_get_counts(server).sessions, 0);
  et_socket_destroy(stranger);
  et_server_destroy(server);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup_teardown(bad_requests_are_counted_and_advance_nothing, open_bench,
                                      close_bench),
      cmocka_unit_test_setup_teardown(sessions_are_independent_and_limited_and_expire, open_bench,
                                      close_bench),
      cmocka_unit_test_setup_teardown(an_unknown_peer_gets_nothing, open_bench, close_bench),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
