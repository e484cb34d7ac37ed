/* The quantiser's step: l(k) = l0 gamma^k, or, by halving, l0 2^-min(floor(k log2(1/gamma)),
 * floor).
 */
#ifndef ET_LAW_ZOOM_H
#define ET_LAW_ZOOM_H

#include <gmp.h>
#include <stdbool.h>
#include <stdint.h>

enum { ET_NO_FLOOR = -1 };

typedef struct et_zoom {
  mpq_t gamma;
  bool by_halving;
  long floor;  /* the most halvings, or ET_NO_FLOOR */
  double rate; /* log2(1/gamma) */
} et_zoom;

/* Its gamma has been initialised, and is not the one passed. */
void et_zoom_set(et_zoom *zoom, mpq_srcptr gamma, bool by_halving, long floor);

/* How often l has been halved by `step`. Exact, so all parties agree. */
long et_zoom_halvings(const et_zoom *zoom, uint64_t step);

/* log2 of l(step - lag)/l(step), where l was l0 before step 0; zero unless it goes by halving. */
long et_zoom_shift(const et_zoom *zoom, uint64_t step, uint64_t lag);

/* The most halvings within any `steps` steps. */
long et_zoom_largest_shift(const et_zoom *zoom, uint64_t steps);

#endif
