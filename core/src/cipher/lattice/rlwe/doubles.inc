/* Residues as signed doubles, for AVX2. It has no wide product of integers, but a fused
 * multiply-add gives the exact low part of one in doubles. Sizes below are in units of Q. */

#define IN_DOUBLES TARGET static inline __attribute__((always_inline))

static const double rounder = 0x1.8p52; /* adding it rounds a number below 2^51 to a whole one */

/* x - offset, for an x below 4. */
IN_DOUBLES __m256d from_words(avx2_words x, uint64_t offset) {
  return (__m256d)(x | (avx2_words)_mm256_set1_pd(0x1p52)) - (0x1p52 + (double)offset);
}

/* x + offset, for an x within 2. */
IN_DOUBLES avx2_words to_words(__m256d x, uint64_t offset) {
  return (avx2_words)(x + rounder) - ((avx2_words)_mm256_set1_pd(rounder) - offset);
}

IN_DOUBLES __m256d centre(__m256d x) {
  const __m256d multiple =
      _mm256_fmadd_pd(x, _mm256_set1_pd(1 / (double)PRIME), _mm256_set1_pd(rounder)) - rounder;
  return _mm256_fnmadd_pd(multiple, _mm256_set1_pd((double)PRIME), x);
}

/* For an x within 4 and a w within 1/2, the result is within 1/2 + |x|/15. */
IN_DOUBLES __m256d times_in_doubles(__m256d x, __m256d w) {
  const __m256d high = x * w;
  return centre(high) + _mm256_fmsub_pd(x, w, high);
}

/* Two stages on four vectors. Only the first is never multiplied, so centring it keeps all
 * within 2. */
IN_DOUBLES void split_twice(__m256d x[4], __m256d outer, __m256d left, __m256d right) {
  const __m256d kept = centre(x[0]);
  const __m256d first = times_in_doubles(x[2], outer);
  const __m256d second = times_in_doubles(x[3], outer);
  const __m256d upper = times_in_doubles(x[1] + second, left);
  const __m256d lower = times_in_doubles(x[1] - second, right);
  x[0] = kept + first + upper;
  x[1] = kept + first - upper;
  x[2] = kept - first + lower;
  x[3] = kept - first - lower;
}

IN_DOUBLES __m256d load_doubles(const uint64_t *at) {
  return (__m256d)_mm256_load_si256((const __m256i *)at);
}
IN_DOUBLES void store_doubles(uint64_t *at, __m256d x) {
  _mm256_store_si256((__m256i *)at, (__m256i)x);
}
IN_DOUBLES __m256d root_at(const et_roots *roots, size_t index) {
  return (__m256d)_mm256_set1_epi64x((long long)roots->forward.quotient.at[index]);
}

IN_DOUBLES void transpose(__m256d x[4]) {
  const __m256d parts[] = {_mm256_unpacklo_pd(x[0], x[1]), _mm256_unpackhi_pd(x[0], x[1]),
                           _mm256_unpacklo_pd(x[2], x[3]), _mm256_unpackhi_pd(x[2], x[3])};
  for (size_t i = 0; i < 2; i++) {
    x[i] = _mm256_permute2f128_pd(parts[i], parts[i + 2], 0x20);
    x[i + 2] = _mm256_permute2f128_pd(parts[i], parts[i + 2], 0x31);
  }
}

/* The stages whose partners are 2 `distance` and `distance` apart. The first pass reads words. */
IN_DOUBLES void wide_pass(uint64_t *at, const et_roots *roots, size_t size, size_t distance,
                          bool from_integers) {
  for (size_t root = size / 4 / distance; root < size / 2 / distance; root++, at += 3 * distance) {
    const __m256d twists[] = {root_at(roots, root), root_at(roots, 2 * root),
                              root_at(roots, 2 * root + 1)};
    for (const uint64_t *end = at + distance; at < end; at += 4) {
      __m256d x[4];
      for (size_t i = 0; i < 4; i++)
        x[i] = from_integers ? from_words((avx2_words)load_doubles(at + i * distance), 2 * PRIME)
                             : load_doubles(at + i * distance);
      split_twice(x, twists[0], twists[1], twists[2]);
      for (size_t i = 0; i < 4; i++)
        store_doubles(at + i * distance, x[i]);
    }
  }
}

/* The first stage alone, where their number is odd. */
IN_DOUBLES void single_pass(uint64_t *at, const et_roots *roots, size_t half) {
  for (size_t i = 0; i < half; i += 4) {
    const __m256d kept = centre(from_words((avx2_words)load_doubles(at + i), 0));
    const __m256d twisted =
        times_in_doubles(from_words((avx2_words)load_doubles(at + half + i), 0), root_at(roots, 1));
    store_doubles(at + i, kept + twisted);
    store_doubles(at + half + i, kept - twisted);
  }
}

/* The last two stages, whose partners share a vector. */
IN_DOUBLES void narrow_pass(uint64_t *at, const et_roots *roots, size_t size) {
  const uint64_t *twists = roots->forward.quotient.at;
  for (size_t root = size / 4; root < size / 2; root += 4, at += 16) {
    const __m256d pairs[] = {load_doubles(twists + 2 * root), load_doubles(twists + 2 * root + 4)};
    __m256d x[4];
    for (size_t i = 0; i < 4; i++)
      x[i] = load_doubles(at + 4 * i);
    transpose(x);
    split_twice(x, load_doubles(twists + root),
                _mm256_permute4x64_pd(_mm256_unpacklo_pd(pairs[0], pairs[1]), 0xD8),
                _mm256_permute4x64_pd(_mm256_unpackhi_pd(pairs[0], pairs[1]), 0xD8));
    transpose(x);
    for (size_t i = 0; i < 4; i++)
      store_doubles(at + 4 * i, x[i]);
  }
}

TARGET static void avx2_forward(et_poly *poly, const et_roots *roots, size_t size) {
  const bool odd = __builtin_ctzll(size) % 2;
  if (odd)
    single_pass(poly->at, roots, size / 2);
  else
    wide_pass(poly->at, roots, size, size / 4, true);
  for (size_t distance = size / (odd ? 8 : 16); distance >= 4; distance /= 4)
    wide_pass(poly->at, roots, size, distance, false);
  narrow_pass(poly->at, roots, size);
  for (uint64_t *at = poly->at; at < poly->at + size; at += 4)
    store_doubles(at, (__m256d)avx2_cut(to_words(centre(load_doubles(at)), PRIME), PRIME));
}

#undef IN_DOUBLES
