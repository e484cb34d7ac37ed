/* What the simulator and the server need of the blocks beyond the public calls. */
#ifndef ET_BLOCK_INSIDE_H
#define ET_BLOCK_INSIDE_H

#include "block/clock.h"
#include "enctrack/block.h"

/* The quantised sample of the last output, before any reduction modulo q. */
mpz_srcptr et_encryptor_plaintexts(const et_encryptor *encryptor);

/* Stops refusing samples that are too coarse, so that the simulator finds the true first failure.
 */
void et_encryptor_accept_coarse_samples(et_encryptor *encryptor);

/* Goes to a step with nothing remembered. A finite-memory law is right again `depth` steps later.
 */
void et_controller_resume(et_controller *controller, uint64_t step);

/* Of the last output: the unwrapped value, and the prediction rounded down. */
mpz_srcptr et_actuator_values(const et_actuator *actuator);
mpz_srcptr et_actuator_predictions(const et_actuator *actuator);

/* Why a loop with these samples fails and what helps, to end a message with. */
const char *et_explain_overflow(const et_design *design, bool from_doubles, et_status *status);

#endif
