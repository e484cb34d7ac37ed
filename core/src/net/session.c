#include "net/session.h"

#include <stdlib.h>

#include "block/inside.h"

enum { KEPT_RESULTS = 8 }; /* how far an actuator may fall behind the encryptors */

et_status et_session_create(et_session **session, const et_law *law, const et_protocol *protocol,
                            const et_key *key, et_error *error) {
  et_session *self = calloc(1, sizeof *self);
  *session = NULL;
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  self->law = law;
  self->protocol = protocol;
  self->key = key;
  const bool stateless = law->plan->needs.cipher->codec->stateless_cloud && !law->hook_maker;
  et_status status = stateless ? ET_OK : et_controller_create(&self->controller, law, key, error);
  for (int wire = 0; wire < ET_WIRES && status == ET_OK; wire++) {
    const size_t length =
        wire == ET_CONTROL_WIRE ? KEPT_RESULTS : protocol->window + protocol->outage;
    if (!et_store_init(&self->stores[wire], length, protocol->wires[wire].frame_bytes))
      status = ET_OUT_OF_MEMORY(error);
  }
  if (status != ET_OK) {
    et_session_destroy(self);
    return status;
  }
  *session = self;
  return ET_OK;
}

void et_session_destroy(et_session *session) {
  if (!session)
    return;
  for (int wire = 0; wire < ET_WIRES; wire++)
    et_store_clear(&session->stores[wire]);
  et_controller_destroy(session->controller);
  free(session);
}

static bool sends(const et_session *self, unsigned wire_set, int wire) {
  return (wire_set & (1U << wire)) && self->stores[wire].frame_bytes > 0;
}

static bool holds_frames_before(const et_session *self, unsigned wire_set, uint64_t first) {
  for (int wire = 0; wire < ET_CONTROL_WIRE; wire++) {
    for (uint64_t step = self->next; sends(self, wire_set, wire) && step < first; step++) {
      if (!et_store_find(&self->stores[wire], step).data)
        return false;
    }
  }
  return true;
}

/* With max_outage a frame carries its own history, and the controller copes with a gap. */
static bool lacks_history(const et_session *self, const et_message *request, uint64_t first) {
  if (self->protocol->outage > 0)
    return !self->law->plan->needs.cipher->codec->stateless_cloud &&
           request->step - self->next > self->protocol->outage;
  return request->step - self->next >= self->protocol->window ||
         !holds_frames_before(self, request->wire_set, first);
}

et_message_type et_session_accept(et_session *session, const et_message *request) {
  const size_t stride = et_request_stride(session->protocol, request->wire_set);
  if (stride == 0)
    return ET_RESULT;
  const uint64_t first = request->step + 1 - request->payload.size / stride;
  if (lacks_history(session, request, first)) {
    if (!(request->wire_set & ET_WITH_HISTORY))
      return ET_SEND_HISTORY;
    if (session->law->plan->needs.recursive)
      return ET_CANNOT_RESUME;
    if (session->protocol->outage == 0) {
      session->next = first;
      session->first_valid = first + session->protocol->window - 2;
      if (session->controller)
        et_controller_resume(session->controller, first);
    }
  }
  for (size_t at = 0; at < request->payload.size;) {
    for (int wire = 0; wire < ET_CONTROL_WIRE; wire++) {
      if (!sends(session, request->wire_set, wire))
        continue;
      if (et_frame_step(request->payload.data + at) >= session->next)
        et_store_keep(&session->stores[wire], request->payload.data + at);
      at += session->stores[wire].frame_bytes;
    }
  }
  return ET_RESULT;
}

/* The next step, or with max_outage the oldest that has both frames. */
static bool find_ready_pair(const et_session *self, et_bytes pair[2]) {
  const et_frame_store *sensor = &self->stores[ET_SENSOR_WIRE];
  uint64_t oldest = UINT64_MAX;
  for (size_t i = 0; self->protocol->outage > 0 && i < sensor->length; i++) {
    if (sensor->tags[i] > self->next && sensor->tags[i] - 1 < oldest &&
        et_find_pair(pair, self->stores, sensor->tags[i] - 1))
      oldest = sensor->tags[i] - 1;
  }
  return et_find_pair(pair, self->stores, oldest == UINT64_MAX ? self->next : oldest);
}

bool et_session_is_ready(const et_session *session) {
  et_bytes pair[2];
  return find_ready_pair(session, pair);
}

static et_status run_step(et_session *self, et_controller **spare, const et_bytes pair[2],
                          et_error *error) {
  const uint64_t step = et_frame_step(pair[0].data);
  et_frame_store *results = &self->stores[ET_CONTROL_WIRE];
  uint8_t *control = et_store_slot(results, step);
  results->tags[step % results->length] = 0;
  if (!self->controller) {
    ET_TRY(*spare ? ET_OK : et_controller_create(spare, self->law, self->key, error));
    et_controller_resume(*spare, step);
  }
  et_controller *controller = self->controller ? self->controller : *spare;
  ET_TRY(et_controller_output(controller, (et_buffer){control, results->frame_bytes}, pair[0],
                              pair[1], error));
  ET_TRY(et_controller_update(controller, error));
  const bool whole = et_frame_results(&self->protocol->wires[ET_CONTROL_WIRE], control) >
                     ET_MIN(step, self->protocol->outage);
  results->tags[step % results->length] = whole && step >= self->first_valid ? step + 1 : 0;
  self->next = step + 1;
  return ET_OK;
}

void et_session_run(et_session *session, et_controller **spare) {
  et_bytes pair[2];
  session->steps_run = 0;
  session->failure.status = ET_OK;
  while (find_ready_pair(session, pair)) {
    if (run_step(session, spare, pair, &session->failure) != ET_OK) {
      et_store_empty(&session->stores[ET_SENSOR_WIRE]); /* or it would be tried for ever */
      return;
    }
    session->steps_run++;
  }
}
