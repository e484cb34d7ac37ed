/* The simulated closed loop. Beside the four blocks it runs the controller on plain integers with
 * no modulus, so it knows when the actuator restores a wrong u. */
#ifndef ENCTRACK_LOOP_H
#define ENCTRACK_LOOP_H

#include "enctrack/remote.h"

typedef struct et_loop et_loop;

typedef enum et_signal {
  ET_SIGNAL_ZOOM,        /* l */
  ET_SIGNAL_OUTPUT,      /* y, without noise */
  ET_SIGNAL_REFERENCE,   /* r */
  ET_SIGNAL_INPUT,       /* the u that the actuator applied */
  ET_SIGNAL_INTEGER,     /* the true m */
  ET_SIGNAL_RESIDUAL,    /* the true value less the actuator's prediction; it must fit q/2 */
  ET_SIGNAL_ERROR,       /* y - r */
  ET_SIGNAL_ERROR_NORM,  /* its largest magnitude */
  ET_SIGNAL_PEAK,        /* the largest |m| so far */
  ET_SIGNAL_PLAIN_INPUT, /* u and y of the plain loop, after et_loop_compare */
  ET_SIGNAL_PLAIN_OUTPUT,
  ET_SIGNAL_COUNT
} et_signal;

typedef struct et_outcome {
  uint64_t steps;
  uint64_t failed_steps; /* with a fault or a wrong u */
  /* Its step, and its cause. The status is ET_OK while there is none; with resume, also once the
   * loop is back in control. */
  uint64_t first_failure;
  et_error failure;
  et_health health; /* at the last step */
  bool broken;      /* by a wrong u, a stopped actuator or a lost controller */
  uint64_t late_steps;
  uint64_t
      results; /* how many the actuator has taken; u is the controller's for step results - 1 */
  /* The largest and the mean |u - plain u| so far, over the plain loop's largest |u|. NaN without
   * et_loop_compare, or once the plain loop has diverged. */
  double gap, mean_gap;
  uint64_t run_began; /* the step at which the present run did; see the key resume */
} et_outcome;

/* `keys` is NULL for fresh ones. */
ET_API et_status et_loop_create(et_loop **loop, const et_design *design,
                                et_key *const keys[ET_ROLE_COUNT], et_error *error);

/* With the controller elsewhere. It needs the encryptor's key and the actuator's. */
ET_API et_status et_loop_create_remote(et_loop **loop, const et_design *design,
                                       et_key *const keys[ET_ROLE_COUNT],
                                       const et_remote_options *remote, et_error *error);

/* Before the first step: also runs the plain loop, the controller with nothing rounded, around a
 * plant of its own. It needs the finite-memory form. */
ET_API et_status et_loop_compare(et_loop *loop, et_error *error);

/* Runs one sample. An overflow or a silent controller is no error of this call: see the outcome. */
ET_API et_status et_loop_step(et_loop *loop, et_error *error);

/* A signal at the last step. It lives until the next. */
ET_API const et_matrix *et_loop_signal(et_loop *loop, et_signal signal);
/* It lives as long as the loop, and each step updates it. */
/* Static text, if the gap so far is larger than the model explains; or NULL. */
ET_API const char *et_loop_warning(const et_loop *loop);

ET_API const et_outcome *et_loop_outcome(const et_loop *loop);
ET_API void et_loop_destroy(et_loop *loop);

#endif
