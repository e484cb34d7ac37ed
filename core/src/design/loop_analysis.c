#include "design/loop_analysis.h"

#include <math.h>
#include <stdlib.h>

#include "design/quick_response.h"
#include "enctrack/limits.h"
#include "exact/convert.h"
#include "exact/spectrum.h"

enum { INITIAL, QUANTISERS, PERSISTENT, JUMPS, GROUPS };

/* Covers the rounding of the steady state and of the sums in doubles, many times over. */
static const double safety = 1 + 0x1p-20;

/* The worst channel of the residual at one lag. */
typedef struct lag {
  double initial, quantisers;
} lag;

struct et_loop_analysis {
  atomic_int references;
  slong inputs;
  const char *obstacle; /* to a certificate, or NULL */
  lag *lags;
  slong length, capacity;
  lag tail;
  double direct;  /* the quantisers at lag 0 */
  double lasting; /* noise, disturbances, jumps and the steady state together */
  et_error_terms error;
  double error_sums[]; /* for each channel of y - r: the quantisers, then noise and disturbances */
};

static double ratio(const fmpz *numerator, const fmpz *denominator) {
  slong top = 0;
  slong bottom = 0;
  const double mantissa = fmpz_get_d_2exp(&top, numerator) / fmpz_get_d_2exp(&bottom, denominator);
  return scalbln(mantissa, top - bottom);
}

static void record(void *context, slong k, const double *sums, slong rows) {
  et_loop_analysis *self = context;
  double worst[GROUPS] = {0};
  for (slong i = 0; i < rows; i++) {
    for (int group = 0; group < GROUPS; group++) {
      const double value = sums[i * GROUPS + group];
      if (i < self->inputs)
        worst[group] = fmax(worst[group], value);
      else if (group == QUANTISERS || group == PERSISTENT)
        self->error_sums[2 * (i - self->inputs) + (group == PERSISTENT)] += value;
    }
  }
  self->lasting += worst[PERSISTENT] + worst[JUMPS];
  if (k >= 0 && self->length == self->capacity) {
    self->capacity = 2 * self->capacity + 256;
    self->lags = flint_realloc(self->lags, (size_t)self->capacity * sizeof *self->lags);
  }
  *(k < 0 ? &self->tail : &self->lags[self->length++]) = (lag){worst[INITIAL], worst[QUANTISERS]};
}

static void record_exact(void *context, slong k, const fmpz_mat_t sums, const fmpz *unit) {
  double values[2 * ET_MAX_DIMENSION * GROUPS] = {0};
  for (slong i = 0; i < sums->r * GROUPS; i++)
    values[i] = ratio(fmpz_mat_entry(sums, i / GROUPS, i % GROUPS), unit);
  record(context, k, values, sums->r);
}

/* A deadbeat loop takes big numbers, for only they leave it no tail for the zoom to magnify. */
static bool walk(et_loop_analysis *self, const et_qmat *state, const et_qmat *output,
                 const et_qmat *const *groups) {
  return (!et_is_nilpotent(state) &&
          et_walk_quickly(state, output, groups, GROUPS, record, self)) ||
         et_walk_response(state, output, groups, GROUPS, record_exact, self);
}

static const char *sum_responses(et_loop_analysis *self, et_pool *pool, const et_design *design,
                                 et_system loop, const fmpq *rate) {
  const et_problem *p = &design->problem;
  if (!loop.steady)
    return "the closed loop shares an eigenvalue with S";
  self->error.per_reference =
      et_to_double(et_norm(pool, et_rows(pool, loop.drift, p->inputs, p->outputs)));
  const bool cancels = et_filter_outputs(&loop, pool, p->inputs, design->predictor, p->S);
  const fmpq *grid =
      et_power_of_two(pool, -96); /* the exact steady state has very long fractions */
  const et_qmat *steady = et_scale(pool, et_quantise(pool, loop.steady, grid), grid);
  const et_qmat *on_x = et_columns(pool, et_identity(pool, loop.state->r), 0, p->states);
  const et_qmat *const groups[GROUPS] = {
      [INITIAL] =
          et_beside(pool, et_scale(pool, on_x, p->bounds.x0), et_scale(pool, steady, p->bounds.v0)),
      [QUANTISERS] = et_scale(pool, loop.input, et_fraction(pool, 1, 2)),
      [PERSISTENT] = et_beside(
          pool, et_scale(pool, et_columns(pool, loop.input, 0, p->outputs), p->bounds.noise),
          et_scale(pool, on_x, p->bounds.disturbance)),
      [JUMPS] = et_scale(pool, steady, p->bounds.jump)};
  if (!walk(self, et_divide(pool, loop.state, rate), loop.output, groups))
    return "with l_min = 0, gamma must be above the spectral radius of the loop";
  for (slong i = 0; i < p->outputs; i++) {
    self->error.per_zoom = fmax(self->error.per_zoom, self->error_sums[2 * i]);
    self->error.persistent = fmax(self->error.persistent, self->error_sums[2 * i + 1]);
  }
  const et_qmat *direct = et_rows(pool, loop.feedthrough, 0, p->inputs);
  const et_qmat *drift = et_rows(pool, loop.drift, 0, p->inputs);
  self->direct = et_to_double(et_norm(pool, direct)) / 2;
  self->lasting += et_to_double(
      et_times(pool, et_norm(pool, et_columns(pool, direct, 0, p->outputs)), p->bounds.noise));
  if (!cancels)
    return "this restoration rule does not cancel the reference; history does";
  if (fmpq_mat_is_zero(drift))
    return NULL;
  if (!p->bounds.reference)
    return "the reference grows without bound; use restore = history, or give bounds.reference";
  self->lasting += et_to_double(et_times(pool, et_norm(pool, drift), p->bounds.reference));
  return NULL;
}

et_status et_analysis_create(et_loop_analysis **analysis, const et_design *design, et_system loop,
                             const fmpq *rate, et_error *error) {
  et_loop_analysis *self =
      calloc(1, sizeof *self + 2 * (size_t)design->problem.outputs * sizeof(double));
  *analysis = self;
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  atomic_init(&self->references, 1);
  self->inputs = design->problem.inputs;
  et_pool pool = {0};
  self->obstacle = sum_responses(self, &pool, design, loop, rate);
  et_pool_clear(&pool);
  return ET_OK;
}

et_loop_analysis *et_analysis_retain(et_loop_analysis *analysis) {
  atomic_fetch_add(&analysis->references, 1);
  return analysis;
}

void et_analysis_release(et_loop_analysis *analysis) {
  if (analysis && atomic_fetch_sub(&analysis->references, 1) == 1) {
    flint_free(analysis->lags);
    free(analysis);
  }
}

et_error_terms et_analysis_error(const et_loop_analysis *analysis) { return analysis->error; }

/* A bound on |residual| s. After k steps l0/l is at most min(gamma^-k, range), and over i steps l
 * shrinks by at most min(2 gamma^-i, range). With no floor the lags already hold the gamma^-k. */
static double weigh_by_zoom(const et_loop_analysis *self, const et_design *design) {
  const bool floorless = design->law->zoom.floor == ET_NO_FLOOR;
  const double gamma = et_to_double(design->gamma);
  const double range = floorless ? 2 / gamma : ldexp(1, (int)design->law->zoom.floor);
  const double last_weight = floorless ? 1 : range;
  double weight = 1;
  double initial = 0;
  double quantisers = self->direct + self->tail.quantisers * range;
  for (slong k = 0; k < self->length; k++) {
    initial = fmax(initial, self->lags[k].initial * weight);
    quantisers += self->lags[k].quantisers * fmin(2 * weight / gamma, range);
    weight = fmin(weight / gamma, last_weight);
  }
  return safety * (quantisers + (initial + (self->tail.initial + self->lasting) * last_weight) /
                                    et_to_double(design->first_zoom));
}

/* A saturated loop is not linear, and y may sit far from r. So allow for any y and v up to twice
 * the size that the bounds lead one to expect. */
static const fmpq *saturated_allowance(et_pool *pool, const et_design *design) {
  const et_problem *p = &design->problem;
  const et_qmat *reach = et_above(pool, p->E, et_identity(pool, p->references));
  fmpq *size = et_times(pool, et_norm(pool, reach),
                        p->bounds.reference ? p->bounds.reference : p->bounds.v0);
  fmpq_addmul(size, et_norm(pool, p->C), p->bounds.x0);
  fmpq_mul_2exp(size, size, 1);
  return et_over(pool,
                 et_times(pool, et_times(pool, size, et_norm(pool, design->law->output)),
                          et_norm(pool, design->predictor)),
                 design->last_zoom);
}

void et_certify_finite_memory(et_design *design) {
  const et_loop_analysis *self = design->analysis;
  const bool floorless = design->law->zoom.floor == ET_NO_FLOOR;
  const double scaled = weigh_by_zoom(self, design);
  const char *obstacle = self->obstacle;
  if (!obstacle && floorless && self->lasting > 0)
    obstacle = "with l_min = 0, noise, disturbances, jumps and any steady mu grow without bound "
               "against the zoom; give l_min, or use restore = history";
  if (!obstacle && !isfinite(scaled))
    obstacle = "the bound is past the range of a double";
  if (obstacle) {
    et_format(design->reason, sizeof design->reason, "%s", obstacle);
    return;
  }
  fmpq *bound = et_fraction(&design->pool, 0, 1);
  et_from_sample(bound, scaled);
  fmpq_div(bound, bound, design->scale);
  if (!floorless && (design->problem.u_min || design->problem.u_max)) {
    const fmpq *allowance = saturated_allowance(&design->pool, design);
    if (fmpq_cmp(allowance, bound) > 0)
      fmpq_set(bound, allowance);
  }
  design->residual_bound = bound;
}
