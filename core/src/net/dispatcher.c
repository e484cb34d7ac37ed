#include "net/dispatcher.h"

#include <stdlib.h>
#include <string.h>

et_status et_dispatcher_init(et_dispatcher *dispatcher, const et_law *law, const et_key *key,
                             et_error *error) {
  ET_TRY(et_key_require_role(key, ET_CONTROLLER_KEY, error));
  ET_TRY(et_key_suits(key, &law->plan.needs, error));
  ET_TRY(et_make_protocol(&dispatcher->protocol, law, key, error));
  ET_TRY(et_key_restrict(&dispatcher->key, key, ET_CONTROLLER_KEY, error));
  dispatcher->law = et_law_retain(law);
  dispatcher->sessions = calloc(dispatcher->most_sessions, sizeof(et_session *));
  dispatcher->buffer = malloc(dispatcher->protocol.largest_message);
  return dispatcher->sessions && dispatcher->buffer ? ET_OK : ET_OUT_OF_MEMORY(error);
}

void et_dispatcher_clear(et_dispatcher *dispatcher) {
  for (size_t i = 0; i < dispatcher->counts.sessions; i++)
    et_session_destroy(dispatcher->sessions[i]);
  free(dispatcher->sessions);
  free(dispatcher->buffer);
  et_key_destroy(dispatcher->key);
  et_law_release(dispatcher->law);
}

void et_expire_sessions(et_dispatcher *dispatcher, double silent_since) {
  for (size_t i = dispatcher->counts.sessions; i-- > 0;) {
    if (dispatcher->sessions[i]->last_heard >= silent_since)
      continue;
    et_session_destroy(dispatcher->sessions[i]);
    dispatcher->sessions[i] = dispatcher->sessions[--dispatcher->counts.sessions];
    dispatcher->counts.expired++;
  }
}

static void reply(et_dispatcher *self, const et_peer *peer, et_message message,
                  et_message_type type, et_bytes payload) {
  message.type = type;
  message.payload = payload;
  self->sink(self->context, peer, et_message_encode(self->buffer, &message));
}

/* False if the step's result is not held. */
static bool send_result(et_dispatcher *self, const et_session *session, const et_peer *peer,
                        const et_message *request) {
  const et_bytes control = et_session_frame(session, ET_CONTROL_PART, request->step);
  if (control.data)
    reply(self, peer, *request, ET_RESULT,
          request->parts & (1U << ET_CONTROL_PART) ? control : (et_bytes){0});
  return control.data;
}

static et_status check_frames(const et_dispatcher *self, const et_peer *peer,
                              const et_message *request, et_error *error) {
  const et_protocol *protocol = &self->protocol;
  if (memcmp(request->design, self->law->id, ET_ID_BYTES) != 0)
    return ET_FAIL(error, ET_FOREIGN_DESIGN,
                   "It serves another design. Start it from the same model, with the same flags.");
  if (memcmp(request->key, self->key->id, ET_ID_BYTES) != 0)
    return ET_FAIL(error, ET_FOREIGN_KEY, "It has another key.");
  const size_t stride = et_request_stride(protocol, request->parts);
  const uint64_t count =
      request->parts & ET_WITH_HISTORY ? FLINT_MIN(protocol->window, request->step + 1) : 1;
  if (request->payload.size != count * stride || request->parts % ET_WITH_HISTORY == 0)
    return ET_FAIL(error, ET_BAD_FRAME, "The request has the wrong size.");
  if (stride > 0 && peer->role != ET_ENCRYPTOR_KEY)
    return ET_FAIL(error, ET_REFUSED, "Only the encryptor key may send frames.");
  const uint8_t *at = request->payload.data;
  for (uint64_t i = 0; i < count * ET_CONTROL_PART; i++) {
    const et_wire *wire = &protocol->wires[i % ET_CONTROL_PART];
    if (!(request->parts & (1U << (i % ET_CONTROL_PART))))
      continue;
    ET_TRY(et_frame_expect(wire, (et_bytes){at, wire->frame_bytes},
                           request->step + 1 - count + i / ET_CONTROL_PART, error));
    at += wire->frame_bytes;
  }
  return ET_OK;
}

static et_status find_session(et_dispatcher *self, et_session **session, const et_message *request,
                              et_error *error) {
  for (size_t i = 0; i < self->counts.sessions; i++) {
    *session = self->sessions[i];
    if (memcmp((*session)->id, request->session, ET_SESSION_BYTES) == 0)
      return ET_OK;
  }
  if (self->counts.sessions == self->most_sessions)
    return ET_FAIL(error, ET_REFUSED, "It is at its limit of %zu sessions.", self->most_sessions);
  ET_TRY(et_session_create(session, self->law, &self->protocol, self->key, error));
  memcpy((*session)->id, request->session, ET_SESSION_BYTES);
  self->sessions[self->counts.sessions++] = *session;
  return ET_OK;
}

/* A result of an earlier run under the same name would be a wrong u. */
static et_status claim_duties(et_session *session, const et_message *request, et_error *error) {
  for (int part = 0; part < ET_PARTS; part++) {
    const et_party *party = &session->parties[part];
    const bool joins_late = !party->known && part == ET_CONTROL_PART &&
                            request->step + session->rings[part].length < session->next;
    if ((request->parts & (1U << part)) &&
        (joins_late || (party->known && party->request.party != request->party)))
      return ET_FAIL(error, ET_REFUSED,
                     "The session's name is in use by another run. Give each run a new name.");
  }
  for (int part = 0; part < ET_PARTS; part++) {
    if (!(request->parts & (1U << part)))
      continue;
    session->parties[part].known = true;
    session->parties[part].request.party = request->party;
  }
  return ET_OK;
}

static et_status run_ready_steps(et_dispatcher *self, et_session *session, et_error *error) {
  for (bool advanced = true; advanced; self->counts.steps += advanced) {
    ET_TRY(et_session_advance(session, &advanced, error));
    for (int part = 0; part < ET_PARTS; part++) {
      et_party *party = &session->parties[part];
      party->waiting = party->waiting && !send_result(self, session, &party->peer, &party->request);
    }
  }
  return ET_OK;
}

static et_status serve_request(et_dispatcher *self, const et_peer *peer, const et_message *request,
                               double now, et_error *error) {
  et_session *session = NULL;
  ET_TRY(check_frames(self, peer, request, error));
  ET_TRY(find_session(self, &session, request, error));
  ET_TRY(claim_duties(session, request, error));
  session->last_heard = now;
  if (request->step < session->next) {
    if (!send_result(self, session, peer, request))
      self->counts.stale++;
    else
      self->counts.duplicate += request->payload.size > 0;
    return ET_OK;
  }
  const et_message_type verdict = et_session_accept(session, request);
  if (verdict != ET_RESULT) {
    reply(self, peer, *request, verdict, (et_bytes){0});
    return ET_OK;
  }
  et_party *party = &session->parties[__builtin_ctz(request->parts)];
  self->counts.duplicate += party->waiting && party->request.step == request->step;
  *party = (et_party){true, true, *peer, *request};
  return run_ready_steps(self, session, error);
}

void et_dispatch(et_dispatcher *dispatcher, const et_peer *peer, et_bytes bytes, double now) {
  et_server_counts *counts = &dispatcher->counts;
  et_message request;
  et_error error;
  if (bytes.size > dispatcher->protocol.largest_message) {
    counts->oversized++;
    return;
  }
  if (!et_message_decode(&request, bytes) || request.type != ET_REQUEST) {
    counts->damaged++;
    return;
  }
  const et_status status = serve_request(dispatcher, peer, &request, now, &error);
  if (status == ET_OK)
    return;
  if (status == ET_FOREIGN_DESIGN || status == ET_FOREIGN_KEY)
    counts->foreign++;
  else if (status == ET_REFUSED || status == ET_NO_MEMORY)
    counts->refused++;
  else
    counts->damaged++;
  reply(dispatcher, peer, request, ET_REFUSAL,
        (et_bytes){(const uint8_t *)error.message, strlen(error.message)});
}
