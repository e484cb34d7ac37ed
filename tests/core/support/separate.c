#include "separate.h"

const char *const every_cipher[5] = {"none", "rlwe", "lwe", "paillier", "joye-libert"};

separate separate_create(const et_design *design, et_key *const keys[ET_ROLE_COUNT]) {
  const et_sizes n = et_design_sizes(design);
  const size_t sizes[] = {n.sensor_frame, n.reference_frame, n.control_frame};
  separate loop = {0};
  OK(et_sensor_create(&loop.encryptors[0], design, keys[ET_ENCRYPTOR_KEY], &last_error));
  OK(et_reference_create(&loop.encryptors[1], design, keys[ET_ENCRYPTOR_KEY], &last_error));
  OK(et_controller_create(&loop.cloud, et_design_law(design), keys[ET_CONTROLLER_KEY],
                          &last_error));
  OK(et_actuator_create(&loop.actuator, design, keys[ET_ACTUATOR_KEY], &last_error));
  OK(et_matrix_create(&loop.signal, 1, 1, &last_error));
  for (size_t i = 0; i < ET_COUNT(sizes); i++)
    loop.frames[i] = (et_buffer){test_calloc(sizes[i], 1), sizes[i]};
  return loop;
}

void separate_destroy(separate *loop) {
  et_encryptor_destroy(loop->encryptors[0]);
  et_encryptor_destroy(loop->encryptors[1]);
  et_controller_destroy(loop->cloud);
  et_actuator_destroy(loop->actuator);
  et_matrix_destroy(loop->signal);
  for (size_t i = 0; i < ET_COUNT(loop->frames); i++)
    test_free(loop->frames[i].data);
}

et_run hand_over(separate *loop) {
  et_run run;
  OK(et_actuator_share_run(loop->actuator, &run, &last_error));
  et_encryptor_join_run(loop->encryptors[0], &run);
  et_encryptor_join_run(loop->encryptors[1], &run);
  return run;
}

void sense(separate *loop, double y, double r) {
  for (size_t i = 0; i < 2; i++) {
    OK(et_matrix_set_samples(loop->signal, i ? &r : &y, &last_error));
    OK(et_encryptor_output(loop->encryptors[i], loop->frames[i], loop->signal, &last_error));
    OK(et_encryptor_update(loop->encryptors[i], &last_error));
  }
}

void compute(separate *loop, et_bytes sensor, et_bytes reference) {
  OK(et_controller_output(loop->cloud, loop->frames[2], sensor, reference, &last_error));
  OK(et_controller_update(loop->cloud, &last_error));
}

et_health actuate(separate *loop, et_bytes control) {
  et_health health = ET_FAULT;
  OK(et_actuator_output(loop->actuator, loop->signal, &health, control, &last_error));
  OK(et_actuator_update(loop->actuator, &last_error));
  et_matrix_get_doubles(loop->signal, &loop->u);
  return health;
}

et_health honest_step(separate *loop, double y, double r) {
  sense(loop, y, r);
  compute(loop, et_bytes_of(loop->frames[0]), et_bytes_of(loop->frames[1]));
  return actuate(loop, et_bytes_of(loop->frames[2]));
}

et_buffer copy_of(et_buffer frame) {
  return (et_buffer){memcpy(test_malloc(frame.size), frame.data, frame.size), frame.size};
}
