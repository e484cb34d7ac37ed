/* Secret-key LWE: <a, s> + b = 2^(Q - k) m + e modulo 2^Q, for plaintexts of k bits.
 *
 * A ciphertext is the vector a with b in one more block. A fresh one travels as b and the AES-256
 * key whose counter stream is a; a combined one travels whole, in the kernels' layout. */
#include <math.h>

#include <sodium.h>
#include <string.h>

#include "cipher/bignum/montgomery.h"
#include "cipher/codec.h"
#include "cipher/key/key.h"
#include "cipher/lattice/lwe/kernel.h"
#include "cipher/lattice/sample.h"
#include "cipher/lattice/stream.h"

enum { LABEL, SECRET };
enum { NOISE_MARGIN_BITS = 6, MESSAGE_LIMBS = 4 };
_Static_assert(GMP_NUMB_BITS == 2 * ET_LWE_LIMB_BITS, "a limb of GMP's holds two planes");

typedef struct mask {
  uint8_t seed[ET_LWE_SEED_BYTES];
  uint64_t noise_source;
  int64_t planes[ET_LWE_MOST_PLANES]; /* <a, s> - e */
} mask;

typedef struct lwe {
  et_engine engine;
  et_arena arena;
  const et_lwe_kernel *kernel;
  et_lwe_shape shape; /* with the block of b */
  size_t random_bytes;
  long bits, plain_bits; /* Q and k */
  et_stream_cipher *stream;
  mpz_t number;
  int32_t *secret; /* s, and then 1 */
  uint8_t *vector;
  et_gaussian gaussian;
  mask *masks;
  size_t stock;
  mp_limb_t message[MESSAGE_LIMBS];
  int64_t products[ET_LWE_MOST_PLANES];
} lwe;

static et_lwe_shape shape_of(const et_cipher_plan *plan) {
  return (et_lwe_shape){(size_t)plan->dimension / ET_LWE_LANES + 1,
                        (size_t)(plan->ciphertext_bits + ET_LWE_LIMB_BITS - 1) / ET_LWE_LIMB_BITS};
}

static et_status plan(et_cipher_plan *plan, et_error *error) {
  /* 128-bit security for a ternary secret and sigma = 3.2: ePrint 2024/463, table 5.2. */
  static const struct {
    long dimension, most_bits;
  } rows[] = {{1024, 26}, {2048, 53}, {4096, 106}, {8192, 214}};
  const et_cipher_needs *needs = &plan->needs;
  if (__BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__)
    return ET_FAIL(error, ET_UNSUPPORTED, "lwe needs a little-endian processor.");
  if (needs->recursive)
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "lwe is for the finite-memory form only, since its noise grows without bound in "
                   "a recursion. Use that form, or the cipher joye-libert.");
  plan->ciphertext_bits = needs->modulus_bits + needs->spread_bits + NOISE_MARGIN_BITS;
  size_t row = 0;
  while (row < ET_COUNT(rows) && plan->ciphertext_bits > rows[row].most_bits)
    row++;
  if (row == ET_COUNT(rows))
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "lwe allows a ciphertext modulus of at most %ld bits, but q = 2^%ld and the "
                   "noise of these coefficients need %ld. Use a larger s or l_min, fewer "
                   "modulus_bits, or the cipher joye-libert.",
                   rows[row - 1].most_bits, needs->modulus_bits, plan->ciphertext_bits);
  plan->dimension = rows[row].dimension;
  /* The noise is subgaussian: it passes t times its spread with a chance below 2 exp(-t^2/2). */
  const double spreads = ldexp(0.5, NOISE_MARGIN_BITS) / ET_LWE_SIGMA;
  plan->failure_log2 = 1 - spreads * spreads / 2 / log(2.0);
  const et_lwe_shape shape = shape_of(plan);
  plan->fresh_bytes = ET_LWE_SEED_BYTES + shape.planes * sizeof(int32_t);
  plan->combined_bytes = shape.blocks * shape.planes * ET_LWE_LANES * sizeof(int32_t);
  return ET_OK;
}

static void generate(et_key *key) {
  et_random_bits(key->fields[LABEL], 128);
  et_random_bits(key->fields[SECRET], 8 * ET_LWE_SEED_BYTES);
}

static bool is_consistent(const et_key *key) {
  return key->key_bits == 0 && mpz_sizeinbase(key->fields[SECRET], 2) <= 8 * ET_LWE_SEED_BYTES;
}

static et_status open_engine(et_engine *engine, const et_cipher_plan *plan, const et_key *key,
                             size_t stock, et_error *error) {
  lwe *self = (lwe *)engine;
  const size_t dimension = (size_t)plan->dimension;
  et_secret_init(self->number);
  engine->ciphertext_size = plan->combined_bytes;
  self->kernel = et_lwe_kernel_at(0);
  self->shape = shape_of(plan);
  self->random_bytes = dimension * self->shape.planes * sizeof(int32_t);
  self->bits = plan->ciphertext_bits;
  self->plain_bits = plan->needs.modulus_bits;
  ET_TRY(et_stream_open(&self->stream, error));
  if (key->role == ET_CONTROLLER_KEY)
    return ET_OK;
  self->gaussian = et_make_gaussian();
  self->stock = stock;
  self->masks = et_arena_take(&self->arena, (stock + 1) * sizeof(mask));
  self->vector = et_arena_take(&self->arena, plan->combined_bytes);
  self->secret = et_arena_take(&self->arena, (dimension + ET_LWE_LANES) * sizeof(int32_t));
  uint8_t *seed = et_arena_take(&self->arena, ET_LWE_SEED_BYTES);
  if (self->arena.failed)
    return ET_OUT_OF_MEMORY(error);
  et_export(seed, ET_LWE_SEED_BYTES, key->fields[SECRET]);
  ET_MARK_SECRET(seed, ET_LWE_SEED_BYTES);
  et_expand_secret(self->secret, dimension, seed);
  self->secret[dimension] = 1;
  return ET_OK;
}

static void close_engine(et_engine *engine) {
  lwe *self = (lwe *)engine;
  et_stream_close(self->stream);
  et_secret_clear(self->number);
  et_arena_clear(&self->arena);
}

/* Fills in a, and zeros the block of b. */
static bool expand(lwe *self, uint8_t *vector, const uint8_t *seed) {
  memset(vector + self->random_bytes, 0, self->engine.ciphertext_size - self->random_bytes);
  return et_stream_fill(self->stream, vector, self->random_bytes, seed);
}

static void draw_mask(lwe *self, mask *fresh) {
  randombytes_buf(fresh, offsetof(mask, planes));
  ET_MARK_SECRET(&fresh->noise_source, sizeof fresh->noise_source);
  if (!expand(self, self->vector, fresh->seed)) /* a fault at the actuator, and never a leak */
    randombytes_buf(self->vector, self->random_bytes);
  self->kernel->dot(fresh->planes, self->vector, self->secret, self->shape);
  fresh->planes[0] -= et_sample_gaussian(&self->gaussian, fresh->noise_source);
}

static void stock_up(lwe *self, size_t wanted) {
  for (; self->engine.stocked < wanted; self->engine.stocked++)
    draw_mask(self, &self->masks[self->engine.stocked]);
}

static void prepare(et_engine *engine) { stock_up((lwe *)engine, ((lwe *)engine)->stock); }

static void encrypt(et_engine *engine, uint8_t *fresh, mpz_srcptr plaintext) {
  lwe *self = (lwe *)engine;
  const size_t planes = self->shape.planes;
  mpz_fdiv_r_2exp(self->number, plaintext, (mp_bitcnt_t)self->plain_bits);
  mpz_mul_2exp(self->number, self->number, (mp_bitcnt_t)(self->bits - self->plain_bits));
  et_to_limbs_var(self->message, MESSAGE_LIMBS, self->number);
  ET_MARK_SECRET(self->message, sizeof self->message);
  stock_up(self, 1);
  mask *unused = &self->masks[--self->engine.stocked];
  int64_t carry = 0;
  for (size_t plane = 0; plane < planes; plane++) {
    const uint32_t part = (uint32_t)(self->message[plane / 2] >> (plane % 2 * ET_LWE_LIMB_BITS));
    int32_t limb = 0;
    carry = et_lwe_carry(&limb, carry + part - unused->planes[plane]);
    /* Bits of b above Q would make the modulus larger than the dimension can protect. */
    const long excess = plane + 1 == planes ? (long)planes * ET_LWE_LIMB_BITS - self->bits : 0;
    const uint32_t sent = (uint32_t)limb & (UINT32_MAX >> excess);
    memcpy(fresh + ET_LWE_SEED_BYTES + plane * sizeof sent, &sent, sizeof sent);
  }
  memcpy(fresh, unused->seed, ET_LWE_SEED_BYTES);
  ET_MARK_PUBLIC(fresh, ET_LWE_SEED_BYTES + planes * sizeof(int32_t));
  sodium_memzero(unused, sizeof *unused);
}

static bool load(et_engine *engine, et_ciphertext *ciphertext, const uint8_t *fresh) {
  lwe *self = (lwe *)engine;
  uint8_t *vector = (uint8_t *)ciphertext;
  if (!expand(self, vector, fresh))
    return false;
  for (size_t plane = 0; plane < self->shape.planes; plane++)
    memcpy(vector + self->random_bytes + plane * ET_LWE_LANES * sizeof(int32_t),
           fresh + ET_LWE_SEED_BYTES + plane * sizeof(int32_t), sizeof(int32_t));
  return true;
}

/* Terms that wait for one pass of the kernel. The first is the sum so far. */
enum { BATCH = 32, DIGIT_BITS = 26 };
typedef struct batch {
  const int32_t *terms[BATCH + 1];
  int32_t digits[BATCH + 1];
  size_t count;
  uint64_t weight;
} batch;

static void flush(const lwe *self, batch *waiting, int32_t *sum, int32_t next_factor) {
  self->kernel->combine(sum, waiting->terms, waiting->digits, waiting->count, self->shape);
  *waiting = (batch){{sum}, {next_factor}, 1, (uint64_t)next_factor};
}

/* Horner's rule over the coefficients' digits. The top digit takes all that a limb holds, so most
 * laws need one pass. */
static bool combine(et_engine *engine, et_ciphertext *sum, mpz_srcptr coefficients,
                    const et_ciphertext *const *terms, size_t count) {
  lwe *self = (lwe *)engine;
  size_t top = 0;
  for (size_t i = 0; i < count; i++) {
    while (mpz_sizeinbase(&coefficients[i], 2) >= top + ET_LWE_LIMB_BITS)
      top += DIGIT_BITS;
  }
  batch waiting = {0};
  for (long shift = (long)top; shift >= 0; shift -= DIGIT_BITS) {
    for (size_t i = 0; i < count; i++) {
      mpz_tdiv_q_2exp(self->number, &coefficients[i], (mp_bitcnt_t)shift);
      const uint64_t size =
          mpz_getlimbn(self->number, 0) & (shift == (long)top ? INT32_MAX : (1 << DIGIT_BITS) - 1);
      if (size == 0)
        continue;
      if (waiting.count > BATCH || waiting.weight + size > ET_LWE_DIGIT_BUDGET)
        flush(self, &waiting, (int32_t *)sum, 1);
      waiting.terms[waiting.count] = (const int32_t *)terms[i];
      waiting.digits[waiting.count++] = mpz_sgn(self->number) * (int32_t)size;
      waiting.weight += size;
    }
    flush(self, &waiting, (int32_t *)sum, 1 << DIGIT_BITS);
  }
  return true;
}

static void store(et_engine *engine, uint8_t *combined, const et_ciphertext *ciphertext) {
  memcpy(combined, ciphertext, engine->ciphertext_size);
}

static mp_limb_t bits_below(long count) {
  if (count >= GMP_NUMB_BITS)
    return GMP_NUMB_MAX;
  return count > 0 ? ((mp_limb_t)1 << count) - 1 : 0;
}

/* The noise stays secret, for enough of it would give away s. */
static bool decrypt(et_engine *engine, mpz_ptr plaintext, const uint8_t *combined,
                    mpz_srcptr hint) {
  (void)hint;
  lwe *self = (lwe *)engine;
  const long noise_bits = self->bits - self->plain_bits;
  self->kernel->dot(self->products, combined, self->secret, self->shape);
  self->products[(noise_bits - 1) / ET_LWE_LIMB_BITS] += INT64_C(1)
                                                         << (noise_bits - 1) % ET_LWE_LIMB_BITS;
  memset(self->message, 0, sizeof self->message);
  int64_t total = 0;
  for (size_t plane = 0; plane < self->shape.planes; plane++) {
    total = (total >> ET_LWE_LIMB_BITS) + self->products[plane];
    self->message[plane / 2] |= (mp_limb_t)(uint32_t)total << (plane % 2 * ET_LWE_LIMB_BITS);
  }
  for (long limb = 0; limb < MESSAGE_LIMBS; limb++) {
    const long first = limb * GMP_NUMB_BITS;
    self->message[limb] &= bits_below(self->bits - first) & ~bits_below(noise_bits - first);
  }
  ET_MARK_PUBLIC(self->message, sizeof self->message);
  et_from_limbs_var(self->number, self->message, MESSAGE_LIMBS);
  mpz_tdiv_q_2exp(plaintext, self->number, (mp_bitcnt_t)noise_bits);
  return true;
}

static const char *kernel_name(void) { return et_lwe_kernel_at(0)->name; }

const et_cipher et_lwe = {
    .name = "lwe",
    .facts = {ET_SEES_COEFFICIENTS, ET_SEES_INPUT, ET_WHOLE_PLANT_SIDE, ET_BELIEVED_TO_RESIST},
    .format_version = 1,
    .fields = {{"label", ET_EVERY_ROLE, false},
               {"secret", ET_ACTUATOR_ONLY | 1 << ET_ENCRYPTOR_KEY, false}},
    .engine_size = sizeof(lwe),
    .codec = &et_scalar_codec,
    .plan = plan,
    .generate = generate,
    .is_consistent = is_consistent,
    .kernel = kernel_name,
    .open = open_engine,
    .close = close_engine,
    .prepare = prepare,
    .encrypt = encrypt,
    .load = load,
    .combine = combine,
    .store = store,
    .decrypt = decrypt,
};
