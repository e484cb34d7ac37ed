/* Where rlwe puts the digits of samples and taps, so that a polynomial product is the law.
 *
 * A coefficient's index has four parts, the slowest first: digit, input, time and channel. A sample
 * fills digit, time and channel. A tap fills digit, input, its lag and minus its channel. In the
 * product, channel 0 then holds the sum over channels and lags for each digit, input and step. What
 * spills over lands only in places that nobody reads.
 *
 * A layout that needs few places takes a lower `degree`. Only channel 0 is read, so an even number
 * of channels lets the cloud drop more of a result.
 *
 * What does not fit one polynomial is cut up: channels and lags into groups, whose products the
 * cloud adds; a sample's digits into pieces; and inputs and tap digits into sets. The tags of
 * verify are further digits of the sample, after a gap. */
#ifndef ET_CIPHER_LATTICE_RLWE_PACKING_H
#define ET_CIPHER_LATTICE_RLWE_PACKING_H

#include "support/fail.h"

enum { ET_RLWE_DEGREE = 2048, ET_RLWE_MODULUS_BITS = 50, ET_SMALLEST_DEGREE = 256 };
enum { ET_RLWE_MOST_TERMS = 1024 }; /* products of up to 16 Q that a word can add up */
enum { ET_PACKED_BYTES = ET_RLWE_DEGREE * ET_RLWE_MODULUS_BITS / 8 };

/* The sizes of a law that is a plain sum over the past. */
typedef struct et_law_shape {
  size_t channels[2]; /* of the sensor and of the reference */
  size_t inputs, lags, outage;
  size_t gap_start, gap_end; /* lags that have no tap, and get no place; or 0 and 0 */
  size_t signal_bits;        /* a sample is carried modulo 2^this */
  size_t tap_bits, tag_bits;
  size_t usual_bits; /* the degree leaves room for a sample and a tap of this many together */
} et_law_shape;

/* What one polynomial holds. Everything else follows from this and the shape. */
typedef struct et_packing_choice {
  size_t digit_bits, channels, lags, inputs, tap_digits;
  size_t degree; /* of samples and taps */
} et_packing_choice;

typedef struct et_packing {
  size_t groups[2], pieces, tap_sets,
      result_degree; /* with each.degree, all that the cloud knows */
  et_packing_choice each;
  size_t times, stride; /* the places for time, and from one digit to the next */
  size_t piece_digits;  /* of a sample, in one polynomial */
  size_t value_digits, tag_start, line_digits, tap_digits; /* in all */
  size_t lag_groups, tap_pieces;
  size_t near_groups,
      far_lag;       /* how many of the former come before the gap, and where the rest start */
  size_t plain_bits; /* t = 2^this holds every sum of digits */
  bool binomial;     /* fresh noise comes from coins: quicker than a Gaussian, and a little wider */
  double noise;      /* the standard deviation of a result's coefficient */
  double failure_log2; /* of the chance that any coefficient of a step decrypts wrongly */
} et_packing;

/* The binomial's variance is a quarter of this: 10.5, where the Gaussian's is 10.24. */
enum { ET_BINOMIAL_COINS = 42 };

/* A tap's noise is drawn again if its 2-norm passes this times the usual, as the bound assumes. */
#define ET_TAP_NOISE_EXCESS 1.05

/* False if that choice does not fit a polynomial, or fails with a chance above 2^-64. */
bool et_lay_out(et_packing *packing, const et_law_shape *shape, et_packing_choice each);

/* The layout that costs a step the least. False if there is none within the limits on sizes. */
bool et_choose_packing(et_packing *packing, const et_law_shape *shape);

/* Whether keys and frames with these numbers of polynomials, and these degrees, are within the
 * limits.
 */
bool et_packing_is_moderate(const et_packing *packing);

static inline size_t et_packed_bytes(size_t degree) { return degree * ET_RLWE_MODULUS_BITS / 8; }

size_t et_packed_groups(const et_packing *packing);
size_t et_packed_tap_bytes(const et_packing *packing);

#endif
