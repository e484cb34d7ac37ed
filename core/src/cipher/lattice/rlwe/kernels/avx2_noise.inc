/* The Gaussian for AVX2: a binary search of the tails, for eight numbers at once. The tables are
 * read whole, and a register's lanes are picked by a permutation, so no address follows a secret.
 */

enum { SEARCH_LEVELS = 5 };
_Static_assert(ET_LWE_LARGEST_NOISE < 1 << SEARCH_LEVELS, "the search must reach every tail");

/* Numbers of 63 bits. The low halves have their top bit flipped, since AVX2 compares with sign. */
typedef struct halves {
  __m256i high, low;
} halves;

/* For each level, the tail to compare with after each outcome so far. The last level fills two. */
TARGET static void lay_out_tails(halves tables[SEARCH_LEVELS + 1], const et_gaussian *gaussian) {
  for (size_t table = 0; table <= SEARCH_LEVELS; table++) {
    const size_t level = ET_MIN(table, SEARCH_LEVELS - 1);
    const size_t step = (size_t)1 << (SEARCH_LEVELS - 1 - level);
    uint32_t high[8];
    uint32_t low[8];
    for (size_t lane = 0; lane < 8; lane++) {
      const size_t outcome = (lane + 8 * (table - level)) & (((size_t)1 << level) - 1);
      const size_t index = (2 * outcome + 1) * step - 1;
      const uint64_t tail = index < ET_LWE_LARGEST_NOISE ? gaussian->tails[index] : 0;
      high[lane] = (uint32_t)(tail >> 32);
      low[lane] = (uint32_t)tail ^ UINT32_C(1) << 31;
    }
    memcpy(&tables[table].high, high, sizeof high);
    memcpy(&tables[table].low, low, sizeof low);
  }
}

/* A table of up to four stands in each half of its register, where picking costs less. */
IN_AVX2 __m256i pick(__m256i table, __m256i outcomes, size_t level) {
  return level == 0  ? table
         : level < 3 ? (__m256i)_mm256_permutevar_ps((__m256)table, outcomes)
                     : _mm256_permutevar8x32_epi32(table, outcomes);
}

/* A search waits on each comparison, so several take turns. */
enum { SEARCHES = 4 };

typedef struct search {
  halves x;
  __m256i outcomes; /* one bit a level; in the end, how many tails are above x */
} search;

IN_AVX2 search start_search(const avx2_words uniform[2]) {
  const __m256 first = (__m256)(uniform[0] >> 1);
  const __m256 second = (__m256)(uniform[1] >> 1);
  return (search){
      .x = {(__m256i)_mm256_shuffle_ps(first, second, 0xDD),
            (__m256i)_mm256_shuffle_ps(first, second, 0x88) ^ _mm256_set1_epi32(INT32_MIN)}};
}

IN_AVX2 void descend(search *self, const halves *table, size_t level) {
  halves tail = {pick(table->high, self->outcomes, level), pick(table->low, self->outcomes, level)};
  if (level == SEARCH_LEVELS - 1) {
    const __m256 in_next = (__m256)_mm256_slli_epi32(self->outcomes, 28);
    tail.high = (__m256i)_mm256_blendv_ps(
        (__m256)tail.high, (__m256)pick(table[1].high, self->outcomes, level), in_next);
    tail.low = (__m256i)_mm256_blendv_ps(
        (__m256)tail.low, (__m256)pick(table[1].low, self->outcomes, level), in_next);
  }
  const __m256i borrow = _mm256_cmpgt_epi32(tail.low, self->x.low);
  const __m256i below = _mm256_cmpgt_epi32(tail.high, _mm256_add_epi32(self->x.high, borrow));
  self->outcomes = _mm256_sub_epi32(_mm256_add_epi32(self->outcomes, self->outcomes), below);
}

IN_AVX2 avx2_words signed_noise(__m256i magnitude, avx2_words uniform, size_t shift) {
  const avx2_words negative = uniform & 1;
  return ((((avx2_words)magnitude ^ (0 - negative)) + negative) << shift) + PRIME;
}

TARGET static void avx2_make_noise(et_poly *poly, const et_gaussian *gaussian, size_t shift,
                                   size_t size) {
  const __m256i zero = _mm256_setzero_si256();
  halves tables[SEARCH_LEVELS + 1];
  lay_out_tails(tables, gaussian);
  for (avx2_words *at = (avx2_words *)poly->at; at < (avx2_words *)(poly->at + size);) {
    search searches[SEARCHES];
    for (size_t i = 0; i < SEARCHES; i++)
      searches[i] = start_search(at + 2 * i);
#pragma GCC unroll 5
    for (size_t level = 0; level < SEARCH_LEVELS; level++) {
#pragma GCC unroll 4
      for (size_t i = 0; i < SEARCHES; i++)
        descend(&searches[i], &tables[level], level);
    }
    for (size_t i = 0; i < SEARCHES; i++, at += 2) {
      at[0] = signed_noise(_mm256_unpacklo_epi32(searches[i].outcomes, zero), at[0], shift);
      at[1] = signed_noise(_mm256_unpackhi_epi32(searches[i].outcomes, zero), at[1], shift);
    }
  }
}
