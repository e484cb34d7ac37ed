/* A party's end: sends its frames until the step's result comes back. */
#include <inttypes.h>
#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "block/clock.h"
#include "frame/pairing.h"
#include "net/message.h"
#include "net/socket.h"

static const double default_deadline = 2;
static const double shortest_retry = 0.005;
static const double longest_retry = 0.5;

struct et_remote {
  et_protocol protocol;
  et_socket *socket;
  et_role role;
  et_message request; /* its step is that of the newest frames */
  uint64_t step;      /* the party's own */
  uint64_t recorded;  /* how many steps' frames have gone into the history */
  bool named;
  bool staged, sent; /* this sample has had an output; and with new frames */
  bool answered;     /* the newest frames have their answer */
  double deadline;
  double round_trip; /* smoothed */
  uint8_t *history, *buffer;
  et_run_follower follower;
  et_frame_store waiting[2]; /* with max_outage, as is the next */
  uint8_t *latest;           /* the newest control frame, or zeros */
};

static et_status set_up(et_remote *self, const et_law *law, const et_key *key,
                        const et_remote_options *options, et_error *error) {
  const et_protocol *protocol = &self->protocol;
  ET_TRY(et_make_protocol(&self->protocol, law, key, error));
  self->history = malloc(protocol->largest_message);
  self->buffer = malloc(protocol->largest_message);
  self->latest = calloc(protocol->wires[ET_CONTROL_WIRE].frame_bytes, 1);
  bool ready = self->history && self->buffer && self->latest;
  for (size_t wire = 0; wire < 2; wire++)
    ready &=
        et_store_init(&self->waiting[wire], law->outage + 1, protocol->wires[wire].frame_bytes);
  if (!ready)
    return ET_OUT_OF_MEMORY(error);
  memcpy(self->request.design, law->id, ET_ID_BYTES);
  memcpy(self->request.key, key->id, ET_ID_BYTES);
  if (self->named)
    crypto_generichash(self->request.session, ET_SESSION_BYTES, (const uint8_t *)options->session,
                       strlen(options->session), NULL, 0);
  et_remote_reset(self);
  return et_socket_create(&self->socket, options->endpoint, key,
                          protocol->largest_message + ET_MESSAGE_SIZE, self->deadline / 4, error);
}

et_status et_remote_create(et_remote **remote, const et_law *law, const et_key *key,
                           const et_remote_options *options, et_error *error) {
  *remote = NULL;
  if (key->role == ET_CONTROLLER_KEY)
    return ET_FAIL(error, ET_WRONG_KEY,
                   "The controller key belongs to the server. Connect with the encryptor key or "
                   "the actuator key.");
  if (!options->endpoint || !(options->deadline >= 0))
    return ET_FAIL(error, ET_BAD_VALUE,
                   "A remote controller needs an endpoint, and a deadline that is not negative.");
  ET_TRY(et_key_check(key, law, error));
  et_remote *self = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  *self = (et_remote){.role = key->role,
                      .request.type = ET_REQUEST,
                      .named = options->session,
                      .deadline = options->deadline > 0 ? options->deadline : default_deadline};
  const et_status status = set_up(self, law, key, options, error);
  if (status != ET_OK) {
    et_remote_destroy(self);
    return status;
  }
  *remote = self;
  return ET_OK;
}

et_status et_party_connect(et_party *party, et_remote **remote, const et_remote_options *options,
                           et_error *error) {
  ET_TRY(et_remote_create(remote, et_party_law(party), et_party_key(party), options, error));
  if (options->session)
    et_party_name_run(party, options->session);
  return ET_OK;
}

/* Frees the session's place on the server. If the message is lost, the session expires. */
static void say_farewell(et_remote *self) {
  et_message farewell = self->request;
  farewell.type = ET_FAREWELL;
  if (self->socket && farewell.wire_set)
    et_socket_send(self->socket, NULL, et_message_encode(self->buffer, &farewell));
}

void et_remote_reset(et_remote *remote) {
  say_farewell(remote);
  if (remote->named)
    sodium_increment(remote->request.session, ET_SESSION_BYTES);
  else
    randombytes_buf(remote->request.session, ET_SESSION_BYTES);
  randombytes_buf(&remote->request.party, sizeof remote->request.party);
  remote->request.step = remote->step = remote->recorded = 0;
  remote->request.wire_set = 0;
  remote->follower = (et_run_follower){0};
  remote->staged = remote->sent = remote->answered = false;
  memset(remote->latest, 0, remote->protocol.wires[ET_CONTROL_WIRE].frame_bytes);
  for (size_t wire = 0; wire < 2; wire++)
    et_store_empty(&remote->waiting[wire]);
}

void et_remote_destroy(et_remote *remote) {
  if (!remote)
    return;
  say_farewell(remote);
  et_socket_destroy(remote->socket);
  for (size_t wire = 0; wire < 2; wire++)
    et_store_clear(&remote->waiting[wire]);
  free(remote->history);
  free(remote->buffer);
  free(remote->latest);
  free(remote);
}

static uint8_t *recorded_frames(const et_remote *self, uint64_t index) {
  return self->history +
         index % self->protocol.window * et_request_stride(&self->protocol, self->request.wire_set);
}

/* Each run has a session of its own. */
static et_status follow_run(et_remote *self, et_bytes frames[2], et_error *error) {
  bool moved = false;
  et_run_follower follower = self->follower;
  ET_TRY(et_follow_run(&follower, &moved, frames, self->protocol.wires, error));
  if (moved)
    et_remote_reset(self);
  self->follower = follower;
  return ET_OK;
}

static et_status settle_wires(et_remote *self, const et_bytes frames[ET_WIRES], et_error *error) {
  unsigned wire_set = 0;
  for (int wire = 0; wire < ET_WIRES; wire++)
    wire_set |= (unsigned)(frames[wire].data && self->protocol.wires[wire].count > 0) << wire;
  if (et_request_stride(&self->protocol, wire_set) > 0 && self->role != ET_ENCRYPTOR_KEY)
    return ET_FAIL(error, ET_WRONG_KEY,
                   "Only the encryptor key may send frames to the controller.");
  if (wire_set == 0 || (self->request.wire_set && wire_set != self->request.wire_set))
    return ET_FAIL(error, ET_BAD_VALUE,
                   "A party must pass the same kinds of frame at every step, and at least one.");
  self->request.wire_set = wire_set;
  return ET_OK;
}

/* Leaves in `frames` those of one step that are to be sent, if there are any. */
static et_status select_frames(et_remote *self, et_bytes frames[2], et_error *error) {
  const et_wire *wires = self->protocol.wires;
  const unsigned both = 1U << ET_SENSOR_WIRE | (unsigned)(wires[ET_REFERENCE_WIRE].count > 0)
                                                   << ET_REFERENCE_WIRE;
  const uint64_t first = self->recorded == 0 ? 0 : self->request.step + !self->sent;
  if (self->protocol.outage > 0 && (self->request.wire_set & both) == both)
    ET_TRY(et_pair_frames(frames, self->waiting, wires, first, error));
  for (int wire = 0; wire < ET_CONTROL_WIRE; wire++) {
    if (!(self->request.wire_set & (1U << wire)) ||
        (self->protocol.outage > 0 && et_frame_is_blank(frames[wire])))
      frames[wire] = (et_bytes){0};
    else if (self->protocol.outage == 0 || (self->request.wire_set & both) != both)
      ET_TRY(et_frame_expect(&wires[wire], frames[wire], self->step, error));
  }
  return ET_OK;
}

static et_status record(et_remote *self, const et_bytes frames[2], et_error *error) {
  const uint8_t *any = frames[0].data ? frames[0].data : frames[1].data;
  if (!any && et_request_stride(&self->protocol, self->request.wire_set) > 0)
    return ET_OK;
  const uint64_t step = any ? et_frame_step(any) : self->step;
  const bool again = self->sent && step == self->request.step;
  uint8_t *at = recorded_frames(self, self->recorded - again);
  for (int wire = 0; wire < ET_CONTROL_WIRE; wire++) {
    if (!frames[wire].data)
      continue;
    if (again && memcmp(at, frames[wire].data, frames[wire].size) != 0)
      return ET_FAIL(error, ET_WRONG_STEP,
                     "Other frames were already sent for step %" PRIu64
                     ", and a remote controller cannot take them back.",
                     step);
    memcpy(at, frames[wire].data, frames[wire].size);
    at += frames[wire].size;
  }
  self->answered &= again;
  self->recorded += !again;
  self->request.step = step;
  self->sent = true;
  return ET_OK;
}

static void send_request(et_remote *self, bool with_history) {
  et_message request = self->request;
  const size_t stride = et_request_stride(&self->protocol, request.wire_set);
  const uint64_t count = with_history ? ET_MIN(self->protocol.window, self->recorded) : 1;
  uint8_t *payload = self->buffer + ET_MESSAGE_HEADER;
  for (uint64_t i = 0; i < count; i++)
    memcpy(payload + i * stride, recorded_frames(self, self->recorded - count + i), stride);
  request.payload = (et_bytes){payload, count * stride};
  request.wire_set |= with_history ? ET_WITH_HISTORY : 0;
  et_socket_send(self->socket, NULL, et_message_encode(self->buffer, &request));
}

static bool receive_reply(et_remote *self, et_message *reply, double seconds) {
  et_bytes bytes;
  return et_socket_receive(self->socket, NULL, &bytes, seconds) &&
         et_message_decode(reply, bytes) && reply->party == self->request.party &&
         memcmp(reply->session, self->request.session, ET_SESSION_BYTES) == 0 &&
         (reply->step == self->request.step ||
          (self->protocol.outage > 0 && reply->step < self->request.step));
}

static et_status check_reply(const et_remote *self, const et_message *reply, et_error *error) {
  const char *endpoint = et_socket_endpoint(self->socket);
  if (reply->type == ET_CANNOT_RESUME)
    return ET_FAIL(error, ET_SESSION_LOST,
                   "The controller at %s has lost its state before step %" PRIu64
                   ": it restarted, or the session expired. A recursive form cannot resume; the "
                   "finite-memory form can.",
                   endpoint, reply->step);
  if (reply->type != ET_RESULT) {
    char reason[ET_MESSAGE_SIZE / 2];
    et_message_reason(reason, sizeof reason, reply);
    return ET_FAIL(error, ET_REFUSED, "The controller at %s refused step %" PRIu64 ": %s", endpoint,
                   reply->step, reason);
  }
  return ET_OK;
}

static et_status keep_result(et_remote *self, const et_message *reply, et_error *error) {
  ET_TRY(check_reply(self, reply, error));
  if (!(self->request.wire_set & (1U << ET_CONTROL_WIRE)) ||
      (self->protocol.outage > 0 && reply->payload.size == 0))
    return ET_OK;
  ET_TRY(
      et_frame_expect(&self->protocol.wires[ET_CONTROL_WIRE], reply->payload, reply->step, error));
  if (reply->step >= et_frame_step(self->latest))
    memcpy(self->latest, reply->payload.data, reply->payload.size);
  return ET_OK;
}

/* Repeats the request until it is answered or the deadline has passed. */
static et_status exchange(et_remote *self, et_error *error) {
  const double start = et_seconds();
  const double end = start + self->deadline;
  /* A connection loses nothing, and a new one gets the request at once. So a repeat can wait, above
   * all at the start, when many loops may be starting together. */
  const double longest = fmin(longest_retry, self->deadline / 8);
  double pause =
      self->round_trip > 0 ? fmin(fmax(4 * self->round_trip, shortest_retry), longest) : longest;
  double next_try = start;
  uint64_t connections = et_socket_connections(self->socket);
  bool with_history = false;
  int tries = 0;
  while (!self->answered && et_seconds() < end) {
    const double now = et_seconds();
    if (now >= next_try || connections != et_socket_connections(self->socket)) {
      send_request(self, with_history);
      tries = connections == et_socket_connections(self->socket) ? tries : 0;
      connections = et_socket_connections(self->socket);
      next_try = now + pause;
      pause = fmin(2 * pause, longest);
      tries++;
    }
    et_message reply;
    if (!receive_reply(self, &reply, fmin(next_try, end) - now))
      continue;
    if (reply.type == ET_SEND_HISTORY) {
      next_try = with_history ? next_try : now;
      with_history = true;
      continue;
    }
    ET_TRY(keep_result(self, &reply, error));
    self->answered = reply.step == self->request.step;
  }
  /* After a retry the true round trip is unknown, so the estimate only grows by a quarter. Any
   * slower, and a busy server would be flooded with repeats. */
  if (self->answered && tries > 0)
    self->round_trip += tries == 1 ? (et_seconds() - start - self->round_trip) / 8
                                   : fmin(self->round_trip, longest_retry) / 4 + shortest_retry / 8;
  return ET_OK;
}

et_status et_remote_output(et_remote *remote, et_buffer control, et_bytes sensor,
                           et_bytes reference, et_error *error) {
  et_bytes frames[ET_WIRES] = {sensor, reference, {control.data, control.size}};
  if (et_socket_is_inherited(remote->socket))
    return ET_FAIL(error, ET_SYSTEM,
                   "This connection was made before fork(), and belongs to the parent. Make a new "
                   "one in the child.");
  if (control.data)
    ET_TRY(et_frame_check_room(&remote->protocol.wires[ET_CONTROL_WIRE], control, error));
  ET_TRY(follow_run(remote, frames, error));
  ET_TRY(settle_wires(remote, frames, error));
  ET_TRY(select_frames(remote, frames, error));
  ET_TRY(record(remote, frames, error));
  remote->staged = true;
  if (remote->recorded > 0)
    ET_TRY(exchange(remote, error));
  if (!remote->answered && remote->protocol.outage == 0)
    return ET_FAIL(error, ET_DEADLINE,
                   "The controller at %s did not answer step %" PRIu64
                   " within the deadline of %g s. Check that it runs, that its key is from the "
                   "same keygen, and that the other parties are sending.",
                   et_socket_endpoint(remote->socket), remote->request.step, remote->deadline);
  if (control.data)
    memcpy(control.data, remote->latest, control.size);
  return ET_OK;
}

et_status et_remote_update(et_remote *remote, et_error *error) {
  ET_TRY(et_require_output(remote->staged, error));
  remote->staged = remote->sent = false;
  remote->step++;
  return ET_OK;
}
