/* AES-256 in counter mode, on two blocks an instruction. */
#include "cipher/lattice/stream.h"

#ifdef __x86_64__
#include <cpuid.h>
#include <immintrin.h>
#include <pthread.h>
#include <sodium.h>
#include <stdlib.h>

#define TARGET __attribute__((target("avx2,aes,vaes")))

enum { ROUNDS = 14, VECTORS = 8, STRIDE = VECTORS * sizeof(__m256i) };

static bool usable;

static void detect(void) {
  unsigned registers[4] = {0};
  usable = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("aes") &&
           __get_cpuid_count(7, 0, &registers[0], &registers[1], &registers[2], &registers[3]) &&
           (registers[2] & bit_VAES) && !getenv("ENCTRACK_NO_VAES");
}

/* With four equal columns, a last round only substitutes bytes, as the key's schedule needs. */
TARGET static void expand_key(__m128i keys[ROUNDS + 1], const uint8_t seed[ET_SEED_BYTES]) {
  keys[0] = _mm_loadu_si128((const __m128i *)seed);
  keys[1] = _mm_loadu_si128((const __m128i *)seed + 1);
  for (int i = 2; i <= ROUNDS; i++) {
    const __m128i last_word =
        _mm_shuffle_epi8(keys[i - 1], _mm_set1_epi32(i % 2 ? 0x0f0e0d0c : 0x0c0f0e0d));
    __m128i sums = _mm_xor_si128(keys[i - 2], _mm_slli_si128(keys[i - 2], 4));
    sums = _mm_xor_si128(sums, _mm_slli_si128(sums, 8));
    keys[i] = _mm_xor_si128(
        sums, _mm_aesenclast_si128(last_word, _mm_set1_epi32(i % 2 ? 0 : 1 << (i / 2 - 1))));
  }
}

TARGET static void fill(uint8_t *bytes, size_t size, const __m128i keys[ROUNDS + 1]) {
  const __m256i big_endian =
      _mm256_broadcastsi128_si256(_mm_set_epi64x(0x0001020304050607, 0x08090a0b0c0d0e0f));
  __m256i counters = _mm256_set_epi64x(0, 1, 0, 0);
  for (size_t at = 0; at < size; at += STRIDE) {
    __m256i blocks[VECTORS];
#pragma GCC unroll 8
    for (size_t i = 0; i < VECTORS; i++, counters += _mm256_set_epi64x(0, 2, 0, 2))
      blocks[i] = _mm256_shuffle_epi8(counters, big_endian) ^ _mm256_broadcastsi128_si256(keys[0]);
#pragma GCC unroll 13
    for (size_t round = 1; round < ROUNDS; round++) {
#pragma GCC unroll 8
      for (size_t i = 0; i < VECTORS; i++)
        blocks[i] = _mm256_aesenc_epi128(blocks[i], _mm256_broadcastsi128_si256(keys[round]));
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < VECTORS; i++)
      _mm256_storeu_si256(
          (__m256i *)(bytes + at) + i,
          _mm256_aesenclast_epi128(blocks[i], _mm256_broadcastsi128_si256(keys[ROUNDS])));
  }
}

bool et_stream_fill_quickly(void *bytes, size_t size, const uint8_t seed[ET_SEED_BYTES]) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  __m128i keys[ROUNDS + 1];
  pthread_once(&once, detect);
  if (!usable || size % STRIDE != 0)
    return false;
  expand_key(keys, seed);
  fill(bytes, size, keys);
  sodium_memzero(keys, sizeof keys);
  return true;
}
#else
bool et_stream_fill_quickly(void *bytes, size_t size, const uint8_t seed[ET_SEED_BYTES]) {
  (void)bytes, (void)size, (void)seed;
  return false;
}
#endif
