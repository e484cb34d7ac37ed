#include "design/recursive/recursive.h"

#include <float.h>
#include <math.h>

#include "design/gains/placement.h"
#include "exact/convert.h"
#include "exact/spectrum.h"

void et_describe_slowest_mode(char *text, size_t size, const et_design *design) {
  et_pool pool = {0};
  const et_problem *p = &design->problem;
  const double rho = et_rho(&design->gains);
  const bool feedback = et_spectral_radius(design->gains.closed_loop) == rho;
  const et_qmat *fixed =
      feedback ? et_fixed_modes(&pool, p->A, p->B)
               : et_fixed_modes(&pool, et_transpose(&pool, p->A), et_transpose(&pool, p->C));
  const char *cause =
      feedback ? ", from an uncontrollable mode of A" : ", from an unobservable mode of A";
  et_format(text, size, "rho(%s) = %.6g%s", feedback ? "A + B K" : "A - L C", rho,
            et_spectral_radius(fixed) > rho * (1 - 1e-6) ? cause : "");
  et_pool_clear(&pool);
}

et_status et_check_zoom_factor(const fmpq *gamma, const et_stage *stage, const char *advice) {
  const et_design *design = stage->design;
  if (fmpq_cmp_ui(gamma, 1) >= 0)
    return ET_FAIL(stage->error, ET_BAD_VALUE,
                   "gamma = %s is not admissible: the %s form needs it below 1. %s",
                   et_show(gamma).text, et_form_name(design->approach.form_id), advice);
  if (et_compare_rho(&design->gains, gamma) <= 0)
    return ET_OK;
  char mode[ET_REASON_SIZE];
  et_describe_slowest_mode(mode, sizeof mode, design);
  return ET_FAIL(stage->error, ET_ZOOM_TOO_FAST,
                 "gamma = %s is not admissible: it is below the spectral radius %s, so the zoom "
                 "would outrun the loop. %s",
                 et_show(gamma).text, mode, advice);
}

/* How far an error of l in a sample can move the residual: within the certificate, or else
 * estimated from the first step of the response. */
static const fmpq *sensitivity(et_pool *pool, const et_design *design, const fmpq *sizing_bound,
                               const et_qmat *predictor) {
  const et_gains *gains = &design->gains;
  const et_qmat *paths = et_beside(
      pool, et_mul(pool, gains->feedback, gains->observer),
      et_beside(pool, gains->feedforward, et_mul(pool, gains->feedforward, design->problem.S)));
  fmpq *gain = sizing_bound
                   ? et_times(pool, sizing_bound, et_fraction(pool, 2, 1))
                   : et_over(pool, et_times(pool, et_norm(pool, predictor), et_norm(pool, paths)),
                             design->integer.gamma);
  fmpq_add_si(gain, gain, 1);
  return gain;
}

/* A polynomial for signals in real units, brought to the zoom's growing integers. */
static const et_qmat *under_zoom(et_pool *pool, const et_qmat *polynomial, const fmpq *gamma) {
  return et_scale_roots(pool, polynomial, et_over(pool, et_fraction(pool, 1, 1), gamma));
}

static const et_qmat *zoomed_predictor(et_pool *pool, const et_integer_controller *integer,
                                       const et_qmat *polynomial) {
  return under_zoom(pool, et_rule_at(integer->restore)->predictor(pool, polynomial),
                    integer->gamma);
}

void et_finish_recursive(et_integer_controller *integer, const et_stage *stage,
                         const et_qmat *output, const et_qmat *update) {
  const et_design *design = stage->design;
  const et_qmat *polynomial = design->approach.polynomial;
  const slong inputs = design->problem.inputs;
  et_pool *pool = stage->pool;
  integer->restore = (et_rule_id)et_model_integer(design->model, ET_SETTING_RESTORE, ET_HISTORY);
  integer->residual = under_zoom(pool, polynomial, integer->gamma);

  /* m needs past inputs that the output itself may not. */
  const slong width = (update ? update->r : 0) + (integer->depth + 1) * design->problem.sent->r +
                      (integer->residual->c - 1) * inputs;
  integer->output =
      et_beside(pool, output, et_zeros(pool, output->r, FLINT_MAX(width - output->c, 0)));
  integer->update = update;
  et_report_matrix(stage->notes, "history_polynomial", "[1 c_1 ... c_p]", integer->residual);

  const bool sends_residual = et_rule_at(integer->restore)->sends_residual;
  integer->unit = et_fraction(pool, 1, 1);
  integer->predictor =
      sends_residual ? et_identity(pool, 1) : zoomed_predictor(pool, integer, polynomial);
  integer->recursion =
      sends_residual
          ? et_transpose(pool, et_columns(pool, et_companion(pool, polynomial, inputs), 0, inputs))
          : et_zeros(pool, inputs, 0);
  if (ET_HAS_ANY(design->model, ET_SETTING_L_MIN, ET_SETTING_TOLERANCE))
    et_warn(stage->notes,
            "l_min and tolerance are not used: only the finite-memory form has a floor.");
}

static et_claims certify(const et_stage *stage) {
  const et_design *design = stage->design;
  const et_qmat *predictor =
      zoomed_predictor(stage->pool, &design->integer, design->approach.polynomial);
  et_claims claims = {.certificate = et_certify_recursive(stage, predictor),
                      .error = {NAN, NAN, NULL}};
  claims.certificate.sample_sensitivity =
      sensitivity(stage->pool, design, claims.certificate.sizing_bound, predictor);
  return claims;
}

static et_status check(const et_design *design, const char *form_name, et_error *error) {
  const et_problem *p = &design->problem;
  const et_model *model = design->model;
  const bool internal_model = et_model_integer(model, ET_SETTING_INTERNAL_MODEL, false);
  const bool networked = et_model_has_group(model, "network.");
  if (p->controller.D || p->u_min || p->u_max)
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "The %s form takes neither a controller of your own nor input limits. Use the "
                   "finite-memory form.",
                   form_name);
  if (p->range || p->u0 || internal_model)
    return ET_FAIL(
        error, ET_UNSUPPORTED,
        "The %s form takes none of range, u0 and internal_model. Use the finite-memory form.",
        form_name);
  if (et_model_integer(model, ET_SETTING_RESUME, false))
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "resume: The %s form cannot start again without a reset. Use the finite-memory "
                   "form, and give it \"range\", the largest size of y and r.",
                   form_name);
  if (networked || et_model_integer(model, ET_SETTING_MAX_OUTAGE, 0) > 0)
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "The %s form cannot bear a late input, so it takes neither max_outage nor a "
                   "network. Use the finite-memory form.",
                   form_name);
  return ET_OK;
}

static void configure(et_config *config, const et_qmat **tables, et_pool *pool,
                      const et_design *design) {
  const et_rule_id rule = design->integer.restore;
  config->overflow_kind =
      rule == ET_HISTORY || rule == ET_RESIDUAL ? ET_MODULUS_SMALL : ET_RULE_LAGS;
  config->numbers = ET_EXACT_NUMBERS;
  if (config->duty == ET_REFERENCE)
    tables[ET_CONFIG_EXOSYSTEM] = design->problem.S;
  /* With a full guard band the actuator notices a lost lock, and only when it does harm. */
  if (et_encrypts(config->duty) && et_miss_chance_log2(design) > -15)
    tables[ET_CONFIG_MARGIN] = et_scalar(pool, design->modulus.rounding_margin);
}

/* About how long a plant in doubles stays within rounding_margin; -1 for over a million steps. */
static slong double_precision_steps(const et_design *design) {
  enum { FIRST_STEPS = 4096, HORIZON = 1000000 };
  et_pool pool = {0};
  const et_problem *p = &design->problem;
  const double rate = design->law->zoom.rate;
  const double allowed =
      et_log2(design->modulus.rounding_margin) + et_log2(design->integer.first_zoom) + DBL_MANT_DIG;
  const et_qmat *S = et_round_to_doubles(&pool, p->S);
  const et_qmat *v = p->v0;
  double magnitude = -INFINITY; /* log2 of the largest v so far */
  slong step = 0;
  for (; step < FIRST_STEPS && !fmpq_mat_is_zero(v);
       step++, v = et_round_to_doubles(&pool, et_mul(&pool, S, v))) {
    magnitude = fmax(magnitude, et_log2(et_norm(&pool, v)));
    if (magnitude > allowed - rate * (double)step || magnitude >= DBL_MAX_EXP)
      break;
  }
  const bool ended = step < FIRST_STEPS && !fmpq_mat_is_zero(v);
  et_pool_clear(&pool);
  const double steps = ended ? (double)step : (allowed - magnitude) / rate;
  return steps < HORIZON ? (slong)steps : -1;
}

const et_form_family et_recursive_family = {.feeds_back = true,
                                            .usual_arithmetic = ET_EXACT,
                                            .deadbeat_gains = true,
                                            .check = check,
                                            .certify = certify,
                                            .configure = configure,
                                            .theorem_modulus = et_theorem_modulus,
                                            .double_precision_steps = double_precision_steps};
