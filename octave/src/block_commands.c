/* The life of the blocks. */
#include <math.h>
#include <string.h>

#include "handles.h"

static et_status create_keyed(mex_call *call, mex_kind kind) {
  mex_object design;
  mex_object key;
  ET_TRY(mex_find(call, &design, call->in[0], MEX_DESIGN));
  ET_TRY(mex_find(call, &key, call->in[1], MEX_KEY));
  mex_object block = {.kind = kind, .sizes = design.sizes, .traits = design.traits};
  if (kind == MEX_CONTROLLER)
    ET_TRY(et_controller_create(&block.as.controller, et_design_law(design.as.design), key.as.key,
                                &call->error));
  else if (kind == MEX_ACTUATOR)
    ET_TRY(et_actuator_create(&block.as.actuator, design.as.design, key.as.key, &call->error));
  else
    ET_TRY((kind == MEX_SENSOR ? et_sensor_create : et_reference_create)(
        &block.as.encryptor, design.as.design, key.as.key, &call->error));
  return mex_register(call, &call->out[0], block);
}

static et_status create_simulated(mex_call *call, mex_kind kind) {
  mex_object design;
  ET_TRY(mex_find(call, &design, call->in[0], MEX_DESIGN));
  mex_object block = {.kind = kind, .sizes = design.sizes, .traits = design.traits};
  ET_TRY((kind == MEX_PLANT ? et_plant_create : et_exosystem_create)(
      &block.as.plant, design.as.design, &call->error));
  return mex_register(call, &call->out[0], block);
}

static et_status create_remote(mex_call *call) {
  mex_object design;
  mex_object key;
  et_remote_options options = {0};
  ET_TRY(mex_find(call, &design, call->in[0], MEX_DESIGN));
  ET_TRY(mex_find(call, &key, call->in[1], MEX_KEY));
  ET_TRY_AT(mex_read_text(call, &options.endpoint, call->in[2]), &call->error, "endpoint");
  ET_TRY_AT(mex_read_scalar(call, &options.deadline, call->in[3]), &call->error, "deadline");
  mex_object block = {.kind = MEX_REMOTE, .sizes = design.sizes, .traits = design.traits};
  ET_TRY(et_remote_create(&block.as.remote, et_design_law(design.as.design), key.as.key, &options,
                          &call->error));
  return mex_register(call, &call->out[0], block);
}

/* Takes a design, and then loss, burst, delay and seed. */
static et_status create_channel(mex_call *call) {
  static const char *const names[] = {"loss", "burst", "delay", "seed"};
  mex_object design;
  double values[ET_COUNT(names)];
  ET_TRY(mex_find(call, &design, call->in[0], MEX_DESIGN));
  for (size_t i = 0; i < ET_COUNT(names); i++) {
    ET_TRY_AT(mex_read_scalar(call, &values[i], call->in[1 + i]), &call->error, "%s", names[i]);
    if (i >= 2 && !(values[i] >= 0 && values[i] <= 0x1p53 && values[i] == floor(values[i])))
      return ET_FAIL(&call->error, ET_BAD_VALUE, "%s must be a whole number from 0.", names[i]);
  }
  const et_channel_options options = {values[0], values[1], (size_t)values[2], (uint64_t)values[3]};
  mex_object block = {.kind = MEX_CHANNEL};
  ET_TRY(et_channel_create(&block.as.channel,
                           design.sizes.sensor_frame + design.sizes.reference_frame +
                               design.sizes.control_frame,
                           &options, &call->error));
  ET_TRY(mex_register(call, &call->out[0], block));
  return et_channel_add_outages(block.as.channel, design.as.design, &call->error);
}

static et_status create_sensor(mex_call *call) { return create_keyed(call, MEX_SENSOR); }
static et_status create_reference(mex_call *call) { return create_keyed(call, MEX_REFERENCE); }
static et_status create_controller(mex_call *call) { return create_keyed(call, MEX_CONTROLLER); }
static et_status create_actuator(mex_call *call) { return create_keyed(call, MEX_ACTUATOR); }
static et_status create_plant(mex_call *call) { return create_simulated(call, MEX_PLANT); }
static et_status create_exosystem(mex_call *call) { return create_simulated(call, MEX_EXOSYSTEM); }

static et_status not_a_block(mex_call *call) {
  return ET_FAIL(&call->error, ET_BAD_VALUE, "This object does not take that call.");
}

static et_status encrypt_sample(mex_call *call) {
  mex_object block;
  ET_TRY(mex_find(call, &block, call->in[0], MEX_ANY_KIND));
  if (block.kind != MEX_SENSOR && block.kind != MEX_REFERENCE)
    return not_a_block(call);
  const bool sensor = block.kind == MEX_SENSOR;
  ET_TRY_AT(mex_read_signal(call, 0, call->in[1]), &call->error, sensor ? "y" : "v");
  return et_encryptor_output(
      block.as.encryptor,
      mex_new_frame(call, sensor ? block.sizes.sensor_frame : block.sizes.reference_frame),
      call->matrices[0], &call->error);
}

/* To a remote controller no bytes mean another party's frame, so a lost one becomes zeros. */
static et_status read_frame(mex_call *call, et_bytes *frame, const mxArray *value, size_t size,
                            size_t max_outage) {
  ET_TRY(mex_read_bytes(call, frame, value));
  if (frame->size > 0 || size == 0)
    return ET_OK;
  if (max_outage == 0)
    return ET_FAIL(&call->error, ET_BAD_FRAME,
                   "An empty array is not a frame. To ride out lost frames, set max_outage.");
  *frame = (et_bytes){mxCalloc(size, 1), size};
  return ET_OK;
}

static et_status carry(mex_call *call) {
  mex_object block;
  et_bytes sent;
  et_bytes arrived;
  ET_TRY(mex_find(call, &block, call->in[0], MEX_CHANNEL));
  ET_TRY(mex_read_bytes(call, &sent, call->in[1]));
  ET_TRY(et_channel_output(block.as.channel, &arrived, sent, &call->error));
  const et_buffer frame = mex_new_frame(call, arrived.size);
  if (arrived.size > 0)
    memcpy(frame.data, arrived.data, arrived.size);
  return ET_OK;
}

static et_status control(mex_call *call) {
  mex_object block;
  et_bytes sensor;
  et_bytes reference;
  ET_TRY(mex_find(call, &block, call->in[0], MEX_ANY_KIND));
  if (block.kind != MEX_CONTROLLER && block.kind != MEX_REMOTE)
    return not_a_block(call);
  ET_TRY(read_frame(call, &sensor, call->in[1], block.sizes.sensor_frame, block.traits.max_outage));
  ET_TRY(read_frame(call, &reference, call->in[2], block.sizes.reference_frame,
                    block.traits.max_outage));
  const et_buffer frame = mex_new_frame(call, block.sizes.control_frame);
  return block.kind == MEX_REMOTE
             ? et_remote_output(block.as.remote, frame, sensor, reference, &call->error)
             : et_controller_output(block.as.controller, frame, sensor, reference, &call->error);
}

et_status mex_write_input(mex_call *call, const et_actuator *actuator, et_health health) {
  et_error fault = {0};
  call->out[1] = mxCreateString(et_health_name(health));
  call->out[2] = mxCreateString(et_status_identifier(et_actuator_fault(actuator, &fault)));
  call->out[3] = mxCreateString(fault.message);
  return mex_write_signal(call, &call->out[0], call->matrices[0]);
}

static et_status actuate_or_miss(mex_call *call, const et_bytes *frame) {
  mex_object block;
  et_health health = ET_FAULT;
  ET_TRY(mex_find(call, &block, call->in[0], MEX_ACTUATOR));
  ET_TRY(et_matrix_create(&call->matrices[0], block.sizes.inputs, 1, &call->error));
  ET_TRY(frame ? et_actuator_output(block.as.actuator, call->matrices[0], &health, *frame,
                                    &call->error)
               : et_actuator_miss(block.as.actuator, call->matrices[0], &health, &call->error));
  return mex_write_input(call, block.as.actuator, health);
}

static et_status actuate(mex_call *call) {
  et_bytes frame;
  ET_TRY(mex_read_bytes(call, &frame, call->in[1]));
  return actuate_or_miss(call, &frame);
}

static et_status miss(mex_call *call) { return actuate_or_miss(call, NULL); }

/* Returns y or v, and then y without noise or r. */
static et_status sample(mex_call *call) {
  mex_object block;
  ET_TRY(mex_find(call, &block, call->in[0], MEX_ANY_KIND));
  if (block.kind != MEX_PLANT && block.kind != MEX_EXOSYSTEM)
    return not_a_block(call);
  ET_TRY(et_matrix_create(&call->matrices[0],
                          block.kind == MEX_PLANT ? block.sizes.outputs : block.sizes.references, 1,
                          &call->error));
  ET_TRY(et_plant_output(block.as.plant, call->matrices[0], &call->error));
  ET_TRY(mex_write_signal(call, &call->out[0], call->matrices[0]));
  return mex_write_signal(call, &call->out[1], et_plant_truth(block.as.plant));
}

static et_status set_input(mex_call *call) {
  mex_object block;
  ET_TRY(mex_find(call, &block, call->in[0], MEX_PLANT));
  ET_TRY_AT(mex_read_signal(call, 0, call->in[1]), &call->error, "u");
  return et_plant_set_input(block.as.plant, call->matrices[0], &call->error);
}

static et_status drive(mex_call *call) {
  mex_object block;
  ET_TRY(mex_find(call, &block, call->in[0], MEX_PLANT));
  ET_TRY_AT(mex_read_signal(call, 0, call->in[1]), &call->error, "u");
  return et_plant_update(block.as.plant, call->matrices[0], &call->error);
}

static et_status update(mex_call *call) {
  mex_object block;
  ET_TRY(mex_find(call, &block, call->in[0], MEX_ANY_KIND));
  switch (block.kind) {
  case MEX_SENSOR:
  case MEX_REFERENCE:
    return et_encryptor_update(block.as.encryptor, &call->error);
  case MEX_CONTROLLER:
    return et_controller_update(block.as.controller, &call->error);
  case MEX_ENCRYPTED:
    return et_encrypted_update(block.as.encrypted, &call->error);
  case MEX_REMOTE:
    return et_remote_update(block.as.remote, &call->error);
  case MEX_CHANNEL:
    return et_channel_update(block.as.channel, &call->error);
  case MEX_ACTUATOR:
    return et_actuator_update(block.as.actuator, &call->error);
  case MEX_PLANT:
  case MEX_EXOSYSTEM:
    return et_plant_update(block.as.plant, NULL, &call->error);
  default:
    return not_a_block(call);
  }
}

/* An output and its update in one call. */
static et_status encrypt_step(mex_call *call) {
  ET_TRY(encrypt_sample(call));
  return update(call);
}

static et_status control_step(mex_call *call) {
  ET_TRY(control(call));
  return update(call);
}

static et_status actuate_step(mex_call *call) {
  ET_TRY(actuate(call));
  return update(call);
}

static et_status reset(mex_call *call) {
  mex_object block;
  ET_TRY(mex_find(call, &block, call->in[0], MEX_ANY_KIND));
  switch (block.kind) {
  case MEX_SENSOR:
  case MEX_REFERENCE:
    et_encryptor_reset(block.as.encryptor);
    return ET_OK;
  case MEX_CONTROLLER:
    et_controller_reset(block.as.controller);
    return ET_OK;
  case MEX_ENCRYPTED:
    et_encrypted_reset(block.as.encrypted);
    return ET_OK;
  case MEX_REMOTE:
    et_remote_reset(block.as.remote);
    return ET_OK;
  case MEX_CHANNEL:
    et_channel_reset(block.as.channel);
    return ET_OK;
  case MEX_ACTUATOR:
    et_actuator_reset(block.as.actuator);
    return ET_OK;
  case MEX_PLANT:
  case MEX_EXOSYSTEM:
    et_plant_reset(block.as.plant);
    return ET_OK;
  default:
    return not_a_block(call);
  }
}

const mex_command mex_block_commands[] = {{"encrypt_step", 2, encrypt_step},
                                          {"control_step", 3, control_step},
                                          {"actuate_step", 2, actuate_step},
                                          {"update", 1, update},
                                          {"encrypt", 2, encrypt_sample},
                                          {"control", 3, control},
                                          {"actuate", 2, actuate},
                                          {"miss", 1, miss},
                                          {"sample", 1, sample},
                                          {"drive", 2, drive},
                                          {"set_input", 2, set_input},
                                          {"carry", 2, carry},
                                          {"Channel", 5, create_channel},
                                          {"reset", 1, reset},
                                          {"Sensor", 2, create_sensor},
                                          {"Reference", 2, create_reference},
                                          {"Controller", 2, create_controller},
                                          {"RemoteController", 4, create_remote},
                                          {"Actuator", 2, create_actuator},
                                          {"Plant", 1, create_plant},
                                          {"Exosystem", 1, create_exosystem},
                                          {0}};
