/* Joye and Libert, ePrint 2013/435: c = y^m x^(2^k) mod N, with p = 1 mod 2^k and q = 3 mod 4. */
#include "cipher/codec.h"
#include "cipher/factoring/group.h"
#include "cipher/key/key.h"

enum { N, Y, P, Q };
enum { TABLE_WIDTH = 4, MOST_HALVINGS = 16 };

typedef struct joye_libert {
  et_group group;
  long bits; /* k */
  mp_limb_t *message;
  et_fixed_base powers_of_y;
  et_modulus prime;
  long cofactor_bits;
  mp_limb_t *cofactor;   /* (p - 1) / 2^k */
  mp_limb_t *cancellers; /* g^(-2^i) for g = y^cofactor, whose order is 2^k */
  mp_limb_t *levels;     /* one element for each depth of the logarithm */
} joye_libert;

static et_status plan(et_cipher_plan *plan, et_error *error) {
  const et_cipher_needs *needs = &plan->needs;
  /* Past the first bound, the known low bits of p help to factor N. The second leaves primes. */
  const long most_secure = (needs->key_bits + 3) / 4 - 129;
  const long most = needs->insecure ? needs->key_bits / 2 - 12 : most_secure;
  if (needs->modulus_bits > most_secure && !plan->weakness)
    plan->weakness = "so large a q reveals enough of a prime to help factor N";
  if (needs->modulus_bits > most)
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "joye-libert with key_bits = %ld allows at most %ld modulus_bits, but %ld are "
                   "needed. Raise key_bits to %ld, or use paillier.",
                   needs->key_bits, most < 0 ? 0 : most, needs->modulus_bits,
                   4 * (needs->modulus_bits + 129));
  plan->fresh_bytes = plan->combined_bytes = (size_t)(needs->key_bits + 7) / 8;
  return ET_OK;
}

static void generate(et_key *key) {
  do {
    et_random_prime_var(key->fields[P], (key->key_bits + 1) / 2, key->modulus_bits, 1);
    et_random_prime_var(key->fields[Q], key->key_bits / 2, 2, 3);
  } while (mpz_cmp(key->fields[P], key->fields[Q]) == 0);
  mpz_mul(key->fields[N], key->fields[P], key->fields[Q]);
  do {
    et_random_bits(key->fields[Y], key->key_bits + 128);
    mpz_mod(key->fields[Y], key->fields[Y], key->fields[N]);
  } while (mpz_jacobi(key->fields[Y], key->fields[P]) != -1 ||
           mpz_jacobi(key->fields[Y], key->fields[Q]) != -1);
}

static bool is_consistent(const et_key *key) {
  mpz_srcptr p = key->fields[P];
  if (!et_group_modulus_fits(key, p, key->fields[Q]) || key->modulus_bits < 1 ||
      mpz_cmp(key->fields[Y], key->fields[N]) >= 0 ||
      mpz_jacobi(key->fields[Y], key->fields[N]) != 1)
    return false;
  return key->role != ET_ACTUATOR_KEY ||
         (mpz_scan1(p, 1) >= (mp_bitcnt_t)key->modulus_bits &&
          mpz_jacobi(key->fields[Y], p) == -1 && mpz_probab_prime_p(p, 1));
}

static void draw_mask(et_group *group, mp_limb_t *mask) {
  et_group_random_unit(group, mask);
  for (long i = 0; i < ((const joye_libert *)group)->bits; i++)
    et_mod_square(&group->mod, mask, mask);
}

static bool open_encryptor(joye_libert *self, const et_key *key) {
  et_group *group = &self->group;
  group->draw_mask = draw_mask;
  et_to_limbs_var(group->element, group->mod.size, key->fields[Y]);
  et_mod_enter(&group->mod, group->element, group->element, group->mod.size);
  return et_fixed_base_init(&self->powers_of_y, &group->mod, &group->arena, group->element,
                            self->bits, TABLE_WIDTH);
}

static bool open_actuator(joye_libert *self, const et_key *key) {
  et_group *group = &self->group;
  mpz_srcptr p = key->fields[P];
  const mp_size_t size = (mp_size_t)mpz_size(mpz_cmp(p, key->fields[Q]) > 0 ? p : key->fields[Q]);
  self->cofactor = et_take_limbs(&group->arena, size);
  self->cancellers = et_take_limbs(&group->arena, self->bits * size);
  self->levels = et_take_limbs(&group->arena, MOST_HALVINGS * size);
  if (!et_mod_init_var(&self->prime, &group->arena, p, size))
    return false;
  self->cofactor_bits = (long)mpz_sizeinbase(p, 2) - self->bits;
  mpz_tdiv_q_2exp(group->number, p, (mp_bitcnt_t)self->bits);
  et_to_limbs_var(self->cofactor, size, group->number);
  mpz_invert(group->number, key->fields[Y], p);
  et_to_limbs_var(self->cancellers, size, group->number);
  et_mod_mark_secret(&self->prime);
  ET_MARK_SECRET(self->cofactor, (size_t)size * sizeof(mp_limb_t));
  et_mod_enter(&self->prime, self->cancellers, self->cancellers, size);
  et_mod_power(&self->prime, self->cancellers, self->cancellers, self->cofactor,
               self->cofactor_bits);
  for (long i = 1; i < self->bits; i++)
    et_mod_square(&self->prime, self->cancellers + i * size, self->cancellers + (i - 1) * size);
  return true;
}

static et_status open_engine(et_engine *engine, const et_cipher_plan *plan, const et_key *key,
                             size_t stock, et_error *error) {
  joye_libert *self = (joye_libert *)engine;
  self->bits = key->modulus_bits;
  self->message = et_take_limbs(&self->group.arena, et_limbs_for(self->bits));
  if (!et_group_open(&self->group, key->fields[N], plan, stock))
    return ET_OUT_OF_MEMORY(error);
  const bool opened = key->role == ET_CONTROLLER_KEY ||
                      (key->role == ET_ENCRYPTOR_KEY ? open_encryptor : open_actuator)(self, key);
  return opened ? ET_OK : ET_OUT_OF_MEMORY(error);
}

static void encrypt(et_engine *engine, uint8_t *fresh, mpz_srcptr plaintext) {
  joye_libert *self = (joye_libert *)engine;
  et_group *group = &self->group;
  mpz_fdiv_r_2exp(group->number, plaintext, (mp_bitcnt_t)self->bits);
  et_to_limbs_var(self->message, et_limbs_for(self->bits), group->number);
  ET_MARK_SECRET(self->message, (size_t)et_limbs_for(self->bits) * sizeof(mp_limb_t));
  mpn_zero(group->element, group->mod.size);
  group->element[0] = 1;
  et_fixed_base_apply(&self->powers_of_y, &group->mod, group->element, self->message);
  et_group_mask_and_write(group, fresh);
}

/* `power` is g^(x 2^(k - count)). Finds the `count` bits of x, and puts them in the message from
 * bit `first` on. Halving takes k log k products where going bit by bit takes k^2. */
// NOLINTNEXTLINE(misc-no-recursion): the depth is log2 k
static void find_logarithm(joye_libert *self, mp_limb_t *power, long first, long count) {
  et_modulus *mod = &self->prime;
  mp_limb_t *deeper = power + mod->size;
  if (count == 1) {
    mpn_xor_n(deeper, power, mod->one, mod->size);
    self->message[first / GMP_NUMB_BITS] |= (1 ^ et_limbs_are_zero(deeper, mod->size))
                                            << (first % GMP_NUMB_BITS);
    return;
  }
  const long low = count / 2;
  mpn_copyi(deeper, power, mod->size);
  for (long i = low; i < count; i++)
    et_mod_square(mod, deeper, deeper);
  find_logarithm(self, deeper, first, low);
  for (long i = 0; i < low; i++) {
    const mp_limb_t bit =
        (self->message[(first + i) / GMP_NUMB_BITS] >> ((first + i) % GMP_NUMB_BITS)) & 1;
    et_mod_mul(mod, deeper, power, self->cancellers + (self->bits - count + i) * mod->size);
    mpn_cnd_swap(bit, power, deeper, mod->size);
  }
  find_logarithm(self, power, first + low, count - low);
}

static bool decrypt(et_engine *engine, mpz_ptr plaintext, const uint8_t *combined,
                    mpz_srcptr hint) {
  (void)hint;
  joye_libert *self = (joye_libert *)engine;
  const mp_size_t limbs = et_limbs_for(self->bits);
  if (!et_group_read(&self->group, combined))
    return false;
  et_mod_enter(&self->prime, self->levels, self->group.element, self->group.mod.size);
  et_mod_power(&self->prime, self->levels, self->levels, self->cofactor, self->cofactor_bits);
  mpn_zero(self->message, limbs);
  find_logarithm(self, self->levels, 0, self->bits);
  ET_MARK_PUBLIC(self->message, (size_t)limbs * sizeof(mp_limb_t));
  et_from_limbs_var(plaintext, self->message, limbs);
  return true;
}

const et_cipher et_joye_libert = {
    .name = "joye-libert",
    .facts = {ET_SEES_COEFFICIENTS, ET_SEES_INPUT, "the actuator", "none"},
    .format_version = 1,
    .has_key_bits = true,
    .key_has_modulus = true,
    .slow_decryption = true,
    .fields = {{"n", ET_EVERY_ROLE, false},
               {"y", ET_EVERY_ROLE, false},
               {"p", ET_ACTUATOR_ONLY, false},
               {"q", ET_ACTUATOR_ONLY, false}},
    .engine_size = sizeof(joye_libert),
    .codec = &et_scalar_codec,
    .plan = plan,
    .generate = generate,
    .is_consistent = is_consistent,
    .open = open_engine,
    .close = et_group_close,
    .prepare = et_group_prepare,
    .encrypt = encrypt,
    .load = et_group_load,
    .combine = et_group_combine,
    .store = et_group_store,
    .decrypt = decrypt,
    .flaw = et_group_flaw,
};
