#include "law/zoom.h"

#include <math.h>

#include "support/mpq_matrix.h"

void et_zoom_set(et_zoom *zoom, mpq_srcptr gamma, bool by_halving, long floor) {
  mpq_set_ui(zoom->gamma, 1, 1);
  mpq_sub(zoom->gamma, gamma, zoom->gamma);
  const double deficit = et_nearest_double(zoom->gamma);
  /* Near 1, only log1p keeps the relative accuracy that et_zoom_halvings relies on. */
  zoom->rate = deficit > -0.5 ? -log1p(deficit) / log(2.0) : -et_rational_log2(gamma);
  mpq_set(zoom->gamma, gamma);
  zoom->by_halving = by_halving;
  zoom->floor = floor;
}

static long exact_halvings(mpq_srcptr gamma, uint64_t step) {
  if (mpz_cmp_ui(mpq_numref(gamma), 1) == 0 && mpz_popcount(mpq_denref(gamma)) == 1)
    return (long)(mpz_scan1(mpq_denref(gamma), 0) * step);
  mpz_t top;
  mpz_t bottom;
  mpz_inits(top, bottom, NULL);
  mpz_pow_ui(top, mpq_denref(gamma), (unsigned)step); /* no memory holds a higher power */
  mpz_pow_ui(bottom, mpq_numref(gamma), (unsigned)step);
  mpz_tdiv_q(top, top, bottom);
  const long halvings = (long)mpz_sizeinbase(top, 2) - 1;
  mpz_clears(top, bottom, NULL);
  return halvings;
}

long et_zoom_halvings(const et_zoom *zoom, uint64_t step) {
  const double estimate = zoom->rate * (double)step;
  const double doubt = 0x1p-46 * estimate; /* well above the rounding in `rate` */
  if (zoom->floor != ET_NO_FLOOR && estimate - doubt >= (double)zoom->floor)
    return zoom->floor;
  const long low = (long)(estimate - doubt);
  return low == (long)(estimate + doubt) ? low : exact_halvings(zoom->gamma, step);
}

long et_zoom_shift(const et_zoom *zoom, uint64_t step, uint64_t lag) {
  if (!zoom->by_halving || lag == 0)
    return 0;
  return et_zoom_halvings(zoom, step) - et_zoom_halvings(zoom, step - ET_MIN(lag, step));
}

long et_zoom_largest_shift(const et_zoom *zoom, uint64_t steps) {
  const long shift = steps == 0 ? 0 : et_zoom_halvings(zoom, steps) + 1;
  return zoom->floor == ET_NO_FLOOR ? shift : ET_MIN(shift, zoom->floor);
}
