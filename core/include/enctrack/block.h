/* The four blocks of the loop. They exchange nothing but frames of bytes.
 *
 * `output` computes a sample's result and changes no state, so it may be called again. `update`
 * makes the last output final and moves to the next sample; it fails if that output failed or there
 * was none. `reset` returns to step 0. Frame sizes are in et_design_sizes. */
#ifndef ENCTRACK_BLOCK_H
#define ENCTRACK_BLOCK_H

#include "enctrack/key.h"

typedef struct et_bytes {
  const uint8_t *data;
  size_t size;
} et_bytes;
typedef struct et_buffer {
  uint8_t *data;
  size_t size;
} et_buffer;

/* The sensor quantises and encrypts y. The reference does so with the exosystem's state v. */
typedef struct et_encryptor et_encryptor;

ET_API et_status et_sensor_create(et_encryptor **sensor, const et_design *design, const et_key *key,
                                  et_error *error);
ET_API et_status et_reference_create(et_encryptor **reference, const et_design *design,
                                     const et_key *key, et_error *error);
ET_API et_status et_encryptor_output(et_encryptor *encryptor, et_buffer frame,
                                     const et_matrix *sample, et_error *error);

/* Also draws the next sample's randomness, so call it once the frame is on its way. */
ET_API et_status et_encryptor_update(et_encryptor *encryptor, et_error *error);
ET_API void et_encryptor_reset(et_encryptor *encryptor);
ET_API void et_encryptor_destroy(et_encryptor *encryptor);

typedef struct et_controller et_controller;

ET_API et_status et_controller_create(et_controller **controller, const et_law *law,
                                      const et_key *key, et_error *error);
ET_API et_status et_controller_output(et_controller *controller, et_buffer control, et_bytes sensor,
                                      et_bytes reference, et_error *error);
ET_API et_status et_controller_update(et_controller *controller, et_error *error);
ET_API void et_controller_reset(et_controller *controller);
ET_API void et_controller_destroy(et_controller *controller);

typedef struct et_actuator et_actuator;

/* What the u of a successful call is. From ET_FAULT on it is the safe action, held or zero. */
typedef enum et_health {
  ET_HEALTHY,   /* the control input */
  ET_SATURATED, /* the control input, cut to u_min or u_max */
  ET_FAULT,     /* control resumes once the residual is back in range */
  ET_STOPPED    /* the history is lost; only a reset of all four blocks helps */
} et_health;

ET_API et_status et_actuator_create(et_actuator **actuator, const et_design *design,
                                    const et_key *key, et_error *error);

/* `input` becomes exact if the sensor's sample was and the design does not recurse in doubles. */
ET_API et_status et_actuator_output(et_actuator *actuator, et_matrix *input, et_health *health,
                                    et_bytes control, et_error *error);

/* In place of `output`, for a sample whose frame never came: the safe action. */
ET_API et_status et_actuator_miss(et_actuator *actuator, et_matrix *input, et_health *health,
                                  et_error *error);

/* The cause of the last output's fault, or ET_OK if it had none. */
ET_API et_status et_actuator_fault(const et_actuator *actuator, et_error *cause);
ET_API et_status et_actuator_update(et_actuator *actuator, et_error *error);
ET_API void et_actuator_reset(et_actuator *actuator);
ET_API void et_actuator_destroy(et_actuator *actuator);

/* "ok", "saturated", "fault" or "stopped". */
ET_API const char *et_health_name(et_health health);

#endif
