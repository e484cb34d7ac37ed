#include "cipher/tag.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "cipher/key/key.h"
#include "enctrack/limits.h"
#include "support/secret.h"

enum { LEAST_BITS = 65, LARGEST_SEARCHED = 1024 };
enum { EXCESS_BYTES = 16 }; /* hide the bias of reducing modulo p */

/* Searching for a prime of thousands of bits would take seconds. */
static const size_t mersenne_exponents[] = {1279, 2203, 2281, 3217,  4253,
                                            4423, 9689, 9941, 11213, 19937};

struct et_tagger {
  uint8_t pad_keys[2][ET_TAG_SECRET_BYTES]; /* by wire */
  size_t bytes;                             /* of p, with the excess */
  mpz_t prime, alpha, work;
  et_arena arena;
  uint8_t *stream;
};

size_t et_tag_bits(const et_cipher_needs *needs) {
  const size_t bits = (size_t)(needs->modulus_bits ? needs->modulus_bits : needs->key_bits) + 3;
  if (bits <= LARGEST_SEARCHED)
    return ET_MAX(bits, LEAST_BITS);
  for (size_t i = 0; i < ET_COUNT(mersenne_exponents); i++) {
    if (mersenne_exponents[i] >= bits)
      return mersenne_exponents[i];
  }
  return 0;
}

void et_tag_prime(mpz_ptr prime, size_t bits) {
  mpz_set_ui(prime, 0);
  mpz_setbit(prime, bits - (bits <= LARGEST_SEARCHED));
  if (bits <= LARGEST_SEARCHED)
    mpz_nextprime(prime, prime);
  else
    mpz_sub_ui(prime, prime, 1);
}

/* Numbers modulo p from the ChaCha20 stream whose key is the keyed BLAKE2b of the label. */
static void derive(et_tagger *self, const uint8_t *secret, mpz_ptr numbers, size_t count,
                   const void *label, size_t size) {
  static const uint8_t nonce[crypto_stream_chacha20_NONCEBYTES] = {0};
  uint8_t key[crypto_stream_chacha20_KEYBYTES];
  crypto_generichash(key, sizeof key, label, size, secret, ET_TAG_SECRET_BYTES);
  crypto_stream_chacha20(self->stream, count * self->bytes, nonce, key);
  sodium_memzero(key, sizeof key);
  for (size_t i = 0; i < count; i++) {
    et_import(self->work, self->stream + i * self->bytes, self->bytes);
    mpz_mod(&numbers[i], self->work, self->prime);
  }
}

et_status et_tagger_create(et_tagger **tagger, const et_key *key, size_t bits, et_error *error) {
  et_tagger *self = *tagger = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  mpz_init(self->prime);
  et_secret_init(self->alpha);
  et_secret_init(self->work);
  et_tag_prime(self->prime, bits);
  self->bytes = (bits + 7) / 8 + EXCESS_BYTES;
  self->stream = et_arena_take(&self->arena, ET_MAX_DIMENSION * self->bytes);
  if (!self->stream) {
    et_tagger_destroy(self);
    *tagger = NULL;
    return ET_OUT_OF_MEMORY(error);
  }
  for (size_t wire = 0; wire < 2; wire++) {
    const et_blob *pad_key = et_pad_key(key, (et_duty)wire);
    if (pad_key->size == ET_TAG_SECRET_BYTES)
      memcpy(self->pad_keys[wire], pad_key->data, pad_key->size);
  }
  char label[32]; /* shorter than a pad's, and with p in it: two primes must not share an alpha */
  derive(self, key->blobs[ET_TAG_BLOB].data, self->alpha, 1, label,
         (size_t)et_format(label, sizeof label, "alpha %zu", bits));
  return ET_OK;
}

void et_tagger_destroy(et_tagger *tagger) {
  if (!tagger)
    return;
  mpz_clear(tagger->prime);
  et_secret_clear(tagger->alpha);
  et_secret_clear(tagger->work);
  et_arena_clear(&tagger->arena);
  sodium_memzero(tagger, sizeof *tagger);
  free(tagger);
}

mpz_srcptr et_tagger_prime(const et_tagger *tagger) { return tagger->prime; }

void et_make_pads(et_tagger *tagger, mpz_ptr pads, size_t count, const et_pad_label *label) {
  derive(tagger, tagger->pad_keys[label->wire], pads, count, label, sizeof *label);
}

static void compute_tag(et_tagger *self, mpz_ptr tag, mpz_srcptr value, mpz_srcptr pad) {
  mpz_mod(self->work, value, self->prime);
  mpz_mul(self->work, self->work, self->alpha);
  mpz_add(self->work, self->work, pad);
  mpz_mod(tag, self->work, self->prime);
}

void et_make_tag(et_tagger *tagger, mpz_ptr pad, mpz_srcptr value) {
  compute_tag(tagger, pad, value, pad);
}

bool et_tag_holds(et_tagger *tagger, mpz_srcptr tag, mpz_srcptr value, mpz_srcptr pad) {
  compute_tag(tagger, tagger->work, value, pad);
  et_export(tagger->stream, tagger->bytes, tagger->work);
  et_export(tagger->stream + tagger->bytes, tagger->bytes, tag);
  return sodium_memcmp(tagger->stream, tagger->stream + tagger->bytes, tagger->bytes) == 0;
}
