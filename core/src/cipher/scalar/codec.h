/* The codec of the ciphers that encrypt one integer at a time.
 *
 * A payload is a record for each step, the newest first, and a record is the ciphertexts and then
 * their tags in the clear. A sender keeps its last records, so earlier steps cost only a copy. */
#ifndef ET_CIPHER_SCALAR_CODEC_H
#define ET_CIPHER_SCALAR_CODEC_H

#include "cipher/codec.h"
#include "cipher/scalar/evaluator.h"
#include "support/secret.h"
#include "support/workers.h"

typedef struct et_record_layout {
  size_t count, ciphertext_bytes, tag_bytes, record_bytes;
} et_record_layout;

typedef struct et_scalar_state {
  et_codec codec;
  et_record_layout own; /* of what this party sends, or the actuator gets */
  et_arena arena;
  uint8_t *records;
  size_t slots, threads;
  et_engine *engines[ET_MOST_WORKERS];

  et_evaluator *values, *tags; /* the cloud's; the first owns engines[0] */
  uint64_t next, first_right;  /* the first step not committed, and the first with all its taps */

  et_workers *workers; /* the actuator's */
  const uint8_t *payload, *record;
  mpz_ptr plaintexts;
  mpz_srcptr hints;
  bool decrypted[ET_MOST_WORKERS];
} et_scalar_state;

#endif
