#include "cipher/lattice/sample.h"

#include <math.h>
#include <sodium.h>

et_gaussian et_make_gaussian(void) {
  long double tails[ET_LWE_LARGEST_NOISE];
  long double total = 0;
  for (int magnitude = ET_LWE_LARGEST_NOISE; magnitude > 0; magnitude--) {
    total += 2 * expl(-(long double)(magnitude * magnitude) / (2 * ET_LWE_SIGMA * ET_LWE_SIGMA));
    tails[magnitude - 1] = total;
  }
  et_gaussian gaussian;
  for (size_t i = 0; i < ET_LWE_LARGEST_NOISE; i++)
    gaussian.tails[i] = (uint64_t)ldexpl(tails[i] / (total + 1), 63);
  return gaussian;
}

int64_t et_sample_gaussian(const et_gaussian *gaussian, uint64_t uniform) {
  const uint64_t negative = uniform & 1;
  uint64_t magnitude = 0;
  for (size_t i = 0; i < ET_LWE_LARGEST_NOISE; i++)
    magnitude += ((uniform >> 1) - gaussian->tails[i]) >> 63;
  return (int64_t)((magnitude ^ (0 - negative)) + negative);
}

void et_expand_secret(int32_t *secret, size_t dimension, const uint8_t seed[ET_LWE_SEED_BYTES]) {
  const uint8_t nonce[crypto_stream_chacha20_NONCEBYTES] = {(uint8_t)dimension,
                                                            (uint8_t)(dimension >> 8)};
  crypto_stream_chacha20((uint8_t *)secret, dimension * sizeof *secret, nonce, seed);
  for (size_t i = 0; i < dimension; i++)
    secret[i] = (int32_t)((3 * (uint64_t)(uint32_t)secret[i]) >> 32) - 1;
}
