/* The two secret distributions of LWE, both in constant time. */
#ifndef ET_CIPHER_LATTICE_SAMPLE_H
#define ET_CIPHER_LATTICE_SAMPLE_H

#include <stddef.h>
#include <stdint.h>

#define ET_LWE_SIGMA 3.2
enum { ET_LWE_SEED_BYTES = 32, ET_LWE_LARGEST_NOISE = 30 };

/* tails[i] is 2^63 times the chance that a discrete Gaussian's magnitude passes i. */
typedef struct et_gaussian {
  uint64_t tails[ET_LWE_LARGEST_NOISE];
} et_gaussian;

et_gaussian et_make_gaussian(void);
int64_t et_sample_gaussian(const et_gaussian *gaussian, uint64_t uniform);

/* The secret of -1, 0 and 1 that a seed stands for. Each dimension has its own. */
void et_expand_secret(int32_t *secret, size_t dimension, const uint8_t seed[ET_LWE_SEED_BYTES]);

#endif
