#include "cipher/ring.h"

enum { WINDOW_BITS = 5, WINDOW_ENTRIES = 1 << WINDOW_BITS };

mp_size_t et_limbs_for(long bits) { return (bits + GMP_NUMB_BITS - 1) / GMP_NUMB_BITS; }

mp_limb_t *et_take_limbs(et_vault *vault, mp_size_t count) {
  return et_vault_take(vault, (size_t)count * sizeof(mp_limb_t));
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

bool et_ring_init_var(et_ring *ring, et_vault *vault, mpz_srcptr modulus, mp_size_t size) {
  ring->size = size;
  ring->kernel = et_limb_kernel_for(size);
  ring->modulus = et_take_limbs(vault, 4 * size);
  ring->wide = et_take_limbs(vault, 2 * size);
  ring->picked = et_take_limbs(vault, size);
  ring->window = et_take_limbs(vault, WINDOW_ENTRIES * size);
  ring->scratch =
      et_take_limbs(vault, size + mpn_sec_mul_itch(size, size) + mpn_sec_sqr_itch(size));
  if (vault->failed)
    return false;
  ring->one = ring->modulus + size;
  ring->r_squared = ring->one + size;
  ring->r_cubed = ring->r_squared + size;
  et_to_limbs_var(ring->modulus, size, modulus);
  mp_limb_t inverse = 1;
  for (int correct_bits = 1; correct_bits < GMP_NUMB_BITS; correct_bits *= 2)
    inverse *= 2 - inverse * ring->modulus[0];
  ring->inverse = 0 - inverse;
  mpz_t power;
  mpz_init2(power, (mp_bitcnt_t)(2 * size + 2) * GMP_NUMB_BITS);
  mpz_set_ui(power, 1);
  for (mp_size_t i = 0; i < 3; i++) {
    mpz_mul_2exp(power, power, (mp_bitcnt_t)size * GMP_NUMB_BITS);
    mpz_mod(power, power, modulus);
    et_to_limbs_var(ring->one + i * size, size, power);
  }
  et_secret_clear(power);
  return true;
}

bool et_square_ring_init_var(et_ring *ring, et_vault *vault, et_ring *root, mpz_srcptr n) {
  const mp_size_t half = root->size;
  mpz_t square;
  mpz_t low;
  mpz_t high;
  et_secret_init(square);
  et_secret_init(low);
  et_secret_init(high);
  mpz_mul(square, n, n);
  const bool ready = et_ring_init_var(ring, vault, square, 2 * half);
  ring->root = root;
  for (mp_size_t i = 0; ready && i < 3; i++) {
    mpz_ui_pow_ui(high, 2, (unsigned long)((i + 1) * half * GMP_NUMB_BITS));
    mpz_fdiv_qr(high, low, high, n);
    mpz_neg(high, high);
    mpz_mod(high, high, n);
    et_to_limbs_var(ring->one + 2 * i * half, half, low);
    et_to_limbs_var(ring->one + (2 * i + 1) * half, half, high);
  }
  et_secret_clear(square);
  et_secret_clear(low);
  et_secret_clear(high);
  return ready;
}

void et_ring_mark_secret(et_ring *ring) {
  ET_MARK_SECRET(ring->modulus, 4 * (size_t)ring->size * sizeof(mp_limb_t));
  ET_MARK_SECRET(&ring->inverse, sizeof ring->inverse);
}

static void multiply(const et_ring *ring, mp_limb_t *wide, const mp_limb_t *a, const mp_limb_t *b) {
  mpn_zero(wide, ring->size);
  for (mp_size_t i = 0; i < ring->size; i++)
    wide[ring->size + i] = ring->kernel->add_row(wide + i, a, ring->size, b[i]);
}

/* result = (wide + multiple modulus) / R exactly, with the carry returned. Each cleared limb keeps
 * its row's carry until the final sum. */
static mp_limb_t cancel_low_half(const et_ring *ring, mp_limb_t *result, mp_limb_t *multiple,
                                 mp_limb_t *wide) {
  for (mp_size_t i = 0; i < ring->size; i++) {
    multiple[i] = wide[i] * ring->inverse;
    wide[i] = ring->kernel->add_row(wide + i, ring->modulus, ring->size, multiple[i]);
  }
  return mpn_add_n(result, wide + ring->size, wide, ring->size);
}

/* Takes the modulus from value + top R if that is no smaller, and then returns 1. */
static mp_limb_t trim(const et_ring *ring, mp_limb_t *value, mp_limb_t *top) {
  const mp_limb_t rest = *top - mpn_sub_n(value, value, ring->modulus, ring->size);
  const mp_limb_t negative = rest >> (GMP_NUMB_BITS - 1);
  *top = rest + mpn_cnd_add_n(negative, value, value, ring->modulus, ring->size);
  return negative ^ 1;
}

/* result = wide / R. */
static void reduce(et_ring *ring, mp_limb_t *result) {
  mp_limb_t top = cancel_low_half(ring, result, ring->scratch, ring->wide);
  trim(ring, result, &top);
}

/* result = (low - n cross) / R, where the two halves of `wide` hold low and cross, and `top` is the
 * carry of cross. Since low + m n = t R, that is t - n (cross + m) / R. */
static void reduce_pair(et_ring *ring, mp_limb_t *result, mp_limb_t top) {
  const et_ring *root = ring->root;
  mp_limb_t *second = result + root->size;
  mp_limb_t *cross = ring->wide + ring->size;
  mp_limb_t *small = root->wide;
  mpn_zero(small, ring->size);
  mp_limb_t low_top = cancel_low_half(root, result, small, ring->wide);
  const mp_limb_t trimmed = trim(root, result, &low_top);
  top += mpn_add_n(cross, cross, small, ring->size);
  top += cancel_low_half(root, second, small, cross);
  trim(root, second, &top);
  trim(root, second, &top);
  mpn_zero(small, root->size);
  small[0] = trimmed;
  et_ring_sub(root, second, second, small);
}

void et_ring_mul(et_ring *ring, mp_limb_t *result, const mp_limb_t *a, const mp_limb_t *b) {
  const et_ring *root = ring->root;
  multiply(root ? root : ring, ring->wide, a, b);
  if (!root) {
    reduce(ring, result);
    return;
  }
  mp_limb_t *cross = ring->wide + ring->size;
  multiply(root, cross, a, b + root->size);
  multiply(root, root->wide, a + root->size, b);
  reduce_pair(ring, result, mpn_add_n(cross, cross, root->wide, ring->size));
}

void et_ring_square(et_ring *ring, mp_limb_t *result, const mp_limb_t *a) {
  const et_ring *root = ring->root;
  mpn_sec_sqr(ring->wide, a, root ? root->size : ring->size, ring->scratch);
  if (!root) {
    reduce(ring, result);
    return;
  }
  mp_limb_t *cross = ring->wide + ring->size;
  multiply(root, cross, a, a + root->size);
  reduce_pair(ring, result, mpn_add_n(cross, cross, cross, ring->size));
}

void et_ring_sub(const et_ring *ring, mp_limb_t *result, const mp_limb_t *a, const mp_limb_t *b) {
  mpn_cnd_add_n(mpn_sub_n(result, a, b, ring->size), result, result, ring->modulus, ring->size);
}

static void divide_by_r(et_ring *ring, mp_limb_t *result, const mp_limb_t *value, mp_size_t count) {
  mpn_zero(ring->wide, 2 * ring->size);
  mpn_copyi(ring->wide, value, count);
  if (ring->root)
    reduce_pair(ring, result, 0);
  else
    reduce(ring, result);
}

void et_ring_enter(et_ring *ring, mp_limb_t *result, const mp_limb_t *value, mp_size_t count) {
  if (count == ring->size && !ring->root) {
    et_ring_mul(ring, result, value, ring->r_squared);
    return;
  }
  divide_by_r(ring, result, value, count);
  et_ring_mul(ring, result, result, ring->r_cubed);
}

void et_ring_leave(et_ring *ring, mp_limb_t *result, const mp_limb_t *a) {
  const et_ring *root = ring->root;
  if (!root) {
    divide_by_r(ring, result, a, ring->size);
    return;
  }
  mpn_zero(ring->picked, ring->size);
  ring->picked[0] = 1;
  et_ring_mul(ring, ring->picked, ring->picked, a);
  multiply(root, ring->wide, ring->picked + root->size, root->modulus);
  mpn_zero(ring->picked + root->size, root->size);
  et_ring_sub(ring, result, ring->picked, ring->wide);
}

static mp_size_t digit_at(const mp_limb_t *exponent, long bits, long first, int width) {
  mp_limb_t digit = 0;
  for (long bit = first; bit < first + width && bit < bits; bit++)
    digit |= ((exponent[bit / GMP_NUMB_BITS] >> (bit % GMP_NUMB_BITS)) & 1) << (bit - first);
  return (mp_size_t)digit;
}

static void fill_powers(et_ring *ring, mp_limb_t *table, const mp_limb_t *base, mp_size_t entries) {
  mpn_copyi(table, ring->one, ring->size);
  for (mp_size_t i = 1; i < entries; i++)
    et_ring_mul(ring, table + i * ring->size, table + (i - 1) * ring->size, base);
}

static void multiply_by_entry(et_ring *ring, mp_limb_t *product, const mp_limb_t *table,
                              mp_size_t entries, mp_size_t which) {
  ring->kernel->select(ring->picked, table, ring->size, entries, which);
  et_ring_mul(ring, product, product, ring->picked);
}

void et_ring_power(et_ring *ring, mp_limb_t *result, const mp_limb_t *base,
                   const mp_limb_t *exponent, long bits) {
  fill_powers(ring, ring->window, base, WINDOW_ENTRIES);
  mpn_copyi(result, ring->one, ring->size);
  for (long first = (bits - 1) / WINDOW_BITS * WINDOW_BITS; first >= 0; first -= WINDOW_BITS) {
    for (int i = 0; i < WINDOW_BITS; i++)
      et_ring_square(ring, result, result);
    multiply_by_entry(ring, result, ring->window, WINDOW_ENTRIES,
                      digit_at(exponent, bits, first, WINDOW_BITS));
  }
}

bool et_fixed_base_init(et_fixed_base *fixed, et_ring *ring, et_vault *vault, const mp_limb_t *base,
                        long bits, int width) {
  const mp_size_t entries = (mp_size_t)1 << width;
  const mp_size_t stride = entries * ring->size;
  const long digits = (bits + width - 1) / width;
  *fixed = (et_fixed_base){et_take_limbs(vault, digits * stride), bits, width};
  if (!fixed->table)
    return false;
  mpn_copyi(ring->picked, base, ring->size);
  for (long i = 0; i < digits; i++) {
    fill_powers(ring, fixed->table + i * stride, ring->picked, entries);
    et_ring_mul(ring, ring->picked, ring->picked, fixed->table + (i + 1) * stride - ring->size);
  }
  return true;
}

void et_fixed_base_apply(const et_fixed_base *fixed, et_ring *ring, mp_limb_t *product,
                         const mp_limb_t *exponent) {
  const mp_size_t entries = (mp_size_t)1 << fixed->width;
  const mp_limb_t *table = fixed->table;
  for (long first = 0; first < fixed->bits; first += fixed->width, table += entries * ring->size)
    multiply_by_entry(ring, product, table, entries,
                      digit_at(exponent, fixed->bits, first, fixed->width));
}
