#include "frame/checksum.h"

#ifdef __x86_64__
#include <immintrin.h>
#include <stdlib.h>
#include <string.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC target("avx2")
#endif
#define XXH_INLINE_ALL 1
#define XXH_VECTOR 2 /* AVX2 */
#include <xxhash.h>

uint64_t et_checksum_on_avx2(const uint8_t *bytes, size_t size) { return XXH3_64bits(bytes, size); }

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
