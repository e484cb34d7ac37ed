/* Simulated chance. It guards no secret. */
#ifndef ET_SIM_CHANCE_H
#define ET_SIM_CHANCE_H

#include <math.h>
#include <stdint.h>
#include <xxhash.h>

/* Uniform on [0, 1), and a pure function of its arguments, so that an output may be repeated. */
static inline double et_chance(uint64_t seed, uint64_t step, uint64_t index, uint64_t stream) {
  const uint64_t counter[] = {seed, step, index, stream};
  return ldexp((double)(XXH3_64bits(counter, sizeof counter) >> 32), -32);
}

#endif
