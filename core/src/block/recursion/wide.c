/* The recursion in wide fixed-point numbers. Fast sampling crowds a controller's poles at z = 1,
 * where they magnify each rounding of a double past all use.
 *
 * A signal is an integer in units far below s l_min, so its rounding is far below the quantiser's.
 * The taps keep all their bits. Integers give every processor the same u. */
#include <float.h>
#include <math.h>

#include "block/recursion/numbers.h"

enum { EXTRA_BITS = 48, LEAST_TAP_BITS = 128 };

typedef struct state {
  et_arithmetic_unit base;
  mpq_t grid; /* the value of the integer 1, which is grid_mantissa 2^grid_exponent */
  double grid_mantissa;
  long grid_exponent;
  mp_bitcnt_t tap_bits;
  mpz_ptr taps, sum;
} state;

static void find_grid(state *self, mpq_ptr work) {
  const et_config *config = self->base.config;
  mpq_mul(self->grid, et_config_number(config, ET_CONFIG_UNIT),
          et_config_number(config, ET_CONFIG_FIRST_ZOOM));
  mpq_div_2exp(self->grid, self->grid, (mp_bitcnt_t)config->law->zoom.floor + EXTRA_BITS);
  self->grid_exponent = (long)mpz_sizeinbase(mpq_numref(self->grid), 2) -
                        (long)mpz_sizeinbase(mpq_denref(self->grid), 2);
  (self->grid_exponent < 0 ? mpq_mul_2exp : mpq_div_2exp)(
      work, self->grid, (mp_bitcnt_t)ET_MAX(self->grid_exponent, -self->grid_exponent));
  self->grid_mantissa = et_nearest_double(work);
}

static void scale_taps(state *self, const mpq_srcptr *taps, mpq_ptr tap_grid) {
  self->tap_bits = LEAST_TAP_BITS;
  for (size_t i = 0; i < self->base.tap_count; i++)
    self->tap_bits = ET_MAX(self->tap_bits, mpz_sizeinbase(mpq_denref(taps[i]), 2));
  mpq_set_ui(tap_grid, 1, 1);
  mpq_div_2exp(tap_grid, tap_grid, self->tap_bits);
  self->taps = et_integers_create(self->base.tap_count, 0);
  for (size_t i = 0; self->taps && i < self->base.tap_count; i++)
    et_round_quotient(&self->taps[i], taps[i], tap_grid);
}

static bool open_unit(et_arithmetic_unit *unit, const mpq_srcptr *taps) {
  state *self = (state *)unit;
  mpq_t work;
  mpq_inits(self->grid, work, NULL);
  find_grid(self, work);
  scale_taps(self, taps, work);
  mpq_clear(work);
  const long bits = DBL_MAX_EXP + ET_MAX(-self->grid_exponent, 0) + 2 * GMP_NUMB_BITS;
  self->sum =
      et_integers_create(1, bits + (long)self->tap_bits + et_working_bits(unit->config->law));
  unit->numbers = et_integers_create(unit->count, bits);
  return self->taps && self->sum && unit->numbers;
}

static void close_unit(et_arithmetic_unit *unit) {
  state *self = (state *)unit;
  et_integers_destroy(self->taps, unit->tap_count);
  et_integers_destroy(self->sum, 1);
  et_integers_destroy(unit->numbers, unit->count);
  mpq_clear(self->grid);
}

static void copy(et_number *to, const et_number *from) { mpz_set((mpz_ptr)to, (mpz_srcptr)from); }
static void add(et_number *to, const et_number *a, const et_number *b) {
  mpz_add((mpz_ptr)to, (mpz_srcptr)a, (mpz_srcptr)b);
}
static void subtract(et_number *to, const et_number *a, const et_number *b) {
  mpz_sub((mpz_ptr)to, (mpz_srcptr)a, (mpz_srcptr)b);
}
static int compare(const et_number *a, const et_number *b) {
  return mpz_cmp((mpz_srcptr)a, (mpz_srcptr)b);
}

static void from_exact(et_arithmetic_unit *unit, et_number *to, mpq_srcptr value) {
  et_round_quotient((mpz_ptr)to, value, ((state *)unit)->grid);
}

static double to_double(const et_arithmetic_unit *unit, const et_number *number) {
  const state *self = (const state *)unit;
  long exponent = 0;
  const double mantissa = mpz_get_d_2exp(&exponent, (mpz_srcptr)number);
  return scalbln(mantissa * self->grid_mantissa, exponent + self->grid_exponent);
}

static bool evaluate(et_arithmetic_unit *unit, et_number *to, const et_clock *clock,
                     mpz_srcptr value, et_products products) {
  const state *self = (state *)unit;
  const mp_bitcnt_t shift = (mp_bitcnt_t)(clock->zoom->floor - clock->halvings) + EXTRA_BITS;
  mpz_mul_2exp(self->sum, value, shift + self->tap_bits);
  for (size_t i = products.first; i < products.end; i++)
    mpz_addmul(self->sum, &self->taps[i], (mpz_srcptr)products.operands[i]);
  mpz_tdiv_q_2exp(self->sum, self->sum, self->tap_bits);
  if (!isfinite(to_double(unit, (const et_number *)self->sum)))
    return false;
  mpz_set((mpz_ptr)to, self->sum);
  return true;
}

const et_number_kind et_wide_numbers = {sizeof(state), sizeof(mpz_t), open_unit, close_unit,
                                        copy,          add,           subtract,  compare,
                                        from_exact,    to_double,     false,     evaluate};
