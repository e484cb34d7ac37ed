/* The inside of a design, and the stages that fill it. */
#ifndef ET_DESIGN_DESIGN_H
#define ET_DESIGN_DESIGN_H

#include "config/config.h"
#include "design/finite_memory/frequency.h"
#include "design/finite_memory/loop_analysis.h"
#include "design/rule.h"
#include "enctrack/design.h"

enum { ET_MOST_WARNINGS = 12, ET_MOST_REPORTED = 12, ET_REASON_SIZE = 320 };

typedef struct et_form {
  const char *name;
  bool recursive;
  /* What no choice of gamma, s or q changes. It may be NULL. */
  et_status (*prepare)(et_design *design, et_error *error);
  /* Settles gamma, s and l0, and fills in the law, the restoration and the certificate. */
  et_status (*build)(et_design *design, et_error *error);
  /* Rows [gamma s], largest gamma first. NULL where any pair will do. */
  const et_qmat *(*admissible_pairs)(et_pool *pool, const et_design *design);
} et_form;

extern const et_form et_state_space_form;
extern const et_form et_nilpotent_form;
extern const et_form et_autoregressive_form;
extern const et_form et_finite_memory_form;

/* A matrix of the form's own, for the report. */
typedef struct et_named_matrix {
  const char *name, *label;
  const et_qmat *matrix;
} et_named_matrix;

struct et_design {
  atomic_int owners;
  et_pool pool;
  et_model *model;
  const et_design *parent; /* owns the problem, the gains and the taps, if not NULL */

  et_problem problem;
  et_gains gains;            /* all NULL with the user's own controller */
  const et_qmat *polynomial; /* of S */
  const et_form *form;
  const et_rule *rule;
  bool exact;
  const fmpq *gamma, *scale, *first_zoom; /* gamma, s, l0 */
  const fmpq *last_zoom;                  /* l_min in finite-memory */
  et_law *law;

  /* Finite-memory only. The cloud's taps are not yet rounded in either; the actuator's may be in
   * `taps`. */
  et_taps ideal, taps;
  et_frequency_response *response; /* NULL where nothing needs it */
  bool crowded_windup;             /* doubles might not keep the anti-windup stable */
  bool wide;                       /* the actuator recurses in wide numbers */

  const et_qmat *predictor, *recursion; /* see config.h */
  const fmpq *unit;

  const fmpq *sizing_bound;    /* of the residual, by which q is chosen; NULL if there is none */
  const fmpq *residual_bound;  /* the certificate; NULL without one */
  const fmpq *reference_bound; /* the size of v that the claims assume, or NULL */
  char reason[ET_REASON_SIZE]; /* why the design is not certified */
  bool certified;
  slong minimum_bits;      /* that the certificate needs */
  slong modulus_bits;      /* q is at least 2^this */
  slong signal_bits;       /* see et_law_plan */
  const fmpq *guard_limit; /* a larger residual is a fault; NULL without a guard band */
  const fmpq
      *rounding_margin; /* recursive forms: the error that a sample may have, in units of l */

  /* Of the model, and of what is simulated. NULL without a stable loop, and then the figures are
   * NaN. */
  et_loop_analysis *analysis, *simulated;
  double error_floor, error_per_reference, gain_error;

  size_t reported_count, warning_count;
  et_named_matrix reported[ET_MOST_REPORTED];
  char *warnings[ET_MOST_WARNINGS];
};

/* As et_design_create, but reuses the work of a parent, which may be NULL. The models may differ
 * only in gamma, s, l0, modulus_bits and the cipher. */
et_status et_design_create_like(et_design **design, const et_model *model, const et_design *parent,
                                et_error *error);
/* Only what no choice of those changes: the checked model and its gains. It serves as a parent. */
et_status et_design_create_base(et_design **base, const et_model *model, et_error *error);
const et_design *et_design_retain(const et_design *design);
void et_design_release(const et_design *design);

void et_warn(et_design *design, const char *format, ...) ET_PRINTF(2, 3);
void et_report_matrix(et_design *design, const char *name, const char *label,
                      const et_qmat *matrix);

/* `update` and `residual` may be NULL for none. */
et_status et_set_law(et_design *design, const et_qmat *output, const et_qmat *update,
                     const et_qmat *residual, et_error *error);
void et_set_zoom(et_design *design, bool by_halving, slong floor);

/* The model's cipher and the strength of its key; and its max_outage. Both with their defaults. */
et_cipher_needs et_cipher_of(const et_model *model);
size_t et_outage_of(const et_model *model);

/* What one block needs of the design, for the caller to destroy. */
et_status et_design_config(et_config **config, const et_design *design, et_duty duty,
                           et_error *error);

/* Chooses q and the guard band from the certificate, and seals the law. */
et_status et_choose_modulus(et_design *design, et_error *error);

/* The chance that an arbitrary wrapped value misses the guard band, as a power of two. */
double et_miss_chance_log2(const et_design *design);

#endif
