#include "sim/rig.h"

#include "design/design.h"

static et_status create_channels(et_rig *rig, const et_design *design, bool remote,
                                 et_error *error) {
  const et_model *model = design->model;
  const et_sizes n = et_design_sizes(design);
  const size_t sizes[] = {n.sensor_frame, n.reference_frame, n.control_frame};
  et_channel_options options = {et_model_get_number(model, "network.loss", 0),
                                et_model_get_number(model, "network.burst", 0), 0,
                                (uint64_t)et_model_integer(model, ET_SETTING_SEED, 0)};
  const size_t delay = (size_t)et_model_integer(model, ET_SETTING_NETWORK_DELAY, 0);
  if (remote && (design->law->hook_maker || et_design_traits(design).has_feedthrough))
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "An attack and a plant with feedthrough can be simulated only with the "
                   "controller in this process.");
  if (options.loss == 0 && delay == 0 && design->problem.outages->r == 0)
    return ET_OK;
  if (design->law->outage == 0)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "A network that loses or delays frames needs a max_outage above 0.");
  for (size_t wire = 0; wire < ET_COUNT(sizes); wire++) {
    options.delay = wire == ET_CLOUD ? delay : 0;
    ET_TRY_AT(et_channel_create(&rig->channels[wire], sizes[wire], &options, error), error,
              "network");
    ET_TRY(et_channel_add_outages(rig->channels[wire], design, error));
  }
  return ET_OK;
}

et_status et_rig_init(et_rig *rig, const et_design *design, et_key *const keys[ET_ROLE_COUNT],
                      const et_remote_options *remote, et_error *error) {
  const et_sizes sizes = et_design_sizes(design);
  ET_TRY(et_plant_create(&rig->plant, design, error));
  ET_TRY(et_exosystem_create(&rig->exosystem, design, error));
  ET_TRY(et_matrix_create(&rig->y, sizes.outputs, 1, error));
  ET_TRY(et_matrix_create(&rig->v, sizes.references, 1, error));
  ET_TRY(et_matrix_create(&rig->u, sizes.inputs, 1, error));
  ET_TRY(create_channels(rig, design, remote, error));
  if (remote && !keys)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "A remote controller needs the keys that were made with its own.");
  ET_TRY(et_encrypted_from_design(&rig->blocks, design, keys, !remote, error));
  return remote ? et_remote_create(&rig->remote, design->law, keys[ET_ENCRYPTOR_KEY], remote, error)
                : ET_OK;
}

void et_rig_clear(et_rig *rig) {
  et_plant_destroy(rig->plant);
  et_plant_destroy(rig->exosystem);
  et_encrypted_destroy(rig->blocks);
  et_remote_destroy(rig->remote);
  for (size_t wire = 0; wire < ET_COUNT(rig->channels); wire++)
    et_channel_destroy(rig->channels[wire]);
  et_matrix_destroy(rig->y);
  et_matrix_destroy(rig->v);
  et_matrix_destroy(rig->u);
  *rig = (et_rig){0};
}

et_status et_rig_sense(et_rig *rig, et_error *error) {
  ET_TRY(et_plant_set_input(rig->plant, rig->u, error));
  ET_TRY(et_plant_output(rig->plant, rig->y, error));
  ET_TRY(et_plant_output(rig->exosystem, rig->v, error));
  return et_encrypted_sense(rig->blocks, rig->y, rig->v, error);
}

/* A frame that does not arrive has no bytes, but its wire is still this party's. */
static et_status transmit(et_rig *rig, et_bytes *arrived, size_t wire, et_buffer sent,
                          et_error *error) {
  *arrived = et_bytes_of(sent);
  if (rig->channels[wire])
    ET_TRY(et_channel_output(rig->channels[wire], arrived, *arrived, error));
  arrived->data = arrived->data ? arrived->data : sent.data;
  return ET_OK;
}

et_status et_rig_control(et_rig *rig, et_error *error) {
  et_bytes sensor;
  et_bytes reference;
  ET_TRY(transmit(rig, &sensor, ET_SENSOR, rig->blocks->sensor_frame, error));
  ET_TRY(transmit(rig, &reference, ET_REFERENCE, rig->blocks->reference_frame, error));
  return rig->remote
             ? et_remote_output(rig->remote, rig->blocks->control_frame, sensor, reference, error)
             : et_controller_output(rig->blocks->controller, rig->blocks->control_frame, sensor,
                                    reference, error);
}

et_status et_rig_actuate(et_rig *rig, et_health *health, et_error *error) {
  et_bytes control;
  ET_TRY(transmit(rig, &control, ET_CLOUD, rig->blocks->control_frame, error));
  return et_actuator_output(rig->blocks->actuator, rig->u, health, control, error);
}

et_status et_rig_advance(et_rig *rig, et_error *error) {
  ET_TRY(et_encrypted_update(rig->blocks, error));
  for (size_t wire = 0; wire < ET_COUNT(rig->channels) && rig->channels[wire]; wire++)
    ET_TRY(et_channel_update(rig->channels[wire], error));
  if (rig->remote)
    ET_TRY(et_remote_update(rig->remote, error));
  ET_TRY(et_plant_update(rig->plant, rig->u, error));
  return et_plant_update(rig->exosystem, NULL, error);
}
