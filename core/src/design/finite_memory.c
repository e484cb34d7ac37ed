/* The form for real plants: the cloud sums a few recent samples, and the actuator recurses on u. */
#include <math.h>

#include "design/loop_analysis.h"
#include "enctrack/limits.h"
#include "exact/convert.h"
#include "exact/powers.h"

enum { MOST_HALVINGS = 900 }; /* keeps l0/l_min within a double */

static const double default_tolerance = 1e-6;

static double tolerance(const et_design *design) {
  const fmpq *given = et_model_number(design->model, ET_KEY_TOLERANCE);
  return given ? et_to_double(given) : default_tolerance;
}

/* The size of v up to which rounded taps are to meet the tolerance. */
static double reference_size(const et_problem *problem) {
  const double ramp_steps = 0x1p20;
  return problem->bounds.reference ? et_to_double(problem->bounds.reference)
                                   : ramp_steps * et_to_double(problem->bounds.v0);
}

static et_status close_loop(et_system *loop, et_pool *pool, const et_design *design,
                            const et_taps *taps, const fmpq *scale, et_error *error) {
  const et_taps rounded = et_round_taps(pool, taps, scale);
  if (et_close_loop(loop, pool, &design->problem, &rounded))
    return ET_OK;
  return ET_FAIL(error, ET_UNSTABLE,
                 "The loop is unstable with its coefficients rounded to multiples of s = %s: the "
                 "spectral radius is %.6g. Use a smaller s, or leave s out.",
                 et_show(scale).text, et_estimate_radius(loop->state));
}

static et_status close_ideal_loop(et_system *loop, et_pool *pool, const et_design *design,
                                  const et_taps *taps, et_error *error) {
  if (close_loop(loop, pool, design, taps, et_power_of_two(pool, -160), NULL) == ET_OK)
    return ET_OK;
  return ET_FAIL(
      error, ET_UNSTABLE, "The loop is unstable for every s: its spectral radius is %.6g. %s",
      et_estimate_radius(loop->state),
      design->problem.controller.D ? "Check the controller and its signs, and that it has no "
                                     "unstable mode that u does not show."
                                   : "The observer's polynomial is too sensitive for the "
                                     "actuator's doubles. Use a faster observer, or fewer states.");
}

/* The largest s that divides the taps, if that is not tiny. Otherwise the largest power of two that
 * keeps 16 bits of them, keeps the loop stable and costs at most half of the tolerance. */
static et_status choose_scale(et_design *design, et_pool *pool, const et_taps *taps,
                              et_error *error) {
  enum { KEPT_BITS = 16, BITS_WHEN_UNSTABLE = 8, FINEST = -150 };
  const et_problem *p = &design->problem;
  et_system ideal;
  ET_TRY(close_ideal_loop(&ideal, pool, design, taps, error));
  if (fmpq_mat_is_zero(taps->signals)) {
    design->scale = et_fraction(&design->pool, 1, 1);
    return ET_OK;
  }
  const fmpq *divisor = et_content(&design->pool, taps->signals);
  slong exponent = et_floor_log2(et_norm(pool, taps->signals)) - KEPT_BITS;
  while (et_floor_log2(divisor) < exponent && exponent > FINEST) {
    et_system loop;
    const bool stable =
        close_loop(&loop, pool, design, taps, et_power_of_two(pool, exponent), NULL) == ET_OK;
    const et_qmat *change =
        stable && loop.drift && ideal.drift
            ? et_rows(pool, et_sub(pool, loop.drift, ideal.drift), p->inputs, p->outputs)
            : NULL;
    const double excess =
        change ? 2 * et_to_double(et_norm(pool, change)) * reference_size(p) / tolerance(design)
               : 0;
    if (stable && !(excess > 1))
      break;
    exponent -= stable ? ilogb(fmin(excess, 0x1p64)) + 1 : BITS_WHEN_UNSTABLE;
  }
  design->scale =
      et_floor_log2(divisor) >= exponent ? divisor : et_power_of_two(&design->pool, exponent);
  return ET_OK;
}

static et_status analyse(et_design *design, et_pool *pool, const et_taps *taps, bool floorless,
                         et_error *error) {
  if (!design->scale)
    ET_TRY(choose_scale(design, pool, taps, error));
  et_system loop;
  const et_status status = close_loop(&loop, pool, design, taps, design->scale, error);
  if (status != ET_OK) {
    ET_TRY(close_ideal_loop(&loop, pool, design, taps, error));
    return status;
  }
  if (!design->gamma) { /* without a floor, a round number about halfway from rho to 1 */
    const double radius = et_estimate_radius(loop.state);
    const slong steps = (slong)ceil(fmin(2 / (1 - radius), 0x1p40) - 0x1p-10);
    design->gamma = et_fraction(&design->pool, steps - 1, (ulong)steps);
  }
  return et_analysis_create(&design->analysis, design, loop,
                            floorless ? design->gamma : et_fraction(pool, 1, 1), error);
}

/* Half of the tolerance goes to the quantisers. */
static const fmpq *wanted_floor(et_design *design) {
  const fmpq *given = et_model_number(design->model, ET_KEY_L_MIN);
  if (given)
    return given;
  const double step =
      tolerance(design) / 2 / fmax(et_analysis_error(design->analysis).per_zoom, 0.5);
  return et_power_of_two(&design->pool, ilogb(fmin(fmax(step, 0x1p-1000), 1)));
}

static et_status place_floor(et_design *design, bool floorless, et_error *error) {
  et_pool *pool = &design->pool;
  slong halvings = ET_NO_FLOOR;
  design->last_zoom = et_fraction(pool, 0, 1);
  if (!floorless) {
    const fmpq *wanted = wanted_floor(design);
    const bool constant = fmpq_is_one(design->gamma);
    if (constant && fmpq_sgn(wanted) && !et_model_has(design->model, ET_KEY_L0))
      design->first_zoom = wanted;
    halvings = constant ? 0 : -et_floor_log2(et_over(pool, wanted, design->first_zoom));
    halvings = FLINT_MAX(halvings, 0);
    if (halvings > MOST_HALVINGS)
      return ET_FAIL(error, ET_TOO_LARGE,
                     "l0/l_min is past the limit of 2^%d. For no floor, set l_min to 0.",
                     MOST_HALVINGS);
    design->last_zoom = et_times(pool, design->first_zoom, et_power_of_two(pool, -halvings));
  }
  design->law->zoom = et_make_zoom(&design->law->pool, design->gamma, true, halvings);
  return ET_OK;
}

static void predict_error(et_design *design) {
  const et_problem *p = &design->problem;
  const et_error_terms terms = et_analysis_error(design->analysis);
  design->error_per_reference = terms.per_reference;
  design->error_floor =
      terms.per_zoom * et_to_double(design->last_zoom) + terms.persistent +
      terms.per_reference * et_to_double(p->bounds.reference ? p->bounds.reference : p->bounds.v0);
  if (et_model_has(design->model, ET_KEY_TOLERANCE) && design->error_floor > tolerance(design))
    et_warn(design,
            "The error can reach %.3g, above the tolerance of %.3g: %.3g from noise and "
            "disturbances, %.3g from l_min, and the rest from s or the controller itself.",
            design->error_floor, tolerance(design), terms.persistent,
            terms.per_zoom * et_to_double(design->last_zoom));
  if (!design->exact && fmpq_is_zero(design->last_zoom))
    et_warn(design, "With l_min = 0, a plant in doubles loses lock once l nears its rounding "
                    "error. Give a floor.");
}

static et_status choose_rule(et_design *design, bool floorless, et_error *error) {
  const bool bounded = design->problem.bounds.reference && !floorless;
  design->rule = et_rule_at(
      (size_t)et_model_integer(design->model, ET_KEY_RESTORE, bounded ? ET_CENTRED : ET_HISTORY));
  if (design->rule->sends_residual)
    return ET_FAIL(
        error, ET_UNSUPPORTED,
        "restore = %s is for the recursive forms. The finite-memory form takes centred or history.",
        design->rule->name);
  design->predictor = design->rule->predictor(&design->pool, design->polynomial);
  return ET_OK;
}

static et_status build_in(et_design *design, et_pool *pool, et_error *error) {
  if (design->gamma && fmpq_cmp_ui(design->gamma, 1) > 0)
    return ET_FAIL(error, ET_BAD_VALUE, "gamma is %s, but must be in (0, 1].",
                   et_show(design->gamma).text);
  const fmpq *floor = et_model_number(design->model, ET_KEY_L_MIN);
  const bool floorless =
      floor && fmpq_is_zero(floor) && !(design->gamma && fmpq_is_one(design->gamma));
  if (!design->gamma && !floorless)
    design->gamma = et_fraction(&design->pool, 1, 2);
  ET_TRY(choose_rule(design, floorless, error));
  const et_problem *p = &design->problem;
  const slong states =
      p->states + 2 * p->inputs * (p->controller.D ? p->controller.A->r : p->states);
  if (states > ET_MAX_UNKNOWNS)
    return ET_FAIL(error, ET_TOO_LARGE, "The closed loop has %ld states, past the limit of %d.",
                   states, ET_MAX_UNKNOWNS);
  const et_taps taps = et_find_taps(pool, design);
  const et_design *donor = design->donor;
  if (donor && donor->analysis && !floorless && donor->law->zoom.floor != ET_NO_FLOOR &&
      design->scale && fmpq_equal(design->scale, donor->scale))
    design->analysis = et_analysis_retain(donor->analysis);
  else
    ET_TRY(analyse(design, pool, &taps, floorless, error));
  ET_TRY(place_floor(design, floorless, error));
  design->law->depth = taps.depth;
  et_law_set_matrices(design->law, et_quantise(pool, taps.signals, design->scale), NULL, NULL);
  design->recursion = et_copy(&design->pool, taps.controls);
  if (p->u_min || p->u_max)
    design->windup = et_copy(&design->pool, taps.windup);
  design->unit = design->scale;
  et_add_exhibit(design, "signal_taps", "cloud's taps on [y; v](k), (k-1) ...",
                 design->law->output);
  et_add_exhibit(design, "control_taps", "actuator's taps on u(k-1) ...", design->recursion);
  et_certify_finite_memory(design);
  predict_error(design);
  return ET_OK;
}

static et_status build(et_design *design, et_error *error) {
  et_pool pool = {0};
  const et_status status = build_in(design, &pool, error);
  et_pool_clear(&pool);
  return status;
}

const et_form et_finite_memory_form = {"finite-memory", false, build, NULL};
