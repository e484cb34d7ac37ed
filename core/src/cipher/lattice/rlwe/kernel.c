#include "cipher/lattice/rlwe/kernel.h"

#include <string.h>

#define PRIME ET_RLWE_PRIME
enum { DEGREE = ET_RLWE_DEGREE, BITS = ET_RLWE_MODULUS_BITS };

/* Packing sees the coefficients as 32 rows. Each of the first 25 rows has 14 bits to spare, and
 * those hold the other 7 rows. Columns never mix, so it suits any vector width. */
enum { ROWS = 32, PACKED_ROWS = ROWS * BITS / 64, SPARE = 64 - BITS };

__extension__ typedef unsigned __int128 double_word;

/* Gives an inlined function a first argument of 1, 2, 4 or 8 as a constant, so that it unrolls. */
#define WITH_CONSTANT(count, function, ...)                                                        \
  ((count) == 1   ? function(1, __VA_ARGS__)                                                       \
   : (count) == 2 ? function(2, __VA_ARGS__)                                                       \
   : (count) == 4 ? function(4, __VA_ARGS__)                                                       \
                  : function(8, __VA_ARGS__))
_Static_assert(DEGREE / ET_SMALLEST_DEGREE == 8, "WITH_CONSTANT must cover every subring");

static uint64_t portable_quotient(uint64_t value) {
  return (uint64_t)(((double_word)value << 64) / PRIME);
}

#define NAMED(name) portable_##name
#define TARGET
#define LANES 1
#define TRANSFORMS "cipher/lattice/rlwe/kernels/portable_transforms.inc"
#define PAIR_SUMS(x, y) ((x) + (y))
#define STRETCH(at, count) (*(at))
typedef uint64_t portable_words, portable_terms;

static inline uint64_t portable_cut(uint64_t x, uint64_t bound) {
  return x - bound + (bound & (uint64_t)((int64_t)(x - bound) >> 63));
}

static inline uint64_t portable_term(uint64_t x, uint64_t value, uint64_t quotient) {
  return x * value - (uint64_t)((double_word)x * quotient >> 64) * PRIME;
}

static inline uint64_t portable_total(uint64_t sum, size_t terms) {
  (void)terms;
  return sum;
}

static inline uint64_t portable_count_below(uint64_t count, uint64_t x, uint64_t bound) {
  return count + ((x - bound) >> 63);
}
#include "cipher/lattice/rlwe/kernels/vector.inc"

#ifdef __x86_64__
#include <immintrin.h>

static uint64_t avx2_quotient(uint64_t value) {
  const double centred = (double)value - (double)PRIME * (value > PRIME / 2);
  memcpy(&value, &centred, sizeof value);
  return value;
}

#define NAMED(name) avx2_##name
#define TARGET __attribute__((target("avx2,fma")))
#define LANES 4
#define TRANSFORMS "cipher/lattice/rlwe/kernels/avx2_transforms.inc"
#define STRETCH(at, count)                                                                         \
  (avx2_words) _mm256_permute_pd(_mm256_broadcast_pd((const __m128d *)(at)), 0xC)
#define PAIR_SUMS(x, y)                                                                            \
  __builtin_shufflevector(__builtin_shufflevector(x, y, 0, 4, 2, 6) +                              \
                              __builtin_shufflevector(x, y, 1, 5, 3, 7),                           \
                          x, 0, 2, 1, 3)
#define IN_AVX2 TARGET static inline __attribute__((always_inline))
#define HAS_OWN_BIT_COUNT
#define HAS_OWN_SUM_FOURS
typedef uint64_t avx2_words __attribute__((vector_size(32)));
typedef __m256d avx2_terms;

TARGET static inline avx2_words avx2_cut(avx2_words x, uint64_t bound) {
  const __m256d less = (__m256d)(x - bound);
  return (avx2_words)_mm256_blendv_pd(less, (__m256d)x, less);
}

#include "cipher/lattice/rlwe/kernels/avx2_doubles.inc"

IN_AVX2 __m256d avx2_term(avx2_words x, avx2_words value, avx2_words quotient) {
  (void)value;
  return times_in_doubles(from_words(x, 0), (__m256d)quotient);
}

IN_AVX2 avx2_words avx2_total(__m256d sum, size_t terms) { return to_words(sum, terms * PRIME); }

/* It moves numbers between the halves of a register only once, since that is slow. */
IN_AVX2 avx2_words avx2_sum_fours(const __m256d x[4]) {
  const avx2_words first =
      avx2_total(_mm256_unpacklo_pd(x[0], x[1]) + _mm256_unpackhi_pd(x[0], x[1]), 2);
  const avx2_words second =
      avx2_total(_mm256_unpacklo_pd(x[2], x[3]) + _mm256_unpackhi_pd(x[2], x[3]), 2);
  return __builtin_shufflevector(first, second, 0, 1, 6, 7) +
         __builtin_shufflevector(first, second, 2, 3, 4, 5);
}

IN_AVX2 avx2_words avx2_count_below(avx2_words count, avx2_words x, uint64_t bound) {
  return count - (avx2_words)_mm256_cmpgt_epi64(_mm256_set1_epi64x((long long)bound), (__m256i)x);
}

/* The table of a nibble's bits is in a register, so no address follows the secret. */
IN_AVX2 avx2_words avx2_count_bits(avx2_words x, uint64_t mask) {
  const __m256i table =
      _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
  const uint64_t nibbles = UINT64_MAX / 17;
  const __m256i low = _mm256_shuffle_epi8(table, (__m256i)(x & (mask & nibbles)));
  const __m256i high = _mm256_shuffle_epi8(table, (__m256i)(x >> 4 & (mask >> 4 & nibbles)));
  return (avx2_words)_mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256());
}
#include "cipher/lattice/rlwe/kernels/vector.inc"

static uint64_t ifma_quotient(uint64_t value) { return portable_quotient(value) >> 12; }

#define NAMED(name) ifma_##name
#define TARGET __attribute__((target("avx512f,avx512ifma")))
#define LANES 8
#define TRANSFORMS "cipher/lattice/rlwe/kernels/ifma_transforms.inc"
#define STRETCH(at, count)                                                                         \
  ((count) == 2 ? __builtin_shufflevector(ifma_load(at), ifma_load(at), 0, 0, 1, 1, 2, 2, 3, 3)    \
                : __builtin_shufflevector(ifma_load(at), ifma_load(at), 0, 0, 0, 0, 1, 1, 1, 1))
#define EVEN 0, 2, 4, 6, 8, 10, 12, 14
#define ODD 1, 3, 5, 7, 9, 11, 13, 15
#define PAIR_SUMS(x, y) (__builtin_shufflevector(x, y, EVEN) + __builtin_shufflevector(x, y, ODD))
typedef uint64_t ifma_words __attribute__((vector_size(64)));
typedef ifma_words ifma_terms;

TARGET static inline ifma_words ifma_cut(ifma_words x, uint64_t bound) {
  return (ifma_words)_mm512_min_epu64((__m512i)x, (__m512i)(x - bound));
}

TARGET static inline ifma_words ifma_term(ifma_words x, ifma_words value, ifma_words quotient) {
  const uint64_t mask = (UINT64_C(1) << 52) - 1;
  const __m512i zero = _mm512_setzero_si512();
  const __m512i multiple = _mm512_madd52hi_epu64(zero, (__m512i)x, (__m512i)quotient);
  const __m512i low = _mm512_madd52lo_epu64(zero, (__m512i)x, (__m512i)value);
  return (ifma_words)_mm512_madd52lo_epu64(low, multiple,
                                           _mm512_set1_epi64((long long)(mask + 1 - PRIME))) &
         mask;
}

TARGET static inline ifma_words ifma_total(ifma_words sum, size_t terms) {
  (void)terms;
  return sum;
}

TARGET static inline ifma_words ifma_count_below(ifma_words count, ifma_words x, uint64_t bound) {
  const __mmask8 below = _mm512_cmplt_epu64_mask((__m512i)x, _mm512_set1_epi64((long long)bound));
  return (ifma_words)_mm512_mask_add_epi64((__m512i)count, below, (__m512i)count,
                                           _mm512_set1_epi64(1));
}
#include "cipher/lattice/rlwe/kernels/vector.inc"
#endif

#define KERNEL(name, prefix)                                                                       \
  {                                                                                                \
    name, prefix##_quotient, prefix##_forward, prefix##_inverse, prefix##_multiply,                \
        prefix##_cross, prefix##_reduce, prefix##_make_uniform, prefix##_make_binomial,            \
        prefix##_make_gaussian, prefix##_pack, prefix##_unpack                                     \
  }

const et_rlwe_kernel *et_rlwe_kernel_at(size_t index) {
  static const et_rlwe_kernel portable = KERNEL("portable", portable);
#ifdef __x86_64__
  static const et_rlwe_kernel ifma = KERNEL("avx512-ifma", ifma);
  static const et_rlwe_kernel avx2 = KERNEL("avx2", avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512ifma") && index-- == 0)
    return &ifma;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && index-- == 0)
    return &avx2;
#endif
  return index == 0 ? &portable : NULL;
}

void et_finish_factor_var(et_factor *factor, const et_rlwe_kernel *kernel) {
  for (size_t i = 0; i < DEGREE; i++)
    factor->quotient.at[i] = kernel->quotient_var(factor->value.at[i]);
}

void et_spread(et_poly *poly, size_t degree) {
  for (size_t i = DEGREE; i-- > 0;)
    poly->at[i] = poly->at[i * degree / DEGREE];
}

static size_t reverse_bits(size_t index) {
  size_t reversed = 0;
  for (size_t bit = 1; bit < DEGREE; bit *= 2)
    reversed = 2 * reversed + ((index & bit) != 0);
  return reversed;
}

void et_make_roots(et_roots *roots, const et_rlwe_kernel *kernel) {
  const uint64_t root = UINT64_C(765727830662934); /* its 2048th power is -1 */
  uint64_t power = 1;
  for (size_t i = 0; i < DEGREE; i++, power = (uint64_t)((double_word)power * root % PRIME)) {
    roots->forward.value.at[reverse_bits(i)] = power;
    roots->inverse.value.at[reverse_bits((DEGREE - i) % DEGREE)] = PRIME - power;
  }
  roots->inverse.value.at[0] = PRIME - (PRIME - 1) / DEGREE;
  et_finish_factor_var(&roots->forward, kernel);
  et_finish_factor_var(&roots->inverse, kernel);
}
