/* The quantiser's step: l(k) = l0 gamma^k, or, in halves, l0 2^-min(floor(k log2(1/gamma)), floor).
 */
#ifndef ET_DESIGN_ZOOM_H
#define ET_DESIGN_ZOOM_H

#include <stdint.h>

#include "exact/algebra.h"

enum { ET_NO_FLOOR = -1 };

typedef struct et_zoom {
  const fmpq *gamma;
  bool in_halves;
  slong floor; /* the most halvings, or ET_NO_FLOOR */
  double rate; /* log2(1/gamma) */
} et_zoom;

et_zoom et_make_zoom(et_pool *pool, const fmpq *gamma, bool in_halves, slong floor);

/* How often l has been halved by `step`. Exact, so all parties agree. */
slong et_zoom_halvings(const et_zoom *zoom, uint64_t step);

/* The most halvings within any `steps` steps. */
slong et_zoom_largest_shift(const et_zoom *zoom, slong steps);

#endif
