/* The recursion in wide fixed-point numbers. Fast sampling crowds a controller's poles at z = 1,
 * where they magnify each rounding of a double past all use.
 *
 * A signal is an integer in units far below s l_min, so its rounding is far below the quantiser's.
 * The taps keep all their bits. Integers give every processor the same u. */
#include <float.h>
#include <math.h>

#include "block/recursion.h"

enum { EXTRA_BITS = 48, LEAST_TAP_BITS = 128 };
enum { LOWEST, HIGHEST, START, SETTINGS };

typedef struct state {
  et_recursion base;
  mp_bitcnt_t tap_bits;
  double unit_mantissa;
  long unit_exponent;
  mpz_ptr taps[ET_TAPPED_SIGNALS], signals[ET_TAPPED_SIGNALS];
  mpz_ptr settings; /* by channel */
  mpz_ptr sum;
} state;

static long scale_by_unit(state *self, mpq_ptr unit) {
  static const size_t sources[SETTINGS] = {
      [LOWEST] = ET_CONFIG_LOWEST, [HIGHEST] = ET_CONFIG_HIGHEST, [START] = ET_CONFIG_START};
  const et_recursion *base = &self->base;
  mpq_mul(unit, et_config_number(base->config, ET_CONFIG_UNIT),
          et_config_number(base->config, ET_CONFIG_FIRST_ZOOM));
  mpq_div_2exp(unit, unit, (mp_bitcnt_t)base->config->law->zoom.floor + EXTRA_BITS);
  for (size_t i = 0; i < SETTINGS * base->inputs; i++) {
    mpq_srcptr setting = et_recursion_setting(base, sources[i % SETTINGS], i / SETTINGS);
    if (setting)
      et_round_quotient(&self->settings[i], setting, unit);
  }
  self->unit_exponent =
      (long)mpz_sizeinbase(mpq_numref(unit), 2) - (long)mpz_sizeinbase(mpq_denref(unit), 2);
  (self->unit_exponent < 0 ? mpq_mul_2exp : mpq_div_2exp)(
      unit, unit, (mp_bitcnt_t)ET_MAX(self->unit_exponent, -self->unit_exponent));
  self->unit_mantissa = et_nearest_double(unit);
  return DBL_MAX_EXP + ET_MAX(-self->unit_exponent, 0);
}

static bool scale_taps(state *self, mpq_ptr grid) {
  const et_mpq_matrix *const *taps = self->base.taps;
  self->tap_bits = LEAST_TAP_BITS;
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++) {
    for (size_t i = 0; i < et_mpq_matrix_count(taps[s]); i++)
      self->tap_bits = ET_MAX(self->tap_bits, mpz_sizeinbase(mpq_denref(&taps[s]->entries[i]), 2));
  }
  mpq_set_ui(grid, 1, 1);
  mpq_div_2exp(grid, grid, self->tap_bits);
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++) {
    self->taps[s] = et_integers_create(et_mpq_matrix_count(taps[s]), 0);
    for (size_t i = 0; self->taps[s] && i < et_mpq_matrix_count(taps[s]); i++)
      et_round_quotient(&self->taps[s][i], &taps[s]->entries[i], grid);
  }
  return self->taps[ET_INPUT] && self->taps[ET_EXCESS];
}

static bool open_state(et_recursion *recursion) {
  state *self = (state *)recursion;
  self->settings = et_integers_create(SETTINGS * recursion->inputs, 0);
  if (!self->settings)
    return false;
  mpq_t work;
  mpq_init(work);
  const long bits = scale_by_unit(self, work) + 2 * GMP_NUMB_BITS;
  const bool scaled = scale_taps(self, work);
  mpq_clear(work);
  self->sum =
      et_integers_create(1, bits + (long)self->tap_bits + et_working_bits(recursion->config->law));
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++)
    self->signals[s] = et_integers_create(recursion->lengths[s], bits);
  return scaled && self->sum && self->signals[ET_INPUT] && self->signals[ET_EXCESS];
}

static void close_state(et_recursion *recursion) {
  state *self = (state *)recursion;
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++) {
    et_integers_destroy(self->taps[s], et_mpq_matrix_count(recursion->taps[s]));
    et_integers_destroy(self->signals[s], recursion->lengths[s]);
  }
  et_integers_destroy(self->settings, SETTINGS * recursion->inputs);
  et_integers_destroy(self->sum, 1);
}

static void reset(et_recursion *recursion) {
  const state *self = (state *)recursion;
  for (size_t i = 0; i < recursion->lengths[ET_INPUT]; i++)
    mpz_set(&self->signals[ET_INPUT][i], &self->settings[i % recursion->inputs * SETTINGS + START]);
  et_integers_zero(self->signals[ET_EXCESS], recursion->lengths[ET_EXCESS]);
}

static void copy(et_recursion *recursion, const et_recursion *source) {
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++)
    et_integers_copy(((state *)recursion)->signals[s], ((const state *)source)->signals[s],
                     source->lengths[s]);
}

static double to_double(const state *self, mpz_srcptr value) {
  long exponent = 0;
  const double mantissa = mpz_get_d_2exp(&exponent, value);
  return scalbln(mantissa * self->unit_mantissa, exponent + self->unit_exponent);
}

static bool apply(et_recursion *recursion, const et_clock *clock, mpz_srcptr values) {
  const state *self = (state *)recursion;
  const mp_bitcnt_t shift = (mp_bitcnt_t)(clock->zoom->floor - clock->halvings) + EXTRA_BITS;
  for (size_t i = 0; i < recursion->inputs; i++) {
    mpz_mul_2exp(self->sum, &values[i], shift + self->tap_bits);
    for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++) {
      const size_t columns = recursion->taps[s]->columns;
      for (size_t j = 0; j < columns; j++)
        mpz_addmul(self->sum, &self->taps[s][i * columns + j],
                   &self->signals[s][recursion->inputs + j]);
    }
    mpz_tdiv_q_2exp(self->sum, self->sum, self->tap_bits);
    if (!isfinite(to_double(self, self->sum)))
      return false;
    mpz_set(&self->signals[ET_INPUT][i], self->sum);
  }
  return true;
}

static void fall_back(et_recursion *recursion, bool zero) {
  mpz_ptr u = ((state *)recursion)->signals[ET_INPUT];
  if (zero)
    et_integers_zero(u, recursion->inputs);
  else
    et_integers_copy(u, u + recursion->inputs, recursion->inputs);
}

static bool saturate(et_recursion *recursion) {
  const state *self = (state *)recursion;
  bool changed = false;
  for (size_t i = 0; i < recursion->inputs; i++) {
    mpz_ptr u = &self->signals[ET_INPUT][i];
    mpz_srcptr settings = &self->settings[i * SETTINGS];
    mpz_srcptr applied =
        isfinite(recursion->lowest[i]) && mpz_cmp(u, &settings[LOWEST]) < 0 ? &settings[LOWEST] : u;
    applied = isfinite(recursion->highest[i]) && mpz_cmp(u, &settings[HIGHEST]) > 0
                  ? &settings[HIGHEST]
                  : applied;
    mpz_sub(&self->signals[ET_EXCESS][i], u, applied);
    mpz_set(u, applied);
    changed |= applied != u;
  }
  return changed;
}

static void advance(et_recursion *recursion) {
  for (size_t s = 0; s < ET_TAPPED_SIGNALS; s++) {
    mpz_ptr signal = ((state *)recursion)->signals[s];
    for (size_t i = recursion->lengths[s]; i-- > recursion->inputs;)
      mpz_set(&signal[i], &signal[i - recursion->inputs]);
  }
}

/* A limit or u0 comes back as the very double that was given. */
static double input(const et_recursion *recursion, size_t channel) {
  const state *self = (const state *)recursion;
  mpz_srcptr u = &self->signals[ET_INPUT][channel];
  const double given[SETTINGS] = {recursion->lowest[channel], recursion->highest[channel],
                                  recursion->start[channel]};
  for (size_t i = 0; i < SETTINGS; i++) {
    if (isfinite(given[i]) && mpz_cmp(u, &self->settings[channel * SETTINGS + i]) == 0)
      return given[i];
  }
  return fmin(fmax(to_double(self, u), given[LOWEST]), given[HIGHEST]);
}

const et_recursion_kind et_wide_recursion = {.size = sizeof(state),
                                             .open = open_state,
                                             .close = close_state,
                                             .reset = reset,
                                             .copy = copy,
                                             .apply = apply,
                                             .fall_back = fall_back,
                                             .saturate = saturate,
                                             .advance = advance,
                                             .input = input};
