/* What may be said of a finite-memory loop.
 *
 * With `range`, the encryptors refuse any larger sample, so the taps alone bound the residual, for
 * any plant. Without it, the bound comes from the linear loop. The sizing bound, which chooses q,
 * covers the model within its declared bounds. The claims must also cover impulses, the simulated
 * plant and the rounding of doubles, and are withheld where the loop is not the linear one. */
#include <math.h>

#include "design/finite_memory/finite_memory.h"
#include "exact/convert.h"

static bool is_floorless(const et_design *design) { return design->law->zoom.floor == ET_NO_FLOOR; }

static const fmpq *bound_from_range(et_design *design) {
  et_pool *pool = &design->pool;
  const et_qmat *range = design->problem.range;
  /* The encryptor compares doubles, and a sample is within l0/2 of its quantised value. */
  fmpq *rounding = et_power_of_two(pool, -50);
  fmpq_add_si(rounding, rounding, 1);
  const et_qmat *reach =
      et_add(pool, et_scale(pool, range, rounding), et_filled(pool, range->r, design->first_zoom));
  reach = et_divide(pool, reach, design->last_zoom);
  design->signal_bits = et_floor_log2(et_norm(pool, reach)) + 3;
  et_qmat *history = et_zeros(pool, (design->taps.depth + 1) * range->r, 1);
  for (slong lag = 0; lag <= design->taps.depth; lag++)
    et_place(history, lag * range->r, 0, reach);
  const et_qmat *sums =
      et_mul(pool, et_absolute(pool, et_from_mpq_matrix(pool, &design->law->output)), history);
  return et_times(pool, et_norm(pool, sums), et_norm(pool, design->predictor));
}

/* A saturated loop is not linear, and y may sit far from r. So q allows for any y and v up to twice
 * the size that the bounds lead one to expect, which is no proof. */
static const fmpq *saturated_allowance(et_pool *pool, const et_design *design) {
  const et_problem *p = &design->problem;
  const et_qmat *reach = et_above(pool, p->E, et_identity(pool, p->references));
  fmpq *size = et_times(pool, et_norm(pool, reach),
                        p->bounds.reference ? p->bounds.reference : p->bounds.v0);
  fmpq_addmul(size, et_norm(pool, p->C), p->bounds.x0);
  fmpq_mul_2exp(size, size, 1);
  const fmpq *gain = et_times(pool, et_norm(pool, et_from_mpq_matrix(pool, &design->law->output)),
                              et_norm(pool, design->predictor));
  return et_over(pool, et_times(pool, size, gain), design->last_zoom);
}

/* Sets `bound` from one analysis, or returns what prevents that. */
static const char *bound_residual(const fmpq **bound, et_design *design,
                                  const et_loop_analysis *analysis, double extra) {
  const double first_zoom = et_to_double(design->first_zoom);
  const double plain = et_weigh_by_zoom(analysis, &design->law->zoom, first_zoom, 0);
  const double scaled =
      extra == 0 ? plain : et_weigh_by_zoom(analysis, &design->law->zoom, first_zoom, extra);
  if (analysis->obstacle)
    return analysis->obstacle;
  if (is_floorless(design) && analysis->lasting + extra > 0)
    return "with l_min = 0, noise, disturbances, jumps, the rounding of doubles and any steady mu "
           "grow without bound against the zoom; give l_min, or use restore = history";
  if (!isfinite(scaled) || isnan(extra))
    return "the bound is past the range of a double";
  fmpq *exact = et_fraction(&design->pool, 0, 1);
  et_from_sample(exact,
                 scaled < plain * (1 + 0x1p-21) ? plain : scaled); /* within its safety factor */
  *bound = et_over(&design->pool, exact, design->scale);
  return NULL;
}

static double rounding_of(const et_design *design, et_rounding_terms terms) {
  return (design->exact ? 0 : terms.plant) + (design->exact || design->wide ? 0 : terms.recursion);
}

/* Why the loop that runs is not the linear one that was analysed, or NULL. */
static const char *find_departure(const et_design *design) {
  const et_problem *p = &design->problem;
  const fmpq *loss = et_model_number(design->model, ET_SETTING_NETWORK_LOSS);
  if (p->u_min || p->u_max)
    return "with input limits the loop is not linear, and only \"range\", the largest size of y "
           "and r, gives a proof";
  if ((loss && fmpq_sgn(loss)) || et_model_integer(design->model, ET_SETTING_NETWORK_DELAY, 0))
    return "lost and late frames change the loop, and only \"range\", the largest size of y and r, "
           "gives a proof";
  return design->simulated ? NULL : "the loop is not stable with the simulated plant";
}

static const char *prove(et_design *design) {
  const et_problem *p = &design->problem;
  const char *obstacle =
      p->u0 ? "a start from u0 has a proof only with \"range\", the largest size of y and r"
            : find_departure(design);
  if (obstacle)
    return obstacle;
  if (design->simulated->obstacle && p->bounds.reference && !p->covering.reference)
    return "the simulated reference outgrows bounds.reference; use restore = history";
  design->reference_bound = p->covering.reference || design->exact
                                ? p->covering.reference
                                : et_reference_at_horizon(&design->pool, p);
  if (!design->exact && !design->reference_bound)
    return "the reference grows so fast that its rounding in doubles soon overflows any q; use "
           "arithmetic = exact";
  const double size = design->reference_bound ? et_to_double(design->reference_bound) : 0;
  const et_loop_analysis *const analyses[] = {design->analysis, design->simulated};
  const fmpq *bounds[2] = {0};
  for (size_t i = 0; i < 2 && !obstacle; i++)
    obstacle = bound_residual(&bounds[i], design, analyses[i],
                              analyses[i]->impulse * et_to_double(p->impulse_sum) +
                                  rounding_of(design, analyses[i]->residual_rounding) * size);
  design->residual_bound = obstacle ? NULL : et_larger(bounds[0], bounds[1]);
  return obstacle;
}

static void bound_from_loop(et_design *design) {
  const et_problem *p = &design->problem;
  const char *obstacle = bound_residual(&design->sizing_bound, design, design->analysis, 0);
  if (!obstacle && !is_floorless(design) && (p->u_min || p->u_max))
    design->sizing_bound =
        et_larger(design->sizing_bound, saturated_allowance(&design->pool, design));
  obstacle = obstacle ? obstacle : prove(design);
  et_format(design->reason, sizeof design->reason, "%s", obstacle ? obstacle : "");
}

static double error_of(const et_design *design, const et_loop_analysis *analysis, double size) {
  return analysis->per_zoom * et_to_double(design->last_zoom) + analysis->persistent +
         analysis->per_reference * size;
}

/* Doubles stay wherever they will do, as in release 1. */
static void choose_numbers(et_design *design) {
  const et_loop_analysis *a = design->analysis;
  if (design->wide || design->exact || is_floorless(design) || !a)
    return;
  const fmpq *reference = design->problem.covering.reference;
  const double size = et_to_double(reference ? reference : design->problem.bounds.v0);
  design->wide =
      design->crowded_windup || a->error_rounding.recursion * size >
                                    error_of(design, a, size) + a->error_rounding.plant * size;
}

static void predict_error(et_design *design) {
  const et_loop_analysis *const analyses[] = {design->analysis, design->simulated};
  const fmpq *reference = design->problem.covering.reference;
  const bool cheated = design->law->attack != ET_NO_ATTACK;
  if (!design->analysis || find_departure(design) || cheated || !analyses[0]->summed ||
      !analyses[1]->summed)
    return;
  double floor = 0;
  design->error_per_reference = 0;
  for (size_t i = 0; i < 2; i++) {
    const double size = reference ? et_to_double(reference) : 0;
    const double rounding = rounding_of(design, analyses[i]->error_rounding);
    design->error_per_reference =
        fmax(design->error_per_reference, analyses[i]->per_reference + rounding);
    floor = fmax(floor, error_of(design, analyses[i], size) + rounding * size);
  }
  design->error_floor = reference || design->error_per_reference == 0 ? floor * (1 + 0x1p-20) : NAN;
  design->reference_bound = reference ? reference : design->reference_bound;
}

static void warn_of_error(et_design *design) {
  if (!design->analysis || !et_model_has(design->model, ET_SETTING_TOLERANCE))
    return;
  if (design->error_floor > et_tolerance(design))
    et_warn(
        design,
        "The error can reach %.3g, above the tolerance of %.3g: %.3g from noise and disturbances, "
        "%.3g from l_min, and the rest from s, the controller itself or a plant that differs.",
        design->error_floor, et_tolerance(design), design->simulated->persistent,
        design->simulated->per_zoom * et_to_double(design->last_zoom));
  else if (isnan(design->error_floor) && design->error_per_reference > 0)
    et_warn(design,
            "The reference grows without bound, and the error with it, by %.3g for each unit of "
            "|v|. So the tolerance holds only for a time.",
            design->error_per_reference);
}

void et_certify_finite_memory(et_design *design) {
  choose_numbers(design);
  if (design->problem.range)
    design->sizing_bound = design->residual_bound = bound_from_range(design);
  else
    bound_from_loop(design);
  predict_error(design);
  warn_of_error(design);
}
