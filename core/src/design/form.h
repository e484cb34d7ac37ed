/* A form: one way to split a controller between the cloud and the actuator. */
#ifndef ET_DESIGN_FORM_H
#define ET_DESIGN_FORM_H

#include "design/design.h"

/* What the forms of one family have in common. */
typedef struct et_form_family {
  bool feeds_back; /* the cloud recurses on its own results, under a zoom with no floor */
  et_arithmetic usual_arithmetic;
  bool deadbeat_gains; /* by default, in place of LQR and Kalman gains */

  /* These may be NULL. `check` refuses a model that the form cannot run, and `prepare` does the
   * work that no choice of gamma, s or q changes. */
  et_status (*check)(const et_design *design, const char *form_name, et_error *error);
  et_status (*prepare)(et_filter *filter, const et_stage *stage);

  et_claims (*certify)(const et_stage *stage);

  /* Adds what is the form's own to one party's config, whose tables are still FLINT's. */
  void (*configure)(et_config *config, const et_qmat **tables, et_pool *pool,
                    const et_design *design);

  /* For the report, or NULL: Theorem 1's bound on q, and how long a plant in doubles lasts. */
  const fmpq *(*theorem_modulus)(et_pool *pool, const et_design *design);
  slong (*double_precision_steps)(const et_design *design);
} et_form_family;

typedef struct et_form {
  const et_form_family *family;
  /* `integer` comes with the model's own gamma, s and l0; the first two may be NULL. */
  et_status (*build)(et_integer_controller *integer, const et_stage *stage);
  /* Rows [gamma s], largest gamma first. NULL where any pair will do. */
  const et_qmat *(*admissible_pairs)(et_pool *pool, const et_design *design);
} et_form;

extern const et_form et_state_space_form;
extern const et_form et_nilpotent_form;
extern const et_form et_autoregressive_form;
extern const et_form et_finite_memory_form;

static inline const et_form_family *et_family_of(const et_design *design) {
  return design->approach.form->family;
}

/* A 1 by 1 matrix, or NULL for no number. */
static inline const et_qmat *et_scalar(et_pool *pool, const fmpq *number) {
  return number ? et_filled(pool, 1, number) : NULL;
}

#endif
