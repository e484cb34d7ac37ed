/* A design: the integer controller and the modulus that follow from a model. It never changes. */
#ifndef ENCTRACK_DESIGN_H
#define ENCTRACK_DESIGN_H

#include "enctrack/model.h"

typedef struct et_design et_design;

/* The part of a design that the cloud needs: no plant, initial state, bound or reference. */
typedef struct et_law et_law;

typedef struct et_sizes {
  size_t states;     /* n */
  size_t inputs;     /* w, the length of u */
  size_t outputs;    /* v, the length of y; and of r, less the trait `untracked` */
  size_t references; /* p, the length of the exosystem's state */
  size_t sensor_frame, reference_frame,
      control_frame; /* in bytes; the second is 0 with no reference */
} et_sizes;

/* What a host needs to know in order to wire a design. */
typedef struct et_traits {
  double sample_time; /* Ts, or 0 if the model has none */
  size_t max_outage;
  bool exact; /* the simulated signals are fractions */
  bool has_range, has_plant;
  bool has_feedthrough;    /* the simulated plant's y depends on u */
  bool has_plain_loop;     /* et_loop_compare works */
  bool reports_status;     /* the model has a key for which simulate writes each step's status */
  bool can_restart;        /* a later run can start without a reset */
  unsigned char untracked; /* how much shorter r is than y */
  bool reserved[25];
} et_traits;

/* The cipher that a design of this model has: its own, or the default. */
ET_API const char *et_model_cipher(const et_model *model);

/* It copies the model. See job.h for a design that can be watched and stopped. */
ET_API et_status et_design_create(et_design **design, const et_model *model, et_error *error);

/* It may be destroyed once its blocks exist. */
ET_API void et_design_destroy(et_design *design);

ET_API et_sizes et_design_sizes(const et_design *design);
ET_API et_traits et_design_traits(const et_design *design);

/* What the user should be told, one paragraph each; NULL past the last. */
ET_API const char *et_design_warning(const et_design *design, size_t index);

/* It lives as long as the design. */
ET_API const et_law *et_design_law(const et_design *design);

/* A model file that also fixes the gains, the zoom, s and q that were chosen. */
ET_API et_status et_design_json(const et_design *design, char **json, et_error *error);

#endif
