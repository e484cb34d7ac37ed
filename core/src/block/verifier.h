/* The plant's side of `verify`: an encryptor tags its samples, and the actuator checks each result.
 */
#ifndef ET_BLOCK_VERIFIER_H
#define ET_BLOCK_VERIFIER_H

#include "cipher/scalar/evaluator.h"
#include "cipher/tag.h"
#include "frame/frame.h"

/* Which run a block belongs to: by a name, or else by the time. Starts from {0}. */
typedef struct et_run {
  bool named;
  uint8_t id[ET_RUN_BYTES];
  uint64_t began; /* nanoseconds of the system's clock */
} et_run;

void et_run_name(et_run *run, const char *name);

/* At a block's creation and at each reset. */
void et_run_begin(et_run *run);

/* Destroy a signer or a verifier whatever the result of creating it. */
typedef struct et_signer et_signer;

et_status et_signer_create(et_signer **signer, const et_law *law, const et_key *key,
                           const et_wire *wire, et_error *error);
void et_signer_destroy(et_signer *signer);

/* Draws a nonce, writes the frame's nonces, and returns the tags, which live until the next call.
 */
mpz_srcptr et_sign(et_signer *signer, uint8_t *frame, const et_run *run, uint64_t step,
                   mpz_srcptr values);

typedef struct et_verifier et_verifier;

et_status et_verifier_create(et_verifier **verifier, const et_law *law, const et_key *key,
                             const et_wire *wire, et_error *error);
void et_verifier_destroy(et_verifier *verifier);
void et_verifier_reset(et_verifier *verifier);

/* Whether the frame's stamps are those of this run. */
bool et_verifier_knows_run(et_verifier *verifier, const et_run *run, const uint8_t *frame);

/* Checks the result of `step`, which the frame carries. Steps go in order, from the last commit. */
bool et_verify_result(et_verifier *verifier, const et_run *run, const uint8_t *frame, uint64_t step,
                      mpz_srcptr values, mpz_srcptr tags);

/* Makes the results that were checked final. */
void et_verifier_commit(et_verifier *verifier);

#endif
