/* From a sample to integers: a = Q(y/l), and b = Q(S (v - v_hat)/l), or Q(v/l) in finite-memory. */
#ifndef ET_BLOCK_QUANTISER_H
#define ET_BLOCK_QUANTISER_H

#include "block/clock.h"

/* Doubles, or else exact numbers. */
typedef struct et_sample {
  const double *doubles;
  mpq_srcptr exact;
} et_sample;

typedef struct et_quantiser {
  const et_config *config;
  et_clock clock;
  size_t length, channels; /* of a sample, and of what is sent */
  mpz_ptr integers, divisor;
  double *signal, *range, *mixing; /* the signal is what is sent, in doubles */
  bool checks_precision;
  bool binary_zoom; /* l0 is 2^zoom_exponent */
  long zoom_exponent;
  et_mpq_matrix value, mixed;
  et_mpq_matrix estimate, next_estimate; /* v_hat, in the recursive forms */
  et_mpq_matrix expected, next_expected; /* S v(k-1) */
} et_quantiser;

/* Starts from {0}; clear it whatever the result. The config outlives it. */
et_status et_quantiser_init(et_quantiser *quantiser, const et_config *config, et_error *error);
void et_quantiser_clear(et_quantiser *quantiser);
void et_quantiser_reset(et_quantiser *quantiser);

/* Sets `integers` and `signal`. Refuses a sample that is out of range or too coarse for the zoom.
 */
et_status et_quantise_sample(et_quantiser *quantiser, et_sample sample, et_error *error);
void et_quantiser_advance(et_quantiser *quantiser);

/* "y", "r" or "v". */
const char *et_sample_name(const et_config *config);

#endif
