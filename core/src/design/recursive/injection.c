#include "design/recursive/injection.h"

#include <flint/fmpz_factor.h>

#include "design/gains/placement.h"
#include "design/recursive/recursive.h"
#include "exact/convert.h"
#include "exact/spectrum.h"

/* `reference` is any realisation of the map from b to M v_hat. */
static et_injection inject(et_pool *pool, const et_design *design, const et_state_space *reference,
                           const et_qmat *gain) {
  const et_problem *p = &design->problem;
  const et_gains *g = &design->gains;
  const slong n = p->states;
  const slong size = n + reference->A->r;
  et_qmat *state = et_zeros(pool, size, size);
  et_place(state, 0, 0, g->estimator);
  et_place(state, n, 0, et_neg(pool, et_mul(pool, gain, g->feedback)));
  et_place(state, n, n, et_sub(pool, reference->A, et_mul(pool, gain, reference->C)));
  et_qmat *input = et_zeros(pool, size, design->problem.sent->r + p->inputs);
  et_place(input, 0, 0, g->observer);
  et_place(input, n, p->outputs, reference->B);
  et_place(input, 0, design->problem.sent->r, et_above(pool, g->estimator_input, gain));
  et_injection result = {gain, state, input, et_beside(pool, g->feedback, reference->C),
                         et_zeros(pool, p->inputs, 0)};
  for (const et_qmat *row = result.output; !fmpq_mat_is_zero(row); row = et_mul(pool, row, state))
    result.markov = et_beside(pool, result.markov, et_mul(pool, row, input));
  return result;
}

/* The observer canonical form has more states than S, but it needs no observable (S, M), and its
 * L0 brings no new denominators. So it suits every gamma that the state-space form allows. */
static et_injection inject_canonically(et_pool *pool, const et_design *design) {
  const slong inputs = design->problem.inputs;
  const et_qmat *M = design->gains.feedforward;
  const et_qmat *companion = et_companion(pool, design->approach.polynomial, inputs);
  const et_qmat *input = M;
  const et_qmat *horner = M;
  for (slong j = 1; j + 1 < design->approach.polynomial->c; j++) {
    horner = et_add(pool, et_mul(pool, horner, design->problem.S),
                    et_scale(pool, M, ET_AT(design->approach.polynomial, 0, j)));
    input = et_above(pool, input, horner);
  }
  const et_state_space reference = {
      companion, input, et_rows(pool, et_identity(pool, companion->r), 0, inputs), NULL};
  return inject(pool, design, &reference, et_columns(pool, companion, 0, inputs));
}

/* Entry i - 1 must be a multiple of gamma^i. */
static const et_qmat *lag_contents(et_pool *pool, const et_design *design,
                                   const et_injection *injection) {
  const slong width = injection->input->c;
  et_qmat *contents = et_zeros(
      pool, 1, FLINT_MAX(injection->markov->c / width, design->approach.polynomial->c - 1));
  et_place(contents, 0, 0,
           et_columns(pool, design->approach.polynomial, 1, design->approach.polynomial->c - 1));
  for (slong i = 0; i < injection->markov->c / width; i++)
    fmpq_gcd(ET_AT(contents, 0, i), ET_AT(contents, 0, i),
             et_content(pool, et_columns(pool, injection->markov, i * width, width)));
  return contents;
}

/* The first lag that gamma leaves a fraction, or 0. */
static slong fractional_lag(et_pool *pool, const et_qmat *contents, const fmpq *gamma) {
  const et_qmat *scaled = et_scale_roots(pool, et_beside(pool, et_identity(pool, 1), contents),
                                         et_over(pool, et_fraction(pool, 1, 1), gamma));
  for (slong i = 1; i < scaled->c; i++) {
    if (!fmpz_is_one(fmpq_denref(ET_AT(scaled, 0, i))))
      return i;
  }
  return 0;
}

/* 1/d for the least d whose i-th power clears lag i, as far as small primes and common factors
 * reveal the denominators' structure. */
static const fmpq *largest_gamma(et_pool *pool, const et_qmat *contents) {
  enum { TRIAL_PRIMES = 1000 };
  fmpz_factor_t pieces;
  fmpz_factor_t coprime;
  fmpz_factor_init(pieces);
  fmpz_factor_init(coprime);
  fmpz *work = et_integer(pool);
  for (slong i = 0; i < contents->c; i++) {
    const fmpz *denominator = fmpq_denref(ET_AT(contents, 0, i));
    if (fmpz_is_one(denominator))
      continue;
    fmpz_factor_trial(coprime, denominator, TRIAL_PRIMES);
    _fmpz_factor_concat(pieces, coprime, 1);
    _fmpz_factor_append(pieces, denominator, 1);
  }
  pieces->sign = 1;
  fmpz_factor_refine(coprime, pieces);
  fmpq *gamma = et_fraction(pool, 1, coprime->num ? 1 : 2);
  for (slong k = 0; k < coprime->num; k++) {
    while (fmpz_is_perfect_power(work, coprime->p + k))
      fmpz_set(coprime->p + k, work);
    slong exponent = 0;
    for (slong i = 0; i < contents->c; i++) {
      const slong needed =
          (fmpz_remove(work, fmpq_denref(ET_AT(contents, 0, i)), coprime->p + k) + i) / (i + 1);
      exponent = FLINT_MAX(exponent, needed);
    }
    fmpz_pow_ui(work, coprime->p + k, (ulong)exponent);
    fmpz_mul(fmpq_denref(gamma), fmpq_denref(gamma), work);
  }
  fmpz_factor_clear(pieces);
  fmpz_factor_clear(coprime);
  return gamma;
}

typedef struct choice {
  et_injection best, suitable;
  const et_qmat *contents;
  const fmpq *gamma;
} choice;

static choice compare_injections(et_pool *pool, const et_design *design, const fmpq *wanted) {
  const et_problem *p = &design->problem;
  const et_state_space reference = {p->S, et_identity(pool, p->references),
                                    design->gains.feedforward, NULL};
  const et_placements all = et_place_observer_poles(pool, p->S, reference.C, NULL);
  choice found = {.gamma = et_fraction(pool, 0, 1)};
  for (slong i = 0; i <= all.count; i++) {
    if (i < all.count &&
        !et_is_nilpotent(et_sub(pool, p->S, et_mul(pool, all.gains[i], reference.C))))
      continue;
    const et_injection candidate = i < all.count ? inject(pool, design, &reference, all.gains[i])
                                                 : inject_canonically(pool, design);
    const et_qmat *contents = lag_contents(pool, design, &candidate);
    const fmpq *gamma = largest_gamma(pool, contents);
    if (fmpq_cmp(gamma, found.gamma) > 0) {
      found.best = candidate;
      found.contents = contents;
      found.gamma = gamma;
    }
    if (wanted && !found.suitable.gain && !fractional_lag(pool, contents, wanted))
      found.suitable = candidate;
  }
  return found;
}

et_status et_choose_injection(et_injection *injection, et_integer_controller *integer,
                              const et_stage *stage) {
  const et_design *design = stage->design;
  et_pool *pool = stage->pool;
  if (!et_is_nilpotent(design->gains.estimator))
    return ET_FAIL(
        stage->error, ET_UNSUPPORTED,
        "The %s form needs a nilpotent F = A - L C, but its spectral radius is %.6g. Leave out L "
        "for a deadbeat observer, or use the state-space or finite-memory form.",
        et_form_name(design->approach.form_id), et_spectral_radius(design->gains.estimator));
  const choice found = compare_injections(pool, design, integer->gamma);
  char advice[ET_MESSAGE_SIZE];
  et_format(advice, sizeof advice, "The largest gamma that makes the coefficients integer is %s%s.",
            et_show(found.gamma).text,
            et_compare_rho(&design->gains, found.gamma) > 0
                ? ", so none is admissible. The finite-memory form takes any gamma"
                : "");
  *injection = integer->gamma ? found.suitable : found.best;
  if (!injection->gain)
    return ET_FAIL(
        stage->error, ET_NOT_INTEGER, "The coefficients G_%ld are not integer for gamma = %s. %s",
        fractional_lag(pool, found.contents, integer->gamma), et_show(integer->gamma).text, advice);
  integer->gamma = integer->gamma ? integer->gamma : found.gamma;
  integer->scale =
      integer->scale ? integer->scale : et_fraction(pool, 1, 1); /* u_bar does not depend on it */
  et_report_matrix(stage->notes, "L0", "L0", injection->gain);
  return et_check_zoom_factor(integer->gamma, stage, advice);
}

const et_qmat *et_injection_pairs(et_pool *pool, const et_design *design) {
  const fmpq *largest = compare_injections(pool, design, NULL).gamma;
  et_qmat *pairs = et_zeros(pool, ET_LISTED_GAMMAS, 2);
  slong count = 0;
  for (; count < ET_LISTED_GAMMAS; count++) {
    fmpq_mul(ET_AT(pairs, count, 0), largest, et_fraction(pool, 1, (ulong)count + 1));
    fmpq_set(ET_AT(pairs, count, 1), design->integer.scale);
    if (et_compare_rho(&design->gains, ET_AT(pairs, count, 0)) > 0)
      break;
  }
  return et_rows(pool, pairs, 0, count);
}
