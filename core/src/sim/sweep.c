/* Shares the points of a sweep among the cores, in slices of time. */
#include <stdlib.h>

#include "enctrack/host.h"
#include "enctrack/limits.h"
#include "exact/matrix.h"
#include "sim/trial.h"
#include "support/workers.h"

typedef struct worker {
  et_trial trial;
  size_t next, end; /* the tasks that it has claimed */
} worker;

struct et_sweep {
  et_pool pool;
  et_design *base;
  const et_qmat *axes[ET_AXIS_COUNT]; /* columns, or NULL */
  size_t lengths[ET_AXIS_COUNT];
  size_t size, claim, worker_count;
  uint64_t steps;
  et_point *points;
  et_workers *threads;
  atomic_size_t claimed, finished;
  double deadline;
  worker workers[ET_MOST_WORKERS];
};

static et_status read_axes(et_sweep *self, const et_matrix *const axes[ET_AXIS_COUNT],
                           et_error *error) {
  double points = 1;
  for (et_axis axis = 0; axis < ET_AXIS_COUNT; axis++) {
    const et_qmat *values = axes[axis] ? et_matrix_value(&self->pool, axes[axis]) : NULL;
    if (values && (fmpq_mat_is_empty(values) || (values->r != 1 && values->c != 1)))
      return ET_FAIL(error, ET_BAD_SIZE, "%s is %ld by %ld, but must be a list of values.",
                     et_axis_key(axis), values->r, values->c);
    if (values)
      self->axes[axis] = (values->c == 1 ? et_copy : et_transpose)(&self->pool, values);
    self->lengths[axis] = values ? (size_t)self->axes[axis]->r : 1;
    points *= (double)self->lengths[axis]; /* which cannot wrap, as a count could */
  }
  self->size = points <= ET_MAX_SWEEP_POINTS ? (size_t)points : 0;
  return self->size > 0
             ? ET_OK
             : ET_FAIL(error, ET_TOO_LARGE, "The sweep has %.0f points, past the limit of %d.",
                       points, ET_MAX_SWEEP_POINTS);
}

static et_status set_up(et_sweep *self, const et_model *model,
                        const et_matrix *const axes[ET_AXIS_COUNT], et_error *error) {
  enum { CLAIMS_A_WORKER = 8 };
  if (self->steps == 0 || self->steps > INT64_MAX)
    return ET_FAIL(error, ET_BAD_VALUE, "The number of steps must be positive.");
  ET_TRY(read_axes(self, axes, error));
  ET_TRY(et_design_create_base(&self->base, model, error));
  if (self->base->problem.states == 0)
    return ET_FAIL(error, ET_MISSING_KEY,
                   "The model has no plant to simulate. Give plant.A, plant.B and plant.C.");
  self->points = calloc(self->size, sizeof *self->points);
  if (!self->points)
    return ET_OUT_OF_MEMORY(error);
  self->worker_count = et_usable_cores(self->size);
  self->claim = FLINT_MIN(self->size / self->lengths[ET_AXIS_SCALE],
                          1 + self->size / (CLAIMS_A_WORKER * self->worker_count));
  for (size_t i = 0; i < self->worker_count; i++)
    ET_TRY(et_trial_init(&self->workers[i].trial, self->base, error));
  return et_workers_create(&self->threads, self->worker_count, flint_cleanup, error);
}

et_status et_sweep_create(et_sweep **sweep, const et_model *model,
                          const et_matrix *const axes[ET_AXIS_COUNT], uint64_t steps,
                          et_error *error) {
  et_sweep *self = calloc(1, sizeof *self);
  *sweep = NULL;
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  self->steps = steps;
  const et_status status = set_up(self, model, axes, error);
  if (status != ET_OK) {
    et_sweep_destroy(self);
    return status;
  }
  *sweep = self;
  return ET_OK;
}

void et_sweep_destroy(et_sweep *sweep) {
  if (!sweep)
    return;
  for (size_t i = 0; i < sweep->worker_count; i++)
    et_trial_clear(&sweep->workers[i].trial);
  for (size_t i = 0; sweep->points && i < sweep->size; i++) {
    if (sweep->points[i].reason != et_no_reason)
      free((char *)sweep->points[i].reason);
  }
  free(sweep->points);
  et_design_destroy(sweep->base);
  et_pool_clear(&sweep->pool);
  et_workers_destroy(sweep->threads);
  free(sweep);
}

void et_sweep_compare(et_sweep *sweep) {
  for (size_t i = 0; i < sweep->worker_count; i++)
    sweep->workers[i].trial.compares = et_has_plain_controller(sweep->base);
}

size_t et_sweep_size(const et_sweep *sweep) { return sweep->size; }

const et_point *et_sweep_point(const et_sweep *sweep, size_t index) {
  return index < sweep->size ? &sweep->points[index] : NULL;
}

size_t et_sweep_position(const et_sweep *sweep, size_t index, et_axis axis) {
  for (size_t faster = ET_AXIS_COUNT - 1; faster > axis; faster--)
    index /= sweep->lengths[faster];
  return (size_t)axis < ET_AXIS_COUNT ? index % sweep->lengths[axis] : 0;
}

/* Tasks go with s slowest, since the analysis of one s serves all its points. */
static void start_task(et_sweep *self, et_trial *trial, size_t task) {
  const size_t inner = self->lengths[ET_AXIS_L0] * self->lengths[ET_AXIS_MODULUS];
  const size_t gamma = task / inner % self->lengths[ET_AXIS_GAMMA];
  const size_t scale = task / inner / self->lengths[ET_AXIS_GAMMA];
  const size_t index = (gamma * self->lengths[ET_AXIS_SCALE] + scale) * inner + task % inner;
  const fmpq *values[ET_AXIS_COUNT] = {0};
  for (et_axis axis = 0; axis < ET_AXIS_COUNT; axis++) {
    if (self->axes[axis])
      values[axis] = ET_AT(self->axes[axis], (slong)et_sweep_position(self, index, axis), 0);
  }
  et_trial_start(trial, &self->points[index], values);
}

static void work(void *context, size_t index) {
  et_sweep *sweep = context;
  worker *self = &sweep->workers[index];
  do {
    if (!self->trial.loop && self->next >= self->end) {
      self->next = atomic_fetch_add(&sweep->claimed, sweep->claim);
      self->end = FLINT_MIN(self->next + sweep->claim, sweep->size);
      if (self->next >= self->end)
        return;
    }
    if (self->trial.loop)
      et_trial_continue(&self->trial, sweep->steps);
    else
      start_task(sweep, &self->trial, self->next++);
    if (!self->trial.loop)
      atomic_fetch_add(&sweep->finished, 1);
  } while (et_seconds() < sweep->deadline);
}

size_t et_sweep_run(et_sweep *sweep, double seconds) {
  sweep->deadline = et_seconds() + seconds;
  et_workers_run(sweep->threads, work, sweep);
  return atomic_load(&sweep->finished);
}
