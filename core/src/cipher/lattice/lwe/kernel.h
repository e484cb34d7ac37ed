/* The two loops that an LWE step spends its time in, for each instruction set.
 *
 * A vector is a run of blocks, and a block holds 16 entries as planes of signed 32-bit limbs, the
 * lowest plane first. Any bytes are such a vector, so a random stream needs no conversion. */
#ifndef ET_CIPHER_LATTICE_LWE_KERNEL_H
#define ET_CIPHER_LATTICE_LWE_KERNEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ET_LWE_LANES = 16, ET_LWE_LIMB_BITS = 32, ET_LWE_MOST_PLANES = 7 };

/* While the digits' magnitudes sum to no more than this, no sum with its carry passes 63 bits. */
#define ET_LWE_DIGIT_BUDGET (UINT32_MAX - 3)

typedef struct et_lwe_shape {
  size_t blocks, planes;
} et_lwe_shape;

typedef struct et_lwe_kernel {
  const char *name;
  /* The sum of digit times term, modulo 2^(32 planes). `sum` may be among the terms. */
  void (*combine)(int32_t *sum, const int32_t *const *terms, const int32_t *digits, size_t count,
                  et_lwe_shape shape);
  /* For each plane, its inner product with a ternary secret, in constant time. */
  void (*dot)(int64_t *products, const uint8_t *vector, const int32_t *secret, et_lwe_shape shape);
} et_lwe_kernel;

/* Those that this processor can run, the fastest first and the portable one last; then NULL. */
const et_lwe_kernel *et_lwe_kernel_at(size_t index);

/* Leaves the lowest signed limb of `total` in `limb`, and returns the rest. */
static inline int64_t et_lwe_carry(int32_t *limb, int64_t total) {
  *limb = (int32_t)(uint32_t)total;
  return (total + INT64_C(0x80000000)) >> ET_LWE_LIMB_BITS;
}

#endif
