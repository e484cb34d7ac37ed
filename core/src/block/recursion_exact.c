/* The recursion in fractions, for the recursive forms and for exact plants. */
#include "block/recursion.h"

typedef struct state {
  et_recursion base;
  et_mpq_matrix signals[ET_TAPPED_SIGNALS];
} state;

static bool open_state(et_recursion *recursion) {
  et_mpq_matrix *signals = ((state *)recursion)->signals;
  return et_mpq_matrix_init(&signals[ET_INPUT], recursion->lengths[ET_INPUT], 1) &&
         et_mpq_matrix_init(&signals[ET_EXCESS], recursion->lengths[ET_EXCESS], 1);
}

static void close_state(et_recursion *recursion) {
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++)
    et_mpq_matrix_clear(&((state *)recursion)->signals[s]);
}

static void reset(et_recursion *recursion) {
  et_mpq_matrix *signals = ((state *)recursion)->signals;
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++)
    et_mpq_matrix_zero(&signals[s]);
  for (size_t i = 0;
       et_recursion_setting(recursion, ET_CONFIG_START, 0) && i < recursion->lengths[ET_INPUT]; i++)
    mpq_set(&signals[ET_INPUT].entries[i],
            et_recursion_setting(recursion, ET_CONFIG_START, i % recursion->inputs));
}

static void copy(et_recursion *recursion, const et_recursion *source) {
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++)
    et_mpq_matrix_set(&((state *)recursion)->signals[s], &((const state *)source)->signals[s]);
}

static bool apply(et_recursion *recursion, const et_clock *clock, mpz_srcptr values) {
  const state *self = (state *)recursion;
  mpq_ptr u = self->signals[ET_INPUT].entries;
  mpq_t unit;
  mpq_init(unit);
  et_clock_zoom(unit, clock);
  mpq_mul(unit, unit, et_config_number(recursion->config, ET_CONFIG_UNIT));
  for (size_t i = 0; i < recursion->inputs; i++) {
    mpq_set_z(&u[i], &values[i]);
    mpq_mul(&u[i], &u[i], unit);
  }
  mpq_clear(unit);
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++)
    et_mpq_matrix_add_product(u, recursion->taps[s], self->signals[s].entries + recursion->inputs);
  return true;
}

static void fall_back(et_recursion *recursion, bool zero) {
  mpq_ptr u = ((state *)recursion)->signals[ET_INPUT].entries;
  for (size_t i = 0; i < recursion->inputs; i++) {
    if (zero)
      mpq_set_ui(&u[i], 0, 1);
    else
      mpq_set(&u[i], &u[recursion->inputs + i]);
  }
}

static bool saturate(et_recursion *recursion) {
  const state *self = (state *)recursion;
  bool changed = false;
  for (size_t i = 0; i < recursion->inputs; i++) {
    mpq_ptr u = &self->signals[ET_INPUT].entries[i];
    mpq_srcptr lowest = et_recursion_setting(recursion, ET_CONFIG_LOWEST, i);
    mpq_srcptr highest = et_recursion_setting(recursion, ET_CONFIG_HIGHEST, i);
    mpq_srcptr limit = lowest && mpq_cmp(u, lowest) < 0 ? lowest : NULL;
    limit = highest && mpq_cmp(u, highest) > 0 ? highest : limit;
    mpq_set_ui(&self->signals[ET_EXCESS].entries[i], 0, 1);
    if (!limit)
      continue;
    mpq_sub(&self->signals[ET_EXCESS].entries[i], u, limit);
    mpq_set(u, limit);
    changed = true;
  }
  return changed;
}

static void advance(et_recursion *recursion) {
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++) {
    mpq_ptr signal = ((state *)recursion)->signals[s].entries;
    for (size_t i = recursion->lengths[s]; i-- > recursion->inputs;)
      mpq_set(&signal[i], &signal[i - recursion->inputs]);
  }
}

static mpq_srcptr exact_input(const et_recursion *recursion) {
  return ((const state *)recursion)->signals[ET_INPUT].entries;
}

static double input(const et_recursion *recursion, size_t channel) {
  return et_nearest_double(exact_input(recursion) + channel);
}

const et_recursion_kind et_exact_recursion = {.size = sizeof(state),
                                              .open = open_state,
                                              .close = close_state,
                                              .reset = reset,
                                              .copy = copy,
                                              .apply = apply,
                                              .fall_back = fall_back,
                                              .saturate = saturate,
                                              .advance = advance,
                                              .input = input,
                                              .exact_input = exact_input};
