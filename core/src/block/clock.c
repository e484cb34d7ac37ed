#include "block/clock.h"

void et_clock_init(et_clock *clock, const et_design *design) {
  clock->design = et_design_retain(design);
  fmpq_init(clock->base);
  et_clock_reset(clock);
}

void et_clock_clear(et_clock *clock) {
  fmpq_clear(clock->base);
  et_design_release(clock->design);
}

void et_clock_reset(et_clock *clock) {
  clock->step = 0;
  clock->halvings = 0;
  clock->staged = false;
  fmpq_set(clock->base, clock->design->first_zoom);
}

void et_clock_advance(et_clock *clock) {
  const et_zoom *zoom = &clock->design->law->zoom;
  clock->step++;
  clock->staged = false;
  if (zoom->in_halves)
    clock->halvings = et_zoom_halvings(zoom, clock->step);
  else
    fmpq_mul(clock->base, clock->base, zoom->gamma);
}

const fmpq *et_clock_zoom(et_pool *pool, const et_clock *clock) {
  fmpq *zoom = et_fraction(pool, 0, 1);
  fmpq_div_2exp(zoom, clock->base, (ulong)clock->halvings);
  return zoom;
}

et_status et_require_output(bool staged, et_error *error) {
  return staged ? ET_OK
                : ET_FAIL(error, ET_NO_OUTPUT,
                          "update needs a successful output for this sample first.");
}
