#include "cipher/lattice/lwe/kernel.h"

#include <string.h>

static void portable_combine(int32_t *sum, const int32_t *const *terms, const int32_t *digits,
                             size_t count, et_lwe_shape shape) {
  for (size_t block = 0, at = 0; block < shape.blocks; block++) {
    int64_t totals[ET_LWE_LANES] = {0};
    for (size_t plane = 0; plane < shape.planes; plane++, at += ET_LWE_LANES) {
      for (size_t term = 0; term < count; term++) {
        for (size_t lane = 0; lane < ET_LWE_LANES; lane++)
          totals[lane] += (int64_t)terms[term][at + lane] * digits[term];
      }
      for (size_t lane = 0; lane < ET_LWE_LANES; lane++)
        totals[lane] = et_lwe_carry(&sum[at + lane], totals[lane]);
    }
  }
}

static void portable_dot(int64_t *products, const uint8_t *vector, const int32_t *secret,
                         et_lwe_shape shape) {
  memset(products, 0, shape.planes * sizeof *products);
  for (size_t row = 0; row < shape.blocks * shape.planes; row++) {
    int32_t limbs[ET_LWE_LANES];
    memcpy(limbs, vector + row * sizeof limbs, sizeof limbs);
    for (size_t lane = 0; lane < ET_LWE_LANES; lane++)
      products[row % shape.planes] +=
          (int64_t)limbs[lane] * secret[row / shape.planes * ET_LWE_LANES + lane];
  }
}

#ifdef __x86_64__
#include <immintrin.h>

#define NAMED(name) avx2_##name
#define TARGET __attribute__((target("avx2")))
#define BYTES 32
#define MULTIPLY(a, b) ((avx2_wide)_mm256_mul_epi32((__m256i)(a), (__m256i)(b)))
#include "cipher/lattice/lwe/vector.inc"

#define NAMED(name) avx512_##name
#define TARGET __attribute__((target("avx512f")))
#define BYTES 64
#define MULTIPLY(a, b) ((avx512_wide)_mm512_mul_epi32((__m512i)(a), (__m512i)(b)))
#include "cipher/lattice/lwe/vector.inc"
#endif

const et_lwe_kernel *et_lwe_kernel_at(size_t index) {
  static const et_lwe_kernel portable = {"portable", portable_combine, portable_dot};
#ifdef __x86_64__
  static const et_lwe_kernel avx512 = {"avx512", avx512_combine, avx512_dot};
  static const et_lwe_kernel avx2 = {"avx2", avx2_combine, avx2_dot};
  if (__builtin_cpu_supports("avx512f") && index-- == 0)
    return &avx512;
  if (__builtin_cpu_supports("avx2") && index-- == 0)
    return &avx2;
#endif
  return index == 0 ? &portable : NULL;
}
