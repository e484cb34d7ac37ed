/* The four codecs of one design, for tests of a cipher with no block around it. */
#ifndef ET_TESTS_CODECS_H
#define ET_TESTS_CODECS_H

#include "cipher/codec.h"
#include "cipher/key/key.h"
#include "support.h"
#include "support/secret.h"

enum { MOST_STEPS = 64 };

typedef struct codecs {
  const et_law *law;
  et_key *keys[ET_ROLE_COUNT];
  et_codec *codecs[ET_DUTY_COUNT];
  et_buffer payloads[3];
  mpz_ptr samples;          /* by step */
  mpz_ptr tags;             /* one step's, made from its samples */
  mpz_ptr results, checked; /* values and tags, as decrypted */
} codecs;

/* With fresh keys. The design must have the finite-memory form, gamma = 1 and a reference. */
codecs *codecs_create(const et_design *design);
void codecs_destroy(codecs *c);

/* A small design with two channels of each signal and two lags. */
et_design *design_for_cipher(const char *cipher, const char *settings);

/* Where that step's [y; r] goes, and seeded values for it that fill the range. */
mpz_ptr codecs_sample(const codecs *c, uint64_t step);
void codecs_draw_sample(const codecs *c, uint64_t step, uint64_t *seed);

/* Makes the two encryptors' payloads. */
void codecs_encrypt(codecs *c, uint64_t step);

/* Also runs the cloud, and hands its payload to the actuator. */
void codecs_step(codecs *c, uint64_t step);

/* Whether the result of `age` steps before `step`, and its tag, are the sum that the law states. */
bool result_is_right(codecs *c, uint64_t step, size_t age);
#define assert_result(c, step, age) assert_true(result_is_right(c, step, age))

#endif
