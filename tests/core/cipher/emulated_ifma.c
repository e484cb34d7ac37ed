/* The ring cipher's kernels, with the AVX-512 instructions spelt out. A test that links this file
 * runs the IFMA kernel's own source on any processor with AVX2. */
#include <immintrin.h>
#include <stdbool.h>
#include <stdint.h>

enum { EMULATED_LANES = 8 };
typedef uint64_t emulated_words __attribute__((vector_size(64)));

#define EMULATED __attribute__((target("avx2,fma"), always_inline)) static inline
#define LOW_52(x) ((uint64_t)(x) & ((UINT64_C(1) << 52) - 1))

EMULATED __m512i emulated_repeat(long long value) { return (__m512i){0} + value; }

EMULATED __m512i emulated_smaller(__m512i a, __m512i b) {
  const __m512i take_a = (__m512i)((emulated_words)a < (emulated_words)b);
  return (a & take_a) | (b & ~take_a);
}

EMULATED __m512i emulated_multiply_add(__m512i sum, __m512i a, __m512i b, int shift) {
  for (int i = 0; i < EMULATED_LANES; i++) {
    __extension__ const unsigned __int128 product = (unsigned __int128)LOW_52(a[i]) * LOW_52(b[i]);
    const uint64_t total = (uint64_t)sum[i] + LOW_52(product >> shift);
    sum[i] = (long long)total;
  }
  return sum;
}

EMULATED __mmask8 emulated_below(__m512i a, __m512i b) {
  unsigned mask = 0;
  for (int i = 0; i < EMULATED_LANES; i++)
    mask |= (unsigned)((uint64_t)a[i] < (uint64_t)b[i]) << i;
  return (__mmask8)mask;
}

EMULATED __m512i emulated_add_where(__m512i kept, __mmask8 mask, __m512i a, __m512i b) {
  for (int i = 0; i < EMULATED_LANES; i++)
    kept[i] = mask >> i & 1 ? (long long)((uint64_t)a[i] + (uint64_t)b[i]) : kept[i];
  return kept;
}

static bool can_emulate(const char *feature) {
  (void)feature;
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-suspicious-include)
#define _mm512_setzero_si512() emulated_repeat(0)
#define _mm512_set1_epi64 emulated_repeat
#define _mm512_min_epu64 emulated_smaller
#define _mm512_madd52lo_epu64(sum, a, b) emulated_multiply_add(sum, a, b, 0)
#define _mm512_madd52hi_epu64(sum, a, b) emulated_multiply_add(sum, a, b, 52)
#undef _mm512_cmplt_epu64_mask
#define _mm512_cmplt_epu64_mask emulated_below
#define _mm512_mask_add_epi64 emulated_add_where
#define __builtin_cpu_supports can_emulate
#define target(features) target("avx2,fma")

#include "cipher/lattice/rlwe/kernel.c"
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-suspicious-include)
