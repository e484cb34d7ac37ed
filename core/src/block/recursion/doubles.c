/* The recursion in doubles, for a controller whose poles are not crowded. */
#include <math.h>
#include <stdlib.h>

#include "block/recursion/numbers.h"

typedef struct state {
  et_arithmetic_unit base;
  double step; /* s l0 */
  double *taps;
} state;

static double value_of(const et_number *number) { return *(const double *)number; }

static bool open_unit(et_arithmetic_unit *unit, const mpq_srcptr *taps) {
  state *self = (state *)unit;
  self->step = et_nearest_double(et_config_number(unit->config, ET_CONFIG_UNIT)) *
               et_nearest_double(et_config_number(unit->config, ET_CONFIG_FIRST_ZOOM));
  self->taps = calloc(unit->tap_count + 1, sizeof(double));
  unit->numbers = calloc(unit->count, sizeof(double));
  for (size_t i = 0; self->taps && i < unit->tap_count; i++)
    self->taps[i] = et_nearest_double(taps[i]);
  return self->taps && unit->numbers;
}

static void close_unit(et_arithmetic_unit *unit) {
  free(((state *)unit)->taps);
  free(unit->numbers);
}

static void copy(et_number *to, const et_number *from) { *(double *)to = value_of(from); }
static void add(et_number *to, const et_number *a, const et_number *b) {
  *(double *)to = value_of(a) + value_of(b);
}
static void subtract(et_number *to, const et_number *a, const et_number *b) {
  *(double *)to = value_of(a) - value_of(b);
}
static int compare(const et_number *a, const et_number *b) {
  return (value_of(a) > value_of(b)) - (value_of(a) < value_of(b));
}

static void from_exact(et_arithmetic_unit *unit, et_number *to, mpq_srcptr value) {
  (void)unit;
  *(double *)to = et_nearest_double(value);
}

static double to_double(const et_arithmetic_unit *unit, const et_number *number) {
  (void)unit;
  return value_of(number);
}

static bool evaluate(et_arithmetic_unit *unit, et_number *to, const et_clock *clock,
                     mpz_srcptr value, et_products products) {
  const state *self = (state *)unit;
  long exponent = 0;
  const double mantissa = mpz_get_d_2exp(&exponent, value);
  double sum = scalbln(mantissa * self->step, exponent - clock->halvings);
  for (size_t i = products.first; i < products.end; i++)
    sum += self->taps[i] * value_of(products.operands[i]);
  *(double *)to = sum;
  return isfinite(sum);
}

const et_number_kind et_double_numbers = {
    sizeof(state), sizeof(double), open_unit,  close_unit, copy,  add,
    subtract,      compare,        from_exact, to_double,  false, evaluate};
