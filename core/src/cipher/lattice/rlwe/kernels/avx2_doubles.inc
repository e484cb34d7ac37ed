/* Residues as signed doubles, for AVX2. It has no wide product of integers, but a fused
 * multiply-add gives the exact low part of one in doubles. Sizes below are in units of Q. */

static const double rounder = 0x1.8p52; /* adding it rounds a number below 2^51 to a whole one */

/* x - offset, for an x below 4. */
IN_AVX2 __m256d from_words(avx2_words x, uint64_t offset) {
  return (__m256d)(x | (avx2_words)_mm256_set1_pd(0x1p52)) - (0x1p52 + (double)offset);
}

/* x + offset, for an x within 2. */
IN_AVX2 avx2_words to_words(__m256d x, uint64_t offset) {
  return (avx2_words)(x + rounder) - ((avx2_words)_mm256_set1_pd(rounder) - offset);
}

IN_AVX2 __m256d centre(__m256d x) {
  const __m256d multiple =
      _mm256_fmadd_pd(x, _mm256_set1_pd(1 / (double)PRIME), _mm256_set1_pd(rounder)) - rounder;
  return _mm256_fnmadd_pd(multiple, _mm256_set1_pd((double)PRIME), x);
}

/* For an x within 4 and a w within 1/2, the result is within 1/2 + |x|/15. */
IN_AVX2 __m256d times_in_doubles(__m256d x, __m256d w) {
  const __m256d high = x * w;
  return centre(high) + _mm256_fmsub_pd(x, w, high);
}
