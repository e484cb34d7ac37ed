/* The paper's controller (12), and Lemma 1: the pairs (gamma, s) that make it integer. */
#include "design/recursive/recursive.h"
#include "exact/convert.h"

/* `matrix` times s^s_power, over gamma if `by_gamma`, must be integer. */
typedef struct condition {
  const char *name, *label, *symbol;
  const et_qmat *matrix;
  int s_power;
  bool by_gamma;
} condition;

enum {
  FEEDBACK,
  FEEDFORWARD,
  DIFFERENCE,
  EXOSYSTEM,
  ESTIMATOR,
  REFERENCE,
  CONTROL,
  OBSERVER,
  CONDITIONS
};

typedef struct conditions {
  condition list[CONDITIONS];
} conditions;

static conditions list_conditions(et_pool *pool, const et_design *design) {
  const et_problem *p = &design->problem;
  const et_gains *g = &design->gains;
  return (conditions){{
      [FEEDBACK] = {"K_over_s", "K/s", "K", g->feedback, -1, false},
      [FEEDFORWARD] = {"M_over_s", "M/s", "M = V - K Gamma", g->feedforward, -1, false},
      [DIFFERENCE] = {"S_over_s", "S/s", "S", p->S, -1, false},
      [EXOSYSTEM] = {"S_over_gamma", "S/gamma", "S", p->S, 0, true},
      [ESTIMATOR] = {"F_over_gamma", "F/gamma", "F = A - L C", g->estimator, 0, true},
      [REFERENCE] = {"s_over_gamma", "s/gamma", "s", et_identity(pool, 1), 1, true},
      [CONTROL] = {"sB_over_gamma", "sB/gamma", "B", g->estimator_input, 1, true},
      [OBSERVER] = {"sL_over_gamma", "sL/gamma", "L", g->observer, 1, true},
  }};
}

static const fmpq *largest_scale(et_pool *pool, const conditions *all) {
  fmpq *scale = et_fraction(pool, 0, 1);
  for (int i = FEEDBACK; i <= DIFFERENCE; i++)
    fmpq_gcd(scale, scale, et_content(pool, all->list[i].matrix));
  return fmpq_is_zero(scale) ? et_fraction(pool, 1, 1) : scale;
}

/* The gammas that meet the conditions up to `last` are this number over 1, 2, 3 ... */
static fmpq *gamma_multiple(et_pool *pool, const conditions *all, const fmpq *scale, int last) {
  fmpq *multiple = et_fraction(pool, 0, 1);
  for (int i = EXOSYSTEM; i <= last; i++) {
    const fmpq *content = et_content(pool, all->list[i].matrix);
    fmpq_gcd(multiple, multiple, all->list[i].s_power ? et_times(pool, content, scale) : content);
  }
  return multiple;
}

/* The `index`-th largest of them below 1. */
static const fmpq *divisor_below_one(et_pool *pool, const fmpq *multiple, slong index) {
  fmpq *count = et_fraction(pool, 0, 1);
  fmpz_fdiv_q(fmpq_numref(count), fmpq_numref(multiple), fmpq_denref(multiple));
  fmpq_add_si(count, count, index + 1);
  return et_over(pool, multiple, count);
}

/* Returns the largest gamma that is integer with `scale`, and says whether it is admissible. */
static const fmpq *advise(char advice[ET_MESSAGE_SIZE], bool *admissible, et_pool *pool,
                          const et_design *design, const conditions *all, const fmpq *scale) {
  const fmpq *gamma = divisor_below_one(pool, gamma_multiple(pool, all, scale, OBSERVER), 0);
  *admissible = et_compare_rho(&design->gains, gamma) <= 0;
  if (*admissible) {
    et_format(advice, ET_MESSAGE_SIZE,
              "The admissible pair with the largest gamma is gamma = %s, s = %s.",
              et_show(gamma).text, et_show(scale).text);
    return gamma;
  }
  int culprit = EXOSYSTEM;
  for (; culprit < OBSERVER; culprit++) {
    const fmpq *multiple = gamma_multiple(pool, all, scale, culprit);
    if (!fmpq_is_zero(multiple) &&
        et_compare_rho(&design->gains, divisor_below_one(pool, multiple, 0)) > 0)
      break;
  }
  char mode[ET_REASON_SIZE];
  et_describe_slowest_mode(mode, sizeof mode, design);
  et_format(
      advice, ET_MESSAGE_SIZE,
      "No pair (gamma, s) is admissible: with s = %s, %s is integer along with the other matrices "
      "only for gamma <= %s, but gamma must reach %s. The finite-memory form takes any gamma.",
      et_show(scale).text, all->list[culprit].label, et_show(gamma).text, mode);
  return gamma;
}

static et_status make_integer(const et_qmat **scaled, const et_integer_controller *integer,
                              const et_stage *stage, const condition *c, const fmpq *best_scale,
                              const char *advice) {
  et_pool *pool = stage->pool;
  fmpq *factor = et_fraction(pool, 0, 1);
  fmpq_pow_si(factor, integer->scale, c->s_power);
  *scaled = et_scale(pool, c->matrix, c->by_gamma ? et_over(pool, factor, integer->gamma) : factor);
  for (slong k = 0; k < c->matrix->r * c->matrix->c; k++) {
    const slong i = k / c->matrix->c;
    const slong j = k % c->matrix->c;
    if (fmpz_is_one(fmpq_denref(ET_AT(*scaled, i, j))))
      continue;
    const et_shown entry = et_show(ET_AT(*scaled, i, j));
    if (c->by_gamma)
      return ET_FAIL(stage->error, ET_NOT_INTEGER,
                     "%s is not integer for gamma = %s, s = %s: entry (%ld,%ld) is %s. %s",
                     c->label, et_show(integer->gamma).text, et_show(integer->scale).text, i + 1,
                     j + 1, entry.text, advice);
    return ET_FAIL(stage->error, ET_NOT_INTEGER,
                   "%s is not integer for s = %s: entry (%ld,%ld) is %s. s must divide %s, and the "
                   "largest s that suits K, M and S is %s. %s",
                   c->label, et_show(integer->scale).text, i + 1, j + 1, entry.text, c->symbol,
                   et_show(best_scale).text, advice);
  }
  et_report_matrix(stage->notes, c->name, c->label, *scaled);
  return ET_OK;
}

static et_status build(et_integer_controller *integer, const et_stage *stage) {
  const et_design *design = stage->design;
  et_pool *pool = stage->pool;
  const conditions all = list_conditions(pool, design);
  const fmpq *best_scale = largest_scale(pool, &all);
  char advice[ET_MESSAGE_SIZE];
  bool feasible = false;
  advise(advice, &feasible, pool, design, &all, best_scale);
  if (!feasible && !integer->gamma)
    return ET_FAIL(stage->error, ET_NOT_INTEGER, "%s", advice);
  integer->scale = integer->scale ? integer->scale : best_scale;
  integer->gamma =
      integer->gamma
          ? integer->gamma
          : divisor_below_one(pool, gamma_multiple(pool, &all, integer->scale, OBSERVER), 0);
  const et_qmat *scaled[CONDITIONS];
  for (int i = 0; i < CONDITIONS; i++)
    ET_TRY(make_integer(&scaled[i], integer, stage, &all.list[i], best_scale, advice));
  ET_TRY(et_check_zoom_factor(integer->gamma, stage, advice));

  const et_problem *p = &design->problem;
  const slong n = p->states;
  const slong states = n + p->references;
  et_qmat *update = et_zeros(pool, states, states + design->problem.sent->r + p->inputs);
  et_place(update, 0, 0, scaled[ESTIMATOR]);
  et_place(update, n, n, scaled[EXOSYSTEM]);
  et_place(update, 0, states, scaled[OBSERVER]);
  et_place(update, n, states + p->outputs,
           et_scale(pool, et_identity(pool, p->references), ET_AT(scaled[REFERENCE], 0, 0)));
  et_place(update, 0, states + design->problem.sent->r, scaled[CONTROL]);
  et_finish_recursive(integer, stage, et_beside(pool, scaled[FEEDBACK], scaled[FEEDFORWARD]),
                      update);
  return ET_OK;
}

static const et_qmat *admissible_pairs(et_pool *pool, const et_design *design) {
  enum { LISTED_SCALES = 64 };
  const conditions all = list_conditions(pool, design);
  const fmpq *best_scale = largest_scale(pool, &all);
  const et_qmat *pairs = et_zeros(pool, 0, 2);
  const fmpq *multiples[LISTED_SCALES];
  for (ulong i = 0; i < LISTED_SCALES; i++)
    multiples[i] = gamma_multiple(
        pool, &all, et_times(pool, best_scale, et_fraction(pool, 1, i + 1)), OBSERVER);
  for (slong index = 0; index < ET_LISTED_GAMMAS; index++) {
    const fmpq *gamma = divisor_below_one(pool, multiples[0], index);
    if (et_compare_rho(&design->gains, gamma) > 0)
      break;
    for (ulong i = 0; i < LISTED_SCALES; i++) {
      if (!fmpz_is_one(fmpq_denref(et_over(pool, multiples[i], gamma))))
        continue;
      et_qmat *pair = et_zeros(pool, 1, 2);
      fmpq_set(ET_AT(pair, 0, 0), gamma);
      fmpq_mul(ET_AT(pair, 0, 1), best_scale, et_fraction(pool, 1, i + 1));
      pairs = et_above(pool, pairs, pair);
    }
  }
  return pairs;
}

const et_form et_state_space_form = {&et_recursive_family, build, admissible_pairs};
