/* The cloud controller: the law between frames. */
#include <stdlib.h>
#include <string.h>

#include "block/hook.h"
#include "block/inside.h"
#include "cipher/tag.h"
#include "frame/pairing.h"

struct et_controller {
  et_wire wires[3];
  et_codec *codec;
  et_hook *hook;              /* NULL outside a simulation */
  uint64_t next, staged_next; /* the first step that has no result */
  bool staged;
  et_run_follower follower;
  uint64_t senders[2]; /* who sent the samples in the history */
  et_frame_store waiting[2];
  uint8_t *last, *fresh; /* control frames; NULL unless one may have to be sent again */
};

static et_status set_up(et_controller *self, const et_law *law, const et_key *key,
                        et_error *error) {
  ET_TRY(et_codec_create(&self->codec, law, key, ET_CLOUD, error));
  for (et_duty sender = ET_SENSOR; sender <= ET_CLOUD; sender++)
    self->wires[sender] = et_make_wire(sender, law, key);
  if (law->hook_maker)
    ET_TRY(law->hook_maker->create(&self->hook, self->codec, key, error));
  if (law->outage == 0 && !self->hook)
    return ET_OK;
  self->last = calloc(self->wires[ET_CLOUD].frame_bytes, 1);
  self->fresh = calloc(self->wires[ET_CLOUD].frame_bytes, 1);
  bool ready = self->last && self->fresh;
  for (size_t wire = 0; wire < 2; wire++)
    ready &= et_store_init(&self->waiting[wire], law->outage + 1, self->wires[wire].frame_bytes);
  return ready ? ET_OK : ET_OUT_OF_MEMORY(error);
}

et_status et_controller_create(et_controller **controller, const et_law *law, const et_key *key,
                               et_error *error) {
  et_controller *self = calloc(1, sizeof *self);
  *controller = NULL;
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  const et_status status = set_up(self, law, key, error);
  if (status != ET_OK) {
    et_controller_destroy(self);
    return status;
  }
  *controller = self;
  return ET_OK;
}

static void clear(et_controller *controller, uint64_t step) {
  controller->staged = false;
  controller->next = step;
  controller->codec->calls->restart(controller->codec, step);
  if (controller->hook)
    controller->hook->remember(controller->hook, NULL);
  for (size_t wire = 0; wire < 2; wire++)
    et_store_empty(&controller->waiting[wire]);
  if (controller->last)
    memset(controller->last, 0, controller->wires[ET_CLOUD].frame_bytes);
}

static et_status not_a_ciphertext(et_error *error) {
  return ET_FAIL(error, ET_BAD_FRAME,
                 "A frame holds a number that is not a ciphertext of this key.");
}

/* An encryptor that has started again has other samples for the same steps. Mixing them with the
 * earlier ones would give a result whose tag is false, though nobody cheated. */
static void forget_other_senders(et_controller *self, const et_bytes frames[2]) {
  for (size_t i = 0; i < 2 && self->wires[i].count > 0; i++) {
    const uint64_t sender =
        self->codec->law->verify
            ? et_get_little_endian(frames[i].data + self->wires[i].nonces_at, ET_STAMP_BYTES)
            : et_frame_origin(frames[i].data).senders;
    if (sender != self->senders[i] && self->next > 0 && self->codec->law->outage > 0)
      self->codec->calls->restart(self->codec, 0);
    self->senders[i] = sender;
  }
}

static et_status compute(et_controller *self, uint8_t *control, const et_bytes frames[2],
                         et_error *error) {
  const et_wire *wire = &self->wires[ET_CLOUD];
  const uint64_t step = et_frame_step(frames[0].data);
  const uint8_t *samples[2] = {0};
  size_t results = 0;
  et_origin origin = self->follower.run;
  origin.senders = 0;
  self->codec->later_run = origin.later;
  forget_other_senders(self, frames);
  for (size_t i = 0; i < 2 && self->wires[i].count > 0; i++) {
    samples[i] = frames[i].data + self->wires[i].payload_at;
    origin.senders = (uint16_t)(origin.senders + et_frame_origin(frames[i].data).senders);
    memcpy(control + wire->nonces_at + i * wire->nonce_bytes,
           frames[i].data + self->wires[i].nonces_at, wire->nonce_bytes);
  }
  if (!(self->hook ? self->hook->apply(self->hook, control, &results, step, samples)
                   : self->codec->calls->apply(self->codec, control + wire->payload_at, &results,
                                               step, samples)))
    return not_a_ciphertext(error);
  et_frame_seal(wire, control, step, et_frame_flags(frames[0].data), results, origin);
  self->staged_next = step + 1;
  return ET_OK;
}

et_status et_controller_output(et_controller *controller, et_buffer control, et_bytes sensor,
                               et_bytes reference, et_error *error) {
  const bool strict = controller->codec->law->outage == 0;
  et_bytes frames[] = {sensor, reference};
  controller->staged = false;
  bool moved = false;
  if (controller->wires[ET_REFERENCE].count == 0 && !et_frame_is_blank(reference))
    return ET_FAIL(error, ET_WRONG_WIRE,
                   "This controller reads y alone, so it takes no reference frame.");
  ET_TRY(et_follow_run(&controller->follower, &moved, frames, controller->wires, error));
  if (moved)
    clear(controller, 0);
  controller->staged_next = controller->next;
  for (size_t i = 0; strict && i < 2 && controller->wires[i].count > 0; i++)
    ET_TRY(et_frame_expect(&controller->wires[i], frames[i], controller->next, error));
  ET_TRY(et_frame_check_room(&controller->wires[ET_CLOUD], control, error));
  if (!strict)
    ET_TRY(et_pair_frames(frames, controller->waiting, controller->wires, controller->next, error));
  if (frames[0].data)
    ET_TRY(
        compute(controller, controller->fresh ? controller->fresh : control.data, frames, error));
  if (controller->fresh)
    memcpy(control.data, frames[0].data ? controller->fresh : controller->last, control.size);
  controller->staged = true;
  return ET_OK;
}

et_status et_controller_update(et_controller *controller, et_error *error) {
  ET_TRY(et_require_output(controller->staged, error));
  controller->staged = false;
  if (controller->staged_next == controller->next)
    return ET_OK;
  if (!controller->codec->calls->commit(controller->codec))
    return not_a_ciphertext(error);
  uint8_t *sent = controller->fresh;
  if (controller->hook)
    controller->hook->remember(controller->hook, sent);
  controller->fresh = controller->last;
  controller->last = sent;
  controller->next = controller->staged_next;
  return ET_OK;
}

void et_controller_resume(et_controller *controller, uint64_t step) {
  controller->follower = (et_run_follower){0};
  clear(controller, step);
}

void et_controller_reset(et_controller *controller) { et_controller_resume(controller, 0); }

void et_controller_destroy(et_controller *controller) {
  if (!controller)
    return;
  if (controller->hook)
    controller->hook->destroy(controller->hook);
  et_codec_destroy(controller->codec);
  for (size_t wire = 0; wire < 2; wire++)
    et_store_clear(&controller->waiting[wire]);
  free(controller->last);
  free(controller->fresh);
  free(controller);
}
