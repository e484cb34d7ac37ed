/* The cloud controller: the law between frames. */
#include <stdlib.h>

#include "block/evaluator.h"
#include "block/inside.h"
#include "cipher/key.h"
#include "net/frame.h"

struct et_controller {
  et_wire sensor, reference, control;
  et_engine *engine; /* belongs to the evaluator */
  et_evaluator *evaluator;
  bool staged;
};

et_status et_controller_create(et_controller **controller, const et_law *law, const et_key *key,
                               et_error *error) {
  *controller = NULL;
  ET_TRY(et_key_require_role(key, ET_CONTROLLER_KEY, error));
  et_controller *self = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  self->sensor = et_make_wire(ET_SENSOR_FRAME, law, key);
  self->reference = et_make_wire(ET_REFERENCE_FRAME, law, key);
  self->control = et_make_wire(ET_CONTROL_FRAME, law, key);
  et_status status = et_engine_create(&self->engine, &law->plan, key, 0, error);
  if (status == ET_OK)
    status = et_evaluator_create(&self->evaluator, law, self->engine, law->sends_residual, error);
  if (status != ET_OK) {
    free(self);
    return status;
  }
  *controller = self;
  return ET_OK;
}

static bool load_frame(et_controller *self, const et_wire *wire, const uint8_t *frame,
                       size_t first) {
  for (size_t i = 0; i < wire->count; i++) {
    if (!self->engine->cipher->load(self->engine, et_evaluator_signal(self->evaluator, first + i),
                                    frame + et_frame_offset(wire, i)))
      return false;
  }
  return true;
}

static et_status not_a_ciphertext(et_error *error) {
  return ET_FAIL(error, ET_BAD_FRAME,
                 "A frame holds a number that is not a ciphertext of this key.");
}

et_status et_controller_output(et_controller *controller, et_buffer control, et_bytes sensor,
                               et_bytes reference, et_error *error) {
  const uint64_t step = et_evaluator_step(controller->evaluator);
  controller->staged = false;
  ET_TRY(et_frame_expect(&controller->sensor, sensor, step, error));
  ET_TRY(et_frame_expect(&controller->reference, reference, step, error));
  ET_TRY(et_frame_check_room(&controller->control, control, error));
  if (!load_frame(controller, &controller->sensor, sensor.data, 0) ||
      !load_frame(controller, &controller->reference, reference.data, controller->sensor.count) ||
      !et_evaluator_output(controller->evaluator))
    return not_a_ciphertext(error);
  for (size_t i = 0; i < controller->control.count; i++)
    controller->engine->cipher->store(controller->engine,
                                      control.data + et_frame_offset(&controller->control, i),
                                      et_evaluator_result(controller->evaluator, i, true));
  et_frame_seal(&controller->control, control.data, step, et_frame_flags(sensor.data));
  controller->staged = true;
  return ET_OK;
}

et_status et_controller_update(et_controller *controller, et_error *error) {
  ET_TRY(et_require_output(controller->staged, error));
  controller->staged = false;
  return et_evaluator_update(controller->evaluator) ? ET_OK : not_a_ciphertext(error);
}

void et_controller_resume(et_controller *controller, uint64_t step) {
  controller->staged = false;
  et_evaluator_restart(controller->evaluator, step);
}

void et_controller_reset(et_controller *controller) { et_controller_resume(controller, 0); }

void et_controller_destroy(et_controller *controller) {
  if (controller)
    et_evaluator_destroy(controller->evaluator);
  free(controller);
}
