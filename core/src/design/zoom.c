#include "design/zoom.h"

#include <math.h>

#include "exact/convert.h"

et_zoom et_make_zoom(et_pool *pool, const fmpq *gamma, bool in_halves, slong floor) {
  fmpq *deficit = et_fraction(pool, 0, 1);
  fmpq_sub_si(deficit, gamma, 1);
  /* Near 1, only log1p keeps the relative accuracy that et_zoom_halvings relies on. */
  const double rate =
      et_to_double(gamma) > 0.5 ? -log1p(et_to_double(deficit)) / log(2.0) : -et_log2(gamma);
  return (et_zoom){et_times(pool, gamma, et_fraction(pool, 1, 1)), in_halves, floor, rate};
}

static slong exact_halvings(const fmpq *gamma, uint64_t step) {
  const ulong twos = fmpz_val2(fmpq_denref(gamma));
  if (fmpz_is_one(fmpq_numref(gamma)) && twos + 1 == fmpz_bits(fmpq_denref(gamma)))
    return (slong)(twos * step);
  fmpq_t power;
  fmpq_init(power);
  fmpq_pow_si(power, gamma, -(slong)step);
  const slong halvings = et_floor_log2(power);
  fmpq_clear(power);
  return halvings;
}

slong et_zoom_halvings(const et_zoom *zoom, uint64_t step) {
  const double estimate = zoom->rate * (double)step;
  const double doubt = 0x1p-46 * estimate; /* well above the rounding in `rate` */
  if (zoom->floor != ET_NO_FLOOR && estimate - doubt >= (double)zoom->floor)
    return zoom->floor;
  const slong low = (slong)(estimate - doubt);
  return low == (slong)(estimate + doubt) ? low : exact_halvings(zoom->gamma, step);
}

slong et_zoom_largest_shift(const et_zoom *zoom, slong steps) {
  const slong shift = steps == 0 ? 0 : et_zoom_halvings(zoom, (uint64_t)steps) + 1;
  return zoom->floor == ET_NO_FLOOR ? shift : FLINT_MIN(shift, zoom->floor);
}
