/* The four blocks of the loop. They exchange nothing but frames of bytes.
 *
 * `output` computes a sample's result and changes no state, so it may be called again. `update`
 * makes the last output final and moves to the next sample; it fails if that output failed or there
 * was none. `reset` returns to step 0. Frame sizes are in et_design_sizes.
 *
 * Where the design has a max_outage above 0, a frame may also be missing: pass no bytes, zeros, or
 * a frame that came before. */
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

/* Whether the bytes stand for "nothing arrived": none at all, or only zeros. */
ET_API bool et_frame_is_blank(et_bytes frame);

/* Reads a frame's step without checking it. False if the bytes do not start like a frame. */
ET_API bool et_frame_peek(uint64_t *step, et_bytes frame);

/* The sensor quantises and encrypts y. The reference does so with the exosystem's state v. */
typedef struct et_encryptor et_encryptor;

/* A block copies what it needs of the design and the key. */
ET_API et_status et_sensor_create(et_encryptor **sensor, const et_design *design, const et_key *key,
                                  et_error *error);
ET_API et_status et_reference_create(et_encryptor **reference, const et_design *design,
                                     const et_key *key, et_error *error);
/* Fills `frame`, which has exactly its wire's size. A sample outside `range` is ET_OUT_OF_RANGE. */
ET_API et_status et_encryptor_output(et_encryptor *encryptor, et_buffer frame,
                                     const et_matrix *sample, et_error *error);

/* Also draws the next sample's randomness, so call it once the frame is on its way. */
ET_API et_status et_encryptor_update(et_encryptor *encryptor, et_error *error);
ET_API void et_encryptor_reset(et_encryptor *encryptor);
ET_API void et_encryptor_destroy(et_encryptor *encryptor);

/* For blocks that are handed no run. Under verify, give the three at the plant the same name before
 * step 0, and never use it again: the frames of an earlier run of that name would pass. With no
 * name, the actuator takes only a run whose first sample is later, by the system's clock, than its
 * own creation or reset; so loops that share keys can be given each other's results. */
ET_API void et_encryptor_name_run(et_encryptor *encryptor, const char *name);

/* A run is the stretch of steps from one step 0. The actuator draws its id, and under verify only
 * a result from samples that were encrypted for that id reaches the plant. It is no secret. */
typedef struct et_run {
  uint8_t id[16];
  uint32_t mark;       /* what the run's frames show of it */
  uint32_t held_start; /* 1 for a run that starts from the present u, y and r; 0 from rest */
  uint64_t step;       /* of the next sample */
} et_run;

/* Joins the run that et_actuator_share_run gave; joining it again does nothing. Steps of the run
 * before its next sample take that sample's value. A reset leaves the run. */
ET_API void et_encryptor_join_run(et_encryptor *encryptor, const et_run *run);

typedef struct et_controller et_controller;

/* It keeps the law alive, and copies what it needs of the key. */
ET_API et_status et_controller_create(et_controller **controller, const et_law *law,
                                      const et_key *key, et_error *error);
/* `reference` is {0} for a controller that has none. With max_outage, `control` is the result of
 * the newest step for which both frames have come, and zeros before the first. It follows the
 * encryptors into a later run by itself. */
ET_API et_status et_controller_output(et_controller *controller, et_buffer control, et_bytes sensor,
                                      et_bytes reference, et_error *error);
ET_API et_status et_controller_update(et_controller *controller, et_error *error);
ET_API void et_controller_reset(et_controller *controller);
ET_API void et_controller_destroy(et_controller *controller);

typedef struct et_actuator et_actuator;

/* What the u of a successful call is. With ET_FAULT and ET_STOPPED it is the safe action. */
typedef enum et_health {
  ET_HEALTHY,   /* the control input */
  ET_SATURATED, /* the control input, cut to u_min, u_max or u_rate */
  ET_FAULT,     /* control resumes once the residual is back in range, or results come */
  ET_STOPPED,   /* the run has ended, or verify failed; only a restart or a reset helps */
  ET_LATE,      /* the control input of an earlier step, the newest whose result has come */
  ET_MANUAL     /* the operator's input, within the limits */
} et_health;

ET_API et_status et_actuator_create(et_actuator **actuator, const et_design *design,
                                    const et_key *key, et_error *error);

/* `input` becomes exact if the sensor's sample was and the design does not recurse in doubles. A
 * result that fails verify stops the actuator at once, with or without an update. */
ET_API et_status et_actuator_output(et_actuator *actuator, et_matrix *input, et_health *health,
                                    et_bytes control, et_error *error);

/* In place of `output`, for a sample whose frame never came: late within max_outage, and otherwise
 * the safe action. */
ET_API et_status et_actuator_miss(et_actuator *actuator, et_matrix *input, et_health *health,
                                  et_error *error);

/* The cause of the last output's fault, or ET_OK if it had none. */
ET_API et_status et_actuator_fault(const et_actuator *actuator, et_error *cause);
ET_API et_status et_actuator_update(et_actuator *actuator, et_error *error);
ET_API void et_actuator_reset(et_actuator *actuator);
ET_API void et_actuator_destroy(et_actuator *actuator);

/* See et_encryptor_name_run. */
ET_API void et_actuator_name_run(et_actuator *actuator, const char *name);

/* The run that the encryptors are to join. Call it before step 0, and again after a restart; with
 * the key `resume`, before every sample. */
ET_API et_status et_actuator_share_run(et_actuator *actuator, et_run *run, et_error *error);

/* The next three take the `count` values of a u. One that is not finite or has the wrong length is
 * refused, and changes nothing.
 *
 * The next sample begins a new run, as if y and r had always had their first values in it, and the
 * plant had always had this u; or with NULL its present one. It also ends manual mode. It needs the
 * trait can_restart, and is refused once verify has failed. */
ET_API et_status et_actuator_restart(et_actuator *actuator, const double *input, size_t count,
                                     et_error *error);

/* Until a restart, every output is this u within the limits, whatever the cloud sends. */
ET_API et_status et_actuator_manual(et_actuator *actuator, const double *input, size_t count,
                                    et_error *error);

/* The plant got this u in place of the last output, and anti-windup acts on the difference. It
 * needs limits or the key anti_windup. */
ET_API et_status et_actuator_track(et_actuator *actuator, const double *input, size_t count,
                                   et_error *error);

/* "ok", "saturated", "fault", "stopped", "late" or "manual". */
ET_API const char *et_health_name(et_health health);

#endif
