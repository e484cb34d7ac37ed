#include "cipher/factoring/group.h"

#include <sodium.h>

#include "cipher/key/key.h"

bool et_group_open(et_group *group, mpz_srcptr modulus, const et_cipher_plan *plan, size_t stock) {
  const mp_size_t size = et_limbs_for(8 * (long)plan->fresh_bytes);
  et_secret_init(group->number);
  group->engine.ciphertext_size = (size_t)size * sizeof(mp_limb_t);
  group->wire_bytes = plan->fresh_bytes;
  group->stock = stock;
  group->element = et_take_limbs(&group->arena, 2 * size);
  group->masks = et_take_limbs(&group->arena, (mp_size_t)(stock + 1) * size);
  return et_mod_init_var(&group->mod, &group->arena, modulus, size);
}

void et_group_close(et_engine *engine) {
  et_group *group = (et_group *)engine;
  et_secret_clear(group->number);
  et_arena_clear(&group->arena);
}

static bool invert_var(et_group *group, const mp_limb_t *value) {
  mpz_t operand;
  mpz_t modulus;
  return mpz_invert(group->number, mpz_roinit_n(operand, value, group->mod.size),
                    mpz_roinit_n(modulus, group->mod.modulus, group->mod.size));
}

void et_group_random_unit(et_group *group, mp_limb_t *unit) {
  enum { TOY_LIMBS = 8 }; /* with larger keys, a draw that shares a factor with N never happens */
  et_modulus *mod = &group->mod;
  const mp_size_t count = mod->size + (mod->size > 2 ? 2 : 0); /* the excess hides the bias */
  do {
    randombytes_buf(mod->window, (size_t)count * sizeof(mp_limb_t));
    ET_MARK_SECRET(mod->window, (size_t)count * sizeof(mp_limb_t));
    et_mod_enter(mod, unit, mod->window, count);
  } while (mod->size <= TOY_LIMBS && !invert_var(group, unit));
}

static void stock_up(et_group *group, size_t wanted) {
  for (; group->engine.stocked < wanted; group->engine.stocked++)
    group->draw_mask(group, group->masks + group->engine.stocked * (size_t)group->mod.size);
}

void et_group_prepare(et_engine *engine) {
  stock_up((et_group *)engine, ((et_group *)engine)->stock);
}

static void write_element(const et_group *group, uint8_t *wire) {
  for (size_t i = 0; i < group->wire_bytes; i++)
    wire[group->wire_bytes - 1 - i] =
        (uint8_t)(group->element[i / sizeof(mp_limb_t)] >> (8 * (i % sizeof(mp_limb_t))));
}

void et_group_mask_and_write(et_group *group, uint8_t *fresh) {
  stock_up(group, 1);
  mp_limb_t *mask = group->masks + --group->engine.stocked * (size_t)group->mod.size;
  et_mod_mul(&group->mod, group->element, group->element, mask);
  sodium_memzero(mask, group->engine.ciphertext_size);
  write_element(group, fresh);
  ET_MARK_PUBLIC(fresh, group->wire_bytes);
}

bool et_group_read(et_group *group, const uint8_t *wire) {
  const mp_size_t size = group->mod.size;
  et_import_limbs(group->element, wire, group->wire_bytes);
  return !mpn_zero_p(group->element, size) && mpn_cmp(group->element, group->mod.modulus, size) < 0;
}

bool et_group_load(et_engine *engine, et_ciphertext *ciphertext, const uint8_t *fresh) {
  et_group *group = (et_group *)engine;
  if (!et_group_read(group, fresh))
    return false;
  et_mod_enter(&group->mod, (mp_limb_t *)ciphertext, group->element, group->mod.size);
  return true;
}

void et_group_store(et_engine *engine, uint8_t *combined, const et_ciphertext *ciphertext) {
  et_group *group = (et_group *)engine;
  et_mod_leave(&group->mod, group->element, (const mp_limb_t *)ciphertext);
  write_element(group, combined);
}

/* The product of term^|coefficient| over the coefficients of one sign, which share their
 * squarings. False if there are none. All of this is public, so it may branch. */
static bool multiply_powers_var(et_modulus *mod, mp_limb_t *product, int sign,
                                mpz_srcptr coefficients, const et_ciphertext *const *terms,
                                size_t count) {
  size_t bits = 0;
  for (size_t i = 0; i < count; i++) {
    if (mpz_sgn(&coefficients[i]) == sign && mpz_sizeinbase(&coefficients[i], 2) > bits)
      bits = mpz_sizeinbase(&coefficients[i], 2);
  }
  bool started = false;
  mpn_copyi(product, mod->one, mod->size);
  while (bits-- > 0) {
    if (started)
      et_mod_square(mod, product, product);
    for (size_t i = 0; i < count; i++) {
      const mp_limb_t limb = mpz_getlimbn(&coefficients[i], (mp_size_t)(bits / GMP_NUMB_BITS));
      if (mpz_sgn(&coefficients[i]) != sign || !((limb >> (bits % GMP_NUMB_BITS)) & 1))
        continue;
      if (started)
        et_mod_mul(mod, product, product, (const mp_limb_t *)terms[i]);
      else
        mpn_copyi(product, (const mp_limb_t *)terms[i], mod->size);
      started = true;
    }
  }
  return started;
}

bool et_group_combine(et_engine *engine, et_ciphertext *sum, mpz_srcptr coefficients,
                      const et_ciphertext *const *terms, size_t count) {
  et_group *group = (et_group *)engine;
  et_modulus *mod = &group->mod;
  mp_limb_t *product = (mp_limb_t *)sum;
  multiply_powers_var(mod, product, 1, coefficients, terms, count);
  if (!multiply_powers_var(mod, group->element, -1, coefficients, terms, count))
    return true;
  if (!invert_var(group, group->element))
    return false;
  et_to_limbs_var(group->element, mod->size, group->number);
  et_mod_mul(mod, group->element, group->element, mod->r_cubed);
  et_mod_mul(mod, product, product, group->element);
  return true;
}

bool et_group_modulus_fits(const et_key *key, mpz_srcptr p, mpz_srcptr q) {
  mpz_srcptr n = key->fields[0];
  if (!mpz_odd_p(n) || (long)mpz_sizeinbase(n, 2) != key->key_bits)
    return false;
  if (key->role != ET_ACTUATOR_KEY)
    return true;
  mpz_t product;
  et_secret_init(product);
  mpz_mul(product, p, q);
  bool fits = mpz_cmp(product, n) == 0 && mpz_cmp_ui(p, 1) > 0 && mpz_cmp_ui(q, 1) > 0;
  mpz_gcd(product, p, q);
  fits = fits && mpz_cmp_ui(product, 1) == 0;
  et_secret_clear(product);
  return fits;
}

/* What trial division, the elliptic-curve method and Fermat's method would find. */
static const char *find_flaw(const et_key *key, mpz_ptr work) {
  enum { P = 2, Q, TRIAL_LIMIT = 1 << 14, UNEVEN_BITS = 64, CLOSE_BITS = 100 };
  mpz_srcptr n = key->fields[0];
  mpz_primorial_ui(work, TRIAL_LIMIT);
  mpz_gcd(work, work, n);
  if (mpz_cmp_ui(work, 1) != 0)
    return "N has a small factor";
  if (key->role != ET_ACTUATOR_KEY)
    return mpz_perfect_power_p(n) ? "N is a power" : NULL;
  mpz_srcptr smaller = key->fields[mpz_cmp(key->fields[P], key->fields[Q]) < 0 ? P : Q];
  if ((long)mpz_sizeinbase(smaller, 2) < key->key_bits / 2 - UNEVEN_BITS)
    return "one of its primes is far shorter than half of N";
  mpz_sub(work, key->fields[P], key->fields[Q]);
  return (long)mpz_sizeinbase(work, 2) < key->key_bits / 2 - CLOSE_BITS
             ? "its two primes are too close together"
             : NULL;
}

const char *et_group_flaw(const et_key *key) {
  mpz_t work;
  et_secret_init(work);
  const char *flaw = find_flaw(key, work);
  et_secret_clear(work);
  return flaw;
}
