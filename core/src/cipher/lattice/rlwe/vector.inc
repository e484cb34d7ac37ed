/* One kernel for any vector width. The includer defines NAMED(name), TARGET, LANES, the orders of
 * lanes for shuffles, the type `words`, and three functions: cut(x, b) takes b from x unless that
 * is smaller; times(x, w, w') is x w modulo Q and below 2 Q; count_below(n, x, b) is n + (x <
 * b).
 *
 * The transform has Harvey's butterflies, which reduce lazily. Once partners share a vector, each
 * stage first interleaves two vectors, which parts them again. */

#define WORDS NAMED(words)
#define INLINE TARGET static inline __attribute__((always_inline))

INLINE WORDS NAMED(load)(const void *at) {
  WORDS x;
  memcpy(&x, at, sizeof x);
  return x;
}

INLINE void NAMED(store)(void *at, WORDS x) { memcpy(at, &x, sizeof x); }

/* `count` words, over and over. */
INLINE WORDS NAMED(repeat)(const uint64_t *at, size_t count) {
  if (count == 1)
    return (WORDS){0} + *at;
  const WORDS x = NAMED(load)(at);
#ifdef FIRST_TWO
  if (count == 2)
    return __builtin_shufflevector(x, x, FIRST_TWO);
#endif
#ifdef FIRST_FOUR
  if (count == 4)
    return __builtin_shufflevector(x, x, FIRST_FOUR);
#endif
  return x;
}

INLINE WORDS NAMED(twist)(WORDS x, const et_factor *roots, size_t first, size_t count) {
  return NAMED(times)(x, NAMED(repeat)(roots->value.at + first, count),
                      NAMED(repeat)(roots->quotient.at + first, count));
}

INLINE void NAMED(split)(WORDS *x, WORDS *y, const et_factor *roots, size_t first, size_t count) {
  const WORDS kept = NAMED(cut)(*x, 2 * PRIME);
  const WORDS twisted = NAMED(twist)(*y, roots, first, count);
  *x = kept + twisted;
  *y = kept + 2 * PRIME - twisted;
}

INLINE void NAMED(join)(WORDS *x, WORDS *y, const et_factor *roots, size_t first, size_t count) {
  const WORDS difference = *x + 2 * PRIME - *y;
  *x = NAMED(cut)(*x + *y, 2 * PRIME);
  *y = NAMED(twist)(difference, roots, first, count);
}

/* Interleaves two vectors, or undoes that. */
// NOLINTNEXTLINE(readability-non-const-parameter): with one lane there is nothing to move
INLINE void NAMED(shuffle)(WORDS *x, WORDS *y, bool undo) {
#if LANES > 1
  const WORDS first =
      undo ? __builtin_shufflevector(*x, *y, EVEN) : __builtin_shufflevector(*x, *y, ZIP_LOW);
  *y = undo ? __builtin_shufflevector(*x, *y, ODD) : __builtin_shufflevector(*x, *y, ZIP_HIGH);
  *x = first;
#else
  (void)x, (void)y, (void)undo;
#endif
}

INLINE WORDS NAMED(reduce)(WORDS x) { return NAMED(cut)(NAMED(cut)(x, 2 * PRIME), PRIME); }

/* The stage whose partners are `distance` apart, which is a whole number of vectors. */
INLINE void NAMED(wide_stage)(uint64_t *restrict at, const et_factor *restrict roots, size_t size,
                              size_t distance, bool inverse) {
  for (size_t root = size / 2 / distance; root < size / distance; root++, at += distance) {
    for (const uint64_t *end = at + distance; at < end; at += LANES) {
      WORDS x = NAMED(load)(at);
      WORDS y = NAMED(load)(at + distance);
      if (inverse)
        NAMED(join)(&x, &y, roots, root, 1);
      else
        NAMED(split)(&x, &y, roots, root, 1);
      NAMED(store)(at, x);
      NAMED(store)(at + distance, y);
    }
  }
}

/* The stage at which two vectors hold `count` blocks. Each is a pass of its own, since a chain of
 * dependent products would leave the multipliers idle. */
INLINE void NAMED(narrow_stage)(uint64_t *restrict at, const et_factor *restrict roots, size_t size,
                                size_t count, bool inverse) {
  for (size_t root = size / 2 / LANES; root < size / LANES; root++, at += 2 * LANES) {
    WORDS x = NAMED(load)(at);
    WORDS y = NAMED(load)(at + LANES);
    if (inverse) {
      NAMED(shuffle)(&x, &y, true);
      NAMED(join)(&x, &y, roots, root * count, count);
    } else {
      NAMED(split)(&x, &y, roots, root * count, count);
      NAMED(shuffle)(&x, &y, false);
    }
    const bool last = !inverse && count == LANES;
    NAMED(store)(at, last ? NAMED(reduce)(x) : x);
    NAMED(store)(at + LANES, last ? NAMED(reduce)(y) : y);
  }
}

#ifndef HAS_OWN_FORWARD
TARGET static void NAMED(forward)(et_poly *poly, const et_roots *roots, size_t size) {
  for (size_t distance = size / 2; distance > LANES; distance /= 2)
    NAMED(wide_stage)(poly->at, &roots->forward, size, distance, false);
#pragma GCC unroll 4
  for (size_t count = 1; count <= LANES; count *= 2)
    NAMED(narrow_stage)(poly->at, &roots->forward, size, count, false);
}

#endif

TARGET static void NAMED(inverse)(et_poly *poly, const et_roots *roots, size_t size) {
#pragma GCC unroll 4
  for (size_t blocks = 1; blocks <= LANES; blocks *= 2)
    NAMED(narrow_stage)(poly->at, &roots->inverse, size, LANES / blocks, true);
  for (size_t distance = 2 * LANES; distance < size; distance *= 2)
    NAMED(wide_stage)(poly->at, &roots->inverse, size, distance, true);
  for (uint64_t *at = poly->at; at < poly->at + size; at += LANES)
    NAMED(store)(at, NAMED(cut)(NAMED(twist)(NAMED(load)(at), &roots->inverse, 0, 1), PRIME));
}

INLINE WORDS NAMED(product)(WORDS a, const et_factor *b, size_t i) {
  return NAMED(times)(a, NAMED(load)(b->value.at + i), NAMED(load)(b->quotient.at + i));
}

TARGET static void NAMED(multiply)(et_poly *product, const et_poly *a, const et_factor *b) {
#pragma GCC unroll 2
  for (size_t i = 0; i < DEGREE; i += LANES)
    NAMED(store)(product->at + i, NAMED(product)(NAMED(load)(a->at + i), b, i));
}

TARGET static void NAMED(multiply_add)(et_poly *sum, const et_poly *a, const et_factor *b) {
#pragma GCC unroll 2
  for (size_t i = 0; i < DEGREE; i += LANES)
    NAMED(store)
  (sum->at + i, NAMED(load)(sum->at + i) + NAMED(product)(NAMED(load)(a->at + i), b, i));
}

TARGET static void NAMED(cross)(et_poly sums[2], const et_poly sample[2], const et_factor taps[2],
                                bool adds) {
  for (size_t i = 0; i < DEGREE; i += LANES) {
    const WORDS a = NAMED(load)(sample[0].at + i);
    const WORDS b = NAMED(load)(sample[1].at + i);
    const WORDS first = NAMED(product)(b, &taps[1], i);
    const WORDS second = NAMED(product)(a, &taps[1], i) + NAMED(product)(b, &taps[0], i);
    NAMED(store)(sums[0].at + i, adds ? NAMED(load)(sums[0].at + i) + first : first);
    NAMED(store)(sums[1].at + i, adds ? NAMED(load)(sums[1].at + i) + second : second);
  }
}

TARGET static void NAMED(add)(et_poly *sum, const et_poly *term, size_t size) {
  for (size_t i = 0; i < size; i += LANES)
    NAMED(store)
  (sum->at + i, NAMED(cut)(NAMED(load)(sum->at + i) + NAMED(load)(term->at + i), PRIME));
}

/* 2^50 is 2^14 - 1 modulo Q, so any word comes down to below 2^50 + 2^28. */
INLINE WORDS NAMED(shrink)(WORDS x) {
  const WORDS high = x >> BITS;
  return (x & ((UINT64_C(1) << BITS) - 1)) + (high << SPARE) - high;
}

TARGET static void NAMED(fold)(et_poly *poly, size_t size) {
  for (size_t i = 0; size == DEGREE && i < DEGREE; i += LANES)
    NAMED(store)(poly->at + i, NAMED(cut)(NAMED(shrink)(NAMED(load)(poly->at + i)), PRIME));
  for (size_t half = DEGREE / 2; half >= size; half /= 2) {
    for (size_t i = 0; i < half; i += LANES) {
      WORDS x = NAMED(load)(poly->at + 2 * i);
      WORDS y = NAMED(load)(poly->at + 2 * i + LANES);
      NAMED(shuffle)(&x, &y, true);
      NAMED(store)(poly->at + i, NAMED(cut)(NAMED(shrink)(x + y), PRIME));
    }
  }
}

TARGET static void NAMED(spread)(et_poly *poly, size_t size, bool repeats) {
  for (; size < DEGREE; size *= 2) {
    for (size_t i = size; i > 0; i -= LANES) {
      WORDS x = NAMED(load)(poly->at + i - LANES);
      WORDS y = repeats ? x : (WORDS){0};
      NAMED(shuffle)(&x, &y, false);
      NAMED(store)(poly->at + 2 * (i - LANES), x);
      NAMED(store)(poly->at + 2 * i - LANES, y);
    }
  }
}

TARGET static bool NAMED(make_uniform)(et_poly *poly) {
  WORDS carries = {0};
  for (uint64_t *at = poly->at; at < poly->at + DEGREE; at += LANES) {
    const WORDS x = NAMED(load)(at) << SPARE >> SPARE;
    carries |= x + ((UINT64_C(1) << BITS) - PRIME);
    NAMED(store)(at, x);
  }
  uint64_t lanes[LANES];
  uint64_t any = 0;
  NAMED(store)(lanes, carries);
  for (size_t lane = 0; lane < LANES; lane++)
    any |= lanes[lane];
  return any >> BITS == 0;
}

TARGET static void NAMED(make_noise)(et_poly *poly, const et_gaussian *gaussian, size_t shift,
                                     size_t size) {
  const et_gaussian own = *gaussian; /* a copy can stay in registers */
  for (uint64_t *at = poly->at; at < poly->at + size; at += LANES) {
    const WORDS uniform = NAMED(load)(at);
    const WORDS negative = uniform & 1;
    WORDS counts[3] = {0};
#pragma GCC unroll 30
    for (size_t i = 0; i < ET_LWE_LARGEST_NOISE; i++)
      counts[i % 3] = NAMED(count_below)(counts[i % 3], uniform >> 1, own.tails[i]);
    const WORDS magnitude = counts[0] + counts[1] + counts[2];
    NAMED(store)(at, (((magnitude ^ (0 - negative)) + negative) << shift) + PRIME);
  }
}

TARGET static void NAMED(pack)(uint8_t *bytes, const et_poly *poly, size_t size) {
  const size_t width = size / ROWS;
  for (size_t column = 0; column < width; column += LANES) {
#pragma GCC unroll 25
    for (size_t row = 0; row < PACKED_ROWS; row++) {
      const uint64_t *guest = poly->at + (PACKED_ROWS + row * SPARE / BITS) * width + column;
      const size_t first = row * SPARE % BITS;
      WORDS spare = NAMED(load)(guest) >> first;
      if (first + SPARE > BITS)
        spare |= NAMED(load)(guest + width) << (BITS - first);
      NAMED(store)
      (bytes + (row * width + column) * sizeof(uint64_t),
       NAMED(load)(poly->at + row * width + column) | spare << BITS);
    }
  }
}

TARGET static void NAMED(unpack)(et_poly *poly, const uint8_t *bytes, size_t size) {
  const size_t width = size / ROWS;
  for (size_t column = 0; column < width; column += LANES) {
    WORDS guest = {0};
#pragma GCC unroll 25
    for (size_t row = 0; row < PACKED_ROWS; row++) {
      const WORDS word = NAMED(load)(bytes + (row * width + column) * sizeof(uint64_t));
      const size_t first = row * SPARE % BITS;
      NAMED(store)(poly->at + row * width + column, word << SPARE >> SPARE);
      guest |= word >> BITS << first;
      if (first + SPARE < BITS)
        continue;
      NAMED(store)
      (poly->at + (PACKED_ROWS + row * SPARE / BITS) * width + column, guest << SPARE >> SPARE);
      guest = word >> BITS >> (BITS - first);
    }
  }
}

#undef HAS_OWN_FORWARD
#undef WORDS
#undef INLINE
#undef NAMED
#undef TARGET
#undef LANES
#undef ZIP_LOW
#undef ZIP_HIGH
#undef EVEN
#undef ODD
#undef FIRST_TWO
#undef FIRST_FOUR
