/* The stages of the finite-memory form, in their order. */
#ifndef ET_DESIGN_FINITE_MEMORY_FINITE_MEMORY_H
#define ET_DESIGN_FINITE_MEMORY_FINITE_MEMORY_H

#include "design/form.h"

/* Past this relative change, a controller is no longer the user's. */
#define ET_LARGEST_GAIN_ERROR 0.01

/* It comes with the model's own s and gamma, which may be NULL. */
typedef struct et_scaling {
  const fmpq *scale, *gamma;
  et_rounded_loop loop;
} et_scaling;

/* Chooses s if the model does not, and analyses the loop with the rounded taps where there is a
 * plant. For a zoom with no floor it also chooses gamma. */
et_status et_settle_scale(et_scaling *scaling, const et_stage *stage, const et_qmat *predictor,
                          bool floorless);

/* Warns where the loop is the user's own, and yet will not do what they expect. */
void et_warn_of_surprises(const et_stage *stage);

/* The error that the design is to reach. */
double et_tolerance(const et_design *design);

/* The bound that chooses q and the one that is proved, or the reason for none; the actuator's
 * numbers; and the lasting error. */
et_claims et_certify_finite_memory(const et_stage *stage);

#endif
