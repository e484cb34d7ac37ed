/* BGV with one product, on the layout of packing.h.
 *
 * A ciphertext (b, a) has b + a s = m + t e, and a travels as a seed. For a sample (b, a) and taps
 * (B, A), the product's phase is b B + (a B + b A) s + a A s^2. The cloud sends the sums of the
 * first two terms. The third has only the public masks a and A in it, so the actuator makes it from
 * the seeds. Polynomials stay transformed from the encryptor's NTT to the actuator's.
 *
 * With a lower degree n, messages are polynomials in Y = X^k for k = 2048/n, and so is all that is
 * sent of b and B. Writing [x] for k times the terms of x in Y, b + [a s] = m + t e. That shows
 * part of a ciphertext with the uniform mask k a, so it is as safe as the whole. The product's
 * phase is then b B + [(a B + b A) s] + [a s [A s]]. */
#ifndef ET_CIPHER_LATTICE_RLWE_RLWE_H
#define ET_CIPHER_LATTICE_RLWE_RLWE_H

#include "cipher/codec.h"
#include "cipher/key/key.h"
#include "cipher/lattice/rlwe/kernel.h"
#include "cipher/lattice/stream.h"
#include "support/secret.h"
#include "support/stock.h"

enum { ET_RLWE_LABEL, ET_RLWE_SECRET, ET_RLWE_BINDING }; /* fields of a key */

extern const et_layout_calls et_rlwe_layout;

/* What making keys and every party need. Starts from {0}; clear it whatever the result. */
typedef struct et_ring {
  et_arena arena;
  const et_rlwe_kernel *kernel;
  const et_roots *roots;
  et_stream_cipher *stream;
  et_gaussian gaussian;
  et_factor *secret; /* -s to encrypt, k s at the actuator, and NULL in the cloud */
} et_ring;

et_status et_ring_init(et_ring *ring, const et_key *key, bool encrypts, et_error *error);
void et_ring_clear(et_ring *ring);

/* The uniform polynomial of a seed. False for the rare seed that an honest party draws again. */
bool et_ring_expand(et_ring *ring, et_poly *poly, const uint8_t seed[ET_SEED_BYTES]);

/* The A of one polynomial of taps, which follows from the key's public label. */
void et_ring_tap_mask(et_ring *ring, et_poly *poly, const et_key *key, size_t index);

/* Q + t e, from a secret seed. */
void et_ring_noise(et_ring *ring, et_poly *poly, const uint8_t seed[ET_SEED_BYTES],
                   const et_packing *packing);

/* Turns a mask a into -[a s], which is what hides a message. It is not reduced. */
void et_ring_cover(et_ring *ring, et_poly *mask, size_t degree);

/* Turns m + t e into b, and packs it. */
void et_ring_seal(et_ring *ring, uint8_t *packed, et_poly *poly, const et_poly *cover,
                  size_t degree);

/* `count` centred digits whose sum is the number modulo 2^(bits count). The number is lost. */
void et_split_digits(int16_t *digits, size_t count, size_t bits, mpz_ptr number);

/* Where a group starts, among the channels of its wire and among the lags. */
static inline size_t et_group_channel(const et_packing *p, size_t group) {
  return group / p->lag_groups * p->each.channels;
}
static inline size_t et_group_lag(const et_packing *p, size_t group) {
  group %= p->lag_groups;
  return group < p->near_groups ? group * p->each.lags
                                : p->far_lag + (group - p->near_groups) * p->each.lags;
}

/* Where a polynomial of taps has a digit, which can be just below 0. For a result, `time` is
 * p->times - 1 - age and the channel 0. */
static inline long et_tap_place(const et_packing *p, size_t digit, size_t input, size_t channel,
                                size_t time) {
  return (long)(digit * p->stride + (input * p->times + time) * p->each.channels) - (long)channel;
}

/* Adds value X^place, where X^degree = -1. */
static inline void et_add_term(et_poly *poly, size_t degree, long place, int64_t value) {
  poly->at[(place + (long)degree) % (long)degree] += (uint64_t)(place < 0 ? -value : value);
}

typedef struct et_rlwe_codec {
  et_codec codec;
  et_ring ring;
  const et_packing *packing;
  mpz_t number, other;

  /* An encryptor's. For each polynomial: the seed of a, a's cover, and the noise. */
  size_t polynomials;
  bool prepared;
  uint8_t (*seeds)[ET_SEED_BYTES];
  et_poly *masks, *noises;
  et_stock *stock;
  size_t span;       /* steps of history */
  mpz_ptr samples;   /* by step, then values and tags */
  int16_t *digits;   /* by step, channel and digit */
  long *digit_zooms; /* the halvings at which a step's digits were made */
  long last_halvings;

  /* The cloud's A and B for each tap set and group; the actuator's k s [A s] and nothing. */
  et_factor (*taps)[2];
  et_poly *work; /* two */
  et_poly *sums; /* two for each tap set; the actuator keeps its phases for all pieces here */
  uint64_t step;
} et_rlwe_codec;

/* The codec's calls, in encrypt.c and result.c. */
et_status et_rlwe_open_encryptor(et_rlwe_codec *self, et_error *error);
void et_rlwe_prepare(et_codec *codec, bool afresh);
void et_rlwe_encrypt(et_codec *codec, uint8_t *payload, uint64_t step, mpz_srcptr values,
                     mpz_srcptr tags);
et_status et_rlwe_open_cloud(et_rlwe_codec *self, const et_key *key, et_error *error);
bool et_rlwe_apply(et_codec *codec, uint8_t *payload, size_t *results, uint64_t step,
                   const uint8_t *const samples[2]);
et_status et_rlwe_open_actuator(et_rlwe_codec *self, const et_key *key, et_error *error);
bool et_rlwe_receive(et_codec *codec, const uint8_t *payload, uint64_t step);
bool et_rlwe_decrypt(et_codec *codec, mpz_ptr values, mpz_ptr tags, size_t age, mpz_srcptr hints);

#endif
