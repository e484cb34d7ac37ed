/* A block's step and its zoom. */
#ifndef ET_BLOCK_CLOCK_H
#define ET_BLOCK_CLOCK_H

#include "config/config.h"

typedef struct et_clock {
  const et_zoom *zoom;
  mpq_srcptr first_zoom;
  uint64_t step;
  long halvings; /* l = base 2^-halvings */
  mpq_t base;    /* l0 in finite-memory, otherwise l itself */
} et_clock;

/* The config outlives the clock. */
void et_clock_init(et_clock *clock, const et_config *config);
void et_clock_clear(et_clock *clock);
void et_clock_reset(et_clock *clock);
void et_clock_copy(et_clock *clock, const et_clock *source);
void et_clock_advance(et_clock *clock);
void et_clock_zoom(mpq_ptr zoom, const et_clock *clock);

/* Refuses an update that no output came before. */
et_status et_require_output(bool staged, et_error *error);

#endif
