#include "net/dispatcher.h"

#include <stdlib.h>
#include <string.h>

#include "enctrack/key_file.h"

et_status et_dispatcher_init(et_dispatcher *dispatcher, const et_law *law, const et_key *key,
                             et_error *error) {
  ET_TRY(et_key_require_role(key, ET_CONTROLLER_KEY, error));
  ET_TRY(et_key_check(key, law, error));
  ET_TRY(et_make_protocol(&dispatcher->protocol, law, key, error));
  ET_TRY(et_key_restrict(&dispatcher->key, key, ET_CONTROLLER_KEY, error));
  dispatcher->law = et_law_retain(law);
  dispatcher->sessions = calloc(dispatcher->most_sessions, sizeof(et_session *));
  dispatcher->ready = calloc(dispatcher->most_sessions, sizeof(et_session *));
  dispatcher->buffer = malloc(dispatcher->protocol.largest_message);
  return dispatcher->sessions && dispatcher->ready && dispatcher->buffer ? ET_OK
                                                                         : ET_OUT_OF_MEMORY(error);
}

void et_dispatcher_clear(et_dispatcher *dispatcher) {
  for (size_t i = 0; i < dispatcher->counts.sessions; i++)
    et_session_destroy(dispatcher->sessions[i]);
  for (size_t i = 0; i < ET_MOST_WORKERS; i++)
    et_controller_destroy(dispatcher->spares[i]);
  free(dispatcher->sessions);
  free(dispatcher->ready);
  free(dispatcher->buffer);
  et_key_destroy(dispatcher->key);
  et_law_release(dispatcher->law);
}

/* No session may be waiting to run. */
static void drop_session(et_dispatcher *self, size_t index) {
  et_session_destroy(self->sessions[index]);
  self->sessions[index] = self->sessions[--self->counts.sessions];
}

void et_expire_sessions(et_dispatcher *dispatcher, double silent_since) {
  et_run_sessions(dispatcher);
  for (size_t i = dispatcher->counts.sessions; i-- > 0;) {
    if (dispatcher->sessions[i]->last_heard >= silent_since)
      continue;
    drop_session(dispatcher, i);
    dispatcher->counts.expired++;
  }
}

static void reply(et_dispatcher *self, const et_peer *peer, et_message message,
                  et_message_type type, et_bytes payload) {
  message.type = type;
  message.payload = payload;
  self->sink(self->context, peer, et_message_encode(self->buffer, &message));
}

static bool wants_control(const et_message *request) {
  return request->wire_set & (1U << ET_CONTROL_WIRE);
}

/* False if there is nothing to say yet. With max_outage, a step that was passed over gets an empty
 * answer, so that its party does not wait in vain. */
static bool send_result(et_dispatcher *self, const et_session *session, const et_peer *peer,
                        const et_message *request) {
  const et_bytes control = et_store_find(&session->stores[ET_CONTROL_WIRE], request->step);
  if (!control.data && (self->protocol.outage == 0 || request->step >= session->next))
    return false;
  reply(self, peer, *request, ET_RESULT, wants_control(request) ? control : (et_bytes){0});
  return true;
}

static void refuse(et_dispatcher *self, const et_peer *peer, const et_message *request,
                   const et_error *error) {
  if (error->status == ET_FOREIGN_DESIGN || error->status == ET_FOREIGN_KEY)
    self->counts.foreign++;
  else if (error->status == ET_REFUSED || error->status == ET_NO_MEMORY)
    self->counts.refused++;
  else
    self->counts.damaged++;
  reply(self, peer, *request, ET_REFUSAL,
        (et_bytes){(const uint8_t *)error->message, strlen(error->message)});
}

static et_status check_frames(const et_dispatcher *self, const et_peer *peer,
                              const et_message *request, et_error *error) {
  const et_protocol *protocol = &self->protocol;
  if (memcmp(request->design, self->law->id, ET_ID_BYTES) != 0)
    return ET_FAIL(error, ET_FOREIGN_DESIGN,
                   "It serves another design. Start it from the same model, with the same flags.");
  if (memcmp(request->key, self->key->id, ET_ID_BYTES) != 0)
    return ET_FAIL(error, ET_FOREIGN_KEY, "It has another key.");
  const size_t stride = et_request_stride(protocol, request->wire_set);
  const uint64_t most =
      request->wire_set & ET_WITH_HISTORY ? ET_MIN(protocol->window, request->step + 1) : 1;
  const bool strict = protocol->outage == 0;
  const uint64_t count = strict || stride == 0 ? most : request->payload.size / stride;
  if (request->payload.size != count * stride || count < 1 || count > most ||
      request->wire_set % ET_WITH_HISTORY == 0)
    return ET_FAIL(error, ET_BAD_FRAME, "The request has the wrong size.");
  if (stride > 0 && peer->role != ET_ENCRYPTOR_KEY)
    return ET_FAIL(error, ET_REFUSED, "Only the encryptor key may send frames.");
  const uint8_t *at = request->payload.data;
  for (uint64_t i = 0; i < count * ET_CONTROL_WIRE; i++) {
    const et_wire *wire = &protocol->wires[i % ET_CONTROL_WIRE];
    const uint64_t step = request->step + 1 - count + i / ET_CONTROL_WIRE;
    const et_bytes frame = {at, wire->frame_bytes};
    if (!(request->wire_set & (1U << (i % ET_CONTROL_WIRE))) || wire->count == 0)
      continue;
    ET_TRY(strict || step == request->step ? et_frame_expect(wire, frame, step, error)
                                           : et_frame_verify(wire, frame, error));
    at += wire->frame_bytes;
  }
  return ET_OK;
}

/* The number of sessions if it has none. */
static size_t find_session(const et_dispatcher *self, const uint8_t *id) {
  size_t i = 0;
  while (i < self->counts.sessions && memcmp(self->sessions[i]->id, id, ET_SESSION_BYTES) != 0)
    i++;
  return i;
}

static et_status open_session(et_dispatcher *self, et_session **session, const uint8_t *id,
                              et_error *error) {
  const size_t index = find_session(self, id);
  if (index == self->most_sessions)
    return ET_FAIL(error, ET_REFUSED, "It is at its limit of %zu sessions.", self->most_sessions);
  if (index == self->counts.sessions) {
    ET_TRY(et_session_create(&self->sessions[index], self->law, &self->protocol, self->key, error));
    memcpy(self->sessions[index]->id, id, ET_SESSION_BYTES);
    self->counts.sessions++;
  }
  *session = self->sessions[index];
  return ET_OK;
}

/* A result of an earlier run under the same name would be a wrong u. */
static et_status claim_wires(et_session *session, const et_message *request, et_error *error) {
  for (int wire = 0; wire < ET_WIRES; wire++) {
    const et_member *member = &session->members[wire];
    const bool joins_late = !member->known && wire == ET_CONTROL_WIRE &&
                            request->step + session->stores[wire].length < session->next;
    if ((request->wire_set & (1U << wire)) &&
        (joins_late || (member->known && member->request.party != request->party)))
      return ET_FAIL(error, ET_REFUSED,
                     "The session's name is in use by another run. Give each run a new name.");
  }
  for (int wire = 0; wire < ET_WIRES; wire++) {
    if (!(request->wire_set & (1U << wire)))
      continue;
    session->members[wire].known = true;
    session->members[wire].request.party = request->party;
  }
  return ET_OK;
}

/* An actuator that waits for a later step can use the newest result meanwhile. */
static void answer_members(et_dispatcher *self, et_session *session) {
  for (et_member *member = session->members; member < session->members + ET_WIRES; member++) {
    if (!member->waiting)
      continue;
    member->waiting = !send_result(self, session, &member->peer, &member->request);
    et_message earlier = member->request;
    earlier.step = session->next - 1;
    if (member->waiting && session->failure.status != ET_OK) {
      member->waiting = false;
      refuse(self, &member->peer, &member->request, &session->failure);
    } else if (member->waiting && self->protocol.outage > 0 && wants_control(&earlier)) {
      send_result(self, session, &member->peer, &earlier);
    }
  }
}

static void stream_newest(et_dispatcher *self, const et_session *session) {
  const et_member *reader = &session->members[ET_CONTROL_WIRE];
  const et_bytes control = et_store_find(&session->stores[ET_CONTROL_WIRE], session->next - 1);
  if (session->steps_run > 0 && control.data)
    reply(self, &reader->peer, reader->request, ET_STREAMED, control);
}

static void run_share(void *context, size_t worker) {
  et_dispatcher *self = context;
  for (size_t i = atomic_fetch_add(&self->claimed, 1); i < self->ready_count;
       i = atomic_fetch_add(&self->claimed, 1))
    et_session_run(self->ready[i], &self->spares[worker]);
}

void et_run_sessions(et_dispatcher *dispatcher) {
  atomic_store(&dispatcher->claimed, 0);
  if (dispatcher->workers && dispatcher->ready_count > 1)
    et_workers_run(dispatcher->workers, run_share, dispatcher);
  else
    run_share(dispatcher, 0);
  for (size_t i = 0; i < dispatcher->ready_count; i++) {
    dispatcher->counts.steps += dispatcher->ready[i]->steps_run;
    if (dispatcher->ready[i]->streams)
      stream_newest(dispatcher, dispatcher->ready[i]);
    else
      answer_members(dispatcher, dispatcher->ready[i]);
  }
  dispatcher->ready_count = 0;
}

static bool is_listed(const et_dispatcher *self, const et_session *session) {
  for (size_t i = 0; i < self->ready_count; i++) {
    if (self->ready[i] == session)
      return true;
  }
  return false;
}

static et_status serve_request(et_dispatcher *self, const et_peer *peer, const et_message *request,
                               double now, et_error *error) {
  et_session *session = NULL;
  ET_TRY(check_frames(self, peer, request, error));
  ET_TRY(open_session(self, &session, request->session, error));
  ET_TRY(claim_wires(session, request, error));
  session->last_heard = now;
  if (request->step > session->next && is_listed(self, session))
    et_run_sessions(self); /* what a later request needs depends on the steps before it */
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
  et_member *member = &session->members[__builtin_ctz(request->wire_set)];
  self->counts.duplicate += member->waiting && member->request.step == request->step;
  *member = (et_member){true, true, false, *peer, *request};
  if (!is_listed(self, session) && et_session_is_ready(session))
    self->ready[self->ready_count++] = session;
  return ET_OK;
}

et_status et_admit_streamed(et_dispatcher *dispatcher, const uint8_t id[ET_SESSION_BYTES],
                            const et_message *sample, const et_peer *reader, double now,
                            et_error *error) {
  const int wire = __builtin_ctz(sample->wire_set);
  et_session *session = NULL;
  ET_TRY(et_frame_expect(&dispatcher->protocol.wires[wire], sample->payload, sample->step, error));
  ET_TRY(open_session(dispatcher, &session, id, error));
  session->streams = true;
  session->last_heard = now;
  session->members[ET_CONTROL_WIRE] =
      (et_member){.known = true, .peer = *reader, .request = *sample};
  session->members[ET_CONTROL_WIRE].request.wire_set = 1U << ET_CONTROL_WIRE;
  if (sample->step < session->next)
    dispatcher->counts.stale++;
  else
    et_store_keep(&session->stores[wire], sample->payload.data);
  if (!is_listed(dispatcher, session) && et_session_is_ready(session))
    dispatcher->ready[dispatcher->ready_count++] = session;
  return ET_OK;
}

void et_close_session(et_dispatcher *dispatcher, const uint8_t id[ET_SESSION_BYTES]) {
  const size_t index = find_session(dispatcher, id);
  if (index == dispatcher->counts.sessions)
    return;
  et_run_sessions(dispatcher);
  drop_session(dispatcher, index);
}

/* A session ends once the parties on all its wires have said so. */
static void take_farewell(et_dispatcher *self, const et_message *farewell) {
  const size_t index = find_session(self, farewell->session);
  if (index == self->counts.sessions)
    return;
  bool all_finished = true;
  for (int wire = 0; wire < ET_WIRES; wire++) {
    et_member *member = &self->sessions[index]->members[wire];
    member->finished |= member->known && member->request.party == farewell->party;
    all_finished &= member->finished || self->protocol.wires[wire].count == 0;
  }
  if (all_finished)
    et_close_session(self, farewell->session);
}

void et_admit(et_dispatcher *dispatcher, const et_peer *peer, et_bytes bytes, double now) {
  et_message request;
  et_error error;
  if (bytes.size > dispatcher->protocol.largest_message)
    dispatcher->counts.oversized++;
  else if (!et_message_decode(&request, bytes) ||
           (request.type != ET_REQUEST && request.type != ET_FAREWELL))
    dispatcher->counts.damaged++;
  else if (request.type == ET_FAREWELL)
    take_farewell(dispatcher, &request);
  else if (serve_request(dispatcher, peer, &request, now, &error) != ET_OK)
    refuse(dispatcher, peer, &request, &error);
}

void et_dispatch(et_dispatcher *dispatcher, const et_peer *peer, et_bytes bytes, double now) {
  et_admit(dispatcher, peer, bytes, now);
  et_run_sessions(dispatcher);
}
