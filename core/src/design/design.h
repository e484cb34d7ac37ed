/* The inside of a design, and the stages that fill it. */
#ifndef ET_DESIGN_DESIGN_H
#define ET_DESIGN_DESIGN_H

#include "design/gains.h"
#include "design/law.h"
#include "design/rule.h"
#include "enctrack/design.h"

enum { ET_MOST_WARNINGS = 8, ET_MOST_EXHIBITS = 12, ET_REASON_SIZE = 320 };

typedef struct et_form {
  const char *name;
  bool recursive;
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
typedef struct et_exhibit {
  const char *name, *label;
  const et_qmat *matrix;
} et_exhibit;

struct et_design {
  atomic_int references;
  et_pool pool;
  et_model *model;
  const et_design *donor; /* owns the problem and the gains, if not NULL */

  et_problem problem;
  et_gains gains;            /* all NULL with the user's own controller */
  const et_qmat *polynomial; /* of S */
  const et_form *form;
  const et_rule *rule;
  bool exact;
  const fmpq *gamma, *scale, *first_zoom; /* gamma, s, l0 */
  const fmpq *last_zoom;                  /* l_min in finite-memory */
  et_law *law;

  /* The actuator unwraps around `predictor`, and then u(k) = unit l value + recursion [u(k-1) ...].
   */
  const et_qmat *predictor, *recursion;
  const et_qmat *windup; /* see taps.h; it has no columns without input limits */
  const fmpq *unit;

  const fmpq *residual_bound;  /* NULL without a certificate */
  char reason[ET_REASON_SIZE]; /* why the design is not certified */
  bool certified;
  slong minimum_bits;
  slong modulus_bits;      /* q is at least 2^this */
  const fmpq *guard_limit; /* a larger residual is a fault; NULL without a guard band */
  const fmpq
      *rounding_margin; /* recursive forms: the error that a sample may have, in units of l */

  struct et_loop_analysis *analysis; /* finite-memory only, as are the next two */
  double error_floor;
  double error_per_reference;

  size_t exhibit_count, warning_count;
  et_exhibit exhibits[ET_MOST_EXHIBITS];
  char *warnings[ET_MOST_WARNINGS];
};

/* As et_design_create, but reuses the work of a donor, which may be NULL. The models may differ
 * only in gamma, s, l0, modulus_bits and the cipher. */
et_status et_design_create_like(et_design **design, const et_model *model, const et_design *donor,
                                et_error *error);
/* Only what no choice of those changes: the checked model and its gains. It serves as a donor. */
et_status et_design_groundwork(et_design **groundwork, const et_model *model, et_error *error);
const et_design *et_design_retain(const et_design *design);
void et_design_release(const et_design *design);

void et_warn(et_design *design, const char *format, ...) ET_PRINTF(2, 3);
void et_add_exhibit(et_design *design, const char *name, const char *label, const et_qmat *matrix);

/* The model's cipher and the strength of its key. */
et_cipher_needs et_cipher_of(const et_model *model);

/* Chooses q and the guard band from the certificate, and seals the law. */
et_status et_choose_modulus(et_design *design, et_error *error);

/* The chance that an arbitrary wrapped value misses the guard band, as a power of two. */
double et_miss_chance_log2(const et_design *design);

#endif
