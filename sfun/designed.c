/* A block from a model, which is designed here. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "enctrack/limits.h"
#include "engine.h"
#include "loops.h"
#include "ports.h"
#include "signals.h"

typedef struct designed {
  sfun_engine base;
  sfun_kind kind;
  sfun_ports ports;
  sfun_loop *loop;
  et_matrix *signals[SFUN_MOST_PORTS], *input;
  et_encrypted *encrypted;
  bool manual, reads_error;
  et_encryptor *encryptor;
  et_controller *controller;
  et_remote *remote;
  et_channel *channel;
  et_actuator *actuator;
  et_plant *plant;
} designed;

static et_status read_input(designed *self, et_matrix **signal, const sfun_ports *ports,
                            size_t port, et_error *error) {
  return sfun_read_signal(signal, &ports->inputs[port], self->ports.inputs[port].name,
                          et_matrix_rows(*signal), error);
}

/* Bytes from the middle of the frame, which are what the cloud sees of the signal. */
static et_status probe_ciphertext(const sfun_ports *ports, et_error *error) {
  const sfun_port *frame = &ports->inputs[0];
  const sfun_port *shown = &ports->outputs[0];
  if (ports->input_count > 1 || shown->width > frame->width / 2)
    return ET_FAIL(error, ET_WRONG_WIRE,
                   "For a ciphertext, turn the subtraction off, and ask for at most %zu entries.",
                   frame->width / 2);
  const uint8_t *middle = (const uint8_t *)frame->data + frame->width / 2;
  for (size_t i = 0; i < shown->width; i++)
    ((double *)shown->data)[i] = middle[i];
  return ET_OK;
}

static et_status probe(designed *self, const sfun_ports *ports, et_error *error) {
  uint64_t step = 0;
  if (!ports->inputs[0].is_double &&
      et_frame_peek(&step, (et_bytes){ports->inputs[0].data, ports->inputs[0].width}))
    return probe_ciphertext(ports, error);
  for (size_t i = 0; i < ports->input_count; i++) {
    if (!ports->inputs[i].is_double && *(const char *)ports->inputs[i].data == 0)
      return ET_OK; /* its source has yet to run */
    ET_TRY(read_input(self, &self->signals[i], ports, i, error));
  }
  et_matrix *difference = NULL; /* exact, so that a tiny error between huge signals survives */
  ET_TRY(et_matrix_calculate(&difference, self->signals[0], '-', self->signals[1], error));
  const et_status status = sfun_write_signal(&ports->outputs[0], difference, error);
  et_matrix_destroy(difference);
  return status;
}

/* `inputs` are the switch and the manual u. */
static et_status follow_switch(designed *self, const sfun_port inputs[2], et_error *error) {
  if (!inputs[0].is_double || inputs[0].width != 1 || isnan(*(const double *)inputs[0].data) ||
      !inputs[1].is_double)
    return ET_FAIL(
        error, ET_WRONG_WIRE,
        "Port manual needs one number, which is 0 for automatic, and port u man needs doubles.");
  const bool manual = *(const double *)inputs[0].data != 0;
  if (manual)
    ET_TRY_AT(et_encrypted_manual(self->encrypted, inputs[1].data, inputs[1].width, error), error,
              "Port u man");
  else if (self->manual)
    ET_TRY(et_encrypted_restart(self->encrypted, NULL, 0, error));
  self->manual = manual;
  return ET_OK;
}

static et_status control(sfun_engine *engine, const sfun_ports *ports, et_health *health,
                         et_error *error) {
  designed *self = (designed *)engine;
  const size_t signals = self->base.sizes.reference_frame > 0 ? 2 : 1;
  const size_t given = signals - self->reads_error; /* the error serves as r, with y at zero */
  if (ports->input_count > given)
    ET_TRY(follow_switch(self, ports->inputs + given, error));
  for (size_t i = 0; i < given && !self->manual; i++)
    ET_TRY(read_input(self, &self->signals[i + self->reads_error], ports, i, error));
  ET_TRY(et_encrypted_output(self->encrypted, self->input, health, self->signals[0],
                             signals > 1 ? self->signals[1] : NULL, error));
  return sfun_write_signal(&ports->outputs[0], self->input, error);
}

static et_status sample(sfun_engine *engine, const sfun_ports *ports, et_error *error) {
  designed *self = (designed *)engine;
  if (self->kind == SFUN_PROBE)
    return probe(self, ports, error);

  if (!self->plant) {
    ET_TRY(read_input(self, &self->signals[0], ports, 0, error));
    return et_encryptor_output(self->encryptor, sfun_frame_output(ports), self->signals[0], error);
  }
  ET_TRY(et_plant_output(self->plant, self->signals[0], error));
  ET_TRY(sfun_write_signal(&ports->outputs[0], self->signals[0], error));
  return self->kind == SFUN_EXOSYSTEM
             ? sfun_write_signal(&ports->outputs[1], et_plant_truth(self->plant), error)
             : ET_OK;
}

static et_status relay(sfun_engine *engine, et_buffer out, const et_bytes in[2], et_error *error) {
  designed *self = (designed *)engine;
  if (self->controller)
    return et_controller_output(self->controller, out, in[0], in[1], error);
  if (self->remote)
    return et_remote_output(self->remote, out, in[0], in[1], error);
  et_bytes arrived;
  ET_TRY(et_channel_output(self->channel, &arrived, in[0], error));
  if (arrived.size == out.size)
    memcpy(out.data, arrived.data, out.size);
  else
    memset(out.data, 0, out.size);
  return ET_OK;
}

static et_status actuate(sfun_engine *engine, const sfun_port *input, et_health *health,
                         const et_bytes *frame, et_error *error) {
  designed *self = (designed *)engine;
  ET_TRY(frame ? et_actuator_output(self->actuator, self->input, health, *frame, error)
               : et_actuator_miss(self->actuator, self->input, health, error));
  return sfun_write_signal(input, self->input, error);
}

static et_status fault(const sfun_engine *engine, et_error *cause) {
  const designed *self = (const designed *)engine;
  return et_actuator_fault(
      self->encrypted ? et_encrypted_actuator(self->encrypted) : self->actuator, cause);
}

static et_status exchange_run(sfun_engine *engine, et_run *run) {
  designed *self = (designed *)engine;
  if (self->actuator)
    return et_actuator_share_run(self->actuator, run, NULL);
  et_encryptor_join_run(self->encryptor, run);
  return ET_OK;
}

static et_status update_simulated(designed *self, const sfun_ports *ports, et_error *error) {
  if (self->channel)
    return et_channel_update(self->channel, error);
  if (self->kind != SFUN_PLANT)
    return self->plant ? et_plant_update(self->plant, NULL, error) : ET_OK;
  ET_TRY(read_input(self, &self->input, ports, 0, error));
  return et_plant_update(self->plant, self->input, error);
}

static et_status update(sfun_engine *engine, const sfun_ports *ports, et_error *error) {
  designed *self = (designed *)engine;
  if (self->encrypted)
    return et_encrypted_update(self->encrypted, error);
  if (self->encryptor)
    return et_encryptor_update(self->encryptor, error);
  if (self->controller)
    return et_controller_update(self->controller, error);
  if (self->remote)
    return et_remote_update(self->remote, error);
  return self->actuator ? et_actuator_update(self->actuator, error)
                        : update_simulated(self, ports, error);
}

static void reset(sfun_engine *engine) {
  designed *self = (designed *)engine;
  self->manual = false;
  if (self->encrypted)
    et_encrypted_reset(self->encrypted);
  if (self->encryptor)
    et_encryptor_reset(self->encryptor);
  if (self->controller)
    et_controller_reset(self->controller);
  if (self->remote)
    et_remote_reset(self->remote);
  if (self->channel)
    et_channel_reset(self->channel);
  if (self->actuator)
    et_actuator_reset(self->actuator);
  if (self->plant)
    et_plant_reset(self->plant);
}

static void destroy(sfun_engine *engine) {
  designed *self = (designed *)engine;
  for (size_t i = 0; i < ET_COUNT(self->signals); i++)
    et_matrix_destroy(self->signals[i]);
  et_encrypted_destroy(self->encrypted);
  et_encryptor_destroy(self->encryptor);
  et_matrix_destroy(self->input);
  et_controller_destroy(self->controller);
  et_remote_destroy(self->remote);
  et_channel_destroy(self->channel);
  et_actuator_destroy(self->actuator);
  et_plant_destroy(self->plant);
  sfun_loop_leave(self->loop);
  free(self);
}

static et_status create_keyed(designed *self, const sfun_settings *settings, et_error *error) {
  const sfun_kind kind = self->kind;
  const et_design *design = sfun_loop_design(self->loop);
  const et_role role = kind == SFUN_ACTUATOR ? ET_ACTUATOR_KEY : ET_ENCRYPTOR_KEY;
  et_key *key = NULL;
  ET_TRY(
      sfun_loop_key(self->loop, &key, kind == SFUN_CONTROLLER ? ET_CONTROLLER_KEY : role, error));
  switch (kind) {
  case SFUN_SENSOR:
    return et_sensor_create(&self->encryptor, design, key, error);
  case SFUN_REFERENCE:
    return et_reference_create(&self->encryptor, design, key, error);
  case SFUN_CONTROLLER:
    return et_controller_create(&self->controller, et_design_law(design), key, error);
  case SFUN_ACTUATOR:
    return et_actuator_create(&self->actuator, design, key, error);
  default:
    return et_remote_create(&self->remote, et_design_law(design), key,
                            &(et_remote_options){settings->endpoint, NULL, settings->deadline},
                            error);
  }
}

static et_status create_encrypted(designed *self, et_error *error) {
  static const double zeros[ET_MAX_DIMENSION] = {0};
  et_key *keys[ET_ROLE_COUNT];
  if (self->reads_error && (self->base.sizes.reference_frame == 0 ||
                            self->base.sizes.references != self->base.sizes.outputs))
    return ET_FAIL(error, ET_BAD_VALUE,
                   "With the error as its one input, the controller must be one on r - y.");
  ET_TRY(et_matrix_set_samples(self->signals[0], zeros, error));
  for (et_role role = 0; role < ET_ROLE_COUNT; role++)
    ET_TRY(sfun_loop_key(self->loop, &keys[role], role, error));
  return et_encrypted_create(&self->encrypted, sfun_loop_design(self->loop), keys, error);
}

static et_status create_blocks(designed *self, const sfun_settings *settings, et_error *error) {
  switch (self->kind) {
  case SFUN_PROBE:
    return ET_OK;
  case SFUN_PLANT:
    return self->base.traits.has_feedthrough
               ? ET_FAIL(error, ET_UNSUPPORTED,
                         "This plant has feedthrough. Use a stock DLSS or CLSS for it.")
               : et_plant_create(&self->plant, sfun_loop_design(self->loop), error);
  case SFUN_EXOSYSTEM:
    return et_exosystem_create(&self->plant, sfun_loop_design(self->loop), error);
  case SFUN_CHANNEL:
    ET_TRY(et_channel_create(&self->channel, settings->channel_bytes, &settings->channel, error));
    return et_channel_add_outages(self->channel, sfun_loop_design(self->loop), error);
  case SFUN_ENCRYPTED:
    return create_encrypted(self, error);
  default:
    return create_keyed(self, settings, error);
  }
}

static et_status create_signals(designed *self, const sfun_settings *settings, et_error *error) {
  const et_sizes *n = &self->base.sizes;
  size_t first =
      self->kind == SFUN_REFERENCE || self->kind == SFUN_EXOSYSTEM ? n->references : n->outputs;
  size_t second = n->references;
  if (self->kind == SFUN_PROBE)
    first = second = settings->probe_entries;
  else
    ET_TRY(et_matrix_create(&self->input, n->inputs, 1, error));
  ET_TRY(et_matrix_create(&self->signals[0], first, 1, error));
  return et_matrix_create(&self->signals[1], second, 1, error);
}

et_status sfun_open_designed(sfun_engine **engine, const sfun_settings *settings, bool sizes_only,
                             et_error *error) {
  static const sfun_calls calls = {sample,       relay,  actuate, control, fault,
                                   exchange_run, update, reset,   destroy};
  designed *self = calloc(1, sizeof *self);
  *engine = (sfun_engine *)self;
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  self->base.calls = &calls;
  self->kind = settings->kind;
  self->reads_error = settings->reads_error;
  if (self->kind != SFUN_PROBE) {
    ET_TRY(sfun_loop_join(&self->loop, settings, error));
    self->base.sizes = et_design_sizes(sfun_loop_design(self->loop));
    self->base.traits = et_design_traits(sfun_loop_design(self->loop));
    self->base.pairing = sfun_loop_pairing(self->loop);
  }
  if (sizes_only)
    return ET_OK;
  self->ports = sfun_describe_ports(settings, &self->base.sizes, &self->base.traits);
  ET_TRY(create_signals(self, settings, error));
  return create_blocks(self, settings, error);
}
