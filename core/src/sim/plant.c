/* The simulated plant, and the exosystem as a plant with no input. */
#include "sim/plant.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "design/design.h"
#include "exact/convert.h"
#include "exact/matrix.h"
#include "sim/chance.h"

typedef enum stream { NOISE, DISTURBANCE } stream;

struct et_plant {
  const et_design *design;
  bool is_exosystem;
  et_state_space system;
  const et_qmat *initial;
  const et_qmat *schedule; /* set-points replace the state, and impulses add to it */
  const fmpq *amplitudes[2];
  uint64_t step;
  slong next_event;
  et_pool pool;
  et_matrix *state, *next, *truth;
  et_matrix *input; /* NULL unless y depends on it */
  bool has_input;
  double *past; /* with a dead time: its two matrices, and then a ring of the last inputs */
  size_t ring;
  double doubles[]; /* A, B, C and D, row by row */
};

static et_status add_dead_time(et_plant *self, bool exact, et_error *error) {
  const et_problem *p = &self->design->problem;
  const et_dead_time *dead = &p->dead_time;
  const slong n = self->system.A->r;
  if (exact)
    return ET_FAIL(
        error, ET_UNSUPPORTED,
        "A plant with a dead time is simulated in doubles only. Set arithmetic = double.");
  self->ring = (size_t)dead->samples + 2;
  self->past = calloc(((size_t)(n + p->outputs) + self->ring) * (size_t)p->inputs, sizeof(double));
  if (!self->past)
    return ET_OUT_OF_MEMORY(error);
  if (dead->B)
    et_to_doubles(self->past, dead->B);
  et_to_doubles(self->past + n * p->inputs, dead->D);
  return ET_OK;
}

static double *past_input(const et_plant *self, slong lag) {
  const et_problem *p = &self->design->problem;
  return self->past + (self->system.A->r + p->outputs +
                       (slong)((self->step + self->ring - (size_t)lag) % self->ring)) *
                          p->inputs;
}

/* result += a u(k - lag), for a matrix in doubles. */
static void add_past(const et_plant *self, et_matrix *result, const double *a, slong lag) {
  const slong w = self->design->problem.inputs;
  const double *u = past_input(self, lag);
  for (slong i = 0; i < result->exact->r * w; i++)
    result->samples[i / w] += a[i] * u[i % w];
}

static et_status create(et_plant **plant, const et_design *design, bool is_exosystem, bool exact,
                        et_error *error) {
  const et_problem *p = &design->problem;
  *plant = NULL;
  if (!is_exosystem && p->states == 0)
    return ET_FAIL(error, ET_MISSING_KEY,
                   "The model has no plant to simulate. Give plant.A, plant.B and plant.C, or "
                   "plant.num and plant.den.");
  et_state_space system = is_exosystem ? (et_state_space){p->S, NULL, p->E, NULL} : p->plant;
  const slong n = system.A->r;
  const slong inputs = is_exosystem ? 0 : p->inputs;
  et_plant *self =
      calloc(1, sizeof *self + (size_t)((n + p->outputs) * (n + inputs)) * sizeof(double));
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  system.B = is_exosystem ? et_zeros(&self->pool, n, 0) : system.B;
  self->design = et_design_retain(design);
  self->is_exosystem = is_exosystem;
  self->system = system;
  self->initial = is_exosystem ? p->v0 : p->x0;
  self->schedule = is_exosystem ? p->setpoints : p->impulses;
  self->amplitudes[NOISE] = is_exosystem ? NULL : et_model_number(design->model, ET_SETTING_NOISE);
  self->amplitudes[DISTURBANCE] =
      is_exosystem ? NULL : et_model_number(design->model, ET_SETTING_DISTURBANCE);
  et_to_doubles(self->doubles, system.A);
  et_to_doubles(self->doubles + n * n, system.B);
  et_to_doubles(self->doubles + n * (n + inputs), system.C);
  const bool feeds_through = !is_exosystem && !fmpq_mat_is_zero(system.D);
  if (feeds_through)
    et_to_doubles(self->doubles + n * (n + inputs + p->outputs), system.D);
  if ((feeds_through && et_matrix_create(&self->input, (size_t)inputs, 1, NULL) != ET_OK) ||
      et_matrix_create(&self->state, (size_t)n, 1, NULL) != ET_OK ||
      et_matrix_create(&self->next, (size_t)n, 1, NULL) != ET_OK ||
      et_matrix_create(&self->truth, (size_t)system.C->r, 1, NULL) != ET_OK) {
    et_plant_destroy(self);
    return ET_OUT_OF_MEMORY(error);
  }
  self->state->sampled = self->next->sampled = self->truth->sampled = !exact;
  const et_status status =
      !is_exosystem && p->dead_time.D ? add_dead_time(self, exact, error) : ET_OK;
  if (status != ET_OK) {
    et_plant_destroy(self);
    return status;
  }
  et_plant_reset(self);
  *plant = self;
  return ET_OK;
}

et_status et_plant_create(et_plant **plant, const et_design *design, et_error *error) {
  return create(plant, design, false, design->approach.exact, error);
}
et_status et_plant_create_in_doubles(et_plant **plant, const et_design *design, et_error *error) {
  return create(plant, design, false, false, error);
}
et_status et_exosystem_create(et_plant **exosystem, const et_design *design, et_error *error) {
  return create(exosystem, design, true, design->approach.exact, error);
}

void et_plant_reset(et_plant *plant) {
  plant->step = 0;
  plant->next_event = 0;
  plant->has_input = false;
  fmpq_mat_set(plant->state->exact, plant->initial);
  et_to_doubles(plant->state->samples, plant->initial);
  const et_problem *p = &plant->design->problem;
  for (slong lag = 0; lag < (slong)plant->ring; lag++) {
    for (slong i = 0; i < p->inputs; i++)
      past_input(plant, lag)[i] = p->u0 ? et_to_double(ET_AT(p->u0, i, 0)) : 0;
  }
}

void et_plant_destroy(et_plant *plant) {
  if (!plant)
    return;
  et_matrix_destroy(plant->state);
  et_matrix_destroy(plant->next);
  et_matrix_destroy(plant->truth);
  et_matrix_destroy(plant->input);
  free(plant->past);
  et_pool_clear(&plant->pool);
  et_design_release(plant->design);
  free(plant);
}

/* result = a x, or result += a x, in the result's own arithmetic. */
static void multiply(et_matrix *result, bool add, const et_qmat *a, const double *doubles,
                     const et_matrix *x) {
  if (!result->sampled) {
    et_pool pool = {0};
    const et_qmat *product = et_mul(&pool, a, et_matrix_value(&pool, x));
    et_matrix_assign(result, add ? et_add(&pool, result->exact, product) : product);
    et_pool_clear(&pool);
    return;
  }
  for (slong i = 0; !add && i < a->r; i++)
    result->samples[i] = 0;
  for (slong j = 0; j < a->c; j++) {
    const double entry = et_matrix_double(x, j);
    for (slong i = 0; i < a->r; i++)
      result->samples[i] += doubles[i * a->c + j] * entry;
  }
}

/* Uniform on [-amplitude, amplitude), and a pure function of the seed and the step. */
static void perturb(const et_plant *self, et_matrix *signal, stream which) {
  for (slong i = 0; self->amplitudes[which] && i < signal->exact->r; i++) {
    const double uniform =
        2 * et_chance((uint64_t)et_model_integer(self->design->model, ET_SETTING_SEED, 0),
                      self->step, (uint64_t)i, which) -
        1;
    if (signal->sampled) {
      signal->samples[i] += uniform * et_to_double(self->amplitudes[which]);
      continue;
    }
    fmpq_t exact;
    fmpq_init(exact);
    et_from_sample(exact, uniform);
    fmpq_addmul(ET_AT(signal->exact, i, 0), exact, self->amplitudes[which]);
    fmpq_clear(exact);
  }
}

static et_status check_range(const et_plant *self, const et_matrix *signal, et_error *error) {
  for (slong i = 0; signal->sampled && i < signal->exact->r; i++) {
    if (!isfinite(signal->samples[i]))
      return ET_FAIL(error, ET_DIVERGED,
                     "At step %" PRIu64 ", the %s is past the range of a double.", self->step,
                     self->is_exosystem ? "exosystem" : "plant");
  }
  return ET_OK;
}

const et_matrix *et_plant_truth(et_plant *plant) {
  const et_state_space *s = &plant->system;
  multiply(plant->truth, false, s->C, plant->doubles + s->A->r * (s->A->c + s->B->c), plant->state);
  if (plant->input)
    multiply(plant->truth, true, s->D, plant->doubles + s->A->r * (s->A->c + s->B->c + s->C->r),
             plant->input);
  const et_dead_time *dead = &plant->design->problem.dead_time;
  if (plant->past)
    add_past(plant, plant->truth, plant->past + s->A->r * s->B->c,
             dead->samples + (dead->B != NULL));
  return plant->truth;
}

et_status et_plant_set_input(et_plant *plant, const et_matrix *input, et_error *error) {
  ET_TRY(et_check_signal(input, "u", plant->system.B->c, error));
  if (plant->input)
    et_matrix_copy(plant->input, input);
  plant->has_input = true;
  return ET_OK;
}

et_status et_plant_output(et_plant *plant, et_matrix *output, et_error *error) {
  if (plant->input && !plant->has_input)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "The plant has feedthrough, so its output needs this sample's u.");
  const et_matrix *value = plant->is_exosystem ? plant->state : et_plant_truth(plant);
  ET_TRY(et_check_signal(output, plant->is_exosystem ? "v" : "y", value->exact->r, error));
  ET_TRY(check_range(plant, value, error));
  et_matrix_copy(output, value);
  perturb(plant, output, NOISE);
  return ET_OK;
}

static void follow_schedule(et_plant *self) {
  const slong row = self->next_event;
  if (row == self->schedule->r || fmpq_cmp_ui(ET_AT(self->schedule, row, 0), self->step) != 0)
    return;
  self->next_event++;
  for (slong i = 0; i < self->state->exact->r; i++) {
    const fmpq *value = ET_AT(self->schedule, row, i + 1);
    fmpq *entry = ET_AT(self->state->exact, i, 0);
    if (self->state->sampled)
      self->state->samples[i] =
          et_to_double(value) + (self->is_exosystem ? 0 : self->state->samples[i]);
    else if (self->is_exosystem)
      fmpq_set(entry, value);
    else
      fmpq_add(entry, entry, value);
  }
}

et_status et_plant_update(et_plant *plant, const et_matrix *input, et_error *error) {
  const et_state_space *s = &plant->system;
  if (plant->is_exosystem != !input)
    return ET_FAIL(error, ET_BAD_VALUE, "%s",
                   input ? "An exosystem takes no input." : "A plant needs its input u.");
  if (input)
    ET_TRY(et_check_signal(input, "u", s->B->c, error));
  et_matrix *next = plant->next;
  multiply(next, false, s->A, plant->doubles, plant->state);
  if (input && plant->past) {
    const slong delay = plant->design->problem.dead_time.samples;
    et_matrix_get_doubles(input, past_input(plant, 0));
    add_past(plant, next, plant->doubles + s->A->r * s->A->c, delay);
    add_past(plant, next, plant->past, delay + 1);
  } else if (input)
    multiply(next, true, s->B, plant->doubles + s->A->r * s->A->c, input);
  perturb(plant, next, DISTURBANCE);
  plant->next = plant->state;
  plant->state = next;
  plant->step++;
  plant->has_input = false;
  follow_schedule(plant);
  return ET_OK;
}
