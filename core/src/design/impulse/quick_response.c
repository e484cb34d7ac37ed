/* Each step X+ = X A errs by at most delta |X|, and an error then grows by at most P, the sum of
 * the norms of all powers of A. With S the sum of |X| over K steps from X = I, that gives
 * P <= S + (|X_K| + delta S) P, and so a bound on P itself. */
#include "design/impulse/quick_response.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "exact/convert.h"
#include "exact/watch.h"

/* Both are relative to the response. Only a slow loop comes near the second. */
static const double largest_tail = 0x1p-32;
static const double largest_rounding = 0x1p-22;

/* `values` is column by column, so that a product runs along memory. */
typedef struct dense {
  double *values;
  slong rows, columns;
} dense;

static dense make_dense(slong rows, slong columns) {
  return (dense){flint_calloc((size_t)(rows * columns) + 1, sizeof(double)), rows, columns};
}

static dense from_exact(const et_qmat *a) {
  const dense result = make_dense(a->r, a->c);
  for (slong i = 0; i < a->r * a->c; i++)
    result.values[i] = et_to_double(ET_AT(a, i % a->r, i / a->r));
  return result;
}

static double row_norm(const dense *a, slong row, slong first, slong count) {
  double sum = 0;
  for (slong j = first; j < first + count; j++)
    sum += fabs(a->values[j * a->rows + row]);
  return sum;
}

/* Of some columns. It is NaN if an entry is. */
static double norm(const dense *a, slong first, slong count) {
  double largest = 0;
  for (slong i = 0; i < a->rows && !isnan(largest); i++) {
    const double sum = row_norm(a, i, first, count);
    largest = sum <= largest ? largest : sum;
  }
  return largest;
}

/* Closed loops are mostly zeros. */
static void multiply(const dense *product, const dense *a, const dense *b) {
  memset(product->values, 0, (size_t)(product->rows * product->columns) * sizeof(double));
  for (slong j = 0; j < b->columns; j++) {
    double *restrict sum = product->values + j * a->rows;
    for (slong k = 0; k < b->rows; k++) {
      const double factor = b->values[j * b->rows + k];
      if (factor == 0)
        continue;
      for (slong i = 0; i < a->rows; i++)
        sum[i] += a->values[k * a->rows + i] * factor;
    }
  }
}

static void advance(dense *rows, dense *spare, const dense *state) {
  multiply(spare, rows, state);
  const dense old = *rows;
  *rows = *spare;
  *spare = old;
}

/* The extra 1 covers the rounding of the output, and of the products with the groups. */
static double step_error(const dense *state) {
  return (double)(state->rows + 4) * DBL_EPSILON / 2 * (norm(state, 0, state->columns) + 1);
}

/* P, or infinity if the rounding is too large. */
static double sum_powers(const dense *state, double delta) {
  const slong size = state->rows;
  dense power = make_dense(size, size);
  dense spare = make_dense(size, size);
  for (slong i = 0; i < size; i++)
    power.values[i * size + i] = 1;
  double sum = 0;
  double last = 1;
  for (slong k = 0;
       k < ET_MOST_WALKED && !et_must_stop() && last > 0.125 && delta * sum <= largest_rounding;
       k++) {
    sum += last;
    advance(&power, &spare, state);
    last = norm(&power, 0, size);
  }
  flint_free(power.values);
  flint_free(spare.values);
  return last <= 0.125 && delta * sum <= largest_rounding ? 1.25 * sum : INFINITY;
}

typedef struct walk {
  dense state, input, rows, spare, products, totals;
  dense sums; /* row by row, for the visitor */
  const et_qmat *const *groups;
} walk;

static void sum_groups(walk *w) {
  multiply(&w->products, &w->rows, &w->input);
  for (slong i = 0; i < w->rows.rows; i++) {
    w->totals.values[i] += row_norm(&w->rows, i, 0, w->rows.columns);
    for (slong g = 0, first = 0; g < w->sums.columns; first += w->groups[g++]->c)
      w->sums.values[i * w->sums.columns + g] = row_norm(&w->products, i, first, w->groups[g]->c);
  }
}

/* Whether the tail would be of any use once the steps have run out. */
static bool would_finish(const walk *w, double powers) {
  const double threshold = 0x1p-8 * norm(&w->rows, 0, w->rows.columns) / powers;
  dense rows = make_dense(w->rows.rows, w->rows.columns);
  dense spare = make_dense(w->rows.rows, w->rows.columns);
  memcpy(rows.values, w->rows.values, (size_t)(rows.rows * rows.columns) * sizeof(double));
  slong k = 0;
  for (; k < ET_MOST_WALKED && norm(&rows, 0, rows.columns) > threshold; k++)
    advance(&rows, &spare, &w->state);
  flint_free(rows.values);
  flint_free(spare.values);
  return k < ET_MOST_WALKED;
}

static void run(walk *w, double delta, double powers, et_quick_visitor *visit, void *context) {
  const slong size = w->state.rows;
  const double threshold = largest_tail * norm(&w->rows, 0, size) / powers;
  for (slong k = 0; k < ET_MOST_WALKED && norm(&w->rows, 0, size) > threshold; k++) {
    sum_groups(w);
    visit(context, k, w->sums.values, w->rows.rows);
    advance(&w->rows, &w->spare, &w->state);
  }
  for (slong i = 0; i < w->rows.rows; i++) {
    const double left = (row_norm(&w->rows, i, 0, size) + delta * w->totals.values[i]) * powers;
    for (slong g = 0, first = 0; g < w->sums.columns; first += w->groups[g++]->c)
      w->sums.values[i * w->sums.columns + g] = left * norm(&w->input, first, w->groups[g]->c);
  }
  visit(context, -1, w->sums.values, w->rows.rows);
}

/* Far from both ends of a double's range, where its relative error bound fails. */
static bool is_moderate(et_pool *pool, const et_qmat *a) {
  return fmpq_mat_is_zero(a) || fabs(et_log2(et_norm(pool, a))) < 200;
}

bool et_walk_quickly(const et_qmat *state, const et_qmat *output, const et_qmat *const *groups,
                     slong group_count, et_quick_visitor *visit, void *context) {
  et_pool pool = {0};
  const et_qmat *input = et_zeros(&pool, state->r, 0);
  bool usable = is_moderate(&pool, output);
  for (slong g = 0; g < group_count; g++) {
    input = et_beside(&pool, input, groups[g]);
    usable &= is_moderate(&pool, groups[g]);
  }
  walk w = {from_exact(state),
            from_exact(input),
            from_exact(output),
            make_dense(output->r, output->c),
            make_dense(output->r, input->c),
            make_dense(output->r, 1),
            make_dense(output->r, group_count),
            groups};
  const double delta = step_error(&w.state);
  const double powers = usable ? sum_powers(&w.state, delta) : INFINITY;
  usable = isfinite(powers) && would_finish(&w, powers);
  if (usable)
    run(&w, delta, powers, visit, context);
  const dense all[] = {w.state, w.input, w.rows, w.spare, w.products, w.sums, w.totals};
  for (size_t i = 0; i < ET_COUNT(all); i++)
    flint_free(all[i].values);
  et_pool_clear(&pool);
  return usable;
}

bool et_decays_quickly(const et_qmat *state) {
  const dense a = from_exact(state);
  const double powers = sum_powers(&a, step_error(&a));
  flint_free(a.values);
  return isfinite(powers);
}
