/* What a block asks of a cipher, on whole vectors: encrypt this sample, apply this law, decrypt
 * these results. A payload is the part of a frame that the cipher owns. With law->outage = R it
 * holds its step and the R before it, and with law->verify a tag for each value. */
#ifndef ET_CIPHER_CODEC_H
#define ET_CIPHER_CODEC_H

#include "cipher/plan.h"
#include "enctrack/runtime.h"

/* One party's workspace. A cipher puts this first in its own struct. */
typedef struct et_codec {
  const struct et_codec_calls *calls;
  const et_law *law;
  et_duty duty;
  bool later_run; /* so it starts held; the block sets this */
  mpz_t modulus;  /* q */
  mpz_t prime;    /* of the tags */
} et_codec;

/* `encrypt` and `apply` may be repeated for a step, and the last one counts. Where a call gives
 * false, its input was not a ciphertext. */
typedef struct et_codec_calls {
  size_t size;
  bool stateless_cloud; /* a payload has every sample that its results need */
  /* The bytes of what a sensor, a reference or the cloud sends. */
  size_t (*payload_bytes)(const et_law *law, et_duty sender);
  et_status (*open)(et_codec *codec, const et_key *key, et_error *error);
  void (*close)(et_codec *codec);

  /* Encryptor. `prepare` draws the next sample's randomness; `afresh` drops what was drawn. */
  void (*prepare)(et_codec *codec, bool afresh);
  void (*encrypt)(et_codec *codec, uint8_t *payload, uint64_t step, mpz_srcptr values,
                  mpz_srcptr tags);

  /* Cloud. `results` says how many, counted back from `step`, are right; a cloud that has missed
   * samples has fewer. `commit` makes the last `apply` final, and `restart` forgets everything. */
  bool (*apply)(et_codec *codec, uint8_t *payload, size_t *results, uint64_t step,
                const uint8_t *const samples[2]);
  bool (*commit)(et_codec *codec);
  void (*restart)(et_codec *codec, uint64_t step);

  /* Actuator. `decrypt` gives the result of `age` steps before the payload's, in [0, q), and its
   * tags. `hints` near the values save time and never change them. */
  bool (*receive)(et_codec *codec, const uint8_t *payload, uint64_t step);
  bool (*decrypt)(et_codec *codec, mpz_ptr values, mpz_ptr tags, size_t age, mpz_srcptr hints);
} et_codec_calls;

extern const et_codec_calls et_scalar_codec;

/* Refuses a key of another role, or one that does not suit the law. It keeps the law alive. */
et_status et_codec_create(et_codec **codec, const et_law *law, const et_key *key, et_duty duty,
                          et_error *error);
void et_codec_destroy(et_codec *codec);

/* How many values that party sends, or the actuator gets. */
size_t et_duty_channels(const et_law *law, et_duty duty);
et_role et_duty_role(et_duty duty);

static inline bool et_encrypts(et_duty duty) { return duty == ET_SENSOR || duty == ET_REFERENCE; }

#endif
