#include "party/encrypted.h"

#include <stdlib.h>

#include "frame/frame.h"

static et_config *take(et_config **config) {
  et_config *taken = *config;
  *config = NULL;
  return taken;
}

static et_status set_up(et_encrypted *self, et_config *configs[ET_DUTY_COUNT],
                        const et_key *const keys[ET_DUTY_COUNT], et_error *error) {
  const et_sizes sizes = et_law_sizes(configs[ET_ACTUATOR]->law);
  self->sensor_frame = (et_buffer){calloc(sizes.sensor_frame, 1), sizes.sensor_frame};
  self->reference_frame = (et_buffer){calloc(sizes.reference_frame + 1, 1), sizes.reference_frame};
  self->control_frame = (et_buffer){calloc(sizes.control_frame, 1), sizes.control_frame};
  if (!self->sensor_frame.data || !self->reference_frame.data || !self->control_frame.data)
    return ET_OUT_OF_MEMORY(error);
  self->has_range = configs[ET_SENSOR]->tables[ET_CONFIG_RANGE].rows > 0;
  ET_TRY(et_encryptor_open(&self->sensor, take(&configs[ET_SENSOR]), keys[ET_SENSOR], error));
  if (configs[ET_REFERENCE])
    ET_TRY(et_encryptor_open(&self->reference, take(&configs[ET_REFERENCE]), keys[ET_REFERENCE],
                             error));
  if (configs[ET_CLOUD])
    ET_TRY(et_controller_create(&self->controller, configs[ET_CLOUD]->law, keys[ET_CLOUD], error));
  return et_actuator_open(&self->actuator, take(&configs[ET_ACTUATOR]), keys[ET_ACTUATOR], error);
}

et_status et_encrypted_assemble(et_encrypted **encrypted, et_config *configs[ET_DUTY_COUNT],
                                const et_key *const keys[ET_DUTY_COUNT], et_error *error) {
  *encrypted = calloc(1, sizeof **encrypted);
  const et_status status =
      *encrypted ? set_up(*encrypted, configs, keys, error) : ET_OUT_OF_MEMORY(error);
  for (size_t duty = 0; duty < ET_DUTY_COUNT; duty++)
    et_config_destroy(take(&configs[duty]));
  if (status != ET_OK) {
    et_encrypted_destroy(*encrypted);
    *encrypted = NULL;
  }
  return status;
}

void et_encrypted_destroy(et_encrypted *encrypted) {
  if (!encrypted)
    return;
  et_encryptor_destroy(encrypted->sensor);
  et_encryptor_destroy(encrypted->reference);
  et_controller_destroy(encrypted->controller);
  et_actuator_destroy(encrypted->actuator);
  free(encrypted->sensor_frame.data);
  free(encrypted->reference_frame.data);
  free(encrypted->control_frame.data);
  free(encrypted->outages.rows);
  free(encrypted);
}

void et_encrypted_hand_over(et_encrypted *encrypted) {
  et_run run;
  if (et_actuator_share_run(encrypted->actuator, &run, NULL) != ET_OK)
    return;
  run.step = encrypted->actuator->step; /* a repeated output is no new sample */
  et_encryptor_join_run(encrypted->sensor, &run);
  if (encrypted->reference)
    et_encryptor_join_run(encrypted->reference, &run);
}

et_status et_encrypted_control(et_encrypted *encrypted, et_bytes *arrived, et_error *error) {
  const bool down = et_link_is_down(&encrypted->outages, encrypted->step);
  const et_bytes nothing = {0};
  *arrived = down ? nothing : et_bytes_of(encrypted->control_frame);
  return et_controller_output(encrypted->controller, encrypted->control_frame,
                              down ? nothing : et_bytes_of(encrypted->sensor_frame),
                              down ? nothing : et_bytes_of(encrypted->reference_frame), error);
}

/* The actuator goes first: it is the last to have an output, so it refuses before any block moves.
 */
et_status et_encrypted_update(et_encrypted *encrypted, et_error *error) {
  ET_TRY(et_actuator_update(encrypted->actuator, error));
  encrypted->step++;
  if (encrypted->actuator->shown.health == ET_MANUAL)
    return ET_OK;
  if (encrypted->controller)
    ET_TRY(et_controller_update(encrypted->controller, error));
  ET_TRY(et_encryptor_update(encrypted->sensor, error));
  return encrypted->reference ? et_encryptor_update(encrypted->reference, error) : ET_OK;
}

void et_encrypted_reset(et_encrypted *encrypted) {
  encrypted->step = 0;
  et_encryptor_reset(encrypted->sensor);
  if (encrypted->reference)
    et_encryptor_reset(encrypted->reference);
  if (encrypted->controller)
    et_controller_reset(encrypted->controller);
  et_actuator_reset(encrypted->actuator);
}

et_status et_encrypted_restart(et_encrypted *encrypted, const double *input, size_t count,
                               et_error *error) {
  ET_TRY(et_actuator_restart(encrypted->actuator, input, count, error));
  et_encrypted_hand_over(encrypted);
  return ET_OK;
}

et_status et_encrypted_manual(et_encrypted *encrypted, const double *input, size_t count,
                              et_error *error) {
  return et_actuator_manual(encrypted->actuator, input, count, error);
}

et_status et_encrypted_track(et_encrypted *encrypted, const double *input, size_t count,
                             et_error *error) {
  return et_actuator_track(encrypted->actuator, input, count, error);
}

et_encryptor *et_encrypted_sensor(et_encrypted *encrypted) { return encrypted->sensor; }
et_encryptor *et_encrypted_reference(et_encrypted *encrypted) { return encrypted->reference; }
et_controller *et_encrypted_controller(et_encrypted *encrypted) { return encrypted->controller; }
et_actuator *et_encrypted_actuator(et_encrypted *encrypted) { return encrypted->actuator; }
