#include "cipher/scalar/evaluator.h"

#include <stdlib.h>

#include "support/integers.h"
#include "support/secret.h"

/* Vectors of ciphertexts for the last `length` steps. Stepping moves no data. */
typedef struct history {
  uint8_t *memory;
  size_t width, length;
} history;

typedef struct coefficients {
  mpz_ptr values;
  size_t rows, columns;
} coefficients;

struct et_evaluator {
  const et_law *law;
  et_engine *engine;
  bool with_residual, held_start;
  uint64_t step;
  et_arena arena;
  history states, signals, controls, residuals;
  coefficients output, update, residual;
  bool shifted; /* `output` holds taps that are shifted for a zoom in progress */
  const et_ciphertext **terms;
};

static et_ciphertext *at(const et_evaluator *self, const history *h, size_t lag, size_t index) {
  const size_t slot = (size_t)((self->step + h->length - lag) % h->length);
  return (et_ciphertext *)(h->memory + (slot * h->width + index) * self->engine->ciphertext_size);
}

/* Lists lags `first` to `last` of a history from terms[count] on, and returns the new count. */
static size_t gather(et_evaluator *self, size_t count, const history *h, size_t first,
                     size_t last) {
  for (size_t lag = first; lag <= last; lag++) {
    const bool held = h == &self->signals && self->held_start && lag > self->step;
    const uint8_t *vector = (const uint8_t *)at(self, h, held ? (size_t)self->step : lag, 0);
    for (size_t i = 0; i < h->width; i++)
      self->terms[count++] = (const et_ciphertext *)(vector + i * self->engine->ciphertext_size);
  }
  return count;
}

static history make_history(et_evaluator *self, size_t width, size_t length) {
  return (history){et_arena_take(&self->arena, width * length * self->engine->ciphertext_size),
                   width, length};
}

static void load_column(const et_evaluator *self, const coefficients *c,
                        const et_mpq_matrix *matrix, size_t column, long shift) {
  for (size_t row = 0; row < c->rows; row++) {
    mpz_ptr value = &c->values[row * c->columns + column];
    mpz_mul_2exp(value, mpq_numref(ET_ENTRY(matrix, row, column)), (mp_bitcnt_t)shift);
    et_centre(value, value, self->engine->modulus);
  }
}

static bool make_coefficients(const et_evaluator *self, coefficients *c,
                              const et_mpq_matrix *matrix) {
  *c = (coefficients){et_integers_create(et_mpq_matrix_count(matrix),
                                         self->law->plan->needs.gain_bits + 3 * GMP_NUMB_BITS),
                      matrix->rows, matrix->columns};
  for (size_t column = 0; c->values && column < c->columns; column++)
    load_column(self, c, matrix, column, 0);
  return c->values;
}

et_status et_evaluator_create(et_evaluator **evaluator, const et_law *law, et_engine *engine,
                              bool with_residual, et_error *error) {
  et_evaluator *self = calloc(1, sizeof *self);
  *evaluator = NULL;
  if (!self) {
    et_engine_destroy(engine);
    return ET_OUT_OF_MEMORY(error);
  }
  *self = (et_evaluator){.law = et_law_retain(law),
                         .engine = engine,
                         .held_start = law->held_start,
                         .with_residual = with_residual && law->residual.columns > 1};
  self->states = make_history(self, law->states, 2);
  self->signals = make_history(self, law->signals, law->depth + 1 + law->outage);
  self->controls = make_history(self, law->inputs, law->control_depth + 1);
  self->residuals = make_history(self, self->with_residual ? law->inputs : 0, 1);
  self->terms = et_arena_take(&self->arena,
                              (law->output.columns + law->update.columns + law->residual.columns) *
                                  sizeof(et_ciphertext *));
  if (self->arena.failed || !make_coefficients(self, &self->output, &law->output) ||
      !make_coefficients(self, &self->update, &law->update) ||
      !make_coefficients(self, &self->residual, &law->residual)) {
    et_evaluator_destroy(self);
    return ET_OUT_OF_MEMORY(error);
  }
  et_evaluator_restart(self, 0);
  *evaluator = self;
  return ET_OK;
}

static void visit_ciphertexts(et_evaluator *self, void (*visit)(et_engine *, et_ciphertext *)) {
  const history *const all[] = {&self->states, &self->signals, &self->controls, &self->residuals};
  for (size_t h = 0; h < ET_COUNT(all); h++) {
    for (size_t i = 0; all[h]->memory && i < all[h]->width * all[h]->length; i++)
      visit(self->engine, at(self, all[h], i / all[h]->width, i % all[h]->width));
  }
}

static void set_to_zero(et_engine *engine, et_ciphertext *ciphertext) {
  engine->cipher->combine(engine, ciphertext, NULL, NULL, 0);
}

static void release(et_engine *engine, et_ciphertext *ciphertext) {
  engine->cipher->release(ciphertext);
}

void et_evaluator_destroy(et_evaluator *evaluator) {
  if (!evaluator)
    return;
  if (evaluator->engine->cipher->release)
    visit_ciphertexts(evaluator, release);
  const coefficients *const all[] = {&evaluator->output, &evaluator->update, &evaluator->residual};
  for (size_t i = 0; i < ET_COUNT(all); i++)
    et_integers_destroy(all[i]->values, all[i]->rows * all[i]->columns);
  et_arena_clear(&evaluator->arena);
  et_engine_destroy(evaluator->engine);
  et_law_release(evaluator->law);
  free(evaluator);
}

/* A sample from when l was larger counts for l(k-i)/l(k) times as much. */
static void shift_taps(et_evaluator *self) {
  const et_law *law = self->law;
  const bool shifted = et_zoom_shift(&law->zoom, self->step, law->depth) > 0;
  for (size_t lag = 1; (shifted || self->shifted) && lag <= law->depth; lag++) {
    const long shift = et_zoom_shift(&law->zoom, self->step, lag);
    for (size_t i = 0; i < self->signals.width; i++)
      load_column(self, &self->output, &law->output, lag * self->signals.width + i, shift);
  }
  self->shifted = shifted;
}

void et_evaluator_restart(et_evaluator *evaluator, uint64_t step) {
  evaluator->step = step;
  visit_ciphertexts(evaluator, set_to_zero);
  shift_taps(evaluator);
}

void et_evaluator_hold(et_evaluator *evaluator, bool later_run) {
  evaluator->held_start = later_run || evaluator->law->held_start;
}

void et_evaluator_seek(et_evaluator *evaluator, uint64_t step) {
  if (evaluator->step == step)
    return;
  evaluator->step = step;
  shift_taps(evaluator);
}

mpz_ptr et_evaluator_taps(et_evaluator *evaluator) { return evaluator->output.values; }

uint64_t et_evaluator_step(const et_evaluator *evaluator) { return evaluator->step; }

et_ciphertext *et_evaluator_signal(et_evaluator *evaluator, size_t index) {
  return at(evaluator, &evaluator->signals, 0, index);
}

et_ciphertext *et_evaluator_result(et_evaluator *evaluator, size_t channel, bool residual) {
  return at(evaluator,
            residual && evaluator->with_residual ? &evaluator->residuals : &evaluator->controls, 0,
            channel);
}

static bool combine(const et_evaluator *self, et_ciphertext *sum, const coefficients *c,
                    size_t row) {
  return self->engine->cipher->combine(self->engine, sum, &c->values[row * c->columns], self->terms,
                                       c->columns);
}

bool et_evaluator_output(et_evaluator *evaluator) {
  const history *controls = &evaluator->controls;
  size_t count = gather(evaluator, 0, &evaluator->states, 0, 0);
  count = gather(evaluator, count, &evaluator->signals, 0, evaluator->law->depth);
  gather(evaluator, count, controls, 1, controls->length - 1);
  for (size_t i = 0; i < controls->width; i++) {
    if (!combine(evaluator, at(evaluator, controls, 0, i), &evaluator->output, i))
      return false;
  }
  for (size_t i = 0; i < evaluator->residuals.width; i++) {
    for (size_t lag = 0; lag < evaluator->residual.columns; lag++)
      evaluator->terms[lag] = at(evaluator, controls, lag, i);
    if (!combine(evaluator, at(evaluator, &evaluator->residuals, 0, i), &evaluator->residual, 0))
      return false;
  }
  return true;
}

bool et_evaluator_update(et_evaluator *evaluator) {
  if (evaluator->states.width > 0) {
    size_t count = gather(evaluator, 0, &evaluator->states, 0, 0);
    count = gather(evaluator, count, &evaluator->signals, 0, 0);
    gather(evaluator, count, &evaluator->controls, 0, 0);
  }
  for (size_t i = 0; i < evaluator->states.width; i++) { /* of two slots, the last is the next */
    if (!combine(evaluator, at(evaluator, &evaluator->states, 1, i), &evaluator->update, i))
      return false;
  }
  evaluator->step++;
  shift_taps(evaluator);
  return true;
}
