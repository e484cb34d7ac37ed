/* The inside of a design: the results of its stages, in their order.
 *
 * A stage sees the design as const, with the earlier results filled in, and returns its own result.
 * Only design.c stores one. */
#ifndef ET_DESIGN_DESIGN_H
#define ET_DESIGN_DESIGN_H

#include "config/config.h"
#include "design/finite_memory/anti_windup.h"
#include "design/finite_memory/loop_analysis.h"
#include "design/notes.h"
#include "design/rule.h"
#include "enctrack/design.h"

enum { ET_REASON_SIZE = 320 };

typedef struct et_approach {
  et_form_id form_id;
  const struct et_form *form;
  bool exact;                /* the simulated signals are fractions */
  const et_qmat *polynomial; /* of S */
} et_approach;

/* Finite-memory only: the controller as a sum over its past, before s rounds the cloud's taps. */
typedef struct et_filter {
  et_taps ideal;
  et_taps taps;                    /* the same, with the actuator's taps as it holds them */
  et_taps prompt;                  /* the ideal ones without the controller's dead time, */
  et_frequency_response *response; /* and their response; NULL where nothing needs it */
  slong integrators;               /* how many it has, if it has a response */
  et_anti_windup anti_windup;
  bool tracks;         /* it has anti-windup */
  bool crowded_windup; /* doubles might not keep the anti-windup stable */
  bool wide;           /* the actuator must recurse in wide numbers */
} et_filter;

/* Finite-memory only: what rounding to multiples of s does to the controller and to the loop. */
typedef struct et_rounded_loop {
  double gain_error;
  bool left_out;                          /* the closed loop was too large to analyse */
  et_loop_analysis *modelled, *simulated; /* NULL without a stable loop around that plant */
} et_rounded_loop;

typedef struct et_integer_controller {
  et_rule_id restore;
  const fmpq *gamma, *scale, *first_zoom; /* gamma, s, l0 */
  const fmpq *last_zoom;                  /* l_min, or NULL in a form with no floor */
  slong most_halvings;                    /* see law/zoom.h */
  /* The cloud's share; see law/law.h. `update` and `residual` may be NULL. */
  const et_qmat *output, *update, *residual;
  slong depth;
  /* The actuator's; see config/config.h. */
  const et_qmat *predictor, *recursion;
  const fmpq *unit;
  et_rounded_loop loop;
} et_integer_controller;

typedef struct et_certificate {
  const fmpq *sizing_bound;       /* of the residual, by which q is chosen; NULL if there is none */
  const fmpq *residual_bound;     /* the one that is proved, or NULL, */
  const fmpq *reference_bound;    /* for |v| up to this; NULL if it needs no such bound */
  const char *obstacle;           /* why none is proved */
  slong signal_bits;              /* see et_law_plan */
  const fmpq *sample_sensitivity; /* recursive forms: how far an error of l moves the residual */
} et_certificate;

/* The error that lasts. A figure is NaN where there is no bound. */
typedef struct et_error_bound {
  double floor, per_reference;
  const fmpq *reference_bound; /* the size of v that `floor` assumes, or NULL */
} et_error_bound;

typedef struct et_claims {
  bool wide; /* the actuator recurses in wide numbers, which the bounds assume */
  et_certificate certificate;
  et_error_bound error;
} et_claims;

typedef struct et_modulus_choice {
  et_cipher_needs needs;
  slong bits;              /* q is at least 2^this */
  slong minimum_bits;      /* that the certificate needs */
  const fmpq *guard_limit; /* a larger residual is a fault; NULL without a guard band */
  bool certified;
  char reason[ET_REASON_SIZE]; /* why not */
  /* Recursive forms: the error that a sample may have, in units of l, before it alone could push
   * the residual past the largest that the actuator accepts. */
  const fmpq *rounding_margin;
} et_modulus_choice;

struct et_design {
  atomic_int owners;
  et_pool pool;
  et_model *model;
  const et_design *parent; /* owns the first four results, if not NULL */

  et_problem problem;
  et_approach approach;
  et_gains gains; /* all NULL with the user's own controller */
  et_filter filter;

  et_integer_controller integer;
  et_law *law; /* sealed once the modulus is known */
  et_claims claims;
  et_modulus_choice modulus;

  et_notes notes;
};

/* What a stage works with. Its results live in the pool. */
typedef struct et_stage {
  const et_design *design;
  et_pool *pool;
  et_notes *notes;
  et_error *error;
} et_stage;

/* As et_design_create, but reuses the work of a parent, which may be NULL. The models may differ
 * only in gamma, s, l0, modulus_bits and the cipher. */
et_status et_design_create_like(et_design **design, const et_model *model, const et_design *parent,
                                et_error *error);
/* Only what no choice of those changes: the first four results. It serves as a parent. */
et_status et_design_create_base(et_design **base, const et_model *model, et_error *error);
const et_design *et_design_retain(const et_design *design);
void et_design_release(const et_design *design);

/* The stages that are the same in every form. form.h has the others. */
et_status et_choose_approach(et_approach *approach, const et_stage *stage);
et_status et_write_law(et_law **law, const et_stage *stage);
et_status et_choose_modulus(et_modulus_choice *modulus, const et_stage *stage);

/* The model's cipher and the strength of its key; and its max_outage. Both with their defaults. */
et_cipher_needs et_cipher_of(const et_model *model);
size_t et_outage_of(const et_model *model);

/* Whether q is the key's own modulus, under that cipher and in this design's form. */
bool et_wraps_at_key(const et_design *design, const et_cipher *cipher);

/* Whether a simulation can run the plain loop beside this one. */
bool et_has_plain_controller(const et_design *design);

/* What one block needs of the design, for the caller to destroy. */
et_status et_design_config(et_config **config, const et_design *design, et_duty duty,
                           et_error *error);

/* The bound on the error, which holds only where the modulus is certified. */
et_error_bound et_lasting_error(const et_design *design);

/* The chance that an arbitrary wrapped value misses the guard band, as a power of two. */
double et_miss_chance_log2(const et_design *design);

#endif
