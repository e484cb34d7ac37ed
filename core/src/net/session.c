#include "net/session.h"

#include <stdlib.h>
#include <string.h>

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
  et_status status = et_controller_create(&self->controller, law, key, error);
  for (int part = 0; part < ET_PARTS && status == ET_OK; part++) {
    const size_t length = part == ET_CONTROL_PART ? KEPT_RESULTS : protocol->window;
    const size_t frame_bytes = protocol->wires[part].frame_bytes;
    self->rings[part] = (et_frame_ring){calloc(length, frame_bytes),
                                        calloc(length, sizeof(uint64_t)), length, frame_bytes};
    if (!self->rings[part].frames || !self->rings[part].tags)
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
  for (int part = 0; part < ET_PARTS; part++) {
    free(session->rings[part].frames);
    free(session->rings[part].tags);
  }
  et_controller_destroy(session->controller);
  free(session);
}

static uint8_t *slot(const et_frame_ring *ring, uint64_t step) {
  return ring->frames + step % ring->length * ring->frame_bytes;
}

et_bytes et_session_frame(const et_session *session, int part, uint64_t step) {
  const et_frame_ring *ring = &session->rings[part];
  return ring->tags[step % ring->length] == step + 1
             ? (et_bytes){slot(ring, step), ring->frame_bytes}
             : (et_bytes){0};
}

static bool holds_frames_before(const et_session *self, unsigned parts, uint64_t first) {
  for (int part = 0; part < ET_CONTROL_PART; part++) {
    for (uint64_t step = self->next; (parts & (1U << part)) && step < first; step++) {
      if (!et_session_frame(self, part, step).data)
        return false;
    }
  }
  return true;
}

et_message_type et_session_accept(et_session *session, const et_message *request) {
  const size_t stride = et_request_stride(session->protocol, request->parts);
  if (stride == 0)
    return ET_RESULT;
  const uint64_t first = request->step + 1 - request->payload.size / stride;
  if (request->step - session->next >= session->protocol->window ||
      !holds_frames_before(session, request->parts, first)) {
    if (!(request->parts & ET_WITH_HISTORY))
      return ET_SEND_HISTORY;
    if (session->law->plan.needs.recursive)
      return ET_CANNOT_RESUME;
    session->next = first;
    session->first_valid = first + (uint64_t)session->law->depth;
    et_controller_resume(session->controller, first);
  }
  const uint8_t *at = request->payload.data;
  for (uint64_t step = first; step <= request->step; step++) {
    for (int part = 0; part < ET_CONTROL_PART; part++) {
      et_frame_ring *ring = &session->rings[part];
      if (!(request->parts & (1U << part)))
        continue;
      if (step >= session->next) {
        memcpy(slot(ring, step), at, ring->frame_bytes);
        ring->tags[step % ring->length] = step + 1;
      }
      at += ring->frame_bytes;
    }
  }
  return ET_RESULT;
}

et_status et_session_advance(et_session *session, bool *advanced, et_error *error) {
  const uint64_t step = session->next;
  const et_bytes sensor = et_session_frame(session, ET_SENSOR_PART, step);
  const et_bytes reference = et_session_frame(session, ET_REFERENCE_PART, step);
  et_frame_ring *results = &session->rings[ET_CONTROL_PART];
  *advanced = false;
  if (!sensor.data || !reference.data)
    return ET_OK;
  results->tags[step % results->length] = 0;
  ET_TRY(et_controller_output(session->controller,
                              (et_buffer){slot(results, step), results->frame_bytes}, sensor,
                              reference, error));
  ET_TRY(et_controller_update(session->controller, error));
  results->tags[step % results->length] = step >= session->first_valid ? step + 1 : 0;
  session->next++;
  *advanced = true;
  return ET_OK;
}
