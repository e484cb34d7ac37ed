/* A party's end: sends its frames until the step's result comes back. */
#include <inttypes.h>
#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "block/clock.h"
#include "enctrack/remote.h"
#include "net/message.h"
#include "net/socket.h"
#include "support/seconds.h"

static const double default_deadline = 2;
static const double shortest_retry = 0.002;
static const double longest_retry = 0.25;

struct et_remote {
  et_protocol protocol;
  et_socket *socket;
  et_role role;
  et_message request; /* its step is the party's */
  bool named;
  bool sent; /* this step's frames are in the history */
  double deadline;
  double round_trip; /* smoothed */
  uint8_t *history, *buffer;
};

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
  ET_TRY(et_key_suits(key, &law->plan.needs, error));
  et_protocol protocol;
  ET_TRY(et_make_protocol(&protocol, law, key, error));
  et_remote *self = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  *self = (et_remote){.protocol = protocol,
                      .role = key->role,
                      .request.type = ET_REQUEST,
                      .named = options->session,
                      .deadline = options->deadline > 0 ? options->deadline : default_deadline,
                      .history = malloc(protocol.largest_message),
                      .buffer = malloc(protocol.largest_message)};
  const et_status status = self->history && self->buffer
                               ? et_socket_create(&self->socket, options->endpoint, key,
                                                  protocol.largest_message + ET_MESSAGE_SIZE, error)
                               : ET_OUT_OF_MEMORY(error);
  if (status != ET_OK) {
    et_remote_destroy(self);
    return status;
  }
  memcpy(self->request.design, law->id, ET_ID_BYTES);
  memcpy(self->request.key, key->id, ET_ID_BYTES);
  if (self->named)
    crypto_generichash(self->request.session, ET_SESSION_BYTES, (const uint8_t *)options->session,
                       strlen(options->session), NULL, 0);
  et_remote_reset(self);
  *remote = self;
  return ET_OK;
}

void et_remote_reset(et_remote *remote) {
  if (remote->named)
    sodium_increment(remote->request.session, ET_SESSION_BYTES);
  else
    randombytes_buf(remote->request.session, ET_SESSION_BYTES);
  randombytes_buf(&remote->request.party, sizeof remote->request.party);
  remote->request.step = 0;
  remote->request.parts = 0;
  remote->sent = false;
}

void et_remote_destroy(et_remote *remote) {
  if (!remote)
    return;
  et_socket_destroy(remote->socket);
  free(remote->history);
  free(remote->buffer);
  free(remote);
}

static uint8_t *frames_of(const et_remote *self, uint64_t step) {
  return self->history +
         step % self->protocol.window * et_request_stride(&self->protocol, self->request.parts);
}

static et_status remember(et_remote *self, const et_bytes frames[ET_PARTS], et_error *error) {
  unsigned parts = 0;
  for (int part = 0; part < ET_PARTS; part++) {
    parts |= (unsigned)(frames[part].data != NULL) << part;
    if (part == ET_CONTROL_PART || !frames[part].data)
      continue;
    if (self->role != ET_ENCRYPTOR_KEY)
      return ET_FAIL(error, ET_WRONG_KEY,
                     "Only the encryptor key may send frames to the controller.");
    ET_TRY(et_frame_expect(&self->protocol.wires[part], frames[part], self->request.step, error));
  }
  if (parts == 0 || (self->request.parts && parts != self->request.parts))
    return ET_FAIL(error, ET_BAD_VALUE,
                   "A party must pass the same kinds of frame at every step, and at least one.");
  self->request.parts = parts;
  uint8_t *at = frames_of(self, self->request.step);
  for (int part = 0; part < ET_CONTROL_PART; part++) {
    if (!frames[part].data)
      continue;
    if (self->sent && memcmp(at, frames[part].data, frames[part].size) != 0)
      return ET_FAIL(error, ET_WRONG_STEP,
                     "Other frames were already sent for step %" PRIu64
                     ", and a remote controller cannot take them back.",
                     self->request.step);
    memcpy(at, frames[part].data, frames[part].size);
    at += frames[part].size;
  }
  self->sent = true;
  return ET_OK;
}

static void send_request(et_remote *self, bool with_history) {
  et_message request = self->request;
  const size_t stride = et_request_stride(&self->protocol, request.parts);
  const uint64_t count = with_history ? FLINT_MIN(self->protocol.window, request.step + 1) : 1;
  uint8_t *payload = self->buffer + ET_MESSAGE_HEADER;
  for (uint64_t i = 0; i < count; i++)
    memcpy(payload + i * stride, frames_of(self, request.step + 1 - count + i), stride);
  request.payload = (et_bytes){payload, count * stride};
  request.parts |= with_history ? ET_WITH_HISTORY : 0;
  et_socket_send(self->socket, NULL, et_message_encode(self->buffer, &request));
}

static bool receive_reply(et_remote *self, et_message *reply, double seconds) {
  et_bytes bytes;
  return et_socket_receive(self->socket, NULL, &bytes, seconds) &&
         et_message_decode(reply, bytes) && reply->step == self->request.step &&
         reply->party == self->request.party &&
         memcmp(reply->session, self->request.session, ET_SESSION_BYTES) == 0;
}

static et_status conclude(const et_remote *self, const et_message *reply, et_buffer control,
                          et_error *error) {
  const char *endpoint = et_socket_endpoint(self->socket);
  if (reply->type == ET_CANNOT_RESUME)
    return ET_FAIL(error, ET_SESSION_LOST,
                   "The controller at %s has lost its state before step %" PRIu64
                   ": it restarted, or the session expired. A recursive form cannot resume; the "
                   "finite-memory form can.",
                   endpoint, reply->step);
  if (reply->type != ET_RESULT) {
    char reason[ET_MESSAGE_SIZE / 2] = {0};
    for (size_t i = 0; i < reply->payload.size && i + 1 < sizeof reason; i++)
      reason[i] = (char)(reply->payload.data[i] >= ' ' && reply->payload.data[i] <= '~'
                             ? reply->payload.data[i]
                             : '?');
    return ET_FAIL(error, ET_REFUSED, "The controller at %s refused step %" PRIu64 ": %s", endpoint,
                   reply->step, reason);
  }
  if (!control.data)
    return ET_OK;
  ET_TRY(
      et_frame_expect(&self->protocol.wires[ET_CONTROL_PART], reply->payload, reply->step, error));
  memcpy(control.data, reply->payload.data, control.size);
  return ET_OK;
}

et_status et_remote_output(et_remote *remote, et_buffer control, et_bytes sensor,
                           et_bytes reference, et_error *error) {
  if (control.data)
    ET_TRY(et_frame_check_room(&remote->protocol.wires[ET_CONTROL_PART], control, error));
  ET_TRY(
      remember(remote, (const et_bytes[]){sensor, reference, {control.data, control.size}}, error));
  const double start = et_seconds();
  const double end = start + remote->deadline;
  double pause = fmin(fmax(4 * remote->round_trip, shortest_retry), longest_retry);
  double next_try = start;
  bool with_history = false;
  int tries = 0;
  while (et_seconds() < end) {
    const double now = et_seconds();
    if (now >= next_try) {
      send_request(remote, with_history);
      next_try = now + pause;
      pause = fmin(1.5 * pause, longest_retry);
      tries++;
    }
    et_message reply;
    if (!receive_reply(remote, &reply, fmin(next_try, end) - now))
      continue;
    if (reply.type == ET_SEND_HISTORY) {
      next_try = with_history ? next_try : now;
      with_history = true;
      continue;
    }
    /* After a retry the true round trip is unknown, so the estimate only creeps up. */
    remote->round_trip +=
        tries == 1 ? (et_seconds() - start - remote->round_trip) / 8 : shortest_retry / 8;
    return conclude(remote, &reply, control, error);
  }
  return ET_FAIL(error, ET_DEADLINE,
                 "The controller at %s did not answer step %" PRIu64
                 " within the deadline of %g s. Check that it runs, that its key is from the same "
                 "keygen, and that the other parties are sending.",
                 et_socket_endpoint(remote->socket), remote->request.step, remote->deadline);
}

et_status et_remote_update(et_remote *remote, et_error *error) {
  ET_TRY(et_require_output(remote->sent, error));
  remote->sent = false;
  remote->request.step++;
  return ET_OK;
}
