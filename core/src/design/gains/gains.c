#include "design/gains/gains.h"

#include <math.h>

#include "design/gains/placement.h"
#include "design/gains/regulator.h"
#include "design/gains/riccati.h"
#include "enctrack/limits.h"
#include "exact/convert.h"
#include "exact/spectrum.h"
#include "exact/watch.h"

/* Finding K for A + B K. The observer is the same task, with A' and C' for -L'. */
typedef struct task {
  const et_qmat *A, *B;
  const et_qmat *given;
  const et_qmat *poles;
  const et_gains *regulator; /* set for K, whose denominators also reach M */
  const char *gain, *loop, *pole_key, *adjective;
  et_setting weights[2]; /* Q and R */
} task;

static et_status check_fixed_modes(et_pool *pool, const task *t, et_error *error) {
  const et_qmat *fixed = et_fixed_modes(pool, t->A, t->B);
  if (et_compare_radius(fixed, et_fraction(pool, 1, 1)) >= 0)
    return ET_FAIL(
        error, ET_UNSTABLE,
        "No %s makes %s stable: A has an %s mode of magnitude %.6g. Add an %s that reaches it.",
        t->gain, t->loop, t->adjective, et_spectral_radius(fixed),
        t->regulator ? "input" : "output");
  const slong movable = t->A->r - fixed->r;
  if (t->poles && t->poles->r != movable)
    return ET_FAIL(error, ET_BAD_SIZE,
                   "%s has %ld entries, but must have %ld: A has %ld modes, of which %ld are %s.",
                   t->pole_key, t->poles->r, movable, t->A->r, fixed->r, t->adjective);
  return ET_OK;
}

/* The common denominator of what a gain contributes to the integer matrices. */
static const fmpz *denominator_of(et_pool *pool, const task *t, const et_qmat *gain) {
  const et_qmat *affected =
      t->regulator && t->A->r == t->regulator->state_map->r
          ? et_sub(pool, t->regulator->input_map, et_mul(pool, gain, t->regulator->state_map))
          : et_add(pool, t->A, et_mul(pool, t->B, gain));
  fmpq *content = et_content(pool, gain);
  fmpq_gcd(content, content, et_content(pool, affected));
  return fmpq_denref(content);
}

static const et_qmat *simplest_placement(et_pool *pool, const task *t) {
  et_placements all = et_place_poles(pool, t->A, t->B, t->poles);
  if (!t->poles && et_is_nilpotent(t->A))
    all.gains[all.count++] = et_zeros(pool, t->B->c, t->A->r);
  const et_qmat *best = all.gains[0];
  for (slong i = 1; i < all.count; i++) {
    if (fmpz_cmp(denominator_of(pool, t, all.gains[i]), denominator_of(pool, t, best)) < 0)
      best = all.gains[i];
  }
  return best;
}

/* By the pivots of a symmetric elimination. */
static bool is_positive(et_pool *pool, const et_qmat *a, bool definite) {
  if (!fmpq_mat_equal(a, et_transpose(pool, a)))
    return false;
  for (slong k = 0; k < a->r; k++) {
    const et_qmat *row = et_rows(pool, a, k, 1);
    const int sign = fmpq_sgn(ET_AT(a, k, k));
    if (sign < 0 || (sign == 0 && (definite || !fmpq_mat_is_zero(row))))
      return false;
    if (sign > 0 && fmpq_cmp(et_norm(pool, row), ET_AT(a, k, k)) > 0)
      a = et_sub(pool, a,
                 et_divide(pool, et_mul(pool, et_transpose(pool, row), row), ET_AT(a, k, k)));
  }
  return true;
}

/* One number, a diagonal or a matrix. It may leave out the internal model's states, which weigh 1.
 */
static et_status read_weight(const et_reader *in, const et_qmat **weight, et_setting id, slong size,
                             slong plant_size, bool definite) {
  const et_qmat *given = in->model->values[id].matrix;
  et_qmat *whole = et_identity(in->pool, size);
  *weight = whole;
  if (!given)
    return ET_OK;
  if (given->r * given->c == 1)
    given = et_filled(in->pool, plant_size, ET_AT(given, 0, 0));
  if (given->r == 1 || given->c == 1)
    given = et_diagonal(in->pool, given->c == 1 ? given : et_transpose(in->pool, given));
  if (given->r != given->c || (given->r != size && given->r != plant_size))
    return ET_FAIL(in->error, ET_BAD_SIZE,
                   "%s must be one number, %ld numbers for its diagonal, or %ld by %ld.",
                   et_setting_name(id), plant_size, plant_size, plant_size);
  /* A product such as C' Q C in doubles is off by its rounding, so that much is allowed. */
  const et_qmat *turned = et_transpose(in->pool, given);
  const fmpq *slack = et_times(in->pool, et_norm(in->pool, given), et_power_of_two(in->pool, -44));
  const bool symmetric = fmpq_cmp(et_norm(in->pool, et_sub(in->pool, given, turned)), slack) <= 0;
  given = et_scale(in->pool, et_add(in->pool, given, turned), et_fraction(in->pool, 1, 2));
  if (!symmetric ||
      !is_positive(in->pool,
                   definite ? given
                            : et_add(in->pool, given,
                                     et_diagonal(in->pool, et_filled(in->pool, given->r, slack))),
                   definite))
    return ET_FAIL(in->error, ET_BAD_VALUE, "%s must be symmetric and positive %s.",
                   et_setting_name(id), definite ? "definite" : "semidefinite");
  et_place(whole, 0, 0, given);
  return ET_OK;
}

static et_status find_gain(const et_reader *in, const et_qmat **gain, const task *t,
                           bool deadbeat) {
  et_pool *pool = in->pool;
  et_error *error = in->error;
  const bool weighted = ET_HAS_ANY(in->model, t->weights[0], t->weights[1]);
  if (t->given && t->poles)
    return ET_FAIL(error, ET_BAD_VALUE, "Give %s or %s, not both.", t->gain, t->pole_key);
  if (weighted && (t->given || t->poles))
    return ET_FAIL(error, ET_BAD_VALUE, "Give %s or the weights %s and %s, not both.",
                   t->given ? t->gain : t->pole_key, et_setting_name(t->weights[0]),
                   et_setting_name(t->weights[1]));
  deadbeat &= !weighted;
  *gain = t->given;
  if (!*gain && !deadbeat && !t->poles) {
    const et_qmat *weights[2];
    ET_TRY(read_weight(in, &weights[0], t->weights[0], t->A->r,
                       t->regulator ? t->regulator->state_map->r : t->A->r, false));
    ET_TRY(read_weight(in, &weights[1], t->weights[1], t->B->c, t->B->c, true));
    *gain = et_lqr_gain(pool, t->A, t->B, weights[0], weights[1]);
  }
  if (et_must_stop())
    return ET_INTERRUPTED;
  if (!*gain) {
    ET_TRY(check_fixed_modes(pool, t, error));
    if (!deadbeat && !t->poles)
      return ET_FAIL(error, ET_UNSTABLE,
                     "The Riccati equation for %s did not converge. Scale the model, or give %s.",
                     t->gain, t->gain);
    *gain = simplest_placement(pool, t);
  }
  const et_qmat *loop = et_add(pool, t->A, et_mul(pool, t->B, *gain));
  if (et_compare_radius(loop, et_fraction(pool, 1, 1)) >= 0)
    return ET_FAIL(error, ET_UNSTABLE,
                   "%s is unstable: its spectral radius is %.6g, and must be below 1. Check %s%s, "
                   "or leave it out to have %s designed.",
                   t->loop, et_spectral_radius(loop), t->poles ? t->pole_key : t->gain,
                   t->poles ? "" : " and its sign", t->gain);
  return ET_OK;
}

/* Widens the task by a copy of S's minimal polynomial for each output, driven by r - y. A given K
 * closes its loop first, and the design adds to it. */
static void add_internal_model(et_pool *pool, task *t, et_gains *gains, const et_problem *p) {
  gains->internal_model = et_companion(pool, et_minimal_polynomial(pool, p->S), p->outputs);
  const slong added = gains->internal_model->r;
  gains->internal_input =
      et_columns(pool, et_identity(pool, added), added - p->outputs, p->outputs);
  const et_qmat *driven =
      et_neg(pool, et_mul(pool, gains->internal_input, et_beside(pool, p->C, p->D)));
  et_qmat *A =
      et_above(pool, et_beside(pool, p->A, et_zeros(pool, p->states, added)),
               et_beside(pool, et_columns(pool, driven, 0, p->states), gains->internal_model));
  t->B = et_above(pool, p->B, et_columns(pool, driven, p->states, p->inputs));
  t->A =
      t->given
          ? et_add(pool, A,
                   et_mul(pool, t->B, et_beside(pool, t->given, et_zeros(pool, p->inputs, added))))
          : A;
  t->given = NULL;
}

static et_status find_feedback(const et_reader *in, et_gains *gains, const et_problem *p,
                               bool deadbeat) {
  et_pool *pool = in->pool;
  task feedback = {p->A,
                   p->B,
                   p->K,
                   in->model->values[ET_SETTING_FEEDBACK_POLES].matrix,
                   gains,
                   "K",
                   "A + B K",
                   "feedback_poles",
                   "uncontrollable",
                   {ET_SETTING_LQR_Q, ET_SETTING_LQR_R}};
  if (et_model_integer(in->model, ET_SETTING_INTERNAL_MODEL, false))
    add_internal_model(pool, &feedback, gains, p);
  if (feedback.A->r > ET_MAX_DIMENSION)
    return ET_FAIL(in->error, ET_TOO_LARGE,
                   "With its internal model the controller has %ld states, past the limit of %d.",
                   feedback.A->r, ET_MAX_DIMENSION);
  const et_qmat *gain = NULL;
  ET_TRY(find_gain(in, &gain, &feedback, deadbeat));
  gains->closed_loop = et_add(pool, feedback.A, et_mul(pool, feedback.B, gain));
  gains->feedback = et_columns(pool, gain, 0, p->states);
  if (!gains->internal_model)
    return ET_OK;
  gains->internal_gain = et_columns(pool, gain, p->states, gain->c - p->states);
  gains->feedback = p->K ? et_add(pool, gains->feedback, p->K) : gains->feedback;
  return ET_OK;
}

et_status et_find_gains(et_gains *gains, et_pool *pool, const et_problem *problem,
                        const et_model *model, bool deadbeat, et_error *error) {
  const et_reader in = {pool, model, error};
  et_enter_stage("solving the regulator equations");
  ET_TRY(et_solve_regulator(pool, &gains->state_map, &gains->input_map, problem, !deadbeat, error));
  const task observer = {et_transpose(pool, problem->A),
                         et_transpose(pool, problem->C),
                         problem->L ? et_neg(pool, et_transpose(pool, problem->L)) : NULL,
                         model->values[ET_SETTING_OBSERVER_POLES].matrix,
                         NULL,
                         "L",
                         "A - L C",
                         "observer_poles",
                         "unobservable",
                         {ET_SETTING_KALMAN_Q, ET_SETTING_KALMAN_R}};
  const et_qmat *dual = NULL;
  et_enter_stage("finding the feedback gain");
  ET_TRY(find_feedback(&in, gains, problem, deadbeat));
  et_enter_stage("finding the observer");
  ET_TRY(find_gain(&in, &dual, &observer, deadbeat));
  gains->observer = et_neg(pool, et_transpose(pool, dual));
  gains->feedforward =
      et_sub(pool, gains->input_map, et_mul(pool, gains->feedback, gains->state_map));
  gains->estimator = et_sub(pool, problem->A, et_mul(pool, gains->observer, problem->C));
  gains->estimator_input = et_sub(pool, problem->B, et_mul(pool, gains->observer, problem->D));
  return ET_OK;
}

int et_compare_rho(const et_gains *gains, const fmpq *radius) {
  const int feedback = et_compare_radius(gains->closed_loop, radius);
  const int observer = et_compare_radius(gains->estimator, radius);
  return FLINT_MAX(feedback, observer);
}

double et_rho(const et_gains *gains) {
  return fmax(et_spectral_radius(gains->closed_loop), et_spectral_radius(gains->estimator));
}
