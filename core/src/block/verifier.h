/* The plant's side of `verify`: an encryptor tags its samples, and the actuator checks each result.
 */
#ifndef ET_BLOCK_VERIFIER_H
#define ET_BLOCK_VERIFIER_H

#include "block/run.h"
#include "cipher/scalar/evaluator.h"

/* Destroy a signer or a verifier whatever the result of creating it. */
typedef struct et_signer et_signer;

et_status et_signer_create(et_signer **signer, const et_law *law, const et_key *key,
                           const et_wire *wire, et_error *error);
void et_signer_destroy(et_signer *signer);

/* Draws a nonce, writes the frame's nonces, and returns the tags, which live until the next call.
 * The stamp is the run's mark and the sender's; or, with no run handed over, the time of step 0. */
mpz_srcptr et_sign(et_signer *signer, uint8_t *frame, const et_membership *membership,
                   uint32_t sender, uint64_t step, mpz_srcptr values);

typedef struct et_verifier et_verifier;

et_status et_verifier_create(et_verifier **verifier, const et_law *law, const et_key *key,
                             const et_wire *wire, et_error *error);
void et_verifier_destroy(et_verifier *verifier);
void et_verifier_reset(et_verifier *verifier, bool later_run);

/* Whether every stamp in the frame has the mark of the run that was handed over. */
bool et_stamps_show_run(const et_verifier *verifier, const et_membership *membership,
                        const uint8_t *frame);

/* Whether the stamps are those of the run's earlier results; and, by the clock, not too early. */
bool et_verifier_knows_stamps(et_verifier *verifier, const et_membership *membership,
                              const uint8_t *frame);

/* Checks the result of `step`, which the frame carries. Steps go in order, from the last commit. */
bool et_verify_result(et_verifier *verifier, const et_membership *membership, const uint8_t *frame,
                      uint64_t step, mpz_srcptr values, mpz_srcptr tags);

/* Makes the results that were checked final. */
void et_verifier_commit(et_verifier *verifier);

#endif
