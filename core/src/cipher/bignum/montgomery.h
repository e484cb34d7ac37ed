/* Arithmetic modulo an odd number, in Montgomery form and in constant time.
 *
 * GMP's mpn_sec_powm would convert in and out on every call, allows no fixed-base table, and treats
 * its modulus as public. An element is `size` limbs; R is 2^(64 size). Results may overlap inputs.
 */
#ifndef ET_CIPHER_BIGNUM_MONTGOMERY_H
#define ET_CIPHER_BIGNUM_MONTGOMERY_H

#include "cipher/bignum/limb_kernel.h"
#include "support/secret.h"

typedef struct et_modulus {
  mp_size_t size;
  const et_limb_kernel *kernel;
  struct et_modulus *root; /* see et_square_modulus_init_var */
  mp_limb_t inverse;       /* -1/modulus, modulo one limb */
  mp_limb_t *modulus;
  mp_limb_t *one; /* R */
  mp_limb_t *r_squared;
  mp_limb_t *r_cubed;
  mp_limb_t *wide; /* 2 size limbs */
  mp_limb_t *picked;
  mp_limb_t *window;  /* small powers of a base */
  mp_limb_t *scratch; /* for GMP */
} et_modulus;

mp_size_t et_limbs_for(long bits);
mp_limb_t *et_take_limbs(et_arena *arena, mp_size_t count);

/* Copies a value that fits into `size` limbs, and back. */
void et_to_limbs_var(mp_limb_t *limbs, mp_size_t size, mpz_srcptr value);
void et_from_limbs_var(mpz_ptr value, const mp_limb_t *limbs, mp_size_t size);

/* 1 if all limbs are zero, else 0. */
mp_limb_t et_limbs_are_zero(const mp_limb_t *limbs, mp_size_t size);

/* False if out of memory. */
bool et_mod_init_var(et_modulus *mod, et_arena *arena, mpz_srcptr modulus, mp_size_t size);
/* Arithmetic modulo n^2, where `root` is that modulo n. It holds x0 - x1 n as the pair (x0, x1),
 * with the root's R, which brings a product from eight multiplications of that size down to five.
 * Its elements mix with no plain number, and have no difference. */
bool et_square_modulus_init_var(et_modulus *mod, et_arena *arena, et_modulus *root, mpz_srcptr n);
void et_mod_mark_secret(et_modulus *mod);

/* a b / R, so one factor in Montgomery form and one plain give a plain product. */
void et_mod_mul(et_modulus *mod, mp_limb_t *result, const mp_limb_t *a, const mp_limb_t *b);
void et_mod_square(et_modulus *mod, mp_limb_t *result, const mp_limb_t *a);
void et_mod_sub(const et_modulus *mod, mp_limb_t *result, const mp_limb_t *a, const mp_limb_t *b);

/* Into Montgomery form from up to 2 size limbs of a value below modulus R, and out again. A square
 * modulus takes a value below its modulus. */
void et_mod_enter(et_modulus *mod, mp_limb_t *result, const mp_limb_t *value, mp_size_t count);
void et_mod_leave(et_modulus *mod, mp_limb_t *result, const mp_limb_t *a);

void et_mod_power(et_modulus *mod, mp_limb_t *result, const mp_limb_t *base,
                  const mp_limb_t *exponent, long bits);

/* Powers of one base with no squarings: the table has base^(d 2^(width i)) for each digit d. */
typedef struct et_fixed_base {
  mp_limb_t *table;
  long bits;
  int width;
} et_fixed_base;

bool et_fixed_base_init(et_fixed_base *fixed, et_modulus *mod, et_arena *arena,
                        const mp_limb_t *base, long bits, int width);

/* Multiplies `product` by base^exponent. */
void et_fixed_base_apply(const et_fixed_base *fixed, et_modulus *mod, mp_limb_t *product,
                         const mp_limb_t *exponent);

#endif
