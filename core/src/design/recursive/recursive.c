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

et_status et_check_zoom_factor(const et_design *design, const char *advice, et_error *error) {
  if (fmpq_cmp_ui(design->gamma, 1) >= 0)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "gamma = %s is not admissible: the %s form needs it below 1. %s",
                   et_show(design->gamma).text, design->form->name, advice);
  if (et_compare_rho(&design->gains, design->gamma) <= 0)
    return ET_OK;
  char mode[ET_REASON_SIZE];
  et_describe_slowest_mode(mode, sizeof mode, design);
  return ET_FAIL(error, ET_ZOOM_TOO_FAST,
                 "gamma = %s is not admissible: it is below the spectral radius %s, so the zoom "
                 "would outrun the loop. %s",
                 et_show(design->gamma).text, mode, advice);
}

/* How far an error of l in a sample can move the residual: within the certificate, or else
 * estimated from the first step of the response. */
static const fmpq *sensitivity(et_pool *pool, const et_design *design, const et_qmat *predictor) {
  const et_gains *gains = &design->gains;
  const et_qmat *paths = et_beside(
      pool, et_mul(pool, gains->feedback, gains->observer),
      et_beside(pool, gains->feedforward, et_mul(pool, gains->feedforward, design->problem.S)));
  fmpq *gain = design->sizing_bound
                   ? et_times(pool, design->sizing_bound, et_fraction(pool, 2, 1))
                   : et_over(pool, et_times(pool, et_norm(pool, predictor), et_norm(pool, paths)),
                             design->gamma);
  fmpq_add_si(gain, gain, 1);
  return gain;
}

et_status et_finish_recursive(et_design *design, const et_qmat *output, const et_qmat *update,
                              et_error *error) {
  const slong inputs = design->problem.inputs;
  et_pool *pool = &design->pool;
  et_law *law = design->law;
  const fmpq *growth = et_over(pool, et_fraction(pool, 1, 1), design->gamma);
  const et_qmat *residual = et_scale_roots(pool, design->polynomial, growth);
  design->rule =
      et_rule_at((size_t)et_model_integer(design->model, ET_SETTING_RESTORE, ET_HISTORY));
  const et_qmat *predictor =
      et_scale_roots(pool, design->rule->predictor(pool, design->polynomial), growth);

  /* m needs past inputs that the output itself may not. */
  const slong width = (update ? update->r : 0) + (slong)((law->depth + 1) * law->signals) +
                      (residual->c - 1) * inputs;
  ET_TRY(et_set_law(
      design, et_beside(pool, output, et_zeros(pool, output->r, FLINT_MAX(width - output->c, 0))),
      update, residual, error));
  law->sends_residual = design->rule->sends_residual;
  et_set_zoom(design, false, ET_NO_FLOOR);
  et_report_matrix(design, "history_polynomial", "[1 c_1 ... c_p]", residual);

  design->unit = et_fraction(pool, 1, 1);
  design->predictor = law->sends_residual ? et_identity(pool, 1) : predictor;
  design->recursion =
      law->sends_residual
          ? et_transpose(
                pool, et_columns(pool, et_companion(pool, design->polynomial, inputs), 0, inputs))
          : et_zeros(pool, inputs, 0);
  et_certify_recursive(design, predictor);
  design->rounding_margin =
      et_over(pool, et_fraction(pool, 1, 1), sensitivity(pool, design, predictor));
  if (et_model_has(design->model, ET_SETTING_L_MIN) ||
      et_model_has(design->model, ET_SETTING_TOLERANCE))
    et_warn(design, "l_min and tolerance are not used: only the finite-memory form has a floor.");
  return ET_OK;
}

slong et_double_precision_steps(const et_design *design) {
  enum { FIRST_STEPS = 4096, HORIZON = 1000000 };
  et_pool pool = {0};
  const et_problem *p = &design->problem;
  const double rate = design->law->zoom.rate;
  const double allowed =
      et_log2(design->rounding_margin) + et_log2(design->first_zoom) + DBL_MANT_DIG;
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
