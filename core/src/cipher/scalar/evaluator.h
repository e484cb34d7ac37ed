/* Evaluates a law on the ciphertexts of any engine. */
#ifndef ET_CIPHER_SCALAR_EVALUATOR_H
#define ET_CIPHER_SCALAR_EVALUATOR_H

#include "cipher/plan.h"

typedef struct et_evaluator et_evaluator;

/* Takes over the engine, also on failure. `with_residual` has m computed beside u_bar. */
et_status et_evaluator_create(et_evaluator **evaluator, const et_law *law, et_engine *engine,
                              bool with_residual, et_error *error);
void et_evaluator_destroy(et_evaluator *evaluator);

/* Goes to a step, with zeros for the state and for everything before it. */
void et_evaluator_restart(et_evaluator *evaluator, uint64_t step);
uint64_t et_evaluator_step(const et_evaluator *evaluator);

/* A later run starts held, whatever the law says of the first. */
void et_evaluator_hold(et_evaluator *evaluator, bool later_run);

/* Goes to a step and keeps the signals. Only a law with no recursion can go to another than its
 * own: up to law->outage steps ahead, and back again. */
void et_evaluator_seek(et_evaluator *evaluator, uint64_t step);

/* The law's `output`, row by row, as it is applied at this step. */
mpz_ptr et_evaluator_taps(et_evaluator *evaluator);

/* Where entry `index` of [a; b] goes before `output`. */
et_ciphertext *et_evaluator_signal(et_evaluator *evaluator, size_t index);

/* Both are false if a signal was not a ciphertext, and then change no state. */
bool et_evaluator_output(et_evaluator *evaluator);
bool et_evaluator_update(et_evaluator *evaluator);

/* A channel of m or of u_bar, after `output`. */
et_ciphertext *et_evaluator_result(et_evaluator *evaluator, size_t channel, bool residual);

#endif
