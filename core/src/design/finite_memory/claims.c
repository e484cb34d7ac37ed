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

/* The size up to which every entry of v is in range. NULL if the encryptor is sent E v, or no v. */
static const fmpq *range_of_reference(const et_problem *p) {
  const fmpq *least = NULL;
  if (p->sends_output && !(p->E->r == p->E->c && fmpq_mat_is_one(p->E)))
    return NULL;
  for (slong i = p->outputs; i < p->range->r; i++)
    least = least && fmpq_cmp(least, ET_AT(p->range, i, 0)) < 0 ? least : ET_AT(p->range, i, 0);
  return least;
}

static et_certificate certify_by_range(const et_stage *stage) {
  const et_design *design = stage->design;
  et_certificate certificate = {0};
  et_pool *pool = stage->pool;
  const et_qmat *range = design->problem.range;
  /* The encryptor compares doubles, and a sample is within l0/2 of its quantised value. */
  fmpq *rounding = et_power_of_two(pool, -50);
  fmpq_add_si(rounding, rounding, 1);
  const et_qmat *reach = et_add(pool, et_scale(pool, range, rounding),
                                et_filled(pool, range->r, design->integer.first_zoom));
  reach = et_divide(pool, reach, design->integer.last_zoom);
  certificate.signal_bits = et_floor_log2(et_norm(pool, reach)) + 3;
  et_qmat *history = et_zeros(pool, (design->filter.taps.depth + 1) * range->r, 1);
  for (slong lag = 0; lag <= design->filter.taps.depth; lag++)
    et_place(history, lag * range->r, 0, reach);
  const et_qmat *sums = et_mul(pool, et_absolute(pool, design->integer.output), history);
  certificate.sizing_bound = certificate.residual_bound =
      et_times(pool, et_norm(pool, sums), et_norm(pool, design->integer.predictor));
  certificate.reference_bound = range_of_reference(&design->problem);
  return certificate;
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
  const fmpq *gain = et_times(pool, et_norm(pool, design->integer.output),
                              et_norm(pool, design->integer.predictor));
  return et_over(pool, et_times(pool, size, gain), design->integer.last_zoom);
}

/* Sets `bound` from one analysis, or returns what prevents that. */
static const char *bound_residual(const fmpq **bound, const et_stage *stage,
                                  const et_loop_analysis *analysis, double extra) {
  const et_design *design = stage->design;
  const double first_zoom = et_to_double(design->integer.first_zoom);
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
  fmpq *exact = et_fraction(stage->pool, 0, 1);
  et_from_sample(exact,
                 scaled < plain * (1 + 0x1p-21) ? plain : scaled); /* within its safety factor */
  *bound = et_over(stage->pool, exact, design->integer.scale);
  return NULL;
}

static double rounding_of(const et_design *design, bool wide, et_rounding_terms terms) {
  return (design->approach.exact ? 0 : terms.plant) +
         (design->approach.exact || wide ? 0 : terms.recursion);
}

/* Why the loop that runs is not the linear one that was analysed, or NULL. */
static const char *find_departure(const et_design *design) {
  const et_problem *p = &design->problem;
  const fmpq *loss = et_model_number(design->model, ET_SETTING_NETWORK_LOSS);
  if (p->bias)
    return "a bias moves the loop";
  if (et_is_limited(p))
    return "with input limits the loop is not linear, and only \"range\", the largest size of y "
           "and r, gives a proof";
  if ((loss && fmpq_sgn(loss)) || p->outages->r > 0 ||
      et_model_integer(design->model, ET_SETTING_NETWORK_DELAY, 0))
    return "lost and late frames change the loop, and only \"range\", the largest size of y and r, "
           "gives a proof";
  return design->integer.loop.simulated ? NULL : "the loop is not stable with the simulated plant";
}

static const char *prove(et_certificate *certificate, const et_stage *stage, bool wide) {
  const et_design *design = stage->design;
  const et_problem *p = &design->problem;
  const char *obstacle = p->u0 || et_model_integer(design->model, ET_SETTING_RESUME, false)
                             ? "a start from u0, or a later run, has a proof only with \"range\", "
                               "the largest size of y and r"
                             : find_departure(design);
  if (obstacle)
    return obstacle;
  if (design->integer.loop.simulated->obstacle && p->bounds.reference && !p->covering.reference)
    return "the simulated reference outgrows bounds.reference; use restore = history";
  certificate->reference_bound = p->covering.reference || design->approach.exact
                                     ? p->covering.reference
                                     : et_reference_at_horizon(stage->pool, p);
  if (!design->approach.exact && !certificate->reference_bound)
    return "the reference grows so fast that its rounding in doubles soon overflows any q; use "
           "arithmetic = exact";
  const double size = certificate->reference_bound ? et_to_double(certificate->reference_bound) : 0;
  const et_loop_analysis *const analyses[] = {design->integer.loop.modelled,
                                              design->integer.loop.simulated};
  const fmpq *bounds[2] = {0};
  for (size_t i = 0; i < 2 && !obstacle; i++)
    obstacle = bound_residual(&bounds[i], stage, analyses[i],
                              analyses[i]->impulse * et_to_double(p->impulse_sum) +
                                  rounding_of(design, wide, analyses[i]->residual_rounding) * size);
  certificate->residual_bound = obstacle ? NULL : et_larger(bounds[0], bounds[1]);
  return obstacle;
}

static et_certificate certify_by_loop(const et_stage *stage, bool wide) {
  const et_design *design = stage->design;
  const et_problem *p = &design->problem;
  et_certificate certificate = {0};
  certificate.obstacle =
      bound_residual(&certificate.sizing_bound, stage, design->integer.loop.modelled, 0);
  if (certificate.obstacle)
    return certificate;
  if (!is_floorless(design) && (p->u_min || p->u_max))
    certificate.sizing_bound =
        et_larger(certificate.sizing_bound, saturated_allowance(stage->pool, design));
  certificate.obstacle = prove(&certificate, stage, wide);
  return certificate;
}

static double error_of(const et_design *design, const et_loop_analysis *analysis, double size) {
  return analysis->per_zoom * et_to_double(design->integer.last_zoom) + analysis->persistent +
         analysis->per_reference * size;
}

/* Doubles stay wherever they will do, as in release 1. */
static bool needs_wide_numbers(const et_design *design) {
  const et_loop_analysis *a = design->integer.loop.modelled;
  if (design->filter.wide || design->approach.exact || is_floorless(design) || !a)
    return design->filter.wide;
  const fmpq *reference = design->problem.covering.reference;
  const double size = et_to_double(reference ? reference : design->problem.bounds.v0);
  return design->filter.crowded_windup ||
         a->error_rounding.recursion * size >
             error_of(design, a, size) + a->error_rounding.plant * size;
}

static void predict_error(et_error_bound *bound, const et_design *design, bool wide) {
  const et_loop_analysis *const analyses[] = {design->integer.loop.modelled,
                                              design->integer.loop.simulated};
  const fmpq *reference = design->problem.covering.reference;
  const bool cheated = design->law->hook_maker;
  if (!design->integer.loop.modelled || find_departure(design) || cheated || !analyses[0]->summed ||
      !analyses[1]->summed)
    return;
  double floor = 0;
  bound->per_reference = 0;
  for (size_t i = 0; i < 2; i++) {
    const double size = reference ? et_to_double(reference) : 0;
    const double rounding = rounding_of(design, wide, analyses[i]->error_rounding);
    bound->per_reference = fmax(bound->per_reference, analyses[i]->per_reference + rounding);
    floor = fmax(floor, error_of(design, analyses[i], size) + rounding * size);
  }
  bound->floor = reference || bound->per_reference == 0 ? floor * (1 + 0x1p-20) : NAN;
  bound->reference_bound = reference;
}

static void warn_of_error(const et_error_bound *bound, const et_stage *stage) {
  const et_design *design = stage->design;
  if (!design->integer.loop.modelled || !et_model_has(design->model, ET_SETTING_TOLERANCE))
    return;
  if (bound->floor > et_tolerance(design))
    et_warn(
        stage->notes,
        "The error can reach %.3g, above the tolerance of %.3g: %.3g from noise and disturbances, "
        "%.3g from l_min, and the rest from s, the controller itself or a plant that differs.",
        bound->floor, et_tolerance(design), design->integer.loop.simulated->persistent,
        design->integer.loop.simulated->per_zoom * et_to_double(design->integer.last_zoom));
  else if (isnan(bound->floor) && bound->per_reference > 0)
    et_warn(stage->notes,
            "The reference grows without bound, and the error with it, by %.3g for each unit of "
            "|v|. So the tolerance holds only for a time.",
            bound->per_reference);
}

et_claims et_certify_finite_memory(const et_stage *stage) {
  et_claims claims = {.wide = needs_wide_numbers(stage->design), .error = {NAN, NAN, NULL}};
  claims.certificate =
      stage->design->problem.range ? certify_by_range(stage) : certify_by_loop(stage, claims.wide);
  predict_error(&claims.error, stage->design, claims.wide);
  warn_of_error(&claims.error, stage);
  return claims;
}
