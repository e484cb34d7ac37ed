/* One kernel for any vector width. The includer defines NAMED(name), TARGET, LANES, the file of
 * its TRANSFORMS, the types `words` and `terms`, and these:
 *
 * - cut(x, b) takes b from x unless that is smaller;
 * - term(x, w, w') is x w modulo Q, in a form that can be added;
 * - total(t, n) turns a sum of n terms, one or two, into words below 2 n Q;
 * - count_below(n, x, b) is n + (x < b);
 * - PAIR_SUMS(x, y) adds each two neighbours, those of x and then those of y;
 * - STRETCH(at, n) is a vector with each word n times, for an n between 1 and LANES.
 *
 * With a HAS_OWN_ macro, it brings a quicker version of one of the helpers below. */

#define WORDS NAMED(words)
#define INLINE TARGET static inline __attribute__((always_inline))

INLINE WORDS NAMED(load)(const void *at) {
  WORDS x;
  memcpy(&x, at, sizeof x);
  return x;
}

INLINE void NAMED(store)(void *at, WORDS x) { memcpy(at, &x, sizeof x); }

/* 2^50 is 2^14 - 1 modulo Q, so any word comes down to below 2^50 + 2^28, and then below Q. */
INLINE WORDS NAMED(residue)(WORDS x) {
  const WORDS high = x >> BITS;
  return NAMED(cut)((x & ((UINT64_C(1) << BITS) - 1)) + (high << SPARE) - high, PRIME);
}

#include TRANSFORMS

INLINE NAMED(terms) NAMED(term_at)(const uint64_t *a, const et_factor *b, size_t i) {
  return NAMED(term)(NAMED(load)(a + i), NAMED(load)(b->value.at + i),
                     NAMED(load)(b->quotient.at + i));
}

#ifndef HAS_OWN_SUM_FOURS
INLINE WORDS NAMED(sum_fours)(const NAMED(terms) x[4]) {
  const WORDS first = NAMED(total)(PAIR_SUMS(x[0], x[1]), 2);
  const WORDS second = NAMED(total)(PAIR_SUMS(x[2], x[3]), 2);
  return PAIR_SUMS(first, second);
}
#endif

/* From place i on, the products of `count` vectors, with each `count` neighbours added up. */
INLINE WORDS NAMED(folded_product)(const uint64_t *a, const et_factor *b, size_t i, size_t count) {
  NAMED(terms) x[DEGREE / ET_SMALLEST_DEGREE];
#pragma GCC unroll 8
  for (size_t j = 0; j < count; j++)
    x[j] = NAMED(term_at)(a, b, i + j * LANES);
  if (count == 1)
    return NAMED(total)(x[0], 1);
  if (count == 2)
    return NAMED(total)(PAIR_SUMS(x[0], x[1]), 2);
  const WORDS first = NAMED(sum_fours)(x);
  if (count == 4)
    return first;
  const WORDS second = NAMED(sum_fours)(x + 4);
  return PAIR_SUMS(first, second);
}

INLINE void NAMED(multiply_by)(size_t count, uint64_t *sum, const uint64_t *a, const et_factor *b,
                               size_t size, bool adds) {
  const size_t left_out = (size_t)__builtin_ctzll(DEGREE / size / count);
  for (size_t i = 0; i < size; i += LANES) {
    WORDS product = NAMED(folded_product)(a, b, count * i, count);
    if (left_out > 0)
      product <<= left_out;
    NAMED(store)(sum + i, adds ? NAMED(load)(sum + i) + product : product);
  }
}

TARGET static void NAMED(multiply)(et_poly *sum, size_t size, const et_poly *a, const et_factor *b,
                                   size_t degree, bool adds) {
  WITH_CONSTANT(degree / size, NAMED(multiply_by), sum->at, a->at, b, size, adds);
}

/* From place i on, the numbers as they would lie if each stood `count` times. */
INLINE WORDS NAMED(stretch)(const uint64_t *at, size_t i, size_t count) {
  if (count >= LANES)
    return (WORDS){0} + at[i / count];
  return count == 1 ? NAMED(load)(at + i) : STRETCH(at + i / count, count);
}

INLINE void NAMED(cross_by)(size_t count, uint64_t *sum, const et_poly sample[2],
                            const et_factor taps[2], bool adds) {
  for (size_t i = 0; i < DEGREE; i += LANES) {
    const NAMED(terms) first =
        NAMED(term)(NAMED(load)(sample[0].at + i), NAMED(stretch)(taps[1].value.at, i, count),
                    NAMED(stretch)(taps[1].quotient.at, i, count));
    const NAMED(terms) second =
        NAMED(term)(NAMED(stretch)(sample[1].at, i, count), NAMED(load)(taps[0].value.at + i),
                    NAMED(load)(taps[0].quotient.at + i));
    const WORDS both = NAMED(total)(first + second, 2);
    NAMED(store)(sum + i, adds ? NAMED(load)(sum + i) + both : both);
  }
}

TARGET static void NAMED(cross)(et_poly *sum, const et_poly sample[2], const et_factor taps[2],
                                size_t degree, bool adds) {
  WITH_CONSTANT(DEGREE / degree, NAMED(cross_by), sum->at, sample, taps, adds);
}

TARGET static void NAMED(reduce)(et_poly *sum, const et_poly *term, size_t size) {
#pragma GCC unroll 2
  for (size_t i = 0; i < size; i += LANES) {
    const WORDS x = NAMED(load)(sum->at + i);
    NAMED(store)(sum->at + i, NAMED(residue)(term ? x + NAMED(load)(term->at + i) : x));
  }
}

TARGET static bool NAMED(make_uniform)(et_poly *poly) {
  WORDS carries = {0};
#pragma GCC unroll 4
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

#ifndef HAS_OWN_BIT_COUNT
/* Adds up ever wider fields. The compiler's own count may be a table, indexed by the secret. */
INLINE WORDS NAMED(count_bits)(WORDS x, uint64_t mask) {
  x &= mask;
  x -= x >> 1 & UINT64_MAX / 3;
  x = (x & UINT64_MAX / 5) + (x >> 2 & UINT64_MAX / 5);
  x = (x + (x >> 4)) & UINT64_MAX / 17;
  x += x >> 8;
  x += x >> 16;
  return (x + (x >> 32)) & UINT8_MAX;
}
#endif

TARGET static void NAMED(make_binomial)(et_poly *poly, size_t shift, size_t size) {
  const uint64_t zero = PRIME - ((uint64_t)ET_BINOMIAL_COINS / 2 << shift);
  for (uint64_t *at = poly->at; at < poly->at + size; at += LANES) {
    const WORDS heads = NAMED(count_bits)(NAMED(load)(at), (UINT64_C(1) << ET_BINOMIAL_COINS) - 1);
    NAMED(store)(at, (heads << shift) + zero);
  }
}

TARGET static void NAMED(make_gaussian)(et_poly *poly, const et_gaussian *gaussian, size_t shift,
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

#undef HAS_OWN_BIT_COUNT
#undef HAS_OWN_SUM_FOURS
#undef TRANSFORMS
#undef WORDS
#undef INLINE
#undef NAMED
#undef TARGET
#undef LANES
#undef PAIR_SUMS
#undef STRETCH
