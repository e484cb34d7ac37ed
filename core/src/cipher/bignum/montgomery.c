#include "cipher/bignum/montgomery.h"

enum { WINDOW_BITS = 5, WINDOW_ENTRIES = 1 << WINDOW_BITS };

mp_size_t et_limbs_for(long bits) { return (bits + GMP_NUMB_BITS - 1) / GMP_NUMB_BITS; }

mp_limb_t *et_take_limbs(et_arena *arena, mp_size_t count) {
  return et_arena_take(arena, (size_t)count * sizeof(mp_limb_t));
}

void et_to_limbs_var(mp_limb_t *limbs, mp_size_t size, mpz_srcptr value) {
  for (mp_size_t i = 0; i < size; i++)
    limbs[i] = mpz_getlimbn(value, i);
}

void et_from_limbs_var(mpz_ptr value, const mp_limb_t *limbs, mp_size_t size) {
  mpn_copyi(mpz_limbs_write(value, size), limbs, size);
  mpz_limbs_finish(value, size);
}

mp_limb_t et_limbs_are_zero(const mp_limb_t *limbs, mp_size_t size) {
  mp_limb_t any = 0;
  for (mp_size_t i = 0; i < size; i++)
    any |= limbs[i];
  return 1 ^ ((any | (0 - any)) >> (GMP_NUMB_BITS - 1));
}

bool et_mod_init_var(et_modulus *mod, et_arena *arena, mpz_srcptr modulus, mp_size_t size) {
  mod->size = size;
  mod->kernel = et_limb_kernel_for(size);
  mod->modulus = et_take_limbs(arena, 4 * size);
  mod->wide = et_take_limbs(arena, 2 * size);
  mod->picked = et_take_limbs(arena, size);
  mod->window = et_take_limbs(arena, WINDOW_ENTRIES * size);
  mod->scratch = et_take_limbs(arena, size + mpn_sec_mul_itch(size, size) + mpn_sec_sqr_itch(size));
  if (arena->failed)
    return false;
  mod->one = mod->modulus + size;
  mod->r_squared = mod->one + size;
  mod->r_cubed = mod->r_squared + size;
  et_to_limbs_var(mod->modulus, size, modulus);
  mp_limb_t inverse = 1;
  for (int correct_bits = 1; correct_bits < GMP_NUMB_BITS; correct_bits *= 2)
    inverse *= 2 - inverse * mod->modulus[0];
  mod->inverse = 0 - inverse;
  mpz_t power;
  mpz_init2(power, (mp_bitcnt_t)(2 * size + 2) * GMP_NUMB_BITS);
  mpz_set_ui(power, 1);
  for (mp_size_t i = 0; i < 3; i++) {
    mpz_mul_2exp(power, power, (mp_bitcnt_t)size * GMP_NUMB_BITS);
    mpz_mod(power, power, modulus);
    et_to_limbs_var(mod->one + i * size, size, power);
  }
  et_secret_clear(power);
  return true;
}

bool et_square_modulus_init_var(et_modulus *mod, et_arena *arena, et_modulus *root, mpz_srcptr n) {
  const mp_size_t half = root->size;
  mpz_t square;
  mpz_t low;
  mpz_t high;
  et_secret_init(square);
  et_secret_init(low);
  et_secret_init(high);
  mpz_mul(square, n, n);
  const bool ready = et_mod_init_var(mod, arena, square, 2 * half);
  mod->root = root;
  for (mp_size_t i = 0; ready && i < 3; i++) {
    mpz_ui_pow_ui(high, 2, (unsigned)((i + 1) * half * GMP_NUMB_BITS));
    mpz_fdiv_qr(high, low, high, n);
    mpz_neg(high, high);
    mpz_mod(high, high, n);
    et_to_limbs_var(mod->one + 2 * i * half, half, low);
    et_to_limbs_var(mod->one + (2 * i + 1) * half, half, high);
  }
  et_secret_clear(square);
  et_secret_clear(low);
  et_secret_clear(high);
  return ready;
}

void et_mod_mark_secret(et_modulus *mod) {
  ET_MARK_SECRET(mod->modulus, 4 * (size_t)mod->size * sizeof(mp_limb_t));
  ET_MARK_SECRET(&mod->inverse, sizeof mod->inverse);
}

static void multiply(const et_modulus *mod, mp_limb_t *wide, const mp_limb_t *a,
                     const mp_limb_t *b) {
  mpn_zero(wide, mod->size);
  for (mp_size_t i = 0; i < mod->size; i++)
    wide[mod->size + i] = mod->kernel->add_row(wide + i, a, mod->size, b[i]);
}

/* result = (wide + multiple modulus) / R exactly, with the carry returned. Each cleared limb keeps
 * its row's carry until the final sum. */
static mp_limb_t cancel_low_half(const et_modulus *mod, mp_limb_t *result, mp_limb_t *multiple,
                                 mp_limb_t *wide) {
  for (mp_size_t i = 0; i < mod->size; i++) {
    multiple[i] = wide[i] * mod->inverse;
    wide[i] = mod->kernel->add_row(wide + i, mod->modulus, mod->size, multiple[i]);
  }
  return mpn_add_n(result, wide + mod->size, wide, mod->size);
}

/* Takes the modulus from value + top R if that is no smaller, and then returns 1. */
static mp_limb_t trim(const et_modulus *mod, mp_limb_t *value, mp_limb_t *top) {
  const mp_limb_t rest = *top - mpn_sub_n(value, value, mod->modulus, mod->size);
  const mp_limb_t negative = rest >> (GMP_NUMB_BITS - 1);
  *top = rest + mpn_cnd_add_n(negative, value, value, mod->modulus, mod->size);
  return negative ^ 1;
}

/* result = wide / R. */
static void reduce(et_modulus *mod, mp_limb_t *result) {
  mp_limb_t top = cancel_low_half(mod, result, mod->scratch, mod->wide);
  trim(mod, result, &top);
}

/* result = (low - n cross) / R, where the two halves of `wide` hold low and cross, and `top` is the
 * carry of cross. Since low + m n = t R, that is t - n (cross + m) / R. */
static void reduce_pair(et_modulus *mod, mp_limb_t *result, mp_limb_t top) {
  const et_modulus *root = mod->root;
  mp_limb_t *second = result + root->size;
  mp_limb_t *cross = mod->wide + mod->size;
  mp_limb_t *small = root->wide;
  mpn_zero(small, mod->size);
  mp_limb_t low_top = cancel_low_half(root, result, small, mod->wide);
  const mp_limb_t trimmed = trim(root, result, &low_top);
  top += mpn_add_n(cross, cross, small, mod->size);
  top += cancel_low_half(root, second, small, cross);
  trim(root, second, &top);
  trim(root, second, &top);
  mpn_zero(small, root->size);
  small[0] = trimmed;
  et_mod_sub(root, second, second, small);
}

void et_mod_mul(et_modulus *mod, mp_limb_t *result, const mp_limb_t *a, const mp_limb_t *b) {
  const et_modulus *root = mod->root;
  multiply(root ? root : mod, mod->wide, a, b);
  if (!root) {
    reduce(mod, result);
    return;
  }
  mp_limb_t *cross = mod->wide + mod->size;
  multiply(root, cross, a, b + root->size);
  multiply(root, root->wide, a + root->size, b);
  reduce_pair(mod, result, mpn_add_n(cross, cross, root->wide, mod->size));
}

void et_mod_square(et_modulus *mod, mp_limb_t *result, const mp_limb_t *a) {
  const et_modulus *root = mod->root;
  mpn_sec_sqr(mod->wide, a, root ? root->size : mod->size, mod->scratch);
  if (!root) {
    reduce(mod, result);
    return;
  }
  mp_limb_t *cross = mod->wide + mod->size;
  multiply(root, cross, a, a + root->size);
  reduce_pair(mod, result, mpn_add_n(cross, cross, cross, mod->size));
}

void et_mod_sub(const et_modulus *mod, mp_limb_t *result, const mp_limb_t *a, const mp_limb_t *b) {
  mpn_cnd_add_n(mpn_sub_n(result, a, b, mod->size), result, result, mod->modulus, mod->size);
}

static void divide_by_r(et_modulus *mod, mp_limb_t *result, const mp_limb_t *value,
                        mp_size_t count) {
  mpn_zero(mod->wide, 2 * mod->size);
  mpn_copyi(mod->wide, value, count);
  if (mod->root)
    reduce_pair(mod, result, 0);
  else
    reduce(mod, result);
}

void et_mod_enter(et_modulus *mod, mp_limb_t *result, const mp_limb_t *value, mp_size_t count) {
  if (count == mod->size && !mod->root) {
    et_mod_mul(mod, result, value, mod->r_squared);
    return;
  }
  divide_by_r(mod, result, value, count);
  et_mod_mul(mod, result, result, mod->r_cubed);
}

void et_mod_leave(et_modulus *mod, mp_limb_t *result, const mp_limb_t *a) {
  const et_modulus *root = mod->root;
  if (!root) {
    divide_by_r(mod, result, a, mod->size);
    return;
  }
  mpn_zero(mod->picked, mod->size);
  mod->picked[0] = 1;
  et_mod_mul(mod, mod->picked, mod->picked, a);
  multiply(root, mod->wide, mod->picked + root->size, root->modulus);
  mpn_zero(mod->picked + root->size, root->size);
  et_mod_sub(mod, result, mod->picked, mod->wide);
}

static mp_size_t digit_at(const mp_limb_t *exponent, long bits, long first, int width) {
  mp_limb_t digit = 0;
  for (long bit = first; bit < first + width && bit < bits; bit++)
    digit |= ((exponent[bit / GMP_NUMB_BITS] >> (bit % GMP_NUMB_BITS)) & 1) << (bit - first);
  return (mp_size_t)digit;
}

static void fill_powers(et_modulus *mod, mp_limb_t *table, const mp_limb_t *base,
                        mp_size_t entries) {
  mpn_copyi(table, mod->one, mod->size);
  for (mp_size_t i = 1; i < entries; i++)
    et_mod_mul(mod, table + i * mod->size, table + (i - 1) * mod->size, base);
}

static void multiply_by_entry(et_modulus *mod, mp_limb_t *product, const mp_limb_t *table,
                              mp_size_t entries, mp_size_t which) {
  mod->kernel->select(mod->picked, table, mod->size, entries, which);
  et_mod_mul(mod, product, product, mod->picked);
}

void et_mod_power(et_modulus *mod, mp_limb_t *result, const mp_limb_t *base,
                  const mp_limb_t *exponent, long bits) {
  fill_powers(mod, mod->window, base, WINDOW_ENTRIES);
  mpn_copyi(result, mod->one, mod->size);
  for (long first = (bits - 1) / WINDOW_BITS * WINDOW_BITS; first >= 0; first -= WINDOW_BITS) {
    for (int i = 0; i < WINDOW_BITS; i++)
      et_mod_square(mod, result, result);
    multiply_by_entry(mod, result, mod->window, WINDOW_ENTRIES,
                      digit_at(exponent, bits, first, WINDOW_BITS));
  }
}

bool et_fixed_base_init(et_fixed_base *fixed, et_modulus *mod, et_arena *arena,
                        const mp_limb_t *base, long bits, int width) {
  const mp_size_t entries = (mp_size_t)1 << width;
  const mp_size_t stride = entries * mod->size;
  const long digits = (bits + width - 1) / width;
  *fixed = (et_fixed_base){et_take_limbs(arena, digits * stride), bits, width};
  if (!fixed->table)
    return false;
  mpn_copyi(mod->picked, base, mod->size);
  for (long i = 0; i < digits; i++) {
    fill_powers(mod, fixed->table + i * stride, mod->picked, entries);
    et_mod_mul(mod, mod->picked, mod->picked, fixed->table + (i + 1) * stride - mod->size);
  }
  return true;
}

void et_fixed_base_apply(const et_fixed_base *fixed, et_modulus *mod, mp_limb_t *product,
                         const mp_limb_t *exponent) {
  const mp_size_t entries = (mp_size_t)1 << fixed->width;
  const mp_limb_t *table = fixed->table;
  for (long first = 0; first < fixed->bits; first += fixed->width, table += entries * mod->size)
    multiply_by_entry(mod, product, table, entries,
                      digit_at(exponent, fixed->bits, first, fixed->width));
}
