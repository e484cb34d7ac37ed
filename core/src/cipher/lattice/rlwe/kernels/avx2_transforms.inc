/* The transforms for AVX2, in doubles, two stages to a pass. Sizes are in units of Q. */

/* Two stages on four vectors. Only the first is never multiplied, so centring it keeps all
 * within 2. */
IN_AVX2 void split_twice(__m256d x[4], __m256d outer, __m256d left, __m256d right) {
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

/* Undoes that, from within 1 to within 1. */
IN_AVX2 void join_twice(__m256d x[4], __m256d outer, __m256d left, __m256d right) {
  const __m256d upper = x[0] + x[1];
  const __m256d lower = x[2] + x[3];
  const __m256d first = times_in_doubles(x[0] - x[1], left);
  const __m256d second = times_in_doubles(x[2] - x[3], right);
  x[0] = centre(upper + lower);
  x[1] = centre(first + second);
  x[2] = times_in_doubles(upper - lower, outer);
  x[3] = times_in_doubles(first - second, outer);
}

IN_AVX2 __m256d load_doubles(const uint64_t *at) {
  return (__m256d)_mm256_load_si256((const __m256i *)at);
}
IN_AVX2 void store_doubles(uint64_t *at, __m256d x) {
  _mm256_store_si256((__m256i *)at, (__m256i)x);
}
IN_AVX2 __m256d root_at(const et_factor *roots, size_t index) {
  return (__m256d)_mm256_set1_epi64x((long long)roots->quotient.at[index]);
}

IN_AVX2 __m256d load_words(const uint64_t *at, uint64_t offset) {
  return from_words((avx2_words)load_doubles(at), offset);
}

/* Of an x within 1. */
IN_AVX2 void store_residues(uint64_t *at, __m256d x) {
  store_doubles(at, (__m256d)avx2_cut(to_words(x, PRIME), PRIME));
}

IN_AVX2 void transpose(__m256d x[4]) {
  const __m256d parts[] = {_mm256_unpacklo_pd(x[0], x[1]), _mm256_unpackhi_pd(x[0], x[1]),
                           _mm256_unpacklo_pd(x[2], x[3]), _mm256_unpackhi_pd(x[2], x[3])};
  for (size_t i = 0; i < 2; i++) {
    x[i] = _mm256_permute2f128_pd(parts[i], parts[i + 2], 0x20);
    x[i + 2] = _mm256_permute2f128_pd(parts[i], parts[i + 2], 0x31);
  }
}

/* A transform's first pass reads words. */
typedef enum pass { FIRST_SPLIT, SPLIT, JOIN } pass;

/* The stages whose partners are 2 `distance` and `distance` apart. */
IN_AVX2 void wide_pass(uint64_t *at, const et_factor *roots, size_t size, size_t distance,
                       pass kind) {
  for (size_t root = size / 4 / distance; root < size / 2 / distance; root++, at += 3 * distance) {
    const __m256d twists[] = {root_at(roots, root), root_at(roots, 2 * root),
                              root_at(roots, 2 * root + 1)};
    for (const uint64_t *end = at + distance; at < end; at += 4) {
      __m256d x[4];
      for (size_t i = 0; i < 4; i++)
        x[i] = kind == FIRST_SPLIT ? load_words(at + i * distance, 2 * PRIME)
                                   : load_doubles(at + i * distance);
      if (kind == JOIN)
        join_twice(x, twists[0], twists[1], twists[2]);
      else
        split_twice(x, twists[0], twists[1], twists[2]);
      for (size_t i = 0; i < 4; i++)
        store_doubles(at + i * distance, x[i]);
    }
  }
}

/* The two stages whose partners share a vector. They end a transform, and start its inverse. */
IN_AVX2 void narrow_pass(uint64_t *at, const et_factor *roots, size_t size, pass kind) {
  const uint64_t *twists = roots->quotient.at;
  for (size_t root = size / 4; root < size / 2; root += 4, at += 16) {
    const __m256d pairs[] = {load_doubles(twists + 2 * root), load_doubles(twists + 2 * root + 4)};
    const __m256d left = _mm256_permute4x64_pd(_mm256_unpacklo_pd(pairs[0], pairs[1]), 0xD8);
    const __m256d right = _mm256_permute4x64_pd(_mm256_unpackhi_pd(pairs[0], pairs[1]), 0xD8);
    __m256d x[4];
    for (size_t i = 0; i < 4; i++)
      x[i] = kind == JOIN ? load_words(at + 4 * i, PRIME) : load_doubles(at + 4 * i);
    transpose(x);
    if (kind == JOIN)
      join_twice(x, load_doubles(twists + root), left, right);
    else
      split_twice(x, load_doubles(twists + root), left, right);
    transpose(x);
    for (size_t i = 0; i < 4; i++)
      store_doubles(at + 4 * i, kind == JOIN ? x[i] : (__m256d)to_words(x[i], 2 * PRIME));
  }
}

/* The first stage alone, where their number is odd. */
IN_AVX2 void split_halves(uint64_t *at, const et_factor *roots, size_t half) {
  const __m256d root = root_at(roots, 1);
  for (const uint64_t *end = at + half; at < end; at += 4) {
    const __m256d kept = centre(load_words(at, 0));
    const __m256d twisted = times_in_doubles(load_words(at + half, 0), root);
    store_doubles(at, kept + twisted);
    store_doubles(at + half, kept - twisted);
  }
}

/* Undoes that, and divides by 2048 in the same products. */
IN_AVX2 void join_halves(uint64_t *at, const et_factor *roots, size_t half) {
  const __m256d scale = root_at(roots, 0);
  const __m256d scaled_root = centre(times_in_doubles(root_at(roots, 1), scale));
  for (const uint64_t *end = at + half; at < end; at += 4) {
    const __m256d x = load_doubles(at);
    const __m256d y = load_doubles(at + half);
    store_residues(at, times_in_doubles(x + y, scale));
    store_residues(at + half, times_in_doubles(x - y, scaled_root));
  }
}

TARGET static void avx2_forward(et_poly *poly, const et_roots *roots, size_t size) {
  const bool odd = __builtin_ctzll(size) % 2;
  if (odd)
    split_halves(poly->at, &roots->forward, size / 2);
  else
    wide_pass(poly->at, &roots->forward, size, size / 4, FIRST_SPLIT);
  for (size_t distance = size / (odd ? 8 : 16); distance >= 4; distance /= 4)
    wide_pass(poly->at, &roots->forward, size, distance, SPLIT);
  narrow_pass(poly->at, &roots->forward, size, SPLIT);
}

TARGET static void avx2_inverse(et_poly *poly, const et_roots *roots, size_t size) {
  narrow_pass(poly->at, &roots->inverse, size, JOIN);
  for (size_t distance = 4; 4 * distance <= size; distance *= 4)
    wide_pass(poly->at, &roots->inverse, size, distance, JOIN);
  if (__builtin_ctzll(size) % 2) {
    join_halves(poly->at, &roots->inverse, size / 2);
    return;
  }
  const __m256d scale = root_at(&roots->inverse, 0);
  for (uint64_t *at = poly->at; at < poly->at + size; at += 4)
    store_residues(at, times_in_doubles(load_doubles(at), scale));
}
