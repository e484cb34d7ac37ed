/* The controller's frequency response, and how far rounding its taps moves it.
 *
 * The change is that of a row of the response against the row itself, with each channel weighed by
 * its range. The frequencies run from a thousandth of the slowest pole or zero to 0.9 of Nyquist's,
 * and take in every resonance and notch. A zero on the unit circle would make any change infinite,
 * so none lands on one. */
#ifndef ET_DESIGN_FINITE_MEMORY_FREQUENCY_H
#define ET_DESIGN_FINITE_MEMORY_FREQUENCY_H

#include "design/finite_memory/taps.h"
#include "exact/roots.h"

typedef struct et_frequency_response {
  et_root_list poles;
  et_root_list zeros; /* of the map from y; for one that is not square, of its entries */
  bool is_long; /* its roots were not looked for, so its frequencies take in no resonance on purpose
                 */
  slong count, inputs, signals;
  et_complex *points; /* delta */
  et_complex
      *inverses; /* of the denominator at each point, with each row over that of the response */
  double *weights;
} et_frequency_response;

/* `range` may be NULL. */
et_frequency_response *et_measure_response(const et_taps *taps, slong outputs,
                                           const et_qmat *range);
void et_frequency_response_destroy(et_frequency_response *response);

/* The largest relative change when the cloud's taps are rounded to multiples of s. */
double et_gain_error(const et_frequency_response *response, const et_taps *taps, const fmpq *scale);

/* The exponent of the largest power of two that, as s, cannot change it by more than that. */
slong et_scale_for_change(const et_frequency_response *response, const et_taps *taps,
                          double change);

#endif
