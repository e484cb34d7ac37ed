/* A block's step and its zoom. */
#ifndef ET_BLOCK_CLOCK_H
#define ET_BLOCK_CLOCK_H

#include "design/design.h"

typedef struct et_clock {
  const et_design *design;
  uint64_t step;
  slong halvings; /* l = base 2^-halvings */
  fmpq_t base;    /* l0 in finite-memory, otherwise l itself */
  bool staged;    /* an output waits for its update */
} et_clock;

/* Keeps the design alive until et_clock_clear. */
void et_clock_init(et_clock *clock, const et_design *design);
void et_clock_clear(et_clock *clock);
void et_clock_reset(et_clock *clock);
void et_clock_advance(et_clock *clock);
const fmpq *et_clock_zoom(et_pool *pool, const et_clock *clock);

/* Refuses an update that no output came before. */
et_status et_require_output(bool staged, et_error *error);

#endif
