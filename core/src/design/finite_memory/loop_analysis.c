/* The loop is linear, so each signal is its steady state plus a sum of responses. Each cause is a
 * group of input columns scaled by its bound. One that acts once counts with its peak, and one that
 * acts at every step with its absolute sum. */
#include "design/finite_memory/loop_analysis.h"

#include <float.h>
#include <math.h>

#include "design/impulse/quick_response.h"
#include "exact/approximate.h"
#include "exact/convert.h"
#include "exact/spectrum.h"

enum {
  INITIAL,
  QUANTISERS,
  PERSISTENT,
  JUMPS,
  IMPULSE,
  PLANT_ROUNDING,
  RECURSION_ROUNDING,
  GROUPS
};

/* Covers the rounding of the steady state and of the sums in doubles, many times over. */
static const double safety = 1 + 0x1p-20;

typedef struct recorder {
  et_loop_analysis *analysis;
  slong inputs, next;
  double *values;     /* the last call's, in doubles */
  double *error_sums; /* for each channel of y - r and each group */
} recorder;

static double ratio(const fmpz *numerator, const fmpz *denominator) {
  slong top = 0;
  slong bottom = 0;
  const double mantissa = fmpz_get_d_2exp(&top, numerator) / fmpz_get_d_2exp(&bottom, denominator);
  return scalbln(mantissa, top - bottom);
}

static void record(void *context, slong k, const double *sums, slong rows) {
  recorder *r = context;
  et_loop_analysis *self = r->analysis;
  double worst[GROUPS] = {0};
  for (slong i = 0; i < r->inputs * GROUPS; i++)
    worst[i % GROUPS] = fmax(worst[i % GROUPS], sums[i]);
  for (slong i = r->inputs * GROUPS; i < rows * GROUPS; i++)
    r->error_sums[i - r->inputs * GROUPS] += sums[i];
  const slong steps = k < 0 ? 1 : k + 1 - r->next;
  const double to_peak = 1 / sqrt((double)steps);
  r->next = k + 1;

  self->lasting += worst[PERSISTENT] + worst[JUMPS];
  self->impulse =
      k < 0 ? self->impulse + worst[IMPULSE] : fmax(self->impulse, worst[IMPULSE] * to_peak);
  self->residual_rounding.plant += worst[PLANT_ROUNDING] * DBL_EPSILON;
  self->residual_rounding.recursion += worst[RECURSION_ROUNDING] * DBL_EPSILON;
  if (k >= 0 && self->length == self->capacity) {
    self->capacity = 2 * self->capacity + 256;
    self->lags = flint_realloc(self->lags, (size_t)self->capacity * sizeof *self->lags);
  }
  *(k < 0 ? &self->tail : &self->lags[self->length++]) =
      (et_lag){worst[INITIAL] * to_peak, worst[QUANTISERS], steps};
}

static void record_exact(void *context, slong k, const fmpz_mat_t sums, const fmpz *unit) {
  const recorder *r = context;
  for (slong i = 0; i < sums->r * GROUPS; i++)
    r->values[i] = ratio(fmpz_mat_entry(sums, i / GROUPS, i % GROUPS), unit);
  record(context, k, r->values, sums->r);
}

/* A deadbeat loop takes big numbers, for only they leave it no tail for the zoom to magnify. */
static bool walk(recorder *r, const et_qmat *state, const et_qmat *output,
                 const et_qmat *const *groups, bool stepwise) {
  return ((stepwise || state->r > ET_LARGE_LOOP) && !et_is_nilpotent(state) &&
          et_walk_quickly(state, output, groups, GROUPS, record, r)) ||
         et_walk_response(state, output, groups, GROUPS, stepwise, record_exact, r);
}

/* For each row, the size of a sum of `terms` products a b, times that many roundings. */
static const et_qmat *rounding_of(et_pool *pool, const et_qmat *a, const et_qmat *sizes) {
  return et_round_to_bits(
      pool,
      et_scale(pool, et_mul(pool, et_absolute(pool, a), sizes), et_fraction(pool, a->c + 3, 2)),
      16);
}

/* The sizes of the roundings of one step in the steady state, in units of |v| DBL_EPSILON. */
typedef struct roundings {
  const et_qmat *x, *y, *v, *u;
} roundings;

static roundings size_roundings(et_pool *pool, const et_analysis_task *task,
                                const et_system *loop) {
  const et_problem *p = task->problem;
  const et_qmat *ones = et_filled(pool, p->references, et_fraction(pool, 1, 1));
  const et_qmat *steady = et_above(pool, et_rows(pool, loop->steady, 0, p->states), loop->steady_u);
  const et_qmat *sizes = et_mul(pool, et_absolute(pool, et_round_to_bits(pool, steady, 32)), ones);
  const et_qmat *denominator = et_denominator(pool, task->taps->controls);
  const et_qmat *past =
      et_filled(pool, denominator->c, et_norm(pool, et_rows(pool, sizes, p->states, p->inputs)));
  return (roundings){
      rounding_of(pool, et_beside(pool, p->A, p->B), sizes),
      et_add(pool, rounding_of(pool, et_beside(pool, p->C, p->D), sizes),
             et_above(pool, rounding_of(pool, p->E, ones),
                      et_zeros(pool, p->outputs - p->tracked, 1))),
      rounding_of(pool, p->S, fmpq_mat_is_one(p->S) ? et_zeros(pool, p->references, 1) : ones),
      rounding_of(pool, et_scale(pool, denominator, et_fraction(pool, 2, 1)), past)};
}

static void list_groups(const et_qmat *groups[GROUPS], et_pool *pool, const et_problem *p,
                        const et_system *loop, const roundings *rounding) {
  const et_qmat *steady =
      et_round_to_grid(pool, loop->steady, 96); /* the exact one has very long fractions */
  const et_qmat *on_x = et_above(pool, et_identity(pool, p->states),
                                 et_zeros(pool, loop->state->r - p->states, p->states));
  const et_qmat *on_y = et_columns(pool, loop->input, 0, p->outputs);
  groups[INITIAL] =
      et_beside(pool, et_scale(pool, on_x, p->bounds.x0), et_scale(pool, steady, p->bounds.v0));
  groups[QUANTISERS] = et_scale(pool, loop->input, et_fraction(pool, 1, 2));
  groups[PERSISTENT] = et_beside(pool, et_scale(pool, on_y, p->bounds.noise),
                                 et_scale(pool, on_x, p->bounds.disturbance));
  groups[JUMPS] = et_scale(pool, steady, p->bounds.jump);
  groups[IMPULSE] = et_columns(pool, on_x, 0, fmpq_is_zero(p->impulse_sum) ? 0 : p->states);
  groups[PLANT_ROUNDING] = et_mul(
      pool, et_beside(pool, et_beside(pool, on_x, on_y), steady),
      et_diagonal(pool, et_above(pool, et_above(pool, rounding->x, rounding->y), rounding->v)));
  groups[RECURSION_ROUNDING] = et_mul(pool, loop->from_u, et_diagonal(pool, rounding->u));
}

static double norm_of(et_pool *pool, const et_qmat *a) { return et_to_double(et_norm(pool, a)); }

static void finish_error(et_loop_analysis *self, et_pool *pool, const et_problem *p,
                         const et_system *loop, const roundings *rounding, const double *sums) {
  for (slong i = 0; i < p->outputs; i++, sums += GROUPS) {
    const et_qmat *direct = et_rows(pool, loop->feedthrough, p->inputs + i, 1);
    const double from_y = norm_of(pool, et_columns(pool, direct, 0, p->outputs));
    self->per_zoom = fmax(self->per_zoom, sums[QUANTISERS] + norm_of(pool, direct) / 2);
    self->persistent =
        fmax(self->persistent, sums[PERSISTENT] + from_y * et_to_double(p->bounds.noise));
    self->error_rounding.plant =
        fmax(self->error_rounding.plant,
             (sums[PLANT_ROUNDING] + (1 + from_y) * norm_of(pool, rounding->y)) * DBL_EPSILON);
    self->error_rounding.recursion =
        fmax(self->error_rounding.recursion,
             (sums[RECURSION_ROUNDING] + norm_of(pool, p->D) * norm_of(pool, rounding->u)) *
                 DBL_EPSILON);
  }
  self->per_reference = norm_of(pool, et_rows(pool, loop->drift, p->inputs, p->outputs));
  self->summed = true;
}

static const char *sum_responses(recorder *r, et_pool *pool, const et_analysis_task *task,
                                 et_system loop) {
  et_loop_analysis *self = r->analysis;
  const et_problem *p = task->problem;
  if (!loop.steady)
    return "the closed loop shares an eigenvalue with S";
  const roundings rounding = size_roundings(pool, task, &loop);
  const bool cancels = et_filter_outputs(&loop, pool, p->inputs, task->predictor, p->S);
  const et_qmat *groups[GROUPS];
  list_groups(groups, pool, p, &loop, &rounding);
  if (!walk(r, fmpq_is_one(task->rate) ? loop.state : et_divide(pool, loop.state, task->rate),
            loop.output, groups, task->stepwise))
    return fmpq_is_one(task->rate)
               ? "the loop is too close to unstable for its response to be summed"
               : "with l_min = 0, gamma must be above the spectral radius of the loop";
  finish_error(self, pool, p, &loop, &rounding, r->error_sums);
  const et_qmat *direct = et_rows(pool, loop.feedthrough, 0, p->inputs);
  const et_qmat *drift = et_rows(pool, loop.drift, 0, p->inputs);
  const fmpq *from_y = et_norm(pool, et_columns(pool, direct, 0, p->outputs));
  self->direct = norm_of(pool, direct) / 2;
  self->lasting += et_to_double(et_times(pool, from_y, p->bounds.noise));
  self->residual_rounding.plant += et_to_double(from_y) * norm_of(pool, rounding.y) * DBL_EPSILON;
  if (!cancels)
    return "this restoration rule does not cancel the reference; history does";
  if (fmpq_mat_is_zero(drift))
    return NULL;
  if (!p->bounds.reference)
    return "the reference grows without bound; use restore = history, or give bounds.reference";
  self->lasting += et_to_double(et_times(pool, et_norm(pool, drift), p->bounds.reference));
  return NULL;
}

et_loop_analysis *et_analysis_create(const et_analysis_task *task, et_system loop) {
  const size_t values = (size_t)loop.output->r * GROUPS;
  et_pool pool = {0};
  recorder r = {flint_calloc(1, sizeof *r.analysis), task->problem->inputs, 0,
                flint_calloc(values, sizeof(double)), flint_calloc(values, sizeof(double))};
  atomic_init(&r.analysis->owners, 1);
  r.analysis->obstacle = sum_responses(&r, &pool, task, loop);
  flint_free(r.values);
  flint_free(r.error_sums);
  et_pool_clear(&pool);
  return r.analysis;
}

et_loop_analysis *et_analysis_retain(et_loop_analysis *analysis) {
  if (analysis)
    atomic_fetch_add(&analysis->owners, 1);
  return analysis;
}

void et_analysis_release(et_loop_analysis *analysis) {
  if (analysis && atomic_fetch_sub(&analysis->owners, 1) == 1) {
    flint_free(analysis->lags);
    flint_free(analysis);
  }
}

/* After k steps l0/l is at most min(gamma^-k, span), and over i steps l shrinks by at most
 * min(2 gamma^-i, span). With no floor the lags already hold the gamma^-k. */
double et_weigh_by_zoom(const et_loop_analysis *analysis, const et_zoom *zoom, double first_zoom,
                        double extra) {
  const bool floorless = zoom->floor == ET_NO_FLOOR;
  const double gamma = et_nearest_double(zoom->gamma);
  const double span = floorless ? 2 / gamma : ldexp(1, (int)zoom->floor);
  const double last_weight = floorless ? 1 : span;
  double weight = 1;
  double initial = 0;
  double quantisers = analysis->direct + analysis->tail.quantisers * span;
  for (const et_lag *lag = analysis->lags; lag && lag < analysis->lags + analysis->length; lag++) {
    if (lag->steps > 1)
      weight = fmin(weight * exp2(zoom->rate * (double)(lag->steps - 1)), last_weight);
    initial = fmax(initial, lag->initial * weight);
    quantisers += lag->quantisers * fmin(2 * weight / gamma, span);
    weight = fmin(weight / gamma, last_weight);
  }
  return safety * (quantisers +
                   (initial + (analysis->tail.initial + analysis->lasting + extra) * last_weight) /
                       first_zoom);
}
