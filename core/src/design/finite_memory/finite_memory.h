/* The stages of the finite-memory form, in their order. */
#ifndef ET_DESIGN_FINITE_MEMORY_FINITE_MEMORY_H
#define ET_DESIGN_FINITE_MEMORY_FINITE_MEMORY_H

#include "design/design.h"

/* Past this relative change, a controller is no longer the user's. */
#define ET_LARGEST_GAIN_ERROR 0.01

/* What no choice of gamma, s or q changes: the taps, their frequency response and the anti-windup.
 */
et_status et_prepare_taps(et_design *design, et_error *error);

/* Chooses s if the model does not, and analyses the loop with the rounded taps where there is a
 * plant. */
et_status et_settle_scale(et_design *design, bool floorless, et_error *error);

/* The error that the design is to reach. */
double et_tolerance(const et_design *design);

/* The bound that chooses q and the one that is proved, or the reason for none; the actuator's
 * numbers; and the lasting error. */
void et_certify_finite_memory(et_design *design);

#endif
