#include "adapter.h"

#include <inttypes.h>
#include <stdlib.h>
#include <xxhash.h>

#include "loops.h"
#include "support/fail.h"
#include "wires.h"

struct sfun_block {
  sfun_kind kind;
  bool halts;
  sfun_ports ports;
  size_t entries[SFUN_MOST_PORTS]; /* of the two signals */
  et_matrix *signals[SFUN_MOST_PORTS];
  sfun_loop *loop;
  et_encryptor *encryptor;
  et_controller *controller;
  et_remote *remote;
  et_actuator *actuator;
  et_plant *plant;
  uint64_t step;
  bool staged;
  XXH128_hash_t staged_inputs;
};

const char *sfun_kind_name(sfun_kind kind) {
  static const char *const names[] = {"Sensor encryptor",
                                      "Reference encryptor",
                                      "Cloud controller",
                                      "Actuator",
                                      "Exact plant",
                                      "Exact exosystem",
                                      "Probe",
                                      "Remote controller"};
  return (size_t)kind < ET_COUNT(names) ? names[kind] : NULL;
}

static et_status named(et_status status, sfun_kind kind, et_error *error) {
  if (status != ET_OK)
    et_locate_error(error, "%s", sfun_kind_name(kind));
  return status;
}

static et_status check_settings(const sfun_settings *settings, et_error *error) {
  enum { LEAST_EXACT_BYTES = 32, MOST_EXACT_BYTES = ET_MAX_FRAME_BYTES / ET_MAX_DIMENSION };
  if (settings->exact_bytes < LEAST_EXACT_BYTES || settings->exact_bytes > MOST_EXACT_BYTES)
    return ET_FAIL(error, ET_BAD_VALUE, "exact_bytes must be from %d to %d.", LEAST_EXACT_BYTES,
                   MOST_EXACT_BYTES);
  if (settings->kind == SFUN_PROBE &&
      (settings->probe_entries < 1 || settings->probe_entries > ET_MAX_DIMENSION))
    return ET_FAIL(error, ET_BAD_VALUE, "The number of entries must be from 1 to %d.",
                   ET_MAX_DIMENSION);
  if (settings->kind == SFUN_REMOTE && !*settings->keys)
    return ET_FAIL(
        error, ET_MISSING_KEY,
        "The loop needs \"keys\", the folder from the keygen that made the server's key.");
  return ET_OK;
}

et_status sfun_sizes(sfun_ports *ports, const sfun_settings *settings, et_error *error) {
  et_design *design = NULL;
  et_status status = check_settings(settings, error);
  if (status == ET_OK && settings->kind != SFUN_PROBE)
    status = sfun_read_design(&design, settings->model, error);
  if (status == ET_OK)
    *ports = sfun_describe_ports(settings, design);
  et_design_destroy(design);
  return named(status, settings->kind, error);
}

static et_status create_core(sfun_block *self, const sfun_settings *settings,
                             const et_design *design, et_error *error) {
  if (self->kind == SFUN_PLANT || self->kind == SFUN_EXOSYSTEM)
    return (self->kind == SFUN_PLANT ? et_plant_create : et_exosystem_create)(&self->plant, design,
                                                                              error);
  static const et_role roles[SFUN_KINDS] = {
      [SFUN_CONTROLLER] = ET_CONTROLLER_KEY, [SFUN_ACTUATOR] = ET_ACTUATOR_KEY}; /* the others
                                                                                    encrypt */
  const et_key *key = NULL;
  ET_TRY(sfun_loop_key(self->loop, &key, roles[self->kind], error));
  if (self->kind == SFUN_CONTROLLER)
    return et_controller_create(&self->controller, et_design_law(design), key, error);
  if (self->kind == SFUN_REMOTE)
    return et_remote_create(&self->remote, et_design_law(design), key,
                            &(et_remote_options){settings->endpoint, NULL, settings->deadline},
                            error);
  if (self->kind == SFUN_ACTUATOR)
    return et_actuator_create(&self->actuator, design, key, error);
  return (self->kind == SFUN_SENSOR ? et_sensor_create : et_reference_create)(&self->encryptor,
                                                                              design, key, error);
}

static et_status start(sfun_block *self, const sfun_settings *settings, et_error *error) {
  ET_TRY(check_settings(settings, error));
  const et_design *design = NULL;
  self->entries[0] = self->entries[1] = settings->probe_entries;
  if (self->kind != SFUN_PROBE) {
    ET_TRY(sfun_loop_join(&self->loop, settings, error));
    design = sfun_loop_design(self->loop);
    const et_sizes n = et_design_sizes(design);
    self->entries[0] =
        self->kind == SFUN_REFERENCE || self->kind == SFUN_EXOSYSTEM ? n.references : n.outputs;
    self->entries[1] = n.inputs;
    ET_TRY(create_core(self, settings, design, error));
  }
  self->ports = sfun_describe_ports(settings, design);
  ET_TRY(et_matrix_create(&self->signals[0], self->entries[0], 1, error));
  return et_matrix_create(&self->signals[1], self->entries[1], 1, error);
}

et_status sfun_start(sfun_block **block, const sfun_settings *settings, et_error *error) {
  *block = calloc(1, sizeof **block);
  if (!*block)
    return ET_OUT_OF_MEMORY(error);
  (*block)->kind = settings->kind;
  (*block)->halts = settings->halts;
  const et_status status = start(*block, settings, error);
  if (status != ET_OK) {
    sfun_terminate(*block);
    *block = NULL;
  }
  return named(status, settings->kind, error);
}

void sfun_terminate(sfun_block *block) {
  if (!block)
    return;
  et_encryptor_destroy(block->encryptor);
  et_controller_destroy(block->controller);
  et_remote_destroy(block->remote);
  et_actuator_destroy(block->actuator);
  et_plant_destroy(block->plant);
  for (size_t i = 0; i < SFUN_MOST_PORTS; i++)
    et_matrix_destroy(block->signals[i]);
  sfun_loop_leave(block->loop);
  free(block);
}

static et_status read_input(sfun_block *self, size_t signal, const sfun_ports *ports, size_t port,
                            et_error *error) {
  return sfun_read_signal(&self->signals[signal], &ports->inputs[port],
                          self->ports.inputs[port].name, self->entries[signal], error);
}

static et_buffer frame_output(const sfun_ports *ports) {
  return (et_buffer){ports->outputs[0].data, ports->outputs[0].width};
}

/* With a clock for each encryptor, the host runs the controller once for each of the two frames. */
static et_status control(sfun_block *self, const sfun_ports *ports, bool *idle, et_error *error) {
  et_bytes frames[2];
  bool awaited[2];
  for (size_t i = 0; i < 2; i++) {
    ET_TRY(sfun_read_frame(&frames[i], &ports->inputs[i], self->ports.inputs[i].name, error));
    awaited[i] = sfun_awaits_frame(&ports->inputs[i], self->step);
  }
  for (size_t i = 0; i < 2; i++) {
    if (awaited[i] && sfun_awaits_frame(&ports->inputs[1 - i], self->step + 2) &&
        frames[1 - i].data[0] != 0)
      return ET_FAIL(error, ET_WRONG_STEP,
                     "No frame came on port %s for step %" PRIu64
                     ". The %s encryptor has no clock, or a slower one than the other encryptor.",
                     self->ports.inputs[i].name, self->step, i ? "reference" : "sensor");
  }
  *idle = awaited[0] || awaited[1];
  if (*idle)
    return ET_OK;
  return self->remote
             ? et_remote_output(self->remote, frame_output(ports), frames[0], frames[1], error)
             : et_controller_output(self->controller, frame_output(ports), frames[0], frames[1],
                                    error);
}

static et_status actuate(sfun_block *self, const sfun_ports *ports, bool *idle, et_error *error) {
  et_bytes frame;
  et_health health = ET_FAULT;
  ET_TRY(sfun_read_frame(&frame, &ports->inputs[0], self->ports.inputs[0].name, error));
  *idle = sfun_awaits_frame(&ports->inputs[0], self->step);
  if (!*idle)
    ET_TRY(et_actuator_output(self->actuator, self->signals[1], &health, frame, error));
  if (*idle && self->step > 0)
    return ET_OK;
  *(double *)ports->outputs[1].data = *idle ? ET_HEALTHY : health;
  ET_TRY(sfun_write_signal(&ports->outputs[0], self->signals[1], error));
  return health == ET_STOPPED && self->halts ? et_actuator_fault(self->actuator, error) : ET_OK;
}

static et_status probe(sfun_block *self, const sfun_ports *ports, et_error *error) {
  for (size_t i = 0; i < ports->input_count; i++) {
    if (!ports->inputs[i].is_double && *(const char *)ports->inputs[i].data == 0)
      return ET_OK; /* its source has yet to run */
    ET_TRY(read_input(self, i, ports, i, error));
  }
  et_matrix *difference = NULL; /* exact, so that a tiny error between huge signals survives */
  ET_TRY(et_matrix_calculate(&difference, self->signals[0], '-', self->signals[1], error));
  const et_status status = sfun_write_signal(&ports->outputs[0], difference, error);
  et_matrix_destroy(difference);
  return status;
}

static et_status compute(sfun_block *self, const sfun_ports *ports, bool *idle, et_error *error) {
  if (self->encryptor) {
    ET_TRY(read_input(self, 0, ports, 0, error));
    return et_encryptor_output(self->encryptor, frame_output(ports), self->signals[0], error);
  }
  if (self->plant) {
    ET_TRY(et_plant_output(self->plant, self->signals[0], error));
    ET_TRY(sfun_write_signal(&ports->outputs[0], self->signals[0], error));
    return self->kind == SFUN_EXOSYSTEM
               ? sfun_write_signal(&ports->outputs[1], et_plant_truth(self->plant), error)
               : ET_OK;
  }
  if (self->actuator)
    return actuate(self, ports, idle, error);
  return self->kind == SFUN_PROBE ? probe(self, ports, error) : control(self, ports, idle, error);
}

static et_status check_ports(const sfun_block *self, const sfun_ports *ports, et_error *error) {
  bool fits = ports->input_count == self->ports.input_count &&
              ports->output_count == self->ports.output_count;
  for (size_t i = 0; fits && i < ports->output_count; i++)
    fits = ports->outputs[i].is_double == self->ports.outputs[i].is_double &&
           ports->outputs[i].width == self->ports.outputs[i].width;
  return fits ? ET_OK
              : ET_FAIL(error, ET_BAD_SIZE,
                        "The ports do not match the design, which changed after the diagram was "
                        "compiled.");
}

static XXH128_hash_t hash_inputs(const sfun_ports *ports) {
  XXH128_hash_t hash = {0};
  for (size_t i = 0; i < ports->input_count; i++)
    hash = XXH3_128bits_withSeed(
        ports->inputs[i].data,
        ports->inputs[i].width * (ports->inputs[i].is_double ? sizeof(double) : 1), hash.low64);
  return hash;
}

et_status sfun_outputs(sfun_block *block, const sfun_ports *ports, et_error *error) {
  ET_TRY(named(check_ports(block, ports, error), block->kind, error));
  /* Encrypting the same sample again would only cost time, and a remote controller would refuse it.
   */
  const XXH128_hash_t inputs = block->plant ? (XXH128_hash_t){0} : hash_inputs(ports);
  if (block->staged && XXH128_isEqual(inputs, block->staged_inputs))
    return ET_OK;
  bool idle = false;
  const et_status status = compute(block, ports, &idle, error);
  block->staged = status == ET_OK && !idle;
  block->staged_inputs = inputs;
  return named(status, block->kind, error);
}

static et_status advance(sfun_block *self, const sfun_ports *ports, et_error *error) {
  if (self->encryptor)
    return et_encryptor_update(self->encryptor, error);
  if (self->controller)
    return et_controller_update(self->controller, error);
  if (self->remote)
    return et_remote_update(self->remote, error);
  if (self->actuator)
    return et_actuator_update(self->actuator, error);
  if (self->kind == SFUN_PLANT)
    ET_TRY(read_input(self, 1, ports, 0, error));
  return self->plant ? et_plant_update(self->plant,
                                       self->kind == SFUN_PLANT ? self->signals[1] : NULL, error)
                     : ET_OK;
}

et_status sfun_update(sfun_block *block, const sfun_ports *ports, et_error *error) {
  if (!block->staged)
    return ET_OK;
  block->staged = false;
  block->step++;
  return named(advance(block, ports, error), block->kind, error);
}
