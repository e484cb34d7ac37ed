/* The transforms for AVX-512 IFMA, with Harvey's butterflies, which reduce lazily. Once partners
 * share a vector, each stage first interleaves two vectors, which parts them again. */

#define ZIP_LOW 0, 8, 1, 9, 2, 10, 3, 11
#define ZIP_HIGH 4, 12, 5, 13, 6, 14, 7, 15

/* `count` words, over and over. */
INLINE ifma_words ifma_repeat(const uint64_t *at, size_t count) {
  if (count == 1)
    return (ifma_words){0} + *at;
  const ifma_words x = ifma_load(at);
  if (count == 2)
    return __builtin_shufflevector(x, x, 0, 1, 0, 1, 0, 1, 0, 1);
  if (count == 4)
    return __builtin_shufflevector(x, x, 0, 1, 2, 3, 0, 1, 2, 3);
  return x;
}

INLINE ifma_words ifma_twist(ifma_words x, const et_factor *roots, size_t first, size_t count) {
  return ifma_term(x, ifma_repeat(roots->value.at + first, count),
                   ifma_repeat(roots->quotient.at + first, count));
}

INLINE void ifma_split(ifma_words *x, ifma_words *y, const et_factor *roots, size_t first,
                       size_t count) {
  const ifma_words kept = ifma_cut(*x, 2 * PRIME);
  const ifma_words twisted = ifma_twist(*y, roots, first, count);
  *x = kept + twisted;
  *y = kept + 2 * PRIME - twisted;
}

INLINE void ifma_join(ifma_words *x, ifma_words *y, const et_factor *roots, size_t first,
                      size_t count) {
  const ifma_words difference = *x + 2 * PRIME - *y;
  *x = ifma_cut(*x + *y, 2 * PRIME);
  *y = ifma_twist(difference, roots, first, count);
}

/* Interleaves two vectors, or undoes that. */
INLINE void ifma_shuffle(ifma_words *x, ifma_words *y, bool undo) {
  const ifma_words first =
      undo ? __builtin_shufflevector(*x, *y, EVEN) : __builtin_shufflevector(*x, *y, ZIP_LOW);
  *y = undo ? __builtin_shufflevector(*x, *y, ODD) : __builtin_shufflevector(*x, *y, ZIP_HIGH);
  *x = first;
}

/* The stage whose partners are `distance` apart, which is a whole number of vectors. */
INLINE void ifma_wide_stage(uint64_t *restrict at, const et_factor *restrict roots, size_t size,
                            size_t distance, bool inverse) {
  for (size_t root = size / 2 / distance; root < size / distance; root++, at += distance) {
    for (const uint64_t *end = at + distance; at < end; at += LANES) {
      ifma_words x = ifma_load(at);
      ifma_words y = ifma_load(at + distance);
      if (inverse)
        ifma_join(&x, &y, roots, root, 1);
      else
        ifma_split(&x, &y, roots, root, 1);
      ifma_store(at, x);
      ifma_store(at + distance, y);
    }
  }
}

/* The stage at which two vectors hold `count` blocks. Each is a pass of its own, since a chain of
 * dependent products would leave the multipliers idle. */
INLINE void ifma_narrow_stage(uint64_t *restrict at, const et_factor *restrict roots, size_t size,
                              size_t count, bool inverse) {
  for (size_t root = size / 2 / LANES; root < size / LANES; root++, at += 2 * LANES) {
    ifma_words x = ifma_load(at);
    ifma_words y = ifma_load(at + LANES);
    if (inverse) {
      ifma_shuffle(&x, &y, true);
      ifma_join(&x, &y, roots, root * count, count);
    } else {
      ifma_split(&x, &y, roots, root * count, count);
      ifma_shuffle(&x, &y, false);
    }
    ifma_store(at, x);
    ifma_store(at + LANES, y);
  }
}

TARGET static void ifma_forward(et_poly *poly, const et_roots *roots, size_t size) {
  for (size_t distance = size / 2; distance > LANES; distance /= 2)
    ifma_wide_stage(poly->at, &roots->forward, size, distance, false);
#pragma GCC unroll 4
  for (size_t count = 1; count <= LANES; count *= 2)
    ifma_narrow_stage(poly->at, &roots->forward, size, count, false);
}

TARGET static void ifma_inverse(et_poly *poly, const et_roots *roots, size_t size) {
#pragma GCC unroll 4
  for (size_t blocks = 1; blocks <= LANES; blocks *= 2)
    ifma_narrow_stage(poly->at, &roots->inverse, size, LANES / blocks, true);
  for (size_t distance = 2 * LANES; distance < size; distance *= 2)
    ifma_wide_stage(poly->at, &roots->inverse, size, distance, true);
  for (uint64_t *at = poly->at; at < poly->at + size; at += LANES)
    ifma_store(at, ifma_cut(ifma_twist(ifma_load(at), &roots->inverse, 0, 1), PRIME));
}
