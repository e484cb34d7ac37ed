/* Three engines of one key, for tests of the ciphers alone. */
#ifndef ET_TESTS_PARTIES_H
#define ET_TESTS_PARTIES_H

#include "cipher/key/key.h"
#include "law/law.h"
#include "support.h"
#include "support/integers.h"
#include "support/secret.h"

enum { MOST_TERMS = 40 };

typedef struct parties {
  et_cipher_plan plan;
  et_key *keys[ET_ROLE_COUNT];
  et_engine *engines[ET_ROLE_COUNT];
  et_arena arena;
  uint8_t *fresh, *combined;
  et_ciphertext *slots[MOST_TERMS + 1];
  mpz_ptr plaintexts, coefficients;
  mpz_t result, hint;
} parties;

parties *parties_create(et_cipher_needs needs);
void parties_destroy(parties *p);

/* Encrypts the first plaintexts and leaves their weighted sum in `combined`. */
void parties_combine(parties *p, size_t count);

/* Also decrypts it, and compares it with the sum modulo q. */
void assert_sum_decrypts(parties *p, size_t count);

#endif
