/* Paillier with g = N + 1: c = (1 + m N) r^N mod N^2.
 *
 * Keys made here also carry h = -x^2, and mask with (h^N)^a for an a of half N's length (Damgard,
 * Jurik and Nielsen). That needs p = q = 3 mod 4 and gcd(p-1, q-1) = 2, so a key from elsewhere,
 * which has no h, gets the full r^N. */
#include <sodium.h>

#include "cipher/codec.h"
#include "cipher/factoring/group.h"
#include "cipher/key/key.h"

enum { N, H, P, Q };
enum { TABLE_WIDTH = 6, SHORTCUT_LIMBS = 8 };

/* Decryption modulo one prime. */
typedef struct prime_factor {
  et_modulus prime;
  et_modulus square;  /* reduces a ciphertext modulo p^2, */
  et_modulus pairs;   /* where this raises it to a power */
  mp_limb_t *order;   /* p - 1 */
  mp_limb_t *divider; /* 1/p modulo R, for an exact division */
  mp_limb_t *factor;  /* -1/q modulo p, in Montgomery form */
  mp_limb_t *residue;
} prime_factor;

typedef struct paillier {
  et_group group;
  mpz_t n;
  mpz_t origin;
  bool wraps_at_n;
  mp_size_t size; /* of N */
  mp_limb_t *n_limbs;
  mp_limb_t *message;
  mp_limb_t *work;
  et_modulus root, pairs; /* the encryptor's, modulo N and N^2 */
  et_fixed_base masks;
  prime_factor factors[2];
} paillier;

static et_status plan(et_cipher_plan *plan, et_error *error) {
  const et_cipher_needs *needs = &plan->needs;
  /* Without feedback no sum reaches N/2, so the result can be reduced to any smaller q. */
  if (!needs->recursive && needs->modulus_bits + needs->gain_bits >= needs->key_bits)
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "paillier needs key_bits above %ld for q = 2^%ld with these coefficients, but "
                   "key_bits is %ld.",
                   needs->modulus_bits + needs->gain_bits, needs->modulus_bits, needs->key_bits);
  plan->fresh_bytes = plan->combined_bytes = (size_t)(2 * needs->key_bits + 7) / 8;
  return ET_OK;
}

static bool primes_suit(const et_key *key, mpz_ptr a, mpz_ptr b) {
  mpz_sub_ui(a, key->fields[P], 1);
  mpz_sub_ui(b, key->fields[Q], 1);
  const bool coprime = !mpz_divisible_p(a, key->fields[Q]) && !mpz_divisible_p(b, key->fields[P]);
  mpz_gcd(a, a, b);
  return coprime && mpz_cmp_ui(a, 2) == 0;
}

static void generate(et_key *key) {
  mpz_t x;
  mpz_t common;
  et_secret_init(x);
  et_secret_init(common);
  do {
    et_random_prime_var(key->fields[P], (key->key_bits + 1) / 2, 2, 3);
    et_random_prime_var(key->fields[Q], key->key_bits / 2, 2, 3);
  } while (!primes_suit(key, x, common));
  mpz_mul(key->fields[N], key->fields[P], key->fields[Q]);
  do {
    et_random_bits(x, key->key_bits + 128);
    mpz_powm_ui(x, x, 2, key->fields[N]);
    mpz_sub_ui(common, x, 1);
    mpz_mul(common, common, x);
    mpz_gcd(common, common, key->fields[N]);
  } while (mpz_cmp_ui(common, 1) != 0); /* only a toy key meets a trivial x */
  mpz_sub(key->fields[H], key->fields[N], x);
  et_secret_clear(x);
  et_secret_clear(common);
}

static bool is_consistent(const et_key *key) {
  if (!et_group_modulus_fits(key, key->fields[P], key->fields[Q]) ||
      mpz_cmp(key->fields[H], key->fields[N]) >= 0)
    return false;
  if (mpz_sgn(key->fields[H]) != 0 &&
      (mpz_cmp_ui(key->fields[H], 1) == 0 || mpz_jacobi(key->fields[H], key->fields[N]) != 1))
    return false;
  return key->role != ET_ACTUATOR_KEY ||
         (mpz_probab_prime_p(key->fields[P], 1) && mpz_probab_prime_p(key->fields[Q], 1));
}

/* From the pair at the start of `work` to the group's own form. */
static void hand_over_mask(paillier *self, mp_limb_t *mask) {
  et_mod_leave(&self->pairs, self->work, self->work);
  et_mod_enter(&self->group.mod, mask, self->work, self->group.mod.size);
  sodium_memzero(self->work, 4 * (size_t)self->size * sizeof(mp_limb_t));
}

static void draw_full_mask(et_group *group, mp_limb_t *mask) {
  paillier *self = (paillier *)group;
  et_group_random_unit(group, mask);
  et_mod_enter(&self->pairs, self->work, mask, group->mod.size);
  et_mod_power(&self->pairs, self->work, self->work, self->n_limbs, self->size * GMP_NUMB_BITS);
  hand_over_mask(self, mask);
}

static void draw_short_mask(et_group *group, mp_limb_t *mask) {
  paillier *self = (paillier *)group;
  const size_t bytes = (size_t)et_limbs_for(self->masks.bits) * sizeof(mp_limb_t);
  mp_limb_t *exponent = self->work + self->pairs.size;
  randombytes_buf(exponent, bytes);
  ET_MARK_SECRET(exponent, bytes);
  mpn_copyi(self->work, self->pairs.one, self->pairs.size);
  et_fixed_base_apply(&self->masks, &self->pairs, self->work, exponent);
  hand_over_mask(self, mask);
}

static bool open_encryptor(paillier *self, const et_key *key) {
  et_group *group = &self->group;
  group->draw_mask = mpz_sgn(key->fields[H]) ? draw_short_mask : draw_full_mask;
  if (!et_mod_init_var(&self->root, &group->arena, self->n, self->size) ||
      !et_square_modulus_init_var(&self->pairs, &group->arena, &self->root, self->n))
    return false;
  if (group->draw_mask == draw_full_mask)
    return true;
  et_to_limbs_var(self->work, self->size, key->fields[H]);
  et_mod_enter(&self->pairs, self->work, self->work, self->size);
  et_mod_power(&self->pairs, self->work, self->work, self->n_limbs, key->key_bits);
  return et_fixed_base_init(&self->masks, &self->pairs, &group->arena, self->work,
                            (key->key_bits + 1) / 2, TABLE_WIDTH);
}

static bool open_factor(prime_factor *self, et_group *group, mpz_srcptr prime, mpz_srcptr other) {
  /* Both factors have one size, so that any ciphertext is below p^2 R. */
  const mp_size_t size = (mp_size_t)mpz_size(mpz_cmp(prime, other) > 0 ? prime : other);
  mpz_ptr number = group->number;
  self->order = et_take_limbs(&group->arena, 4 * size);
  mpz_mul(number, prime, prime);
  if (!et_mod_init_var(&self->prime, &group->arena, prime, size) ||
      !et_mod_init_var(&self->square, &group->arena, number, 2 * size) ||
      !et_square_modulus_init_var(&self->pairs, &group->arena, &self->prime, prime))
    return false;
  self->divider = self->order + size;
  self->factor = self->divider + size;
  self->residue = self->factor + size;
  mpz_sub_ui(number, prime, 1);
  et_to_limbs_var(self->order, size, number);
  mpz_ui_pow_ui(number, 2, (unsigned)size * GMP_NUMB_BITS);
  mpz_invert(number, prime, number);
  et_to_limbs_var(self->divider, size, number);
  mpz_invert(number, other, prime);
  mpz_sub(number, prime, number);
  et_to_limbs_var(self->factor, size, number);
  et_mod_enter(&self->prime, self->factor, self->factor, size);
  et_mod_mark_secret(&self->prime);
  et_mod_mark_secret(&self->square);
  et_mod_mark_secret(&self->pairs);
  ET_MARK_SECRET(self->order, 3 * (size_t)size * sizeof(mp_limb_t));
  return true;
}

static et_status open_engine(et_engine *engine, const et_cipher_plan *plan, const et_key *key,
                             size_t stock, et_error *error) {
  paillier *self = (paillier *)engine;
  et_group *group = &self->group;
  mpz_init_set(self->n, key->fields[N]);
  et_secret_init(self->origin);
  self->wraps_at_n = plan->needs.modulus_bits == 0;
  if (self->wraps_at_n)
    mpz_set(engine->modulus, self->n);
  self->size = (mp_size_t)mpz_size(self->n);
  self->n_limbs = et_take_limbs(&group->arena, self->size);
  self->message = et_take_limbs(&group->arena, self->size);
  self->work = et_take_limbs(&group->arena, 4 * self->size);
  mpz_mul(self->origin, self->n, self->n);
  if (!et_group_open(group, self->origin, plan, stock))
    return ET_OUT_OF_MEMORY(error);
  et_to_limbs_var(self->n_limbs, self->size, self->n);
  bool opened = true;
  if (key->role == ET_ENCRYPTOR_KEY)
    opened = open_encryptor(self, key);
  else if (key->role == ET_ACTUATOR_KEY)
    opened = open_factor(&self->factors[0], group, key->fields[P], key->fields[Q]) &&
             open_factor(&self->factors[1], group, key->fields[Q], key->fields[P]);
  return opened ? ET_OK : ET_OUT_OF_MEMORY(error);
}

static void close_engine(et_engine *engine) {
  paillier *self = (paillier *)engine;
  mpz_clear(self->n);
  et_secret_clear(self->origin);
  et_group_close(engine);
}

static void encrypt(et_engine *engine, uint8_t *fresh, mpz_srcptr plaintext) {
  paillier *self = (paillier *)engine;
  et_group *group = &self->group;
  et_centre(group->number, plaintext, engine->modulus);
  mpz_mod(group->number, group->number, self->n);
  et_to_limbs_var(self->message, self->size, group->number);
  ET_MARK_SECRET(self->message, (size_t)self->size * sizeof(mp_limb_t));
  mpn_sec_mul(group->element, self->message, self->size, self->n_limbs, self->size,
              group->mod.scratch);
  mpn_sec_add_1(group->element, group->element, group->mod.size, 1, group->mod.scratch);
  et_group_mask_and_write(group, fresh);
}

/* residue = (m - origin) mod p, where `message` holds the origin. */
static void decrypt_modulo_factor(paillier *self, prime_factor *side) {
  const mp_size_t size = side->prime.size;
  mp_limb_t *power = self->work;
  mp_limb_t *quotient = self->work + 2 * size;
  et_mod_enter(&side->square, power, self->group.element, self->group.mod.size);
  et_mod_leave(&side->square, power, power);
  et_mod_enter(&side->pairs, power, power, 2 * size);
  et_mod_power(&side->pairs, power, power, side->order, size * GMP_NUMB_BITS);
  et_mod_leave(&side->pairs, power, power);
  mpn_sec_sub_1(power, power, size, 1, side->prime.scratch);
  mpn_sec_mul(quotient, power, size, side->divider, size, side->prime.scratch);
  et_mod_mul(&side->prime, side->residue, quotient, side->factor);
  et_mod_enter(&side->prime, power, self->message, self->size);
  et_mod_leave(&side->prime, power, power);
  et_mod_sub(&side->prime, side->residue, side->residue, power);
}

/* work = r_p + p ((r_p - r_q) (-1/p) mod q), in twice the primes' size. */
static void join_factors(paillier *self) {
  const prime_factor *p = &self->factors[0];
  prime_factor *q = &self->factors[1];
  const mp_size_t size = q->prime.size;
  mp_limb_t *lift = self->work + 2 * size;
  et_mod_mul(&q->prime, lift, p->residue, q->prime.one);
  et_mod_sub(&q->prime, lift, lift, q->residue);
  et_mod_mul(&q->prime, lift, lift, q->factor);
  mpn_sec_mul(self->work, lift, size, p->prime.modulus, size, q->prime.scratch);
  mpn_zero(lift, 2 * size);
  mpn_copyi(lift, p->residue, size);
  mpn_add_n(self->work, self->work, lift, 2 * size);
}

/* One prime is enough when the plaintext lies within sqrt(p) of the hint. A larger distance passes
 * that test only by a chance of 1/sqrt(p), or for someone who knows half of p and so can factor N;
 * accepting every distance would let a chosen ciphertext reveal p. */
static bool decrypt(et_engine *engine, mpz_ptr plaintext, const uint8_t *combined,
                    mpz_srcptr hint) {
  paillier *self = (paillier *)engine;
  if (!et_group_read(&self->group, combined))
    return false;
  const mp_size_t size = self->factors[0].prime.size;
  const mp_size_t near = size / 2;
  const bool may_shortcut = size >= SHORTCUT_LIMBS && self->size >= 2 * size - 1; /* equal primes */
  mpz_set_si(self->origin, may_shortcut ? -1 : 0);
  mpz_mul_2exp(self->origin, self->origin,
               may_shortcut ? (mp_bitcnt_t)near * GMP_NUMB_BITS - 1 : 0);
  if (self->wraps_at_n) {
    mpz_mod(self->group.number, hint, self->n);
    mpz_add(self->origin, self->origin, self->group.number);
  }
  mpz_mod(self->origin, self->origin, self->n);
  et_to_limbs_var(self->message, self->size, self->origin);
  decrypt_modulo_factor(self, &self->factors[0]);
  mp_limb_t is_near = et_limbs_are_zero(self->factors[0].residue + near, size - near);
  ET_MARK_PUBLIC(&is_near, sizeof is_near);
  if (may_shortcut && is_near) {
    mpn_zero(self->work, 2 * size);
    mpn_copyi(self->work, self->factors[0].residue, near);
  } else {
    decrypt_modulo_factor(self, &self->factors[1]);
    join_factors(self);
  }
  ET_MARK_PUBLIC(self->work, 2 * (size_t)size * sizeof(mp_limb_t));
  et_from_limbs_var(self->group.number, self->work, 2 * size);
  mpz_add(self->origin, self->origin, self->group.number);
  et_centre(self->origin, self->origin, self->n);
  mpz_mod(plaintext, self->origin, engine->modulus);
  return true;
}

const et_cipher et_paillier = {
    .name = "paillier",
    .facts = {ET_SEES_COEFFICIENTS, ET_SEES_INPUT, "the actuator", "none"},
    .format_version = 1,
    .fixes_modulus = true,
    .has_key_bits = true,
    .slow_decryption = true,
    .fields = {{"n", ET_EVERY_ROLE, false},
               {"h", ET_EVERY_ROLE, true},
               {"p", ET_ACTUATOR_ONLY, false},
               {"q", ET_ACTUATOR_ONLY, false}},
    .engine_size = sizeof(paillier),
    .codec = &et_scalar_codec,
    .plan = plan,
    .generate = generate,
    .is_consistent = is_consistent,
    .open = open_engine,
    .close = close_engine,
    .prepare = et_group_prepare,
    .encrypt = encrypt,
    .load = et_group_load,
    .combine = et_group_combine,
    .store = et_group_store,
    .decrypt = decrypt,
    .flaw = et_group_flaw,
};
