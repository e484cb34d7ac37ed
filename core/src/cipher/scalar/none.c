/* No encryption: integers modulo q, in the clear, for sweeps and tests. */
#include "cipher/codec.h"
#include "cipher/key/key.h"
#include "support/secret.h"

typedef struct plain {
  et_engine engine;
  long bits;
  size_t wire_bytes;
  mpz_t number;
} plain;

/* GMP's integer has no all-zeros state, so it is set up on first use. */
typedef struct value {
  bool ready;
  mpz_t integer;
} value;

mpz_ptr et_plain_value(et_ciphertext *ciphertext) {
  enum { ROOM_BITS = 1024 };
  value *self = (value *)ciphertext;
  if (!self->ready)
    mpz_init2(self->integer, ROOM_BITS);
  self->ready = true;
  return self->integer;
}

static void release(et_ciphertext *ciphertext) {
  if (((value *)ciphertext)->ready)
    et_secret_clear(((value *)ciphertext)->integer); /* it may be a pad of verify */
}

static et_status plan(et_cipher_plan *plan, et_error *error) {
  (void)error;
  plan->fresh_bytes = plan->combined_bytes = (size_t)(plan->needs.modulus_bits + 7) / 8;
  return ET_OK;
}

static void generate(et_key *key) { et_random_bits(key->fields[0], 128); }

static bool is_consistent(const et_key *key) { return key->key_bits == 0; }

static et_status open_engine(et_engine *engine, const et_cipher_plan *plan, const et_key *key,
                             size_t stock, et_error *error) {
  (void)key;
  (void)stock;
  (void)error;
  plain *self = (plain *)engine;
  engine->ciphertext_size = sizeof(value);
  self->bits = plan->needs.modulus_bits;
  self->wire_bytes = plan->fresh_bytes;
  mpz_init2(self->number, (mp_bitcnt_t)self->bits + 2 * GMP_NUMB_BITS);
  return ET_OK;
}

static void close_engine(et_engine *engine) { mpz_clear(((plain *)engine)->number); }

static void prepare(et_engine *engine) { (void)engine; }

static void encrypt(et_engine *engine, uint8_t *fresh, mpz_srcptr plaintext) {
  plain *self = (plain *)engine;
  mpz_fdiv_r_2exp(self->number, plaintext, (mp_bitcnt_t)self->bits);
  et_export(fresh, self->wire_bytes, self->number);
}

static bool decrypt(et_engine *engine, mpz_ptr plaintext, const uint8_t *combined,
                    mpz_srcptr hint) {
  (void)hint;
  et_import(plaintext, combined, ((const plain *)engine)->wire_bytes);
  return mpz_cmp(plaintext, engine->modulus) < 0;
}

static bool load(et_engine *engine, et_ciphertext *ciphertext, const uint8_t *fresh) {
  return decrypt(engine, et_plain_value(ciphertext), fresh, NULL);
}

static bool combine(et_engine *engine, et_ciphertext *sum, mpz_srcptr coefficients,
                    const et_ciphertext *const *terms, size_t count) {
  const long bits = ((const plain *)engine)->bits;
  mpz_ptr total = et_plain_value(sum);
  mpz_set_ui(total, 0);
  for (size_t i = 0; i < count; i++)
    mpz_addmul(total, ((const value *)terms[i])->integer, &coefficients[i]);
  if (bits > 0)
    mpz_fdiv_r_2exp(total, total, (mp_bitcnt_t)bits);
  else if (mpz_sgn(engine->modulus) != 0)
    mpz_mod(total, total, engine->modulus);
  return true;
}

static void store(et_engine *engine, uint8_t *combined, const et_ciphertext *ciphertext) {
  encrypt(engine, combined, ((const value *)ciphertext)->integer);
}

const et_cipher et_no_cipher = {
    .name = "none",
    .facts = {"everything", ET_SEES_INPUT, NULL, NULL},
    .format_version = 1,
    .fields = {{"label", ET_EVERY_ROLE, false}},
    .engine_size = sizeof(plain),
    .codec = &et_scalar_codec,
    .plan = plan,
    .generate = generate,
    .is_consistent = is_consistent,
    .open = open_engine,
    .close = close_engine,
    .prepare = prepare,
    .encrypt = encrypt,
    .load = load,
    .combine = combine,
    .store = store,
    .release = release,
    .decrypt = decrypt,
};
