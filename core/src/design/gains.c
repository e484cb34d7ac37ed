#include "design/gains.h"

#include <math.h>

#include "design/placement.h"
#include "design/regulator.h"
#include "design/riccati.h"
#include "exact/convert.h"
#include "exact/spectrum.h"

/* Finding K for A + B K. The observer is the same task, with A' and C' for -L'. */
typedef struct task {
  const et_qmat *A, *B;
  const et_qmat *given;
  const et_qmat *poles;
  const et_gains *regulator; /* set for K, whose denominators also reach M */
  const char *gain, *loop, *pole_key, *adjective;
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
  const et_qmat *affected = t->regulator ? et_sub(pool, t->regulator->input_map,
                                                  et_mul(pool, gain, t->regulator->state_map))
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

static et_status find_gain(et_pool *pool, const et_qmat **gain, const task *t, bool deadbeat,
                           et_error *error) {
  if (t->given && t->poles)
    return ET_FAIL(error, ET_BAD_VALUE, "Give %s or %s, not both.", t->gain, t->pole_key);
  *gain = t->given;
  if (!*gain && !deadbeat && !t->poles)
    *gain = et_lqr_gain(pool, t->A, t->B);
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

et_status et_find_gains(et_gains *gains, et_pool *pool, const et_problem *problem,
                        const et_model *model, bool deadbeat, et_error *error) {
  ET_TRY(et_solve_regulator(pool, &gains->state_map, &gains->input_map, problem, !deadbeat, error));
  const task feedback = {
      problem->A,      problem->B, problem->K, model->values[ET_KEY_FEEDBACK_POLES].matrix,
      gains,           "K",        "A + B K",  "feedback_poles",
      "uncontrollable"};
  const task observer = {et_transpose(pool, problem->A),
                         et_transpose(pool, problem->C),
                         problem->L ? et_neg(pool, et_transpose(pool, problem->L)) : NULL,
                         model->values[ET_KEY_OBSERVER_POLES].matrix,
                         NULL,
                         "L",
                         "A - L C",
                         "observer_poles",
                         "unobservable"};
  const et_qmat *dual = NULL;
  ET_TRY(find_gain(pool, &gains->feedback, &feedback, deadbeat, error));
  ET_TRY(find_gain(pool, &dual, &observer, deadbeat, error));
  gains->observer = et_neg(pool, et_transpose(pool, dual));
  gains->feedforward =
      et_sub(pool, gains->input_map, et_mul(pool, gains->feedback, gains->state_map));
  gains->closed_loop = et_add(pool, problem->A, et_mul(pool, problem->B, gains->feedback));
  gains->estimator = et_sub(pool, problem->A, et_mul(pool, gains->observer, problem->C));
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
