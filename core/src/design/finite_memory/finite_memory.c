/* The form for real plants: the cloud sums a few recent samples, and the actuator recurses on u. */
#include "design/finite_memory/finite_memory.h"

#include <math.h>

#include "design/finite_memory/anti_windup.h"
#include "enctrack/limits.h"
#include "exact/convert.h"
#include "exact/watch.h"

enum { MOST_HALVINGS = 900 }; /* keeps l0/l_min within a double */
enum {
  SENSOR_BITS = 44,
  COARSE_SENSOR_BITS = 8
}; /* with `range`: l, and l0 where gamma is below 1 */

/* A controller that release 1 could design keeps its taps, which are part of its id. */
static et_status find_taps(et_design *design, bool minimal, et_error *error) {
  const et_problem *p = &design->problem;
  et_pool *pool = &design->pool;
  const et_state_space controller = design->gains.internal_model
                                        ? et_internal_model_controller(pool, p, &design->gains)
                                        : p->controller;
  const slong states = p->states + 2 * p->inputs * (controller.D ? controller.A->r : p->states);
  if (!minimal && states > ET_MAX_UNKNOWNS)
    return ET_FAIL(error, ET_TOO_LARGE, "The closed loop has %ld states, past the limit of %d.",
                   states, ET_MAX_UNKNOWNS);
  if (!minimal)
    design->ideal = et_find_taps(pool, p, &design->gains);
  else if (!et_minimal_taps(&design->ideal, pool, &controller))
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "The controller is too ill-conditioned to be written as a sum over its past. "
                   "Give it in a balanced form, or reduce its order.");
  return ET_OK;
}

et_status et_prepare_taps(et_design *design, et_error *error) {
  const et_problem *p = &design->problem;
  et_pool *pool = &design->pool;
  et_taps *ideal = &design->ideal;
  const bool observer_alone = !p->controller.D && !design->gains.internal_model;
  const bool limited = p->u_min || p->u_max;
  const bool tracks =
      limited && (!observer_alone || et_model_has(design->model, ET_SETTING_ANTI_WINDUP));
  design->wide = p->range || design->gains.internal_model;
  et_enter_stage("finding the controller's taps");
  ET_TRY(find_taps(design, design->wide && !observer_alone, error));
  if (et_must_stop())
    return ET_INTERRUPTED;
  if (design->wide) {
    ideal->controls = et_round_to_grid(pool, ideal->controls, et_tap_precision(ideal->depth));
    ideal->windup = et_round_to_grid(pool, ideal->windup, et_tap_precision(ideal->depth));
  }
  design->taps = *ideal;
  if (!design->wide && !design->exact)
    design->taps.controls = et_round_to_doubles(pool, ideal->controls);
  et_enter_stage("measuring the frequency response");
  if (p->controller.D || p->range || tracks)
    design->response = et_measure_response(ideal, p->outputs, p->range);
  if (tracks)
    ET_TRY(et_find_anti_windup(ideal, pool, design->response, design->model, error));
  ideal->windup = limited ? ideal->windup : et_zeros(pool, p->inputs, 0);
  design->taps.windup = ideal->windup;
  design->crowded_windup = tracks && ideal->depth > 2 && !fmpq_mat_is_zero(ideal->windup);
  return ET_OK;
}

/* A power of two, that many bits below the smallest range. */
static const fmpq *below_range(et_design *design, slong bits) {
  const et_qmat *range = design->problem.range;
  slong exponent = WORD_MAX;
  for (slong i = 0; i < range->r; i++)
    exponent = FLINT_MIN(exponent, et_floor_log2(ET_AT(range, i, 0)));
  return et_power_of_two(&design->pool, exponent - bits);
}

/* Half of the tolerance goes to the quantisers. */
static const fmpq *wanted_floor(et_design *design) {
  const fmpq *given = et_model_number(design->model, ET_SETTING_L_MIN);
  if (given)
    return given;
  if (design->problem.range &&
      !(design->analysis && et_model_has(design->model, ET_SETTING_TOLERANCE)))
    return below_range(design, SENSOR_BITS);
  const double step = et_tolerance(design) / 2 / fmax(design->analysis->per_zoom, 0.5);
  return et_power_of_two(&design->pool, ilogb(fmin(fmax(step, 0x1p-1000), 1)));
}

static et_status place_floor(et_design *design, bool floorless, et_error *error) {
  et_pool *pool = &design->pool;
  slong halvings = ET_NO_FLOOR;
  design->last_zoom = et_fraction(pool, 0, 1);
  if (!floorless) {
    const fmpq *wanted = wanted_floor(design);
    const bool constant = fmpq_is_one(design->gamma);
    if (constant && fmpq_sgn(wanted) && !et_model_has(design->model, ET_SETTING_L0))
      design->first_zoom = wanted;
    else if (design->problem.range && !et_model_has(design->model, ET_SETTING_L0))
      design->first_zoom = et_larger(below_range(design, COARSE_SENSOR_BITS), wanted);
    halvings = constant ? 0 : -et_floor_log2(et_over(pool, wanted, design->first_zoom));
    halvings = FLINT_MAX(halvings, 0);
    if (halvings > MOST_HALVINGS)
      return ET_FAIL(error, ET_TOO_LARGE,
                     "l0/l_min is past the limit of 2^%d. For no floor, set l_min to 0.",
                     MOST_HALVINGS);
    design->last_zoom = et_times(pool, design->first_zoom, et_power_of_two(pool, -halvings));
  }
  et_set_zoom(design, true, halvings);
  return ET_OK;
}

static et_status choose_rule(et_design *design, bool floorless, et_error *error) {
  const bool bounded = design->problem.range || (design->problem.bounds.reference && !floorless);
  design->rule = et_rule_at((size_t)et_model_integer(design->model, ET_SETTING_RESTORE,
                                                     bounded ? ET_CENTRED : ET_HISTORY));
  if (design->rule->sends_residual)
    return ET_FAIL(
        error, ET_UNSUPPORTED,
        "restore = %s is for the recursive forms. The finite-memory form takes centred or history.",
        design->rule->name);
  design->predictor = design->rule->predictor(&design->pool, design->polynomial);
  return ET_OK;
}

static void warn_of_choices(et_design *design) {
  const et_problem *p = &design->problem;
  if (p->controller.D && !p->range)
    et_warn(design, "The model has a controller but no \"range\", so the loop starts coarse and "
                    "can differ from the plain one by all of u. With range, the largest size of y "
                    "and r, it matches the plain loop from step 0 and no sample can overflow q.");
  if (design->gain_error > ET_LARGEST_GAIN_ERROR)
    et_warn(design,
            "With s = %s, rounding changes the controller's frequency response by up to %.3g%%. "
            "Use a smaller s, or leave s out.",
            et_show(design->scale).text, 100 * design->gain_error);
  if (!design->analysis && et_model_has(design->model, ET_SETTING_TOLERANCE))
    et_warn(design, "tolerance is not used, since there is no stable loop with a plant to predict "
                    "the error of.");
  if (!design->exact && fmpq_is_zero(design->last_zoom))
    et_warn(design, "With l_min = 0, a plant in doubles loses lock once l nears its rounding "
                    "error. Give a floor.");
}

static et_status build(et_design *design, et_error *error) {
  const et_problem *p = &design->problem;
  if (design->gamma && fmpq_cmp_ui(design->gamma, 1) > 0)
    return ET_FAIL(error, ET_BAD_VALUE, "gamma is %s, but must be in (0, 1].",
                   et_show(design->gamma).text);
  const fmpq *floor = et_model_number(design->model, ET_SETTING_L_MIN);
  if (p->range && floor && fmpq_is_zero(floor))
    return ET_FAIL(error, ET_BAD_VALUE,
                   "With range, l_min must be positive. Leave it out to have it chosen.");
  const bool floorless =
      floor && fmpq_is_zero(floor) && !(design->gamma && fmpq_is_one(design->gamma));
  if (!design->gamma && !floorless)
    design->gamma = et_fraction(&design->pool, 1, p->range ? 1 : 2);
  ET_TRY(choose_rule(design, floorless, error));
  ET_TRY(et_settle_scale(design, floorless, error));
  ET_TRY(place_floor(design, floorless, error));
  const et_qmat *integers = et_quantise(&design->pool, design->taps.signals, design->scale);
  design->law->depth = (size_t)design->taps.depth;
  design->law->held_start = p->u0;
  ET_TRY(et_set_law(design, integers, NULL, NULL, error));
  design->recursion = design->taps.controls;
  design->unit = design->scale;
  et_report_matrix(design, "signal_taps",
                   p->sends_output ? "cloud's taps on [y; r](k), (k-1) ..."
                                   : "cloud's taps on [y; v](k), (k-1) ...",
                   integers);
  et_report_matrix(design, "control_taps", "actuator's taps on u(k-1) ...", design->recursion);
  et_certify_finite_memory(design);
  warn_of_choices(design);
  return ET_OK;
}

const et_form et_finite_memory_form = {"finite-memory", false, et_prepare_taps, build, NULL};
