#include "block/recursion/recursion.h"

#include <math.h>
#include <stdlib.h>

#include "block/recursion/numbers.h"

enum { INPUT, EXCESS, SIGNALS };

/* Vectors of one number for each input. Those up to GIVEN remember the double that they came from.
 * OFFSET is what the bias adds at each step, ANCHOR is the u from which its rate counts, and BOUND
 * is room for a limit on that rate. */
enum {
  LOWEST,
  HIGHEST,
  START,
  BIAS,
  GIVEN,
  ZERO,
  HELD,
  SHOWN,
  OFFSET,
  STEP,
  ANCHOR,
  BOUND,
  REGISTERS
};
enum { FROM_DOUBLES = GIVEN + 1 };

/* A tap that is not zero. */
typedef struct term {
  size_t signal, lag, channel;
} term;

struct et_recursion {
  et_arithmetic_unit *unit;
  const et_number_kind *kind;
  size_t inputs;
  bool limits_rate;
  size_t first[SIGNALS], slots[SIGNALS]; /* where each signal's vectors are, after the registers */
  term *terms;
  size_t *row_ends;
  const et_number **operands;
  double *doubles; /* NaN where a register has no value */
  mpq_t work;
};

static et_number *at(const et_recursion *self, size_t vector, size_t channel) {
  return (et_number *)((char *)self->unit->numbers +
                       (vector * self->inputs + channel) * self->kind->number_size);
}

static size_t vector_of(const et_recursion *self, size_t signal, uint64_t step, size_t lag) {
  return self->first[signal] + (size_t)((step + self->slots[signal] - lag) % self->slots[signal]);
}

static bool has(const et_recursion *self, size_t setting) {
  return !isnan(self->doubles[setting * self->inputs]);
}

static void copy_vector(et_recursion *self, size_t to, size_t from) {
  for (size_t i = 0; i < self->inputs; i++)
    self->kind->copy(at(self, to, i), at(self, from, i));
}

static size_t list_terms(et_recursion *self, mpq_srcptr *taps,
                         const et_mpq_matrix *const tables[SIGNALS]) {
  size_t count = 0;
  for (size_t row = 0; row < self->inputs; row++) {
    for (size_t signal = 0; signal < SIGNALS; signal++) {
      for (size_t column = 0; column < tables[signal]->columns; column++) {
        taps[count] = ET_ENTRY(tables[signal], row, column);
        self->terms[count] = (term){signal, 1 + column / self->inputs, column % self->inputs};
        count += mpq_sgn(taps[count]) != 0;
      }
    }
    self->row_ends[row] = count;
  }
  return count;
}

static bool open_unit(et_recursion *self, const et_config *config) {
  const et_mpq_matrix *const tables[] = {&config->tables[ET_CONFIG_RECURSION],
                                         &config->tables[ET_CONFIG_WINDUP]};
  const size_t most = et_mpq_matrix_count(tables[INPUT]) + et_mpq_matrix_count(tables[EXCESS]) + 1;
  size_t vectors = REGISTERS;
  for (size_t signal = 0; signal < SIGNALS; signal++) {
    self->first[signal] = vectors;
    self->slots[signal] = tables[signal]->columns / self->inputs + config->law->outage + 2;
    vectors += self->slots[signal];
  }
  mpq_srcptr *taps = calloc(most, sizeof(mpq_srcptr));
  self->terms = calloc(most, sizeof *self->terms);
  self->operands = calloc(most, sizeof(et_number *));
  self->row_ends = calloc(self->inputs, sizeof *self->row_ends);
  self->unit = taps && self->terms && self->operands && self->row_ends
                   ? calloc(1, self->kind->unit_size)
                   : NULL;
  if (self->unit)
    *self->unit = (et_arithmetic_unit){self->kind, config, vectors * self->inputs,
                                       list_terms(self, taps, tables), NULL};
  const bool opened = self->unit && self->kind->open(self->unit, taps);
  free(taps);
  return opened;
}

static void read_setting(et_recursion *self, size_t setting, const et_mpq_matrix *column) {
  for (size_t i = 0; i < column->rows; i++) {
    self->kind->from_exact(self->unit, at(self, setting, i), &column->entries[i]);
    self->doubles[setting * self->inputs + i] = et_nearest_double(&column->entries[i]);
  }
}

/* The taps act on u less the bias. */
static void read_bias_and_rate(et_recursion *self, const et_config *config) {
  const et_mpq_matrix *bias = &config->tables[ET_CONFIG_BIAS];
  const et_mpq_matrix *taps = &config->tables[ET_CONFIG_RECURSION];
  const et_mpq_matrix *step = &config->tables[ET_CONFIG_STEP];
  mpq_t offset;
  mpq_init(offset);
  read_setting(self, BIAS, bias);
  for (size_t i = 0; i < bias->rows; i++) {
    mpq_set(offset, &bias->entries[i]);
    for (size_t column = 0; column < taps->columns; column++) {
      mpq_mul(self->work, ET_ENTRY(taps, i, column), &bias->entries[column % bias->rows]);
      mpq_sub(offset, offset, self->work);
    }
    self->kind->from_exact(self->unit, at(self, OFFSET, i), offset);
  }
  mpq_clear(offset);
  self->limits_rate = step->rows > 0;
  for (size_t i = 0; i < step->rows; i++)
    self->kind->from_exact(self->unit, at(self, STEP, i), &step->entries[i]);
}

et_recursion *et_recursion_create(const et_config *config) {
  static const et_number_kind *const kinds[] = {[ET_EXACT_NUMBERS] = &et_exact_numbers,
                                                [ET_DOUBLE_NUMBERS] = &et_double_numbers,
                                                [ET_WIDE_NUMBERS] = &et_wide_numbers};
  et_recursion *self = calloc(1, sizeof *self);
  if (!self)
    return NULL;
  mpq_init(self->work);
  self->kind = kinds[config->numbers];
  self->inputs = config->law->inputs;
  self->doubles = calloc(FROM_DOUBLES * self->inputs, sizeof(double));
  if (!self->doubles || !open_unit(self, config)) {
    et_recursion_destroy(self);
    return NULL;
  }
  for (size_t i = 0; i < FROM_DOUBLES * self->inputs; i++)
    self->doubles[i] = NAN;
  read_setting(self, LOWEST, &config->tables[ET_CONFIG_LOWEST]);
  read_setting(self, HIGHEST, &config->tables[ET_CONFIG_HIGHEST]);
  read_setting(self, START, &config->tables[ET_CONFIG_START]);
  read_bias_and_rate(self, config);
  return self;
}

void et_recursion_destroy(et_recursion *recursion) {
  if (!recursion)
    return;
  if (recursion->unit)
    recursion->kind->close(recursion->unit);
  free(recursion->unit);
  free(recursion->terms);
  free(recursion->operands);
  free(recursion->row_ends);
  free(recursion->doubles);
  mpq_clear(recursion->work);
  free(recursion);
}

static void read_given(et_recursion *self, const double *input) {
  for (size_t i = 0; i < self->inputs; i++) {
    mpq_set_d(self->work, input[i]);
    self->kind->from_exact(self->unit, at(self, GIVEN, i), self->work);
    self->doubles[GIVEN * self->inputs + i] = input[i];
  }
}

static void hold(et_recursion *self, size_t vector) {
  copy_vector(self, HELD, vector);
  copy_vector(self, ANCHOR, vector);
}

void et_recursion_rest(et_recursion *recursion) {
  hold(recursion, has(recursion, START) ? START : BIAS);
}

void et_recursion_assume(et_recursion *recursion, const double *input) {
  read_given(recursion, input);
  hold(recursion, GIVEN);
}

void et_recursion_start(et_recursion *recursion) {
  for (size_t signal = 0; signal < SIGNALS; signal++) {
    for (size_t slot = 0; slot < recursion->slots[signal]; slot++)
      copy_vector(recursion, recursion->first[signal] + slot, signal == INPUT ? HELD : ZERO);
  }
}

bool et_recursion_apply(et_recursion *recursion, const et_clock *clock, mpz_srcptr values) {
  const size_t now = vector_of(recursion, INPUT, clock->step, 0);
  et_products products = {0, 0, recursion->operands};
  for (size_t i = 0; i < recursion->unit->tap_count; i++) {
    const term *t = &recursion->terms[i];
    recursion->operands[i] =
        at(recursion, vector_of(recursion, t->signal, clock->step, t->lag), t->channel);
  }
  for (size_t i = 0; i < recursion->inputs; i++, products.first = products.end) {
    products.end = recursion->row_ends[i];
    if (!recursion->kind->evaluate(recursion->unit, at(recursion, now, i), clock, &values[i],
                                   products))
      return false;
    if (has(recursion, BIAS))
      recursion->kind->add(at(recursion, now, i), at(recursion, now, i), at(recursion, OFFSET, i));
  }
  return true;
}

void et_recursion_fall_back(et_recursion *recursion, uint64_t step, bool zero) {
  copy_vector(recursion, vector_of(recursion, INPUT, step, 0),
              zero ? ZERO : vector_of(recursion, INPUT, step, 1));
}

static const et_number *within_limits(const et_recursion *self, const et_number *u,
                                      size_t channel) {
  if (has(self, LOWEST) && self->kind->compare(u, at(self, LOWEST, channel)) < 0)
    return at(self, LOWEST, channel);
  return has(self, HIGHEST) && self->kind->compare(u, at(self, HIGHEST, channel)) > 0
             ? at(self, HIGHEST, channel)
             : u;
}

/* The same, and first within a step of the vector `from`, unless that is ZERO. */
static const et_number *within_reach(const et_recursion *self, const et_number *u, size_t from,
                                     size_t channel) {
  et_number *bound = at(self, BOUND, channel);
  if (!self->limits_rate || from == ZERO)
    return within_limits(self, u, channel);
  self->kind->add(bound, at(self, from, channel), at(self, STEP, channel));
  if (self->kind->compare(u, bound) > 0)
    return within_limits(self, bound, channel);
  self->kind->subtract(bound, at(self, from, channel), at(self, STEP, channel));
  return within_limits(self, self->kind->compare(u, bound) < 0 ? bound : u, channel);
}

/* Adds the difference to the excess, so that the input that the controller wanted stays the same.
 */
static void replace_input(et_recursion *self, uint64_t step, size_t channel,
                          const et_number *applied) {
  et_number *u = at(self, vector_of(self, INPUT, step, 0), channel);
  et_number *excess = at(self, vector_of(self, EXCESS, step, 0), channel);
  self->kind->subtract(u, u, applied);
  self->kind->add(excess, excess, u);
  self->kind->copy(u, applied);
}

static bool cut(et_recursion *self, uint64_t step, size_t from) {
  bool changed = false;
  for (size_t i = 0; i < self->inputs; i++) {
    const et_number *wanted = at(self, vector_of(self, INPUT, step, 0), i);
    const et_number *allowed = within_reach(self, wanted, from, i);
    if (allowed != wanted)
      replace_input(self, step, i, allowed);
    changed |= allowed != wanted;
  }
  return changed;
}

bool et_recursion_limit(et_recursion *recursion, uint64_t step, bool is_safe_action) {
  copy_vector(recursion, vector_of(recursion, EXCESS, step, 0), ZERO);
  return cut(recursion, step, is_safe_action ? ZERO : vector_of(recursion, INPUT, step, 1));
}

bool et_recursion_limit_jump(et_recursion *recursion, uint64_t step) {
  return recursion->limits_rate && cut(recursion, step, ANCHOR);
}

void et_recursion_track(et_recursion *recursion, uint64_t step, const double *input) {
  read_given(recursion, input);
  for (size_t i = 0; i < recursion->inputs; i++)
    replace_input(recursion, step, i, at(recursion, GIVEN, i));
}

static void show_within_limits(et_recursion *self, size_t vector) {
  for (size_t i = 0; i < self->inputs; i++)
    self->kind->copy(at(self, SHOWN, i), within_limits(self, at(self, vector, i), i));
}

void et_recursion_show_step(et_recursion *recursion, uint64_t step) {
  show_within_limits(recursion, vector_of(recursion, INPUT, step, 0));
}
void et_recursion_show_held(et_recursion *recursion) { show_within_limits(recursion, HELD); }
void et_recursion_show_zero(et_recursion *recursion) { show_within_limits(recursion, ZERO); }

void et_recursion_show_given(et_recursion *recursion, const double *input, bool as_is) {
  read_given(recursion, input);
  for (size_t i = 0; i < recursion->inputs; i++) {
    const et_number *given = at(recursion, GIVEN, i);
    recursion->kind->copy(at(recursion, SHOWN, i),
                          as_is ? given : within_reach(recursion, given, ANCHOR, i));
  }
}

void et_recursion_commit(et_recursion *recursion, bool anchors) {
  if (anchors)
    hold(recursion, SHOWN);
  else
    copy_vector(recursion, HELD, SHOWN);
}

/* A limit, u0 or a given u comes back as the very double that it was. */
static double double_of(const et_recursion *self, size_t vector, size_t channel) {
  const et_number *u = at(self, vector, channel);
  const double *given = self->doubles + channel;
  for (size_t i = 0; i < FROM_DOUBLES; i++) {
    if (!isnan(given[i * self->inputs]) && self->kind->compare(u, at(self, i, channel)) == 0)
      return given[i * self->inputs];
  }
  return fmin(fmax(self->kind->to_double(self->unit, u), given[LOWEST * self->inputs]),
              given[HIGHEST * self->inputs]);
}

double et_recursion_shown(const et_recursion *recursion, size_t channel) {
  return double_of(recursion, SHOWN, channel);
}
double et_recursion_held(const et_recursion *recursion, size_t channel) {
  return double_of(recursion, HELD, channel);
}

mpq_srcptr et_recursion_exact(const et_recursion *recursion) {
  return recursion->kind->is_exact ? (mpq_srcptr)at(recursion, SHOWN, 0) : NULL;
}
