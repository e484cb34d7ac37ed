/* s, the resolution of the cloud's taps, and the loop that the rounded taps close. */
#include <math.h>

#include "design/finite_memory/finite_memory.h"
#include "enctrack/limits.h"
#include "exact/convert.h"
#include "exact/watch.h"

static const double default_tolerance = 1e-6;
static const double faithful_change = 0x1p-33; /* of the frequency response, with `range` */
static const double corrected_change =
    0x1p-20; /* without it, where the tolerance alone chose badly */

double et_tolerance(const et_design *design) {
  const fmpq *given = et_model_number(design->model, ET_SETTING_TOLERANCE);
  return given ? et_to_double(given) : default_tolerance;
}

/* The size of v up to which rounded taps are to meet the tolerance. */
static double reference_size(const et_problem *problem) {
  return problem->bounds.reference ? et_to_double(problem->bounds.reference)
                                   : ldexp(et_to_double(problem->bounds.v0), ET_HORIZON_BITS);
}

static et_growth close_loop(et_system *loop, et_pool *pool, const et_design *design,
                            const et_problem *problem, const fmpq *scale) {
  const et_taps rounded = et_round_taps(pool, &design->filter.taps, scale);
  return et_close_loop(loop, pool, problem, &rounded, design->approach.exact);
}

static const fmpq *ideal_scale(et_pool *pool, const et_design *design) {
  enum { IDEAL_BITS = -160, FINER_BITS = 100 };
  const slong fine =
      design->filter.response
          ? et_scale_for_change(design->filter.response, &design->filter.prompt, faithful_change) -
                FINER_BITS
          : 0;
  return et_power_of_two(pool, design->filter.wide ? FLINT_MIN(fine, IDEAL_BITS) : IDEAL_BITS);
}

static et_status unstable_for_every_scale(const et_design *design, const et_system *ideal,
                                          et_error *error) {
  return ET_FAIL(error, ET_UNSTABLE,
                 "The loop is unstable for every s: its spectral radius is %.6g. %s",
                 et_estimate_radius(ideal->state),
                 design->problem.controller.D
                     ? "Check the controller and its signs, and that it has no unstable mode that "
                       "u does not show."
                     : "The observer's polynomial is too sensitive for the actuator's doubles. "
                       "Give range, or use a faster observer or fewer states.");
}

/* The largest s that divides the taps, if that is not tiny. Otherwise the largest power of two that
 * keeps 16 bits of them, keeps the loop stable and costs at most half of the tolerance. */
static et_status choose_by_tolerance(et_scaling *scaling, const et_stage *stage, et_pool *pool) {
  const et_design *design = stage->design;
  enum { KEPT_BITS = 16, BITS_WHEN_UNSTABLE = 8, FINEST = -150 };
  const et_problem *p = &design->problem;
  const et_qmat *taps = design->filter.taps.signals;
  et_system ideal;
  if (close_loop(&ideal, pool, design, p, ideal_scale(pool, design)) != ET_DECAYS)
    return unstable_for_every_scale(design, &ideal, stage->error);
  if (fmpq_mat_is_zero(taps)) {
    scaling->scale = et_fraction(stage->pool, 1, 1);
    return ET_OK;
  }
  const fmpq *divisor = et_content(stage->pool, taps);
  slong exponent = et_floor_log2(et_norm(pool, taps)) - KEPT_BITS;
  const et_pool mark = *pool;
  for (; et_floor_log2(divisor) < exponent && exponent > FINEST && !et_must_stop();
       et_pool_rewind(pool, mark)) {
    et_system loop;
    const bool stable =
        close_loop(&loop, pool, design, p, et_power_of_two(pool, exponent)) == ET_DECAYS;
    const et_qmat *change =
        stable && loop.drift && ideal.drift
            ? et_rows(pool, et_sub(pool, loop.drift, ideal.drift), p->inputs, p->outputs)
            : NULL;
    const double excess =
        change ? 2 * et_to_double(et_norm(pool, change)) * reference_size(p) / et_tolerance(design)
               : 0;
    if (stable && !(excess > 1))
      break;
    exponent -= stable ? ilogb(fmin(excess, 0x1p64)) + 1 : BITS_WHEN_UNSTABLE;
  }
  scaling->scale =
      et_floor_log2(divisor) >= exponent ? divisor : et_power_of_two(stage->pool, exponent);
  return ET_OK;
}

static void choose_by_change(et_scaling *scaling, const et_stage *stage, double change) {
  const et_design *design = stage->design;
  scaling->scale = et_power_of_two(
      stage->pool, et_scale_for_change(design->filter.response, &design->filter.prompt, change));
}

/* With `range` nothing rests on the analysis, so it is left out unless it is quick or a tolerance
 * asks for it. */
static bool has_loop(const et_design *design, const et_problem *p) {
  enum { QUICK_STATES = 48, QUICK_ORDER = 12 };
  const et_filter *filter = &design->filter;
  const slong states = p->states + p->inputs * filter->taps.depth + filter->taps.controls->c;
  if (p->states == 0 || p->lacks_dead_time || filter->taps.is_long || states > ET_MAX_UNKNOWNS)
    return false;
  return !p->range || et_model_has(design->model, ET_SETTING_TOLERANCE) ||
         (states <= QUICK_STATES && p->inputs * filter->prompt.depth <= QUICK_ORDER);
}

static et_status choose_scale(et_scaling *scaling, const et_stage *stage, et_pool *pool) {
  const et_design *design = stage->design;
  const et_problem *p = &design->problem;
  if (p->range && !(has_loop(design, p) && et_model_has(design->model, ET_SETTING_TOLERANCE))) {
    choose_by_change(scaling, stage, faithful_change);
    return ET_OK;
  }
  ET_TRY(choose_by_tolerance(scaling, stage, pool));
  if (p->controller.D && et_gain_error(design->filter.response, &design->filter.prompt,
                                       scaling->scale) > ET_LARGEST_GAIN_ERROR)
    choose_by_change(scaling, stage, corrected_change);
  return ET_OK;
}

/* With `range`, a loop that is on the edge even without rounding is the user's own, and may run. */
static et_status close_stable_loop(et_system *loop, bool *stable, et_scaling *scaling,
                                   const et_stage *stage, et_pool *pool) {
  const et_design *design = stage->design;
  enum { TRIES = 4, FINER_BITS = 16 };
  const et_problem *p = &design->problem;
  et_system ideal;
  *stable = close_loop(loop, pool, design, p, scaling->scale) == ET_DECAYS;
  if (*stable)
    return ET_OK;
  const et_growth growth = close_loop(&ideal, pool, design, p, ideal_scale(pool, design));
  if (growth == ET_GROWS || (growth == ET_UNDECIDED && !p->range))
    return unstable_for_every_scale(design, &ideal, stage->error);
  if (growth == ET_UNDECIDED) {
    et_warn(stage->notes, "Even without rounding, the loop has a mode on the unit circle, so its "
                          "stability is not proved.");
    return ET_OK;
  }
  for (int i = 0; !*stable && i < TRIES && !et_model_has(design->model, ET_SETTING_SCALE); i++) {
    scaling->scale = et_times(stage->pool, scaling->scale, et_power_of_two(pool, -FINER_BITS));
    *stable = close_loop(loop, pool, design, p, scaling->scale) == ET_DECAYS;
  }
  return *stable ? ET_OK
                 : ET_FAIL(stage->error, ET_UNSTABLE,
                           "The loop is unstable with its coefficients rounded to multiples of s = "
                           "%s: the spectral radius is %.6g. Use a smaller s, or leave s out.",
                           et_show(scaling->scale).text, et_estimate_radius(loop->state));
}

/* The claims must also hold for the plant and the signals that `simulate` uses. */
static void analyse_simulation(et_scaling *scaling, const et_stage *stage, et_pool *pool,
                               et_analysis_task task, et_system loop) {
  const et_design *design = stage->design;
  et_problem simulated = design->problem;
  simulated.bounds = simulated.covering;
  simulated.A = simulated.whole_plant.A;
  simulated.B = simulated.whole_plant.B;
  simulated.C = simulated.whole_plant.C;
  simulated.D = simulated.whole_plant.D;
  simulated.states = simulated.A ? simulated.A->r : 0;
  task.problem = &simulated;
  if (!et_plant_differs(&design->problem) && !et_leaves_bounds(&design->problem))
    scaling->loop.simulated = et_analysis_retain(scaling->loop.modelled);
  else if (!et_plant_differs(&design->problem) ||
           (has_loop(design, &simulated) &&
            close_loop(&loop, pool, design, &simulated, scaling->scale) == ET_DECAYS))
    scaling->loop.simulated = et_analysis_create(&task, loop);
}

/* In the controller's own states, where that is quick. It proves nothing, but catches a wrong sign.
 */
static void check_roughly(const et_stage *stage, et_pool *pool) {
  const double clearly_unstable = 1 + 1e-6;
  const et_problem *p = &stage->design->problem;
  const et_state_space *own = &p->controller;
  if (!own->D || p->long_controller.den || p->controller_delay > 0 || p->lacks_dead_time ||
      !fmpq_mat_is_zero(p->D))
    return;
  const et_qmat *z = et_mul(pool, et_columns(pool, p->sent, 0, p->outputs), p->C);
  const et_qmat *state =
      et_above(pool,
               et_beside(pool, et_add(pool, p->A, et_mul(pool, p->B, et_mul(pool, own->D, z))),
                         et_mul(pool, p->B, own->C)),
               et_beside(pool, et_mul(pool, own->B, z), own->A));
  const double radius = et_estimate_radius(et_round_to_bits(pool, state, 128));
  if (radius > clearly_unstable)
    et_warn(stage->notes,
            "The loop seems to be unstable, with a spectral radius of about %.6g. Check the "
            "controller and its signs.",
            radius);
}

static et_status analyse(et_scaling *scaling, const et_stage *stage, et_pool *pool,
                         const et_qmat *predictor, bool floorless) {
  const et_design *design = stage->design;
  const et_problem *p = &design->problem;
  if (!has_loop(design, p) && !p->range)
    return ET_FAIL(stage->error, ET_TOO_LARGE,
                   "The closed loop has more states than the limit of %d.", ET_MAX_UNKNOWNS);
  et_enter_stage("choosing s");
  if (!scaling->scale)
    ET_TRY(choose_scale(scaling, stage, pool));
  et_system loop;
  bool stable = false;
  et_enter_stage("checking the loop's stability");
  if (has_loop(design, p))
    ET_TRY(close_stable_loop(&loop, &stable, scaling, stage, pool));
  else if (p->states > 0)
    check_roughly(stage, pool);
  scaling->loop.left_out = p->states > 0 && !has_loop(design, p);
  scaling->loop.gain_error =
      p->controller.D || p->range
          ? et_gain_error(design->filter.response, &design->filter.prompt, scaling->scale)
          : NAN;
  if (!stable)
    return ET_OK;
  if (!scaling->gamma) { /* without a floor, a round number about halfway from rho to 1 */
    const double radius = et_estimate_radius(loop.state);
    const slong steps = (slong)ceil(fmin(fmax(2 / (1 - radius), 2), 0x1p40) - 0x1p-10);
    scaling->gamma = et_fraction(stage->pool, steps - 1, (ulong)steps);
  }
  et_enter_stage("bounding the residual");
  const et_analysis_task task = {p, &design->filter.taps, predictor,
                                 floorless ? scaling->gamma : et_fraction(pool, 1, 1),
                                 !design->filter.wide};
  scaling->loop.modelled = et_analysis_create(&task, loop);
  analyse_simulation(scaling, stage, pool, task, loop);
  return ET_OK;
}

et_status et_settle_scale(et_scaling *scaling, const et_stage *stage, const et_qmat *predictor,
                          bool floorless) {
  const et_design *design = stage->design;
  const et_design *parent = design->parent;
  if (parent && parent->integer.loop.modelled && !floorless &&
      parent->law->zoom.floor != ET_NO_FLOOR && scaling->scale &&
      fmpq_equal(scaling->scale, parent->integer.scale)) {
    scaling->loop.modelled = et_analysis_retain(parent->integer.loop.modelled);
    scaling->loop.simulated = et_analysis_retain(parent->integer.loop.simulated);
    scaling->loop.gain_error = parent->integer.loop.gain_error;
    return ET_OK;
  }
  et_pool pool = {0};
  const et_status status = analyse(scaling, stage, &pool, predictor, floorless);
  et_pool_clear(&pool);
  return status;
}
