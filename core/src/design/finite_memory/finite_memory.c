/* The form for real plants: the cloud sums a few recent samples, and the actuator recurses on u. */
#include "design/finite_memory/finite_memory.h"

#include <math.h>

#include "enctrack/limits.h"
#include "exact/convert.h"
#include "exact/watch.h"

enum { MOST_HALVINGS = 900 }; /* keeps l0/l_min within a double */
enum {
  SENSOR_BITS = 44,
  COARSE_SENSOR_BITS = 8
}; /* with `range`: l, and l0 where gamma is below 1 */

/* A controller that release 1 could design keeps its taps, which are part of its id. */
static et_status find_taps(et_filter *filter, const et_stage *stage, bool minimal) {
  const et_design *design = stage->design;
  const et_problem *p = &design->problem;
  et_pool *pool = stage->pool;
  const et_state_space controller = design->gains.internal_model
                                        ? et_internal_model_controller(pool, p, &design->gains)
                                        : p->controller;
  const slong states = p->states + 2 * p->inputs * (controller.D ? controller.A->r : p->states);
  if (!minimal && states > ET_MAX_UNKNOWNS)
    return ET_FAIL(stage->error, ET_TOO_LARGE,
                   "The closed loop has %ld states, past the limit of %d.", states,
                   ET_MAX_UNKNOWNS);
  if (p->long_controller.den)
    filter->ideal = et_long_taps(pool, p);
  else if (!minimal)
    filter->ideal = et_find_taps(pool, p, &design->gains);
  else if (!et_minimal_taps(&filter->ideal, pool, &controller))
    return ET_FAIL(stage->error, ET_UNSUPPORTED,
                   "The controller is too ill-conditioned to be written as a sum over its past. "
                   "Give it in a balanced form, or reduce its order.");
  return ET_OK;
}

static et_status settle_windup(et_filter *filter, const et_stage *stage,
                               et_integrators integrators) {
  const et_design *design = stage->design;
  const et_problem *p = &design->problem;
  const bool limited = et_is_limited(p);
  const bool asked = et_model_has(design->model, ET_SETTING_ANTI_WINDUP); /* which track may need */
  const bool tracks = asked || (limited && (p->controller.D || design->gains.internal_model));
  const et_windup_task task = {design->model, &filter->ideal, filter->response, integrators};
  filter->anti_windup =
      (et_anti_windup){filter->ideal.windup, "the observer is fed the applied u", NULL};
  const et_status found =
      tracks ? et_find_anti_windup(&filter->anti_windup, stage->pool, &task, stage->error) : ET_OK;
  if (limited || found == ET_BAD_SIZE)
    ET_TRY(found);
  filter->tracks = limited || (asked && found == ET_OK);
  if (!filter->tracks)
    filter->anti_windup = (et_anti_windup){et_zeros(stage->pool, p->inputs, 0), NULL, NULL};
  filter->taps.windup = filter->ideal.windup = filter->anti_windup.taps;
  filter->crowded_windup =
      tracks && limited && filter->ideal.depth > 2 && !fmpq_mat_is_zero(filter->ideal.windup);
  return ET_OK;
}

static et_status add_dead_time(et_filter *filter, const et_stage *stage) {
  const slong delay = stage->design->problem.controller_delay;
  filter->prompt = filter->ideal;
  if (filter->ideal.depth + delay > ET_MAX_LAGS)
    return ET_FAIL(
        stage->error, ET_TOO_LARGE,
        "With its dead time the controller reaches back %ld samples, past the limit of %d.",
        filter->ideal.depth + delay, ET_MAX_LAGS);
  filter->ideal = et_delay_taps(stage->pool, &filter->ideal, delay);
  filter->taps = et_delay_taps(stage->pool, &filter->taps, delay);
  return ET_OK;
}

static et_status prepare(et_filter *filter, const et_stage *stage) {
  const et_design *design = stage->design;
  const et_problem *p = &design->problem;
  et_pool *pool = stage->pool;
  et_taps *ideal = &filter->ideal;
  const bool observer_alone = !p->controller.D && !design->gains.internal_model;
  filter->wide = p->range || design->gains.internal_model;
  et_enter_stage("finding the controller's taps");
  ET_TRY(find_taps(filter, stage, filter->wide && !observer_alone));
  if (et_must_stop())
    return ET_INTERRUPTED;
  if (filter->wide && !ideal->is_long) {
    ideal->controls = et_round_to_grid(pool, ideal->controls, et_tap_precision(ideal->depth));
    ideal->windup = et_round_to_grid(pool, ideal->windup, et_tap_precision(ideal->depth));
  }
  filter->taps = *ideal;
  if (!filter->wide && !design->approach.exact)
    filter->taps.controls = et_round_to_doubles(pool, ideal->controls);
  et_enter_stage("measuring the frequency response");
  if (p->controller.D || p->range || et_model_has(design->model, ET_SETTING_ANTI_WINDUP) ||
      (et_is_limited(p) && !observer_alone))
    filter->response = et_measure_response(ideal, p->outputs, p->range);
  const et_integrators integrators =
      filter->response ? et_find_integrators(pool, ideal, filter->response, p->outputs)
                       : (et_integrators){0};
  filter->integrators = integrators.count;
  ET_TRY(settle_windup(filter, stage, integrators));
  return add_dead_time(filter, stage);
}

/* A power of two, that many bits below the smallest range. */
static const fmpq *below_range(const et_stage *stage, slong bits) {
  const et_design *design = stage->design;
  const et_qmat *range = design->problem.range;
  slong exponent = WORD_MAX;
  for (slong i = 0; i < range->r; i++)
    exponent = FLINT_MIN(exponent, et_floor_log2(ET_AT(range, i, 0)));
  return et_power_of_two(stage->pool, exponent - bits);
}

/* Half of the tolerance goes to the quantisers. */
static const fmpq *wanted_floor(const et_integer_controller *integer, const et_stage *stage) {
  const et_design *design = stage->design;
  const fmpq *given = et_model_number(design->model, ET_SETTING_L_MIN);
  if (given)
    return given;
  if (design->problem.range &&
      !(integer->loop.modelled && et_model_has(design->model, ET_SETTING_TOLERANCE)))
    return below_range(stage, SENSOR_BITS);
  const double step = et_tolerance(design) / 2 / fmax(integer->loop.modelled->per_zoom, 0.5);
  return et_power_of_two(stage->pool, ilogb(fmin(fmax(step, 0x1p-1000), 1)));
}

static et_status place_floor(et_integer_controller *integer, const et_stage *stage,
                             bool floorless) {
  const et_design *design = stage->design;
  et_pool *pool = stage->pool;
  slong halvings = ET_NO_FLOOR;
  integer->last_zoom = et_fraction(pool, 0, 1);
  if (!floorless) {
    const fmpq *wanted = wanted_floor(integer, stage);
    const bool constant = fmpq_is_one(integer->gamma);
    if (constant && fmpq_sgn(wanted) && !et_model_has(design->model, ET_SETTING_L0))
      integer->first_zoom = wanted;
    else if (design->problem.range && !et_model_has(design->model, ET_SETTING_L0))
      integer->first_zoom = et_larger(below_range(stage, COARSE_SENSOR_BITS), wanted);
    halvings = constant ? 0 : -et_floor_log2(et_over(pool, wanted, integer->first_zoom));
    halvings = FLINT_MAX(halvings, 0);
    if (halvings > MOST_HALVINGS)
      return ET_FAIL(stage->error, ET_TOO_LARGE,
                     "l0/l_min is past the limit of 2^%d. For no floor, set l_min to 0.",
                     MOST_HALVINGS);
    integer->last_zoom = et_times(pool, integer->first_zoom, et_power_of_two(pool, -halvings));
  }
  integer->most_halvings = halvings;
  return ET_OK;
}

static et_status choose_rule(et_integer_controller *integer, const et_stage *stage,
                             bool floorless) {
  const et_design *design = stage->design;
  const bool bounded = design->problem.range || (design->problem.bounds.reference && !floorless);
  integer->restore = (et_rule_id)et_model_integer(design->model, ET_SETTING_RESTORE,
                                                  bounded ? ET_CENTRED : ET_HISTORY);
  const et_rule *rule = et_rule_at(integer->restore);
  if (rule->sends_residual)
    return ET_FAIL(
        stage->error, ET_UNSUPPORTED,
        "restore = %s is for the recursive forms. The finite-memory form takes centred or history.",
        et_rule_name(integer->restore));
  integer->predictor = rule->predictor(stage->pool, design->approach.polynomial);
  return ET_OK;
}

static void warn_of_choices(const et_integer_controller *integer, const et_stage *stage) {
  const et_design *design = stage->design;
  const et_problem *p = &design->problem;
  if (p->controller.D && !p->range)
    et_warn(stage->notes,
            "The model has a controller but no \"range\", so the loop starts coarse and "
            "can differ from the plain one by all of u. With range, the largest size of y "
            "and r, it matches the plain loop from step 0 and no sample can overflow q.");
  if (integer->loop.gain_error > ET_LARGEST_GAIN_ERROR)
    et_warn(stage->notes,
            "With s = %s, rounding changes the controller's frequency response by up to %.3g%%. "
            "Use a smaller s, or leave s out.",
            et_show(integer->scale).text, 100 * integer->loop.gain_error);
  if (!integer->loop.modelled && et_model_has(design->model, ET_SETTING_TOLERANCE))
    et_warn(stage->notes,
            "tolerance is not used, since there is no stable loop with a plant to predict "
            "the error of.");
  if (!design->approach.exact && fmpq_is_zero(integer->last_zoom))
    et_warn(stage->notes, "With l_min = 0, a plant in doubles loses lock once l nears its rounding "
                          "error. Give a floor.");
}

static et_status build(et_integer_controller *integer, const et_stage *stage) {
  const et_design *design = stage->design;
  const et_problem *p = &design->problem;
  if (integer->gamma && fmpq_cmp_ui(integer->gamma, 1) > 0)
    return ET_FAIL(stage->error, ET_BAD_VALUE, "gamma is %s, but must be in (0, 1].",
                   et_show(integer->gamma).text);
  const fmpq *floor = et_model_number(design->model, ET_SETTING_L_MIN);
  if (p->range && floor && fmpq_is_zero(floor))
    return ET_FAIL(stage->error, ET_BAD_VALUE,
                   "With range, l_min must be positive. Leave it out to have it chosen.");
  const bool floorless =
      floor && fmpq_is_zero(floor) && !(integer->gamma && fmpq_is_one(integer->gamma));
  if (!integer->gamma && !floorless)
    integer->gamma = et_fraction(stage->pool, 1, p->range ? 1 : 2);
  ET_TRY(choose_rule(integer, stage, floorless));
  et_scaling scaling = {integer->scale, integer->gamma, integer->loop};
  const et_status status = et_settle_scale(&scaling, stage, integer->predictor, floorless);
  integer->scale = scaling.scale;
  integer->gamma = scaling.gamma;
  integer->loop = scaling.loop;
  ET_TRY(status);
  ET_TRY(place_floor(integer, stage, floorless));
  integer->output = et_quantise(stage->pool, design->filter.taps.signals, integer->scale);
  integer->depth = design->filter.taps.depth;
  integer->recursion = design->filter.taps.controls;
  integer->unit = integer->scale;
  et_report_matrix(stage->notes, "signal_taps",
                   p->sends_output ? "cloud's taps on [y; r](k), (k-1) ..."
                                   : "cloud's taps on [y; v](k), (k-1) ...",
                   integer->output);
  et_report_matrix(stage->notes, "control_taps", "actuator's taps on u(k-1) ...",
                   integer->recursion);
  warn_of_choices(integer, stage);
  et_warn_of_surprises(stage);
  return ET_OK;
}

/* A loop that diverges reaches samples whose low bits are all zero. They would vanish modulo q, and
 * an actuator that heals itself would take what is left for a good residual. */
static const fmpq *find_runaway_sample(et_pool *pool, const et_design *design) {
  const et_problem *p = &design->problem;
  if (design->integer.predictor->c > 1 || !design->modulus.guard_limit || !p->bounds.reference ||
      p->range)
    return NULL;
  const fmpq *reference = p->covering.reference ? p->covering.reference : p->bounds.reference;
  const double expected = et_to_double(reference) * (1 + et_to_double(et_norm(pool, p->E))) +
                          et_to_double(et_times(pool, et_norm(pool, p->C), p->covering.x0));
  const double runaway = fmax(0x1p20 * expected, scalbln(et_to_double(design->integer.last_zoom),
                                                         design->modulus.bits - 1));
  fmpq *size = isnormal(runaway) ? et_fraction(pool, 0, 1) : NULL;
  if (size)
    et_from_sample(size, runaway);
  return size;
}

static void configure(et_config *config, const et_qmat **tables, et_pool *pool,
                      const et_design *design) {
  config->overflow_kind =
      design->problem.range && design->modulus.certified ? ET_RULED_OUT_BY_RANGE : ET_BEYOND_BOUNDS;
  config->numbers = design->approach.exact ? ET_EXACT_NUMBERS : ET_DOUBLE_NUMBERS;
  if (design->claims.wide && design->integer.most_halvings != ET_NO_FLOOR)
    config->numbers = ET_WIDE_NUMBERS;
  if (et_encrypts(config->duty))
    tables[ET_CONFIG_RUNAWAY_SAMPLE] = et_scalar(pool, find_runaway_sample(pool, design));
}

static const et_form_family family = {.usual_arithmetic = ET_DOUBLE,
                                      .prepare = prepare,
                                      .certify = et_certify_finite_memory,
                                      .configure = configure};

const et_form et_finite_memory_form = {&family, build, NULL};
