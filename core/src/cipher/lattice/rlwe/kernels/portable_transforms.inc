/* The transforms on single words, two stages to a pass. A word has 14 bits to spare and a product
 * takes any word, so no sum needs to be reduced. */

typedef struct twist {
  uint64_t value, quotient;
} twist;

INLINE twist twist_at(const et_factor *roots, size_t index) {
  return (twist){roots->value.at[index], roots->quotient.at[index]};
}

/* Adds at most 2 Q to the size of either. */
INLINE void split_words(uint64_t *x, uint64_t *y, twist root) {
  const uint64_t twisted = portable_term(*y, root.value, root.quotient);
  *y = *x + 2 * PRIME - twisted;
  *x += twisted;
}

/* At most doubles it, so before the last stage both are below 2048 Q. */
INLINE void join_words(uint64_t *x, uint64_t *y, twist root) {
  const uint64_t difference = *x + DEGREE * PRIME - *y;
  *x += *y;
  *y = portable_term(difference, root.value, root.quotient);
}

/* The stages whose partners are 2 `distance` and `distance` apart. */
INLINE void double_stage(uint64_t *at, const et_factor *roots, size_t size, size_t distance,
                         bool inverse) {
  for (size_t root = size / 4 / distance; root < size / 2 / distance; root++, at += 3 * distance) {
    for (const uint64_t *end = at + distance; at < end; at++) {
      uint64_t x[] = {at[0], at[distance], at[2 * distance], at[3 * distance]};
      if (inverse) {
        join_words(&x[0], &x[1], twist_at(roots, 2 * root));
        join_words(&x[2], &x[3], twist_at(roots, 2 * root + 1));
        join_words(&x[0], &x[2], twist_at(roots, root));
        join_words(&x[1], &x[3], twist_at(roots, root));
      } else {
        split_words(&x[0], &x[2], twist_at(roots, root));
        split_words(&x[1], &x[3], twist_at(roots, root));
        split_words(&x[0], &x[1], twist_at(roots, 2 * root));
        split_words(&x[2], &x[3], twist_at(roots, 2 * root + 1));
      }
      for (size_t i = 0; i < 4; i++)
        at[i * distance] = x[i];
    }
  }
}

static void portable_forward(et_poly *poly, const et_roots *roots, size_t size) {
  const bool odd = __builtin_ctzll(size) % 2;
  for (size_t i = 0; odd && i < size / 2; i++)
    split_words(&poly->at[i], &poly->at[size / 2 + i], twist_at(&roots->forward, 1));
  for (size_t distance = size / (odd ? 8 : 4); distance > 1; distance /= 4)
    double_stage(poly->at, &roots->forward, size, distance, false);
  double_stage(poly->at, &roots->forward, size, 1, false);
}

static void portable_inverse(et_poly *poly, const et_roots *roots, size_t size) {
  const twist scale = twist_at(&roots->inverse, 0);
  double_stage(poly->at, &roots->inverse, size, 1, true);
  for (size_t distance = 4; 4 * distance <= size; distance *= 4)
    double_stage(poly->at, &roots->inverse, size, distance, true);
  for (size_t i = 0; __builtin_ctzll(size) % 2 && i < size / 2; i++)
    join_words(&poly->at[i], &poly->at[size / 2 + i], twist_at(&roots->inverse, 1));
  for (size_t i = 0; i < size; i++)
    poly->at[i] = portable_cut(portable_term(poly->at[i], scale.value, scale.quotient), PRIME);
}
