/* The recursion in fractions, for the recursive forms and for exact plants. */
#include "block/recursion/numbers.h"

typedef struct state {
  et_arithmetic_unit base;
  et_mpq_matrix numbers, taps, work;
} state;

static bool open_unit(et_arithmetic_unit *unit, const mpq_srcptr *taps) {
  state *self = (state *)unit;
  if (!et_mpq_matrix_init(&self->numbers, unit->count, 1) ||
      !et_mpq_matrix_init(&self->taps, unit->tap_count, 1) ||
      !et_mpq_matrix_init(&self->work, 1, 1))
    return false;
  for (size_t i = 0; i < unit->tap_count; i++)
    mpq_set(&self->taps.entries[i], taps[i]);
  unit->numbers = self->numbers.entries;
  return true;
}

static void close_unit(et_arithmetic_unit *unit) {
  state *self = (state *)unit;
  et_mpq_matrix_clear(&self->numbers);
  et_mpq_matrix_clear(&self->taps);
  et_mpq_matrix_clear(&self->work);
}

static void copy(et_number *to, const et_number *from) { mpq_set((mpq_ptr)to, (mpq_srcptr)from); }
static void add(et_number *to, const et_number *a, const et_number *b) {
  mpq_add((mpq_ptr)to, (mpq_srcptr)a, (mpq_srcptr)b);
}
static void subtract(et_number *to, const et_number *a, const et_number *b) {
  mpq_sub((mpq_ptr)to, (mpq_srcptr)a, (mpq_srcptr)b);
}
static int compare(const et_number *a, const et_number *b) {
  return mpq_cmp((mpq_srcptr)a, (mpq_srcptr)b);
}

static void from_exact(et_arithmetic_unit *unit, et_number *to, mpq_srcptr value) {
  (void)unit;
  mpq_set((mpq_ptr)to, value);
}

static double to_double(const et_arithmetic_unit *unit, const et_number *number) {
  (void)unit;
  return et_nearest_double((mpq_srcptr)number);
}

static bool evaluate(et_arithmetic_unit *unit, et_number *to, const et_clock *clock,
                     mpz_srcptr value, et_products products) {
  const state *self = (state *)unit;
  mpq_ptr sum = (mpq_ptr)to;
  mpq_ptr work = self->work.entries;
  et_clock_zoom(work, clock);
  mpq_mul(work, work, et_config_number(unit->config, ET_CONFIG_UNIT));
  mpq_set_z(sum, value);
  mpq_mul(sum, sum, work);
  for (size_t i = products.first; i < products.end; i++) {
    mpq_mul(work, &self->taps.entries[i], (mpq_srcptr)products.operands[i]);
    mpq_add(sum, sum, work);
  }
  return true;
}

const et_number_kind et_exact_numbers = {sizeof(state), sizeof(mpq_t), open_unit, close_unit,
                                         copy,          add,           subtract,  compare,
                                         from_exact,    to_double,     true,      evaluate};
