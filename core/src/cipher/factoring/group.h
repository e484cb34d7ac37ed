/* What Paillier and Joye-Libert share: a ciphertext is a unit modulo a public number, it travels
 * as a big-endian integer, and multiplying ciphertexts adds their plaintexts. */
#ifndef ET_CIPHER_FACTORING_GROUP_H
#define ET_CIPHER_FACTORING_GROUP_H

#include "cipher/bignum/montgomery.h"
#include "cipher/cipher.h"

typedef struct et_group et_group;

struct et_group {
  et_engine engine;
  et_arena arena;
  et_modulus mod;
  size_t wire_bytes;
  mpz_t number;                                        /* workspace */
  mp_limb_t *element;                                  /* workspace of 2 size limbs */
  void (*draw_mask)(et_group *group, mp_limb_t *mask); /* a random encryption of zero */
  mp_limb_t *masks;

  size_t stock;
};

bool et_group_open(et_group *group, mpz_srcptr modulus, const et_cipher_plan *plan, size_t stock);
void et_group_close(et_engine *engine);
void et_group_prepare(et_engine *engine);
bool et_group_load(et_engine *engine, et_ciphertext *ciphertext, const uint8_t *fresh);
bool et_group_combine(et_engine *engine, et_ciphertext *sum, mpz_srcptr coefficients,
                      const et_ciphertext *const *terms, size_t count);
void et_group_store(et_engine *engine, uint8_t *combined, const et_ciphertext *ciphertext);

/* Why N, the key's first field, is easy to factor, as far as this role can tell; or NULL. */
const char *et_group_flaw(const et_key *key);

/* A uniform unit, which is then just as uniform when read as being in Montgomery form. */
void et_group_random_unit(et_group *group, mp_limb_t *unit);

/* Multiplies `element`, a plain number, by an unused mask and writes the result to the wire. */
void et_group_mask_and_write(et_group *group, uint8_t *fresh);

/* Reads a plain number into `element`. False if it is zero or not below the modulus. */
bool et_group_read(et_group *group, const uint8_t *wire);

/* Is the key's first field an odd number of key_bits bits, and, for an actuator, p q? */
bool et_group_modulus_fits(const et_key *key, mpz_srcptr p, mpz_srcptr q);

#endif
