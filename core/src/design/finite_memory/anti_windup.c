#include "design/finite_memory/anti_windup.h"

#include <math.h>

#include "design/finite_memory/slow_modes.h"
#include "exact/convert.h"

static double period_of(const et_model *model) { return et_model_get_number(model, "Ts", 1); }

static double decay_of(const et_model *model, const fmpq *time) {
  const fmpq *period = et_model_number(model, ET_SETTING_TS);
  et_pool pool = {0};
  const double decay =
      -expm1(-et_to_double(et_over(&pool, period ? period : et_fraction(&pool, 1, 1), time)));
  et_pool_clear(&pool);
  return decay;
}

static void set_time(et_qmat *times, slong input, const et_model *model, double decay) {
  const double negligible = 1e-12;
  const double time = decay > negligible && decay < 1 ? -period_of(model) / log1p(-decay) : 0;
  et_from_sample(ET_AT(times, 0, input), time);
}

/* Schur and Cohn's test, for one input. */
static bool long_taps_are_stable(const et_qmat *windup) {
  long double *a = flint_malloc((size_t)(windup->c + 1) * sizeof *a);
  slong n = windup->c;
  a[0] = 1;
  for (slong i = 0; i < n; i++)
    a[i + 1] = -et_to_double(ET_AT(windup, 0, i));
  for (; n > 0 && fabsl(a[n]) < (1 - 0x1p-40L) * a[0]; n--) {
    const long double reflection = a[n] / a[0];
    for (slong i = 0; reflection != 0 && 2 * i <= n; i++) {
      const long double low = a[i];
      a[i] -= reflection * a[n - i];
      a[n - i] -= 2 * i < n ? reflection * low : 0;
    }
  }
  flint_free(a);
  return n == 0;
}

static bool is_stable(et_pool *pool, const et_windup_task *task, const et_qmat *windup) {
  return task->taps->is_long ? long_taps_are_stable(windup) : et_modes_are_stable(pool, windup);
}

/* Takes pace/(z - 1) times the excess from u. The denominator over z - 1 is its running sum. */
static bool feed_integrators(et_anti_windup *found, et_pool *pool, const et_windup_task *task,
                             const et_qmat *pace) {
  const et_qmat *controls = task->taps->controls;
  const slong w = controls->r;
  et_qmat *windup = et_zeros(pool, w, controls->c);
  et_qmat *times = et_zeros(pool, 1, w);
  const et_qmat *sum = et_identity(pool, w);
  for (slong first = 0; first < controls->c; first += w) {
    const et_qmat *own = et_columns(pool, controls, first, w);
    et_place(windup, 0, first, et_sub(pool, own, et_mul(pool, sum, pace)));
    sum = et_sub(pool, sum, own);
  }
  for (slong i = 0; i < w; i++)
    set_time(times, i, task->model, et_to_double(ET_AT(pace, i, i)));
  *found = (et_anti_windup){
      et_round_to_grid(pool, windup, et_tap_precision(task->taps->is_long ? 0 : task->taps->depth)),
      "back-calculation on each integrator", times};
  return is_stable(pool, task, found->taps);
}

/* residue pinv(rest), or NULL if `rest` lacks full rank. */
static const et_qmat *natural_pace(et_pool *pool, const et_integrators *integrators) {
  const et_qmat *rest = integrators->rest;
  if (!rest)
    return NULL;
  const et_qmat *turned = et_transpose(pool, rest);
  const bool wide = rest->r <= rest->c;
  const et_qmat *square = wide ? et_mul(pool, rest, turned) : et_mul(pool, turned, rest);
  const et_qmat *inverse = et_solve_in_floats(pool, square, et_identity(pool, square->r), 256);
  if (!inverse)
    return NULL;
  return et_round_to_bits(
      pool,
      et_mul(pool, integrators->residue,
             wide ? et_mul(pool, turned, inverse) : et_mul(pool, inverse, turned)),
      64);
}

/* An input with no integrator has a row of the residue that is only rounding. */
static const et_qmat *given_pace(et_pool *pool, const et_windup_task *task, const et_qmat *times) {
  const slong w = task->taps->controls->r;
  const et_integrators *integrators = &task->integrators;
  et_qmat *pace = et_zeros(pool, w, w);
  for (slong i = 0; i < w; i++) {
    const fmpq *rounding = et_times(pool, et_norm(pool, et_rows(pool, integrators->rest, i, 1)),
                                    et_power_of_two(pool, -22));
    if (integrators->count >= w ||
        fmpq_cmp(et_norm(pool, et_rows(pool, integrators->residue, i, 1)), rounding) > 0)
      et_from_sample(ET_AT(pace, i, i), decay_of(task->model, ET_AT(times, i, 0)));
  }
  return pace;
}

/* A long controller's modes are not known, so all of them are drawn in by the same factor. */
static const et_qmat *shrink_modes(et_pool *pool, const et_qmat *controls, double decay) {
  et_qmat *windup = et_copy(pool, controls);
  for (slong i = 0; i < controls->c; i++)
    et_from_sample(ET_AT(windup, 0, i),
                   et_to_double(ET_AT(controls, 0, i)) * pow(1 - decay, (double)i + 1));
  return windup;
}

static bool move_together(et_anti_windup *found, et_pool *pool, const et_windup_task *task,
                          double decay) {
  const et_taps *taps = task->taps;
  et_qmat *times = et_zeros(pool, 1, taps->controls->r);
  if (decay >= 1) {
    *found = (et_anti_windup){et_zeros(pool, taps->controls->r, 0), "deadbeat", NULL};
    return true;
  }
  for (slong i = 0; i < times->c; i++)
    set_time(times, i, task->model, decay);
  *found = (et_anti_windup){taps->is_long
                                ? shrink_modes(pool, taps->controls, decay)
                                : et_move_slow_modes(pool, taps, &task->response->poles, decay),
                            "one tracking time for all slow modes", times};
  return is_stable(pool, task, found->taps);
}

static bool choose(et_anti_windup *found, et_pool *pool, const et_windup_task *task) {
  const et_taps *taps = task->taps;
  const bool single_pid = !taps->is_long && taps->controls->r == 1 && taps->depth <= 2;
  const et_qmat *pace = single_pid || !et_has_own_controller(task->model)
                            ? NULL
                            : natural_pace(pool, &task->integrators);
  /* With one input, the other rule is the same one unless a slow zero holds it back. */
  const bool held_back =
      pace && (taps->is_long || pace->r > 1 ||
               et_slowest_decay(task->response) < 0.9 * et_to_double(ET_AT(pace, 0, 0)));
  if (held_back && feed_integrators(found, pool, task, pace))
    return true;
  if (!taps->is_long)
    return move_together(found, pool, task, et_slowest_decay(task->response));
  *found = (et_anti_windup){taps->controls, "none, since the controller is stable", NULL};
  return is_stable(pool, task, taps->controls) || move_together(found, pool, task, 1);
}

static bool follow_times(et_anti_windup *found, et_pool *pool, const et_windup_task *task,
                         const et_qmat *times) {
  if (task->integrators.rest && (times->r > 1 || task->taps->is_long) &&
      feed_integrators(found, pool, task, given_pace(pool, task, times)))
    return true;
  return times->r == 1 &&
         move_together(found, pool, task, decay_of(task->model, ET_AT(times, 0, 0)));
}

et_status et_find_anti_windup(et_anti_windup *found, et_pool *pool, const et_windup_task *task,
                              et_error *error) {
  const et_value *given = &task->model->values[ET_SETTING_ANTI_WINDUP];
  const slong inputs = task->taps->controls->r;
  *found = (et_anti_windup){task->taps->controls, "none", NULL};
  if (given->matrix && given->matrix->r > 1 && given->matrix->r != inputs)
    return ET_FAIL(error, ET_BAD_SIZE,
                   "anti_windup has %ld times, but needs one, or one for each of the %ld inputs.",
                   given->matrix->r, inputs);
  if (task->taps->controls->c == 0 || (given->text && given->choice == ET_NO_ANTI_WINDUP))
    return ET_OK;
  if (given->text ? move_together(found, pool, task, 1)
                  : (given->matrix ? follow_times(found, pool, task, given->matrix)
                                   : choose(found, pool, task)))
    return ET_OK;
  return ET_FAIL(error, ET_UNSTABLE,
                 "No anti-windup could be found that keeps this controller stable within its "
                 "limits. Give anti_windup %s, or deadbeat or none.",
                 given->matrix && given->matrix->r > 1
                     ? "one time for all, since a list acts on integrators alone"
                     : "a shorter tracking time");
}
