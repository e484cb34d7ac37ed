/* One model at many values of gamma, s, l0 and q, on all cores. Points run under the cipher
 * `none`, whose trace is that of every other. */
#ifndef ENCTRACK_SWEEP_H
#define ENCTRACK_SWEEP_H

#include "enctrack/design.h"

typedef struct et_sweep et_sweep;

/* Points are listed with the first axis changing slowest. */
typedef enum et_axis {
  ET_AXIS_GAMMA,
  ET_AXIS_SCALE,
  ET_AXIS_L0,
  ET_AXIS_MODULUS,
  ET_AXIS_COUNT
} et_axis;

/* A count that does not apply is -1, and such a double is NaN. */
typedef struct et_point {
  bool finished;
  bool certified;
  et_status status;
  const char *reason;           /* "" if the status is ET_OK */
  double values[ET_AXIS_COUNT]; /* as given, or else as the design chose */
  long minimum_modulus_bits;
  double peak;        /* of |m| */
  double final_error; /* the largest entry of |y - r| at the last step of a run without failure */
  /* From this step on, the error is within the model's tolerance, or else 2% of its own peak. */
  int64_t settling_step;
  double gap, mean_gap; /* as in et_outcome, after et_sweep_compare */
} et_point;

/* The model's key for an axis, such as "gamma"; NULL for anything else. */
ET_API const char *et_axis_key(et_axis axis);

/* A column from numbers and ranges, between commas or spaces: "1/4, 0.5:0.1:0.9, 2^(-24:4:-8)". */
ET_API et_status et_list_parse(et_matrix **list, const char *text, et_error *error);

/* An axis is a row or a column of values, or NULL to leave it to the model. Fails only for what no
 * point could mend. */
ET_API et_status et_sweep_create(et_sweep **sweep, const et_model *model,
                                 const et_matrix *const axes[ET_AXIS_COUNT], uint64_t steps,
                                 et_error *error);
/* Before the first run: has each point of a finite-memory loop compared with the plain loop. */
ET_API void et_sweep_compare(et_sweep *sweep);
/* Works for about that many seconds, and returns how many points are finished. */
ET_API size_t et_sweep_run(et_sweep *sweep, double seconds);
ET_API size_t et_sweep_size(const et_sweep *sweep);
/* NULL past the last. It lives as long as the sweep. */
ET_API const et_point *et_sweep_point(const et_sweep *sweep, size_t index);
/* Where a point lies on an axis, from 0. */
ET_API size_t et_sweep_position(const et_sweep *sweep, size_t index, et_axis axis);
ET_API void et_sweep_destroy(et_sweep *sweep);

#endif
