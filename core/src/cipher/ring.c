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

void et_ring_mark_secret(et_ring *ring) {
  ET_MARK_SECRET(ring->modulus, 4 * (size_t)ring->size * sizeof(mp_limb_t));
  ET_MARK_SECRET(&ring->inverse, sizeof ring->inverse);
}

/* result = wide / R. Each cleared limb keeps its row's carry until the final sum. */
static void reduce(et_ring *ring, mp_limb_t *result) {
  const mp_size_t size = ring->size;
  mp_limb_t *wide = ring->wide;
  for (mp_size_t i = 0; i < size; i++)
    wide[i] = mpn_addmul_1(wide + i, ring->modulus, size, wide[i] * ring->inverse);
  const mp_limb_t carry = mpn_add_n(result, wide + size, wide, size);
  const mp_limb_t borrow = mpn_sub_n(result, result, ring->modulus, size);
  mpn_cnd_add_n(borrow & ~carry, result, result, ring->modulus, size);
}

void et_ring_mul(et_ring *ring, mp_limb_t *result, const mp_limb_t *a, const mp_limb_t *b) {
  mpn_sec_mul(ring->wide, a, ring->size, b, ring->size, ring->scratch);
  reduce(ring, result);
}

void et_ring_square(et_ring *ring, mp_limb_t *result, const mp_limb_t *a) {
  mpn_sec_sqr(ring->wide, a, ring->size, ring->scratch);
  reduce(ring, result);
}

void et_ring_sub(const et_ring *ring, mp_limb_t *result, const mp_limb_t *a, const mp_limb_t *b) {
  mpn_cnd_add_n(mpn_sub_n(result, a, b, ring->size), result, result, ring->modulus, ring->size);
}

static void divide_by_r(et_ring *ring, mp_limb_t *result, const mp_limb_t *value, mp_size_t count) {
  mpn_zero(ring->wide, 2 * ring->size);
  mpn_copyi(ring->wide, value, count);
  reduce(ring, result);
}

void et_ring_enter(et_ring *ring, mp_limb_t *result, const mp_limb_t *value, mp_size_t count) {
  if (count == ring->size) {
    et_ring_mul(ring, result, value, ring->r_squared);
    return;
  }
  divide_by_r(ring, result, value, count);
  et_ring_mul(ring, result, result, ring->r_cubed);
}

void et_ring_leave(et_ring *ring, mp_limb_t *result, const mp_limb_t *a) {
  divide_by_r(ring, result, a, ring->size);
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
  mpn_sec_tabselect(ring->picked, table, ring->size, entries, which);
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
