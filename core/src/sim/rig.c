#include "sim/rig.h"

#include <stdlib.h>

#include "support/fail.h"

static et_status create_blocks(et_rig *rig, const et_design *design,
                               et_key *const keys[ET_ROLE_COUNT], const et_remote_options *remote,
                               et_error *error) {
  ET_TRY(et_sensor_create(&rig->sensor, design, keys[ET_ENCRYPTOR_KEY], error));
  ET_TRY(et_reference_create(&rig->reference, design, keys[ET_ENCRYPTOR_KEY], error));
  if (remote)
    ET_TRY(et_remote_create(&rig->remote, et_design_law(design), keys[ET_ENCRYPTOR_KEY], remote,
                            error));
  else
    ET_TRY(et_controller_create(&rig->controller, et_design_law(design), keys[ET_CONTROLLER_KEY],
                                error));
  return et_actuator_create(&rig->actuator, design, keys[ET_ACTUATOR_KEY], error);
}

et_status et_rig_init(et_rig *rig, const et_design *design, et_key *const keys[ET_ROLE_COUNT],
                      const et_remote_options *remote, et_error *error) {
  const et_sizes sizes = et_design_sizes(design);
  ET_TRY(et_plant_create(&rig->plant, design, error));
  ET_TRY(et_exosystem_create(&rig->exosystem, design, error));
  ET_TRY(et_matrix_create(&rig->y, sizes.outputs, 1, error));
  ET_TRY(et_matrix_create(&rig->v, sizes.references, 1, error));
  ET_TRY(et_matrix_create(&rig->u, sizes.inputs, 1, error));
  rig->sensor_frame = (et_buffer){malloc(sizes.sensor_frame), sizes.sensor_frame};
  rig->reference_frame = (et_buffer){malloc(sizes.reference_frame), sizes.reference_frame};
  rig->control_frame = (et_buffer){malloc(sizes.control_frame), sizes.control_frame};
  if (!rig->sensor_frame.data || !rig->reference_frame.data || !rig->control_frame.data)
    return ET_OUT_OF_MEMORY(error);
  et_key *fresh[ET_ROLE_COUNT] = {0};
  if (!keys)
    ET_TRY(et_keys_generate(fresh, design, error));
  const et_status status = create_blocks(rig, design, keys ? keys : fresh, remote, error);
  et_keys_destroy(fresh);
  return status;
}

void et_rig_clear(et_rig *rig) {
  et_plant_destroy(rig->plant);
  et_plant_destroy(rig->exosystem);
  et_encryptor_destroy(rig->sensor);
  et_encryptor_destroy(rig->reference);
  et_controller_destroy(rig->controller);
  et_remote_destroy(rig->remote);
  et_actuator_destroy(rig->actuator);
  et_matrix_destroy(rig->y);
  et_matrix_destroy(rig->v);
  et_matrix_destroy(rig->u);
  free(rig->sensor_frame.data);
  free(rig->reference_frame.data);
  free(rig->control_frame.data);
  *rig = (et_rig){0};
}

et_status et_rig_sense(et_rig *rig, et_error *error) {
  ET_TRY(et_plant_output(rig->plant, rig->y, error));
  ET_TRY(et_plant_output(rig->exosystem, rig->v, error));
  ET_TRY(et_encryptor_output(rig->sensor, rig->sensor_frame, rig->y, error));
  return et_encryptor_output(rig->reference, rig->reference_frame, rig->v, error);
}

et_status et_rig_control(et_rig *rig, et_error *error) {
  const et_bytes sensor = et_bytes_of(rig->sensor_frame);
  const et_bytes reference = et_bytes_of(rig->reference_frame);
  return rig->remote
             ? et_remote_output(rig->remote, rig->control_frame, sensor, reference, error)
             : et_controller_output(rig->controller, rig->control_frame, sensor, reference, error);
}

et_status et_rig_advance(et_rig *rig, et_error *error) {
  ET_TRY(et_encryptor_update(rig->sensor, error));
  ET_TRY(et_encryptor_update(rig->reference, error));
  ET_TRY(rig->remote ? et_remote_update(rig->remote, error)
                     : et_controller_update(rig->controller, error));
  ET_TRY(et_actuator_update(rig->actuator, error));
  ET_TRY(et_plant_update(rig->plant, rig->u, error));
  return et_plant_update(rig->exosystem, NULL, error);
}
