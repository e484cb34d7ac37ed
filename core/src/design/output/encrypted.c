#include "design/output/encrypted.h"

#include <stdlib.h>

#include "design/design.h"

et_status et_copy_outages(et_outages *outages, const et_design *design, et_error *error) {
  const et_qmat *given = design->problem.outages;
  struct et_outage *rows = calloc((size_t)given->r + 1, sizeof *rows);
  if (!rows)
    return ET_OUT_OF_MEMORY(error);
  for (slong i = 0; i < given->r; i++)
    rows[i] = (struct et_outage){fmpz_get_ui(fmpq_numref(ET_AT(given, i, 0))),
                                 fmpz_get_ui(fmpq_numref(ET_AT(given, i, 1)))};
  free(outages->rows);
  *outages = (et_outages){(size_t)given->r, rows};
  return ET_OK;
}

static et_status assemble(et_encrypted **encrypted, const et_design *design,
                          et_key *const keys[ET_ROLE_COUNT], bool with_controller,
                          et_error *error) {
  et_config *configs[ET_DUTY_COUNT] = {0};
  const et_key *held[ET_DUTY_COUNT] = {0};
  et_status status = ET_OK;
  for (et_duty duty = 0; duty < ET_DUTY_COUNT && status == ET_OK; duty++) {
    held[duty] = keys[et_duty_role(duty)];
    if (et_duty_channels(design->law, duty) > 0 && (duty != ET_CLOUD || with_controller))
      status = et_design_config(&configs[duty], design, duty, error);
  }
  if (status == ET_OK)
    return et_encrypted_assemble(encrypted, configs, held, error);
  for (size_t duty = 0; duty < ET_DUTY_COUNT; duty++)
    et_config_destroy(configs[duty]);
  return status;
}

et_status et_encrypted_from_design(et_encrypted **encrypted, const et_design *design,
                                   et_key *const keys[ET_ROLE_COUNT], bool with_controller,
                                   et_error *error) {
  et_key *fresh[ET_ROLE_COUNT] = {0};
  *encrypted = NULL;
  if (!keys)
    ET_TRY(et_keys_generate(fresh, design, error));
  et_status status = assemble(encrypted, design, keys ? keys : fresh, with_controller, error);
  et_keys_destroy(fresh);
  if (status == ET_OK &&
      (status = et_copy_outages(&(*encrypted)->outages, design, error)) != ET_OK) {
    et_encrypted_destroy(*encrypted);
    *encrypted = NULL;
  }
  return status;
}

et_status et_encrypted_create(et_encrypted **encrypted, const et_design *design,
                              et_key *const keys[ET_ROLE_COUNT], et_error *error) {
  return et_encrypted_from_design(encrypted, design, keys, true, error);
}

et_status et_encrypted_sense(et_encrypted *encrypted, const et_matrix *output,
                             const et_matrix *reference, et_error *error) {
  et_encrypted_hand_over(encrypted);
  ET_TRY(et_encryptor_output(encrypted->sensor, encrypted->sensor_frame, output, error));
  return encrypted->reference ? et_encryptor_output(encrypted->reference,
                                                    encrypted->reference_frame, reference, error)
                              : ET_OK;
}

et_status et_encrypted_output(et_encrypted *encrypted, et_matrix *input, et_health *health,
                              const et_matrix *output, const et_matrix *reference,
                              et_error *error) {
  et_bytes arrived;
  *health = ET_FAULT;
  et_actuator_withdraw(encrypted->actuator);
  if (encrypted->actuator->manual)
    return et_actuator_miss(encrypted->actuator, input, health, error);
  if (!reference != !encrypted->reference)
    return ET_FAIL(error, ET_BAD_VALUE, "This controller takes %s.",
                   encrypted->reference ? "y and r" : "y alone");
  ET_TRY(et_encrypted_sense(encrypted, output, reference, error));
  ET_TRY(et_encrypted_control(encrypted, &arrived, error));
  return et_actuator_output(encrypted->actuator, input, health, arrived, error);
}

et_status et_encrypted_retune(et_encrypted *encrypted, const et_design *design, et_error *error) {
  et_encrypted *fresh = NULL;
  ET_TRY(et_config_require_restart(encrypted->actuator->config, error));
  ET_TRY_AT(et_require_restart(design->law, (size_t)design->integer.predictor->c, error), error,
            "The new design");
  ET_TRY(et_encrypted_create(&fresh, design, NULL, error));
  const et_status status =
      et_config_check_successor(fresh->actuator->config, encrypted->actuator->config, error);
  if (status == ET_OK) {
    const et_encrypted earlier = *encrypted;
    *encrypted = *fresh;
    *fresh = earlier;
    encrypted->step = earlier.step;
    et_actuator_take_over(encrypted->actuator, earlier.actuator);
    et_encrypted_hand_over(encrypted);
  }
  et_encrypted_destroy(fresh);
  return status;
}
