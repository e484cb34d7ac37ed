#include "design/finite_memory/frequency.h"

#include <math.h>

#include "exact/convert.h"
#include "exact/watch.h"

enum { POINTS_AN_OCTAVE = 5 };
static const double as_good_as_one = 0x1p-44; /* a root this near z = 1 is an integrator, rounded */
static const double highest = 0.9 * M_PI;

static void add_point(et_frequency_response *self, double angle) {
  self->points = flint_realloc(self->points, (size_t)(self->count + 1) * sizeof(et_complex));
  self->points[self->count++] = -2 * sin(angle / 2) * sin(angle / 2) + sin(angle) * _Complex_I;
}

/* Adds the frequencies of the lightly damped roots, and returns the distance of the slowest from 1.
 */
static double visit_roots(et_frequency_response *self, const et_root_list *roots, double slowest) {
  for (slong i = 0; i < roots->count; i++) {
    const et_complex delta = roots->deltas[i];
    const double distance = (double)cabsl(delta);
    const double depth = (double)fabsl(cabsl(1 + delta) - 1);
    const double angle = (double)cargl(1 + delta);
    slowest = distance > as_good_as_one ? fmin(slowest, distance) : slowest;
    if (distance > as_good_as_one && angle > depth && depth > 1e-6 * distance && angle < highest)
      add_point(self, angle);
  }
  return slowest;
}

/* Down to far below that frequency; one point if it is 0. */
static void add_octaves(et_frequency_response *self, double slowest) {
  const int steps = slowest == 0 ? 1 : (int)(POINTS_AN_OCTAVE * log2(highest / slowest * 1024)) + 2;
  for (int step = 0; step < steps; step++)
    add_point(self, highest * exp2(-(step + 0.01) / POINTS_AN_OCTAVE));
}

static void choose_points(et_frequency_response *self, et_pool *pool, const et_taps *taps,
                          slong outputs) {
  et_root_list others = {0};
  const bool square = outputs == self->inputs;
  et_find_roots(&self->poles, et_polynomial_determinant(pool, et_denominator(pool, taps->controls),
                                                        self->inputs));
  if (square)
    et_find_roots(&self->zeros, et_polynomial_determinant(pool, taps->signals, self->signals));
  for (slong i = 0; i < self->inputs * self->signals; i++) {
    const slong column = i % self->signals;
    const et_qmat *entry =
        et_polynomial_entry(pool, taps->signals, self->signals, i / self->signals, column);
    const bool repeated =
        column < outputs ? square && outputs == 1
                         : fmpq_mat_equal(et_neg(pool, entry),
                                          et_polynomial_entry(pool, taps->signals, self->signals,
                                                              i / self->signals, column - outputs));
    if (!repeated)
      et_find_roots(square || column >= outputs ? &others : &self->zeros, entry);
  }
  const double slowest = visit_roots(
      self, &others, visit_roots(self, &self->zeros, visit_roots(self, &self->poles, 1)));
  add_octaves(self, taps->depth == 0 ? 0 : slowest);
  et_root_list_clear(&others);
}

/* Adds up the terms that are not zero. Its powers are those of 1/z, which changes no size. */
static void evaluate_long(et_complex *values, const et_frequency_response *self, const et_qmat *row,
                          slong columns) {
  for (slong i = 0; i < row->c; i++) {
    const double tap = et_to_double(ET_AT(row, 0, i));
    const slong lag = i / columns;
    for (slong k = 0; tap != 0 && k < self->count; k++)
      values[k * columns + i % columns] +=
          tap * cexp(-carg((double _Complex)(1 + self->points[k])) * (double)lag * _Complex_I);
  }
}

/* A polynomial matrix at every point, for the caller to free. */
static et_complex *evaluate(const et_frequency_response *self, const et_qmat *blocks,
                            slong columns) {
  const slong entries = blocks->r * columns;
  et_complex *values = flint_calloc((size_t)(self->count * entries), sizeof *values);
  if (self->is_long)
    evaluate_long(values, self, blocks, columns);
  for (slong i = 0; i < entries && !self->is_long && !et_must_stop(); i++) {
    et_pool pool = {0};
    et_shifted entry =
        et_shift_polynomial(et_polynomial_entry(&pool, blocks, columns, i / columns, i % columns));
    for (slong k = 0; entry.length > 0 && k < self->count; k++)
      values[k * entries + i] = et_shifted_value(&entry, NULL, self->points[k]);
    et_shifted_clear(&entry);
    et_pool_clear(&pool);
  }
  return values;
}

static void swap_rows(et_complex *a, slong n, slong first, slong second) {
  for (slong j = 0; j < n; j++) {
    const et_complex old = a[first * n + j];
    a[first * n + j] = a[second * n + j];
    a[second * n + j] = old;
  }
}

/* Gauss-Jordan. `inverse` starts as zeros, and `a` is lost. */
static void invert(et_complex *inverse, et_complex *a, slong n) {
  for (slong i = 0; i < n; i++)
    inverse[i * n + i] = 1;
  for (slong k = 0; k < n; k++) {
    slong best = k;
    for (slong i = k; i < n; i++)
      best = cabsl(a[i * n + k]) > cabsl(a[best * n + k]) ? i : best;
    swap_rows(a, n, k, best);
    swap_rows(inverse, n, k, best);
    for (slong i = 0; i < n; i++) {
      const et_complex factor = i == k || a[i * n + k] == 0 ? 0 : a[i * n + k] / a[k * n + k];
      for (slong j = 0; factor != 0 && j < n; j++) {
        a[i * n + j] -= factor * a[k * n + j];
        inverse[i * n + j] -= factor * inverse[k * n + j];
      }
    }
  }
  for (slong i = 0; i < n * n; i++)
    inverse[i] /= a[i / n * (n + 1)];
}

/* The weighted size of one row of inverse times numerator. `row` counts through all points. */
static long double row_size(const et_frequency_response *self, const et_complex *numerators,
                            slong row) {
  const et_complex *numerator = numerators + row / self->inputs * self->inputs * self->signals;
  long double size = 0;
  for (slong j = 0; j < self->signals; j++) {
    et_complex sum = 0;
    for (slong k = 0; k < self->inputs; k++)
      sum += self->inverses[row * self->inputs + k] * numerator[k * self->signals + j];
    size += cabsl(sum) * self->weights[j];
  }
  return size;
}

et_frequency_response *et_measure_response(const et_taps *taps, slong outputs,
                                           const et_qmat *range) {
  et_pool pool = {0};
  et_frequency_response *self = flint_calloc(1, sizeof *self);
  const slong w = self->inputs = taps->signals->r;
  self->signals = taps->signals->c / (taps->depth + 1);
  self->weights = flint_malloc((size_t)self->signals * sizeof(double));
  for (slong j = 0; j < self->signals; j++)
    self->weights[j] = range ? et_to_double(ET_AT(range, j, 0)) : 1;
  self->is_long = taps->is_long;
  if (taps->is_long)
    add_octaves(self, 1 / (double)FLINT_MAX(FLINT_MAX(taps->depth, taps->controls->c), 1024));
  else
    choose_points(self, &pool, taps, outputs);
  et_complex *denominators = evaluate(self, et_denominator(&pool, taps->controls), w);
  et_complex *numerators = evaluate(self, taps->signals, self->signals);
  self->inverses = flint_calloc((size_t)(self->count * w * w), sizeof(et_complex));
  for (slong k = 0; k < self->count; k++)
    invert(self->inverses + k * w * w, denominators + k * w * w, w);
  for (slong row = 0; row < self->count * w; row++) {
    const long double size = row_size(self, numerators, row);
    for (slong k = 0; k < w; k++)
      self->inverses[row * w + k] = isnormal(size) ? self->inverses[row * w + k] / size : 0;
  }
  flint_free(denominators);
  flint_free(numerators);
  et_pool_clear(&pool);
  return self;
}

void et_frequency_response_destroy(et_frequency_response *response) {
  if (!response)
    return;
  et_root_list_clear(&response->poles);
  et_root_list_clear(&response->zeros);
  flint_free(response->points);
  flint_free(response->inverses);
  flint_free(response->weights);
  flint_free(response);
}

double et_gain_error(const et_frequency_response *response, const et_taps *taps,
                     const fmpq *scale) {
  et_pool pool = {0};
  et_complex *changes =
      evaluate(response, et_sub(&pool, et_round_taps(&pool, taps, scale).signals, taps->signals),
               response->signals);
  long double largest = 0;
  for (slong row = 0; row < response->count * response->inputs; row++)
    largest = fmaxl(largest, row_size(response, changes, row));
  flint_free(changes);
  et_pool_clear(&pool);
  return (double)largest;
}

slong et_scale_for_change(const et_frequency_response *response, const et_taps *taps,
                          double change) {
  long double weight = 0;
  long double largest = 0;
  for (slong j = 0; j < response->signals; j++)
    weight += response->weights[j];
  for (slong row = 0; row < response->count * response->inputs; row++) {
    long double sum = 0;
    for (slong k = 0; k < response->inputs; k++)
      sum += cabsl(response->inverses[row * response->inputs + k]);
    largest = fmaxl(largest, sum);
  }
  /* Each tap moves by at most s/2. The odd factor keeps round gains away from a power of two, where
   * two machines could round this differently. */
  const long double scale = 1.993L * change / (largest * weight * (long double)(taps->depth + 1));
  return isnormal(scale) ? ilogbl(scale) : 0;
}
