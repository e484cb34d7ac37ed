/* The holder of the four blocks for the runtime: from a deployed folder, and on doubles. */
#include <limits.h>

#include "block/inside.h"
#include "party/encrypted.h"
#include "party/party.h"

static et_status load(et_config **config, et_key **key, const char *folder, et_duty duty,
                      et_error *error) {
  char path[PATH_MAX];
  et_format(path, sizeof path, "%s/%s", folder, et_duty_name(duty));
  ET_TRY(et_load_config(config, path, error));
  if ((*config)->duty != duty)
    return ET_FAIL(error, ET_BAD_VALUE, "%s holds the files of the %s.", path,
                   et_duty_name((*config)->duty));
  return et_load_deployed_key(key, *config, path, error);
}

et_status et_encrypted_open(et_encrypted **encrypted, const char *folder, et_error *error) {
  et_config *configs[ET_DUTY_COUNT] = {0};
  et_key *keys[ET_DUTY_COUNT] = {0};
  *encrypted = NULL;
  et_status status = load(&configs[ET_ACTUATOR], &keys[ET_ACTUATOR], folder, ET_ACTUATOR, error);
  for (et_duty duty = ET_SENSOR; duty < ET_ACTUATOR && status == ET_OK; duty++) {
    if (et_duty_channels(configs[ET_ACTUATOR]->law, duty) > 0)
      status = load(&configs[duty], &keys[duty], folder, duty, error);
  }
  if (status == ET_OK)
    status = et_encrypted_assemble(encrypted, configs, (const et_key *const *)keys, error);
  for (size_t duty = 0; duty < ET_DUTY_COUNT; duty++) {
    et_config_destroy(configs[duty]);
    et_key_destroy(keys[duty]);
  }
  return status;
}

et_sizes et_encrypted_sizes(const et_encrypted *encrypted) {
  return et_config_sizes(encrypted->actuator->config);
}

et_traits et_encrypted_traits(const et_encrypted *encrypted) {
  et_traits traits = et_config_traits(encrypted->actuator->config);
  traits.has_range = encrypted->has_range;
  return traits;
}

static et_status exchange(et_encrypted *self, et_bytes *arrived, const double *output,
                          const double *reference, et_error *error) {
  const et_sizes sizes = et_encrypted_sizes(self);
  if (!reference != !self->reference)
    return ET_FAIL(error, ET_BAD_VALUE, "This controller takes %s.",
                   self->reference ? "y and r" : "y alone");
  et_encrypted_hand_over(self);
  ET_TRY(et_encryptor_sample(self->sensor, self->sensor_frame, (et_sample){output, NULL},
                             sizes.outputs, 1, error));
  if (reference)
    ET_TRY(et_encryptor_sample(self->reference, self->reference_frame, (et_sample){reference, NULL},
                               sizes.references, 1, error));
  return et_encrypted_control(self, arrived, error);
}

et_status et_encrypted_sample(et_encrypted *encrypted, double *input, et_health *health,
                              const double *output, const double *reference, et_error *error) {
  et_actuator *actuator = encrypted->actuator;
  et_bytes arrived = {0};
  *health = ET_FAULT;
  et_actuator_withdraw(actuator);
  if (!actuator->manual)
    ET_TRY(exchange(encrypted, &arrived, output, reference, error));
  ET_TRY(et_actuator_restore(actuator, health, et_frame_is_blank(arrived) ? NULL : &arrived,
                             et_encrypted_sizes(encrypted).inputs, 1, error));
  return et_actuator_doubles(actuator, input, error);
}
