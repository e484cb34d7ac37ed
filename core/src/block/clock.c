#include "block/clock.h"

void et_clock_init(et_clock *clock, const et_config *config) {
  clock->zoom = &config->law->zoom;
  clock->first_zoom = et_config_number(config, ET_CONFIG_FIRST_ZOOM);
  mpq_init(clock->base);
  et_clock_reset(clock);
}

void et_clock_clear(et_clock *clock) { mpq_clear(clock->base); }

void et_clock_reset(et_clock *clock) {
  clock->step = 0;
  clock->halvings = 0;
  mpq_set(clock->base, clock->first_zoom);
}

void et_clock_copy(et_clock *clock, const et_clock *source) {
  clock->step = source->step;
  clock->halvings = source->halvings;
  mpq_set(clock->base, source->base);
}

void et_clock_advance(et_clock *clock) {
  clock->step++;
  if (clock->zoom->by_halving)
    clock->halvings = et_zoom_halvings(clock->zoom, clock->step);
  else
    mpq_mul(clock->base, clock->base, clock->zoom->gamma);
}

void et_clock_zoom(mpq_ptr zoom, const et_clock *clock) {
  mpq_div_2exp(zoom, clock->base, (mp_bitcnt_t)clock->halvings);
}

et_status et_require_output(bool staged, et_error *error) {
  return staged ? ET_OK
                : ET_FAIL(error, ET_NO_OUTPUT,
                          "update needs a successful output for this sample first.");
}
