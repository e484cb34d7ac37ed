/* XXH3, with xxHash's own code built once more for AVX2, which its shared library lacks. */
#include "frame/checksum.h"

#include <xxhash.h>

uint64_t et_checksum(const uint8_t *bytes, size_t size) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2"))
    return et_checksum_on_avx2(bytes, size);
#endif
  return XXH3_64bits(bytes, size);
}
