/* The linear message authentication code of `verify`: tag = alpha z + pad modulo a prime p.
 *
 * The cloud applies the law to the tags and the actuator to the pads, so a true result m has the
 * tag alpha m + its pad. A pad is a pseudorandom function of where its sample belongs and of a
 * nonce that the encryptor draws for each output, so no pad ever serves two samples. */
#ifndef ET_CIPHER_TAG_H
#define ET_CIPHER_TAG_H

#include "cipher/cipher.h"

enum { ET_TAG_SECRET_BYTES = 32, ET_NONCE_BYTES = 16, ET_RUN_BYTES = 16, ET_STAMP_BYTES = 8 };

/* The bits of p, which is above 2^64 and above 4 q; or 0 if q is too large for any that we have. */
size_t et_tag_bits(const et_cipher_needs *needs);
void et_tag_prime(mpz_ptr prime, size_t bits);

/* Everything that the pads of one sample depend on. It is hashed as it stands. */
typedef struct et_pad_label {
  uint8_t run[ET_RUN_BYTES];
  uint8_t stamp[ET_STAMP_BYTES]; /* which encryptor of which run; see block/verifier.h */
  uint8_t wire;
  uint8_t step[8];
  uint8_t nonce[ET_NONCE_BYTES];
} et_pad_label;

typedef struct et_tagger et_tagger;

/* The key holds the tag's secret. */
et_status et_tagger_create(et_tagger **tagger, const et_key *key, size_t bits, et_error *error);
void et_tagger_destroy(et_tagger *tagger);

mpz_srcptr et_tagger_prime(const et_tagger *tagger);

/* The pads of a sample's channels. */
void et_make_pads(et_tagger *tagger, mpz_ptr pads, size_t count, const et_pad_label *label);

/* Turns a pad into the tag of `value`. */
void et_make_tag(et_tagger *tagger, mpz_ptr pad, mpz_srcptr value);

/* Whether `tag` is that of `value` with `pad`. The comparison takes constant time. */
bool et_tag_holds(et_tagger *tagger, mpz_srcptr tag, mpz_srcptr value, mpz_srcptr pad);

#endif
