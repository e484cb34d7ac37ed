#include "design/problem.h"

#include "enctrack/limits.h"
#include "exact/convert.h"

enum { ANY = -1 };

typedef struct reader {
  et_pool *pool;
  const et_model *model;
  et_error *error;
} reader;

static bool fits(slong rows, slong columns, slong wanted_rows, slong wanted_columns) {
  return (wanted_rows == ANY || rows == wanted_rows) &&
         (wanted_columns == ANY || columns == wanted_columns);
}

static et_shown show_size(slong size) {
  et_shown shown = {"any"};
  if (size != ANY)
    et_format(shown.text, sizeof shown.text, "%ld", size);
  return shown;
}

/* Leaves `matrix` alone when the key is absent. */
static et_status read_matrix(const reader *in, const et_qmat **matrix, et_key_id id, slong rows,
                             slong columns, const char *why) {
  const et_value *value = &in->model->values[id];
  const et_qmat *given = value->matrix;
  if (!given)
    return ET_OK;
  if (value->flat && !fits(given->r, given->c, rows, columns) &&
      fits(given->c, given->r, rows, columns))
    given = et_transpose(in->pool, given);
  if (!fits(given->r, given->c, rows, columns))
    return ET_FAIL(in->error, ET_BAD_SIZE, "%s is %ld by %ld, but must be %s by %s: %s.%s",
                   et_key_name(id), given->r, given->c, show_size(rows).text,
                   show_size(columns).text, why,
                   value->flat && given->r == 1 && id != ET_KEY_X0 && id != ET_KEY_V0
                       ? " Write it as a list of rows."
                       : "");
  *matrix = given;
  return ET_OK;
}

static et_status read_square(const reader *in, const et_qmat **matrix, et_key_id id) {
  const et_qmat *given = in->model->values[id].matrix;
  if (given && given->r != given->c)
    return ET_FAIL(in->error, ET_BAD_SIZE,
                   "%s is %ld by %ld, but must be square, written as a list of rows.",
                   et_key_name(id), given->r, given->c);
  *matrix = given ? given : et_zeros(in->pool, 0, 0);
  return ET_OK;
}

static et_status check_limits(const et_problem *p, et_error *error) {
  const slong largest =
      FLINT_MAX(FLINT_MAX(p->states, p->inputs), FLINT_MAX(p->outputs, p->references));
  if (largest > ET_MAX_DIMENSION)
    return ET_FAIL(error, ET_TOO_LARGE, "The model has a dimension of %ld, past the limit of %d.",
                   largest, ET_MAX_DIMENSION);
  const slong unknowns = (p->states + FLINT_MAX(p->inputs, p->outputs)) * p->references;
  if (unknowns > ET_MAX_UNKNOWNS)
    return ET_FAIL(error, ET_TOO_LARGE,
                   "The regulator equations have %ld unknowns, past the limit of %d.", unknowns,
                   ET_MAX_UNKNOWNS);
  return ET_OK;
}

static et_status read_plant(const reader *in, et_problem *p) {
  for (et_key_id id = ET_KEY_A; id <= ET_KEY_S; id++) {
    if (!et_model_has(in->model, id))
      return ET_FAIL(in->error, ET_MISSING_KEY, "The model has no %s. It needs A, B, C and S.",
                     et_key_name(id));
  }
  ET_TRY(read_square(in, &p->A, ET_KEY_A));
  ET_TRY(read_square(in, &p->S, ET_KEY_S));
  p->states = p->A->r;
  p->references = p->S->r;
  ET_TRY(read_matrix(in, &p->B, ET_KEY_B, p->states, ANY, "a row for each state of A"));
  ET_TRY(read_matrix(in, &p->C, ET_KEY_C, ANY, p->states, "a column for each state of A"));
  p->inputs = p->B->c;
  p->outputs = p->C->r;
  ET_TRY(check_limits(p, in->error));
  if (!et_model_has(in->model, ET_KEY_E) && p->outputs != p->references)
    return ET_FAIL(in->error, ET_BAD_SIZE,
                   "S is %ld by %ld, but C has %ld rows. Make S %ld by %ld, or give E, %ld by %ld, "
                   "for r = E v.",
                   p->references, p->references, p->outputs, p->outputs, p->outputs, p->outputs,
                   p->references);
  p->E = et_identity(in->pool, p->outputs);
  ET_TRY(read_matrix(in, &p->E, ET_KEY_E, p->outputs, p->references, "outputs by states of S"));
  ET_TRY(read_matrix(in, &p->K, ET_KEY_K, p->inputs, p->states, "inputs by states"));
  return read_matrix(in, &p->L, ET_KEY_L, p->states, p->outputs, "states by outputs");
}

static et_qmat *filled(et_pool *pool, slong rows, const fmpq *value) {
  et_qmat *column = et_zeros(pool, rows, 1);
  for (slong i = 0; i < rows; i++)
    fmpq_set(ET_AT(column, i, 0), value);
  return column;
}

static et_status read_schedule(const reader *in, const et_qmat **schedule, et_key_id id,
                               slong length) {
  *schedule = et_zeros(in->pool, 0, length + 1);
  ET_TRY(read_matrix(in, schedule, id, ANY, length + 1, "each row is a step and then a vector"));
  for (slong i = 0; i < (*schedule)->r; i++) {
    const fmpq *step = ET_AT(*schedule, i, 0);
    if (!fmpz_is_one(fmpq_denref(step)) || fmpq_sgn(step) <= 0 || fmpq_height_bits(step) > 53 ||
        (i > 0 && fmpq_cmp(step, ET_AT(*schedule, i - 1, 0)) <= 0))
      return ET_FAIL(in->error, ET_BAD_VALUE,
                     "Row %ld of %s is for step %s. Steps must be whole, positive and increasing.",
                     i + 1, et_key_name(id), et_show(step).text);
  }
  return ET_OK;
}

static et_status read_simulation(const reader *in, et_problem *p) {
  const fmpq *v0_bound = et_model_number(in->model, ET_KEY_BOUND_V0);
  p->plant = (et_state_space){p->A, p->B, p->C, NULL};
  p->x0 = et_zeros(in->pool, p->states, 1);
  p->v0 = filled(in->pool, p->references, v0_bound ? v0_bound : et_fraction(in->pool, 1, 1));
  ET_TRY(read_matrix(in, &p->plant.A, ET_KEY_PLANT_A, p->states, p->states, "the size of A"));
  ET_TRY(read_matrix(in, &p->plant.B, ET_KEY_PLANT_B, p->states, p->inputs, "the size of B"));
  ET_TRY(read_matrix(in, &p->plant.C, ET_KEY_PLANT_C, p->outputs, p->states, "the size of C"));
  ET_TRY(read_matrix(in, &p->x0, ET_KEY_X0, p->states, 1, "an entry for each state of A"));
  ET_TRY(read_matrix(in, &p->v0, ET_KEY_V0, p->references, 1, "an entry for each state of S"));
  ET_TRY(read_schedule(in, &p->setpoints, ET_KEY_SETPOINTS, p->references));
  return read_schedule(in, &p->impulses, ET_KEY_IMPULSES, p->states);
}

static et_status read_limit(const reader *in, const et_qmat **limit, et_key_id id, slong inputs) {
  const et_qmat *given = in->model->values[id].matrix;
  if (!given || given->r > 1)
    return read_matrix(in, limit, id, inputs, 1, "an entry for each input, or one for all");
  *limit = filled(in->pool, inputs, ET_AT(given, 0, 0));
  return ET_OK;
}

static et_status read_limits(const reader *in, et_problem *p) {
  ET_TRY(read_limit(in, &p->u_min, ET_KEY_U_MIN, p->inputs));
  ET_TRY(read_limit(in, &p->u_max, ET_KEY_U_MAX, p->inputs));
  for (slong i = 0; p->u_min && p->u_max && i < p->inputs; i++) {
    if (fmpq_cmp(ET_AT(p->u_min, i, 0), ET_AT(p->u_max, i, 0)) > 0)
      return ET_FAIL(in->error, ET_BAD_VALUE, "u_min(%ld) is above u_max(%ld).", i + 1, i + 1);
  }
  return ET_OK;
}

/* The map from [y; v] to what the user's controller reads, told by the width of its input. */
static const et_qmat *controller_wiring(et_pool *pool, const et_problem *p, slong width) {
  const et_qmat *y =
      et_beside(pool, et_identity(pool, p->outputs), et_zeros(pool, p->outputs, p->references));
  const et_qmat *r = et_beside(pool, et_zeros(pool, p->outputs, p->outputs), p->E);
  if (width == p->outputs)
    return et_sub(pool, r, y);
  if (width == 2 * p->outputs)
    return et_above(pool, y, r);
  return width == p->outputs + p->references ? et_identity(pool, width) : NULL;
}

static et_status read_controller(const reader *in, et_problem *p) {
  et_state_space own = {0};
  ET_TRY(read_square(in, &own.A, ET_KEY_CONTROLLER_A));
  const slong states = own.A->r;
  if (states > ET_MAX_DIMENSION)
    return ET_FAIL(in->error, ET_TOO_LARGE, "controller.A has %ld states, past the limit of %d.",
                   states, ET_MAX_DIMENSION);
  ET_TRY(read_matrix(in, &own.B, ET_KEY_CONTROLLER_B, states, ANY,
                     "a row for each state of controller.A"));
  ET_TRY(read_matrix(in, &own.C, ET_KEY_CONTROLLER_C, p->inputs, states,
                     "inputs by states of controller.A"));
  ET_TRY(read_matrix(in, &own.D, ET_KEY_CONTROLLER_D, p->inputs, own.B ? own.B->c : ANY,
                     "inputs by columns of controller.B"));
  if (states > 0 && (!own.B || !own.C))
    return ET_FAIL(in->error, ET_MISSING_KEY, "controller.A needs controller.B and controller.C.");
  const et_qmat *inputs = own.B ? own.B : own.D;
  if (!inputs)
    return ET_OK;
  const slong width = inputs->c;
  const et_qmat *wiring = controller_wiring(in->pool, p, width);
  if (!wiring)
    return ET_FAIL(in->error, ET_BAD_SIZE,
                   "The controller has %ld inputs, but must have %ld for r - y, %ld for [y; r] or "
                   "%ld for [y; v].",
                   width, p->outputs, 2 * p->outputs, p->outputs + p->references);
  p->controller.A = own.A;
  p->controller.B = et_mul(in->pool, own.B ? own.B : et_zeros(in->pool, 0, width), wiring);
  p->controller.C = own.C ? own.C : et_zeros(in->pool, p->inputs, 0);
  p->controller.D = et_mul(in->pool, own.D ? own.D : et_zeros(in->pool, p->inputs, width), wiring);
  return ET_OK;
}

et_status et_read_problem(et_problem *problem, et_pool *pool, const et_model *model,
                          et_error *error) {
  const reader in = {pool, model, error};
  ET_TRY(read_plant(&in, problem));
  ET_TRY(read_simulation(&in, problem));
  ET_TRY(read_limits(&in, problem));
  ET_TRY(read_controller(&in, problem));
  et_fill_bounds(problem, pool, model);
  return ET_OK;
}
