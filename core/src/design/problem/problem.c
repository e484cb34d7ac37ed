#include "design/problem/problem.h"

#include "design/problem/sampling.h"
#include "enctrack/limits.h"
#include "exact/convert.h"

static et_status check_limits(const et_problem *p, et_error *error) {
  const slong largest =
      FLINT_MAX(FLINT_MAX(p->states, p->inputs), FLINT_MAX(p->outputs, p->references));
  if (largest > ET_MAX_DIMENSION)
    return ET_FAIL(error, ET_TOO_LARGE, "The model has a dimension of %ld, past the limit of %d.",
                   largest, ET_MAX_DIMENSION);
  const slong unknowns =
      p->controller.D ? 0 : (p->states + FLINT_MAX(p->inputs, p->outputs)) * p->references;
  if (unknowns > ET_MAX_UNKNOWNS)
    return ET_FAIL(error, ET_TOO_LARGE,
                   "The regulator equations have %ld unknowns, past the limit of %d.", unknowns,
                   ET_MAX_UNKNOWNS);
  return ET_OK;
}

static void leave_out_plant(et_pool *pool, et_problem *p) {
  p->A = et_zeros(pool, 0, 0);
  p->B = et_zeros(pool, 0, p->inputs);
  p->C = et_zeros(pool, p->outputs, 0);
  p->D = et_zeros(pool, p->outputs, p->inputs);
  p->whole_plant = p->plant = (et_state_space){p->A, p->B, p->C, p->D};
}

static et_status read_exosystem(const et_reader *in, et_problem *p) {
  ET_TRY(et_read_square(in, &p->S, ET_SETTING_S));
  p->references = p->S->r ? p->S->r : p->tracked;
  ET_TRY(check_limits(p, in->error));
  if (p->S->r == 0) {
    p->S = et_identity(in->pool, p->tracked);
  } else if (et_model_integer(in->model, ET_SETTING_CONTINUOUS, false)) {
    et_state_space exosystem = {p->S, et_zeros(in->pool, p->references, 0), NULL, NULL};
    ET_TRY(et_sample_plant(in, &exosystem));
    p->S = exosystem.A;
  }
  if (!et_model_has(in->model, ET_SETTING_E) && p->tracked != p->references)
    return ET_FAIL(
        in->error, ET_BAD_SIZE,
        "S is %ld by %ld, but r has %ld entries. Make S %ld by %ld, or give E, %ld by %ld, "
        "for r = E v.",
        p->references, p->references, p->tracked, p->tracked, p->tracked, p->tracked,
        p->references);
  p->E = et_identity(in->pool, p->tracked);
  return et_read_matrix(in, &p->E, ET_SETTING_E, p->tracked, p->references,
                        "entries of r by states of S");
}

/* A range for each channel serves y and r alike. A state v that is not r takes the largest. */
static et_status read_range(const et_reader *in, et_problem *p) {
  const et_qmat *given = in->model->values[ET_SETTING_RANGE].matrix;
  const slong rest = p->sent->r - p->outputs;
  if (!given)
    return ET_OK;
  for (slong i = 0; i < given->r; i++) {
    const double size = et_to_double(ET_AT(given, i, 0));
    if (!(size >= 1e-200 && size <= 1e200))
      return ET_FAIL(in->error, ET_BAD_VALUE,
                     "range is %s, but must be positive, and from 1e-200 to 1e200. It is the "
                     "largest size of a signal, and not its lowest and highest value.",
                     et_show(ET_AT(given, i, 0)).text);
  }
  p->range = given;
  if (given->r == p->sent->r)
    return ET_OK;
  ET_TRY(et_read_per_channel(
      in, &p->range, ET_SETTING_RANGE, p->outputs,
      "one number, one for each channel of y, or those and then one for each of r"));
  const bool same = rest == p->tracked && (p->sends_output || fmpq_mat_is_one(p->E));
  p->range = et_above(in->pool, p->range,
                      same ? et_rows(in->pool, p->range, 0, rest)
                           : et_filled(in->pool, rest, et_norm(in->pool, p->range)));
  return ET_OK;
}

static et_status read_schedule(const et_reader *in, const et_qmat **schedule, et_setting id,
                               slong length) {
  *schedule = et_zeros(in->pool, 0, length + 1);
  ET_TRY(
      et_read_matrix(in, schedule, id, ET_ANY, length + 1, "each row is a step and then a vector"));
  for (slong i = 0; i < (*schedule)->r; i++) {
    const fmpq *step = ET_AT(*schedule, i, 0);
    if (!fmpz_is_one(fmpq_denref(step)) || fmpq_sgn(step) <= 0 || fmpq_height_bits(step) > 53 ||
        (i > 0 && fmpq_cmp(step, ET_AT(*schedule, i - 1, 0)) <= 0))
      return ET_FAIL(in->error, ET_BAD_VALUE,
                     "Row %ld of %s is for step %s. Steps must be whole, positive and increasing.",
                     i + 1, et_setting_name(id), et_show(step).text);
  }
  return ET_OK;
}

static et_status read_outages(const et_reader *in, et_problem *p) {
  p->outages = et_zeros(in->pool, 0, 2);
  ET_TRY(et_read_matrix(in, &p->outages, ET_SETTING_NETWORK_OUTAGES, ET_ANY, 2,
                        "each row is a step and then a number of samples"));
  for (slong i = 0; i < 2 * p->outages->r; i++) {
    const fmpq *count = ET_AT(p->outages, i / 2, i % 2);
    if (!fmpz_is_one(fmpq_denref(count)) || fmpq_sgn(count) < 0 || fmpq_height_bits(count) > 53)
      return ET_FAIL(in->error, ET_BAD_VALUE,
                     "Row %ld of network.outages has %s, but a step and a number of samples must "
                     "be whole, and not negative.",
                     i / 2 + 1, et_show(count).text);
  }
  return ET_OK;
}

/* Ones, or what keeps a simulation within its range. A regulator has no reference. */
static const et_qmat *usual_v0(const et_reader *in, const et_problem *p) {
  const fmpq *bound = et_model_number(in->model, ET_SETTING_BOUND_V0);
  const fmpq *size = et_fraction(in->pool, p->sent->r > p->outputs, 1);
  for (slong i = 0; p->range && i < p->range->r; i++) {
    const fmpq *half = et_times(in->pool, ET_AT(p->range, i, 0), et_fraction(in->pool, 1, 2));
    size = fmpq_cmp(half, size) < 0 ? half : size;
  }
  return et_filled(in->pool, p->references, bound ? bound : size);
}

static et_status read_simulation(const et_reader *in, et_problem *p) {
  const slong n = p->plant.A->r;
  const fmpq *loss = et_model_number(in->model, ET_SETTING_NETWORK_LOSS);
  if (loss && fmpq_cmp_ui(loss, 1) > 0)
    return ET_FAIL(in->error, ET_BAD_VALUE, "network.loss is %s, but must be a chance from 0 to 1.",
                   et_show(loss).text);
  p->x0 = et_zeros(in->pool, n, 1);
  p->v0 = usual_v0(in, p);
  ET_TRY(et_read_matrix(in, &p->x0, ET_SETTING_X0, n, 1, "an entry for each state of A"));
  ET_TRY(
      et_read_matrix(in, &p->v0, ET_SETTING_V0, p->references, 1, "an entry for each state of S"));
  ET_TRY(read_schedule(in, &p->setpoints, ET_SETTING_SETPOINTS, p->references));
  return read_schedule(in, &p->impulses, ET_SETTING_IMPULSES, n);
}

static et_status read_limits(const et_reader *in, et_problem *p) {
  static const char why[] = "an entry for each input, or one for all";
  ET_TRY(et_read_per_channel(in, &p->u_min, ET_SETTING_U_MIN, p->inputs, why));
  ET_TRY(et_read_per_channel(in, &p->u_max, ET_SETTING_U_MAX, p->inputs, why));
  ET_TRY(et_read_per_channel(in, &p->u0, ET_SETTING_U0, p->inputs, why));
  for (slong i = 0; i < p->inputs; i++) {
    if (p->u_min && p->u_max && fmpq_cmp(ET_AT(p->u_min, i, 0), ET_AT(p->u_max, i, 0)) > 0)
      return ET_FAIL(in->error, ET_BAD_VALUE, "u_min(%ld) is above u_max(%ld).", i + 1, i + 1);
    if (p->u0 && ((p->u_min && fmpq_cmp(ET_AT(p->u0, i, 0), ET_AT(p->u_min, i, 0)) < 0) ||
                  (p->u_max && fmpq_cmp(ET_AT(p->u0, i, 0), ET_AT(p->u_max, i, 0)) > 0)))
      return ET_FAIL(in->error, ET_BAD_VALUE, "u0(%ld) lies outside u_min and u_max.", i + 1);
  }
  return ET_OK;
}

static et_status read_bias_and_rate(const et_reader *in, et_problem *p) {
  static const char why[] = "an entry for each input, or one for all";
  const fmpq *period = et_model_number(in->model, ET_SETTING_TS);
  ET_TRY(et_read_per_channel(in, &p->bias, ET_SETTING_BIAS, p->inputs, why));
  ET_TRY(et_read_per_channel(in, &p->u_step, ET_SETTING_U_RATE, p->inputs, why));
  for (slong i = 0; p->u_step && i < p->inputs; i++) {
    if (fmpq_sgn(ET_AT(p->u_step, i, 0)) <= 0 || !period)
      return ET_FAIL(in->error, ET_BAD_VALUE,
                     "u_rate must be positive. It is in units a second, so it needs Ts.");
  }
  p->u_step = p->u_step ? et_scale(in->pool, p->u_step, period) : NULL;
  return ET_OK;
}

/* With these the loop is not the one that the other certificates are about. */
static et_status require_range(const et_reader *in, const et_problem *p) {
  const char *needs = p->bias ? "bias" : NULL;
  needs = p->u_step ? "u_rate" : needs;
  needs = p->controller_delay > 0 ? "controller.delay" : needs;
  needs = p->long_controller.den ? "A controller of this order" : needs;
  return needs && !p->range ? ET_FAIL(in->error, ET_MISSING_KEY,
                                      "%s needs \"range\", the largest size of y and r.", needs)
                            : ET_OK;
}

static et_status check_algebraic_loop(const et_reader *in, const et_problem *p) {
  const bool waits = p->controller_delay > 0 ||
                     (p->long_controller.num && fmpq_is_zero(ET_AT(p->long_controller.num, 0, 0)));
  for (slong i = 0; p->controller.D && !waits && i < p->outputs; i++) {
    const bool instant =
        !fmpq_mat_is_zero(et_rows(in->pool, et_beside(in->pool, p->D, p->plant.D), i, 1));
    if (instant && !fmpq_mat_is_zero(et_columns(in->pool, p->controller.D, i, 1)))
      return ET_FAIL(
          in->error, ET_UNSUPPORTED,
          "The plant's feedthrough D and the controller's make an algebraic loop: y%ld depends on "
          "u in the same sample, and u on y%ld. Give one of them a sample of delay, or a filter.",
          i + 1, i + 1);
  }
  return ET_OK;
}

et_status et_read_problem(et_problem *problem, et_pool *pool, const et_model *model,
                          et_error *error) {
  const et_reader in = {pool, model, error};
  ET_TRY(et_read_plants(&in, problem));
  ET_TRY(et_read_controller(&in, problem));
  if (problem->states == 0)
    leave_out_plant(pool, problem);
  ET_TRY(read_exosystem(&in, problem));
  ET_TRY(et_read_matrix(&in, &problem->K, ET_SETTING_K, problem->inputs, problem->states,
                        "inputs by states"));
  ET_TRY(et_read_matrix(&in, &problem->L, ET_SETTING_L, problem->states, problem->outputs,
                        "states by outputs"));
  ET_TRY(et_wire_controller(&in, problem));
  ET_TRY(check_algebraic_loop(&in, problem));
  ET_TRY(read_range(&in, problem));
  ET_TRY(read_simulation(&in, problem));
  ET_TRY(read_outages(&in, problem));
  ET_TRY(read_limits(&in, problem));
  ET_TRY(read_bias_and_rate(&in, problem));
  ET_TRY(require_range(&in, problem));
  et_fill_bounds(problem, pool, model);
  return ET_OK;
}

static bool same_matrix(const et_qmat *a, const et_qmat *b) {
  return a->r == b->r && a->c == b->c && fmpq_mat_equal(a, b);
}

bool et_plant_differs(const et_problem *problem) {
  const et_state_space *plant = &problem->whole_plant;
  return !plant->A || !same_matrix(plant->A, problem->A) || !same_matrix(plant->B, problem->B) ||
         !same_matrix(plant->C, problem->C) || !same_matrix(plant->D, problem->D);
}
