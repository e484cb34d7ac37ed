/* The blocks on their configs and plain numbers. The public calls, a party and the simulator stand
 * on these. */
#ifndef ET_BLOCK_INSIDE_H
#define ET_BLOCK_INSIDE_H

#include "block/quantiser.h"
#include "enctrack/block.h"

/* Both take over the config, also on failure. */
et_status et_encryptor_open(et_encryptor **encryptor, et_config *config, const et_key *key,
                            et_error *error);
et_status et_actuator_open(et_actuator **actuator, et_config *config, const et_key *key,
                           et_error *error);

/* As et_encryptor_output, for a sample of `rows` by `columns`. */
et_status et_encryptor_sample(et_encryptor *encryptor, et_buffer frame, et_sample sample,
                              size_t rows, size_t columns, et_error *error);

/* Refuses what et_encryptor_sample would. Do not call it between an output and its update. */
et_status et_encryptor_check(et_encryptor *encryptor, const double *sample, et_error *error);

/* Its `integers` are the last sample, before any reduction modulo q. */
const et_quantiser *et_encryptor_quantiser(const et_encryptor *encryptor);

/* Stops refusing samples that are too coarse, so that the simulator finds the true first failure.
 */
void et_encryptor_accept_coarse_samples(et_encryptor *encryptor);

/* Goes to a step with nothing remembered. A finite-memory law is right again `depth` steps later.
 */
void et_controller_resume(et_controller *controller, uint64_t step);

/* As et_actuator_output, or with NULL as et_actuator_miss, for a u of `rows` by `columns`. Then
 * read u in doubles, which fails past their range, or exactly, which is NULL unless u is exact. */
et_status et_actuator_restore(et_actuator *actuator, et_health *health, const et_bytes *control,
                              size_t rows, size_t columns, et_error *error);
et_status et_actuator_doubles(et_actuator *actuator, double *input, et_error *error);
mpq_srcptr et_actuator_exact(const et_actuator *actuator);

/* Makes the last output final without ending the sample, so that further results can follow in it.
 */
void et_actuator_settle(et_actuator *actuator);

/* A new run from the plant's present u, which is held as late for at most `grace` steps. */
void et_actuator_begin_run(et_actuator *actuator, uint64_t grace);
uint64_t et_planned_grace(const et_actuator *actuator);

/* A planned new run, in the place of an actuator of other gains or keys, which has the same inputs.
 */
void et_actuator_take_over(et_actuator *actuator, const et_actuator *earlier);

bool et_actuator_failed_verify(const et_actuator *actuator);

/* Whether the header of a verified frame shows the actuator's own run. */
bool et_actuator_owns_frame(const et_actuator *actuator, const uint8_t *frame);

/* Refuses a u that is not finite, or has another length. */
et_status et_check_input(const double *input, size_t count, size_t inputs, et_error *error);

/* Forgets the output of this sample, so that no update can follow it. */
void et_actuator_withdraw(et_actuator *actuator);

/* After the last output: how many results it has taken, and of the newest the unwrapped value and
 * the prediction rounded down. */
uint64_t et_actuator_results(const et_actuator *actuator);
mpz_srcptr et_actuator_values(const et_actuator *actuator);
mpz_srcptr et_actuator_predictions(const et_actuator *actuator);

/* After the last output: how many steps old the sample behind the newest result is. */
uint64_t et_actuator_age(const et_actuator *actuator);

/* Why this loop overflows and what helps, to end a message with. */
const char *et_explain_overflow(const et_actuator *actuator, et_status *status);

/* Refuses anything but a column of `length` entries. */
et_status et_check_column(const char *name, size_t rows, size_t columns, size_t length,
                          et_error *error);

#endif
