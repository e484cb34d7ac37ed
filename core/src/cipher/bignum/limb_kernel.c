/* GMP 6.2 runs its slowest x86 code on processors newer than itself, at half the speed of this. */
#include "cipher/bignum/limb_kernel.h"

#include <stdbool.h>

const et_limb_kernel et_gmp_kernel = {mpn_addmul_1, mpn_sec_tabselect};

#ifdef __x86_64__
#include <cpuid.h>
#include <immintrin.h>

enum { UNROLLED = 8 };

/* The products carry through CF and the sums through OF, so nothing else may touch the flags. */
#define TWO_LIMBS(first, second)                                                                   \
  "mulx " #first "(%[row]), %[low], %[high]\n"                                                     \
  "adcx %[carry], %[low]\n"                                                                        \
  "adox " #first "(%[sum]), %[low]\n"                                                              \
  "mov %[low], " #first "(%[sum])\n"                                                               \
  "mulx " #second "(%[row]), %[low], %[carry]\n"                                                   \
  "adcx %[high], %[low]\n"                                                                         \
  "adox " #second "(%[sum]), %[low]\n"                                                             \
  "mov %[low], " #second "(%[sum])\n"

// NOLINTNEXTLINE(readability-non-const-parameter): the assembly writes to it
static mp_limb_t add_row(mp_limb_t *sum, const mp_limb_t *row, mp_size_t size, mp_limb_t factor) {
  mp_limb_t carry = 0;
  mp_limb_t low = 0;
  mp_limb_t high = 0;
  // clang-format off
  __asm__ volatile("xor %k[carry], %k[carry]\n"
                   "1:\n"
                   TWO_LIMBS(0, 8) TWO_LIMBS(16, 24) TWO_LIMBS(32, 40) TWO_LIMBS(48, 56)
                   "lea 64(%[row]), %[row]\n"
                   "lea 64(%[sum]), %[sum]\n"
                   "lea -8(%%rcx), %%rcx\n"
                   "jrcxz 2f\n"
                   "jmp 1b\n"
                   "2:\n"
                   "adcx %%rcx, %[carry]\n"
                   "adox %%rcx, %[carry]\n"
                   : [carry] "=&r"(carry), [low] "=&r"(low), [high] "=&r"(high), [sum] "+&r"(sum),
                     [row] "+&r"(row), "+&c"(size)
                   : "d"(factor)
                   : "cc", "memory");
  // clang-format on
  return carry;
}

__attribute__((target("avx2"))) static void select_entry(volatile mp_limb_t *picked,
                                                         const volatile mp_limb_t *table,
                                                         mp_size_t size, mp_size_t entries,
                                                         mp_size_t which) {
  __m256i *to = (__m256i *)picked;
  const __m256i *from = (const __m256i *)table;
  const mp_size_t vectors = size / 4;
  for (mp_size_t i = 0; i < vectors; i++)
    _mm256_storeu_si256(to + i, _mm256_setzero_si256());
  for (mp_size_t entry = 0; entry < entries; entry++) {
    const __m256i mask = _mm256_cmpeq_epi64(_mm256_set1_epi64x(entry), _mm256_set1_epi64x(which));
    for (mp_size_t i = 0; i < vectors; i++)
      _mm256_storeu_si256(to + i, _mm256_loadu_si256(to + i) | (_mm256_loadu_si256(from++) & mask));
  }
}

static bool has_wide_carries(void) {
#ifdef ET_TAINT_SECRETS
  return true; /* valgrind runs these instructions, but does not admit to them */
#else
  unsigned words[4] = {0};
  return __get_cpuid_count(7, 0, &words[0], &words[1], &words[2], &words[3]) &&
         (words[1] & bit_ADX) && (words[1] & bit_BMI2);
#endif
}
#endif

const et_limb_kernel *et_limb_kernel_for(mp_size_t size) {
#ifdef __x86_64__
  static const et_limb_kernel modern = {add_row, select_entry};
  if (size % UNROLLED == 0 && has_wide_carries() && __builtin_cpu_supports("avx2"))
    return &modern;
#endif
  (void)size;
  return &et_gmp_kernel;
}
