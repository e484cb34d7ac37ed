/* The recursion in doubles, for a controller whose poles are not crowded. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "block/recursion.h"

typedef struct state {
  et_recursion base;
  double unit; /* s l0 */
  double *taps[ET_TAPPED_SIGNALS], *signals[ET_TAPPED_SIGNALS];
} state;

static bool open_state(et_recursion *recursion) {
  state *self = (state *)recursion;
  bool ready = true;
  self->unit = et_nearest_double(et_config_number(recursion->config, ET_CONFIG_UNIT)) *
               et_nearest_double(et_config_number(recursion->config, ET_CONFIG_FIRST_ZOOM));
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++) {
    self->taps[s] = et_mpq_matrix_doubles(recursion->taps[s]);
    self->signals[s] = calloc(recursion->lengths[s], sizeof(double));
    ready &= self->taps[s] && self->signals[s];
  }
  return ready;
}

static void close_state(et_recursion *recursion) {
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++) {
    free(((state *)recursion)->taps[s]);
    free(((state *)recursion)->signals[s]);
  }
}

static void reset(et_recursion *recursion) {
  const state *self = (state *)recursion;
  for (size_t i = 0; i < recursion->lengths[ET_INPUT]; i++)
    self->signals[ET_INPUT][i] = recursion->start[i % recursion->inputs];
  memset(self->signals[ET_EXCESS], 0, recursion->lengths[ET_EXCESS] * sizeof(double));
}

static void copy(et_recursion *recursion, const et_recursion *source) {
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++)
    memcpy(((state *)recursion)->signals[s], ((const state *)source)->signals[s],
           source->lengths[s] * sizeof(double));
}

static bool apply(et_recursion *recursion, const et_clock *clock, mpz_srcptr values) {
  const state *self = (state *)recursion;
  bool finite = true;
  for (size_t i = 0; i < recursion->inputs; i++) {
    long exponent = 0;
    const double mantissa = mpz_get_d_2exp(&exponent, &values[i]);
    double sum = scalbln(mantissa * self->unit, exponent - clock->halvings);
    for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++) {
      const size_t columns = recursion->taps[s]->columns;
      for (size_t j = 0; j < columns; j++)
        sum += self->taps[s][i * columns + j] * self->signals[s][recursion->inputs + j];
    }
    self->signals[ET_INPUT][i] = sum;
    finite &= isfinite(sum) != 0;
  }
  return finite;
}

static void fall_back(et_recursion *recursion, bool zero) {
  double *u = ((state *)recursion)->signals[ET_INPUT];
  for (size_t i = 0; i < recursion->inputs; i++)
    u[i] = zero ? 0 : u[recursion->inputs + i];
}

static bool saturate(et_recursion *recursion) {
  const state *self = (state *)recursion;
  double *u = self->signals[ET_INPUT];
  bool changed = false;
  for (size_t i = 0; i < recursion->inputs; i++) {
    const double wanted = u[i];
    u[i] = fmin(fmax(wanted, recursion->lowest[i]), recursion->highest[i]);
    self->signals[ET_EXCESS][i] = wanted - u[i];
    changed |= u[i] != wanted;
  }
  return changed;
}

static void advance(et_recursion *recursion) {
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++) {
    double *signal = ((state *)recursion)->signals[s];
    memmove(signal + recursion->inputs, signal,
            (recursion->lengths[s] - recursion->inputs) * sizeof(double));
  }
}

static double input(const et_recursion *recursion, size_t channel) {
  return ((const state *)recursion)->signals[ET_INPUT][channel];
}

const et_recursion_kind et_double_recursion = {.size = sizeof(state),
                                               .open = open_state,
                                               .close = close_state,
                                               .reset = reset,
                                               .copy = copy,
                                               .apply = apply,
                                               .fall_back = fall_back,
                                               .saturate = saturate,
                                               .advance = advance,
                                               .input = input};
