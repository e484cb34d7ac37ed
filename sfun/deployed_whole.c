/* The four blocks in one, from all the parties' folders. */
#include <stdlib.h>

#include "engine.h"

typedef struct whole {
  sfun_engine base;
  et_encrypted *encrypted;
} whole;

static et_encrypted *holder_of(const sfun_engine *engine) {
  return ((const whole *)engine)->encrypted;
}

static et_status control(sfun_engine *engine, const sfun_ports *ports, et_health *health,
                         et_error *error) {
  const size_t widths[] = {engine->sizes.outputs, engine->sizes.references};
  for (size_t i = 0; i < ports->input_count && i < ET_COUNT(widths); i++) {
    if (!ports->inputs[i].is_double || ports->inputs[i].width != widths[i])
      return ET_FAIL(error, ET_BAD_SIZE, "Port %s takes %zu doubles.", i ? "r" : "y", widths[i]);
  }
  return et_encrypted_sample(holder_of(engine), ports->outputs[0].data, health,
                             ports->inputs[0].data,
                             ports->input_count > 1 ? ports->inputs[1].data : NULL, error);
}

static et_status fault(const sfun_engine *engine, et_error *cause) {
  return et_actuator_fault(et_encrypted_actuator(holder_of(engine)), cause);
}

static et_status update(sfun_engine *engine, const sfun_ports *ports, et_error *error) {
  (void)ports;
  return et_encrypted_update(holder_of(engine), error);
}

static void reset(sfun_engine *engine) { et_encrypted_reset(holder_of(engine)); }

static void destroy(sfun_engine *engine) {
  et_encrypted_destroy(holder_of(engine));
  free(engine);
}

et_status sfun_open_deployed_whole(sfun_engine **engine, const char *folder, et_error *error) {
  static const sfun_calls calls = {
      .control = control, .fault = fault, .update = update, .reset = reset, .destroy = destroy};
  whole *self = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  self->base.calls = &calls;
  *engine = &self->base;
  ET_TRY(et_encrypted_open(&self->encrypted, folder, error));
  self->base.sizes = et_encrypted_sizes(self->encrypted);
  self->base.traits = et_encrypted_traits(self->encrypted);
  return ET_OK;
}
