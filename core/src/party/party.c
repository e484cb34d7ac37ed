/* A deployed party: one block, from its folder, on doubles. */
#include "party/party.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "block/inside.h"
#include "cipher/key/key.h"
#include "config/law_file.h"
#include "frame/frame.h"
#include "support/read.h"

et_status et_load_config(et_config **config, const char *folder, et_error *error) {
  char path[PATH_MAX + 32];
  et_text content = {0};
  et_format(path, sizeof path, "%s/" ET_PARTY_FILE, folder);
  et_status status = et_read_file(&content, path, error);
  if (status != ET_OK)
    et_locate_error(error, "Expected one party's folder from enctrack deploy, such as DIR/sensor");
  else if ((status = et_config_parse(config, content.data, content.length, error)) != ET_OK)
    et_locate_error(error, "%s", path);
  et_text_clear(&content);
  return status;
}

et_status et_load_deployed_key(et_key **key, const et_config *config, const char *folder,
                               et_error *error) {
  ET_TRY(et_key_load(key, folder, et_duty_role(config->duty), error));
  if (memcmp((*key)->id, config->key_id, ET_ID_BYTES) != 0)
    return ET_FAIL(error, ET_WRONG_KEY,
                   "%s: The key is not the one that was deployed with " ET_PARTY_FILE
                   ". Copy the folder whole.",
                   folder);
  return ET_OK;
}

et_sizes et_config_sizes(const et_config *config) {
  et_sizes sizes = et_law_sizes(config->law);
  sizes.references = config->references;
  return sizes;
}

et_traits et_config_traits(const et_config *config) {
  return (et_traits){.sample_time = et_config_sample_time(config),
                     .max_outage = config->law->outage,
                     .has_range = config->tables[ET_CONFIG_RANGE].rows > 0,
                     .can_restart = et_config_require_restart(config, NULL) == ET_OK};
}

static et_status set_up(et_party *self, const char *folder, et_error *error) {
  et_config *config = NULL;
  ET_TRY(et_load_config(&config, folder, error));
  self->duty = config->duty;
  self->law = et_law_retain(config->law);
  self->sizes = et_config_sizes(config);
  self->traits = et_config_traits(config);
  const et_status status = et_load_deployed_key(&self->key, config, folder, error);
  if (status != ET_OK || self->duty == ET_CLOUD) {
    et_config_destroy(config);
    return status != ET_OK ? status
                           : et_controller_create(&self->controller, self->law, self->key, error);
  }
  self->config = config;
  return self->duty == ET_ACTUATOR ? et_actuator_open(&self->actuator, config, self->key, error)
                                   : et_encryptor_open(&self->encryptor, config, self->key, error);
}

et_status et_party_open(et_party **party, const char *folder, et_error *error) {
  *party = calloc(1, sizeof **party);
  if (!*party)
    return ET_OUT_OF_MEMORY(error);
  const et_status status = set_up(*party, folder, error);
  if (status != ET_OK) {
    et_party_destroy(*party);
    *party = NULL;
  }
  return status;
}

void et_party_destroy(et_party *party) {
  if (!party)
    return;
  et_encryptor_destroy(party->encryptor);
  et_controller_destroy(party->controller);
  et_actuator_destroy(party->actuator);
  et_key_destroy(party->key);
  et_law_release(party->law);
  free(party);
}

et_duty et_party_duty(const et_party *party) { return party->duty; }
et_sizes et_party_sizes(const et_party *party) { return party->sizes; }
double et_party_sample_time(const et_party *party) { return party->traits.sample_time; }
et_traits et_party_traits(const et_party *party) { return party->traits; }
const et_law *et_party_law(const et_party *party) { return party->law; }
const et_key *et_party_key(const et_party *party) { return party->key; }

void et_party_name_run(et_party *party, const char *name) {
  if (party->encryptor)
    et_encryptor_name_run(party->encryptor, name);
  if (party->actuator)
    et_actuator_name_run(party->actuator, name);
}

static et_status wrong_duty(const et_party *self, const char *call, et_error *error) {
  return ET_FAIL(error, ET_BAD_VALUE, "This party is the %s, which does not %s.",
                 et_duty_name(self->duty), call);
}

et_status et_party_share_run(et_party *party, et_run *run, et_error *error) {
  return party->actuator ? et_actuator_share_run(party->actuator, run, error)
                         : wrong_duty(party, "draw runs", error);
}

et_status et_party_join_run(et_party *party, const et_run *run, et_error *error) {
  if (!party->encryptor)
    return wrong_duty(party, "join runs", error);
  et_encryptor_join_run(party->encryptor, run);
  return ET_OK;
}

et_actuator *et_party_actuator(et_party *party) { return party->actuator; }

et_status et_party_encrypt(et_party *party, et_buffer frame, const double *sample, size_t count,
                           et_error *error) {
  return party->encryptor ? et_encryptor_sample(party->encryptor, frame, (et_sample){sample, NULL},
                                                count, 1, error)
                          : wrong_duty(party, "encrypt", error);
}

et_status et_party_control(et_party *party, et_buffer control, et_bytes sensor, et_bytes reference,
                           et_error *error) {
  return party->controller
             ? et_controller_output(party->controller, control, sensor, reference, error)
             : wrong_duty(party, "run the controller", error);
}

et_status et_party_actuate(et_party *party, double *input, size_t count, et_health *health,
                           et_bytes control, et_error *error) {
  *health = ET_FAULT;
  if (!party->actuator)
    return wrong_duty(party, "restore u", error);
  ET_TRY(et_actuator_restore(party->actuator, health, et_frame_is_blank(control) ? NULL : &control,
                             count, 1, error));
  return et_actuator_doubles(party->actuator, input, error);
}

et_status et_party_fault(const et_party *party, et_error *cause) {
  return party->actuator ? et_actuator_fault(party->actuator, cause) : ET_OK;
}

et_status et_party_update(et_party *party, et_error *error) {
  if (party->encryptor)
    return et_encryptor_update(party->encryptor, error);
  return party->actuator ? et_actuator_update(party->actuator, error)
                         : et_controller_update(party->controller, error);
}

void et_party_reset(et_party *party) {
  if (party->encryptor)
    et_encryptor_reset(party->encryptor);
  else if (party->actuator)
    et_actuator_reset(party->actuator);
  else
    et_controller_reset(party->controller);
}
