/* The table of ciphers: their parameters, their keys, and their codec (codec.h). A scalar cipher
 * also has an engine, which adds and scales single integers for the codec that they share. */
#ifndef ET_CIPHER_CIPHER_H
#define ET_CIPHER_CIPHER_H

#include <gmp.h>

#include "cipher/lattice/rlwe/packing.h"
#include "enctrack/key.h"
#include "law/law.h"
#include "support/integers.h"
#include "support/members.h"

enum { ET_KEY_FIELDS = 4, ET_SECURE_KEY_BITS = 3072, ET_USUAL_OUTAGE = 8 };

typedef struct et_cipher et_cipher;

/* What a loop asks of a cipher. */
typedef struct et_cipher_needs {
  const et_cipher *cipher;
  long modulus_bits; /* q = 2^this, or 0 for the cipher's own modulus */
  long key_bits;
  bool insecure;
  bool recursive;   /* results are fed back without end */
  long gain_bits;   /* otherwise no row of coefficients has a 1-norm above 2^this, */
  long spread_bits; /* nor a 2-norm above 2^this */
  et_law_shape shape;
} et_cipher_needs;

/* The needs, and the parameters that follow from them. */
typedef struct et_cipher_plan {
  et_cipher_needs needs;
  size_t fresh_bytes;    /* of an encryptor's ciphertext on the wire */
  size_t combined_bytes; /* of a controller's */
  long dimension;        /* lattice ciphers only, as are the next two */
  long ciphertext_bits;
  double failure_log2;
  et_packing packing;   /* of rlwe */
  size_t carried_bits;  /* of a sample, where a layout holds fewer than q has; or 0 */
  const char *weakness; /* why it has less than 128 bits of security, or NULL */
} et_cipher_plan;

/* A ciphertext in the controller's memory: `ciphertext_size` bytes that start as zeros. */
typedef struct et_ciphertext et_ciphertext;

/* One party's workspace. A back end puts this first in its own struct. */
typedef struct et_engine {
  const et_cipher *cipher;
  mpz_t modulus; /* q */
  size_t ciphertext_size;
  size_t stocked; /* draws of randomness that wait for a sample */
} et_engine;

/* One integer of a key, and the roles that hold it, as bits (1 << role). */
typedef struct et_key_field {
  const char *name;
  unsigned holders;
  bool optional;
} et_key_field;

enum { ET_EVERY_ROLE = 7, ET_ACTUATOR_ONLY = 1 << ET_ACTUATOR_KEY };

/* What the report says of a cipher. A text that does not apply is NULL. */
typedef struct et_cipher_facts {
  const char *cloud_learns, *actuator_learns, *key_holders, *quantum_security;
} et_cipher_facts;

/* A cipher that encrypts the taps keeps its layout of them in files. The parties at the plant get
 * the whole layout, and the cloud only the few sizes that it cannot work without. */
typedef struct et_layout_calls {
  void (*print)(et_text *text, const et_law *law);
  void (*read_shape)(et_members *in, et_law_shape *shape); /* before the law is planned, */
  void (*read)(et_members *in, et_law *law);               /* and after */
  void (*print_for_cloud)(et_text *text, const et_law *law);
  void (*read_for_cloud)(et_members *in, et_law *law);
  void (*identify)(et_law *law); /* sets an id that follows from what the cloud knows anyway */
} et_layout_calls;

struct et_cipher {
  const char *name;
  et_cipher_facts facts;
  int format_version;         /* the first version of the model, key and frame that has it */
  size_t usual_outage;        /* the default of max_outage */
  bool chooses_finite_memory; /* naming it makes that form the default */
  bool fixes_modulus;         /* a recursion wraps at a modulus of the key's */
  bool has_key_bits;
  bool key_has_modulus;               /* a key serves one q only */
  bool slow_decryption;               /* worth a thread for each channel */
  et_key_field fields[ET_KEY_FIELDS]; /* the first is public, and names the key */
  size_t engine_size;
  const et_layout_calls *layout; /* NULL where the cloud gets the taps in the clear */
  const struct et_codec_calls *codec;

  et_status (*plan)(et_cipher_plan *plan, et_error *error);
  void (*generate)(et_key *key);
  bool (*is_consistent)(const et_key *key);

  /* These may be NULL. `bind` makes a fresh key serve one law, and `is_bound` checks that. `flaw`
   * says why a key is weaker than its size suggests. `kernel` names the code for this processor. */
  et_status (*bind)(et_key *key, const et_law *law, et_error *error);
  bool (*is_bound)(const et_key *key, const et_law *law);
  const char *(*flaw)(const et_key *key);
  const char *(*kernel)(void);

  /* `stock` is the most ciphertexts that `prepare` will be asked for. */
  et_status (*open)(et_engine *engine, const et_cipher_plan *plan, const et_key *key, size_t stock,
                    et_error *error);
  void (*close)(et_engine *engine);

  /* Encryptor. `prepare` draws randomness ahead of the sample, up to a full `stocked`; each draw is
   * used once. */
  void (*prepare)(et_engine *engine);
  void (*encrypt)(et_engine *engine, uint8_t *fresh, mpz_srcptr plaintext);

  /* Controller. A sum of no terms is an encryption of zero; `sum` is not among the terms.
   * False means that the input was not a ciphertext. */
  bool (*load)(et_engine *engine, et_ciphertext *ciphertext, const uint8_t *fresh);
  bool (*combine)(et_engine *engine, et_ciphertext *sum, mpz_srcptr coefficients,
                  const et_ciphertext *const *terms, size_t count);
  void (*store)(et_engine *engine, uint8_t *combined, const et_ciphertext *ciphertext);
  void (*release)(et_ciphertext *ciphertext); /* may be NULL */

  /* Actuator. The result lies in [0, q). A `hint` near it saves time and never changes it. */
  bool (*decrypt)(et_engine *engine, mpz_ptr plaintext, const uint8_t *combined, mpz_srcptr hint);
};

#define ET_SEES_COEFFICIENTS "the controller's coefficients; not y, r or u"
#define ET_SEES_INPUT "u, and what u reveals of y and r"
#define ET_WHOLE_PLANT_SIDE "the sensor, the reference and the actuator"
#define ET_BELIEVED_TO_RESIST "believed to resist, with fewer bits; not rated"

extern const et_cipher et_paillier;
extern const et_cipher et_joye_libert;
extern const et_cipher et_lwe;
extern const et_cipher et_rlwe;
extern const et_cipher et_no_cipher;

/* NULL past the last. */
const et_cipher *et_cipher_at(size_t index);
const char *et_cipher_name(size_t index);

et_status et_plan_cipher(et_cipher_plan *plan, const et_cipher_needs *needs, et_error *error);

et_status et_key_suits(const et_key *key, const et_cipher_needs *needs, et_error *error);

/* Opens an engine for the key's role. Refuses a key that does not suit the plan. */
et_status et_engine_create(et_engine **engine, const et_cipher_plan *plan, const et_key *key,
                           size_t stock, et_error *error);
void et_engine_destroy(et_engine *engine);

/* The cipher `none` with any modulus, or NULL for none; and the integer that one of its ciphertexts
 * is. */
et_status et_plain_engine_create(et_engine **engine, mpz_srcptr modulus, et_error *error);
mpz_ptr et_plain_value(et_ciphertext *ciphertext);

#endif
