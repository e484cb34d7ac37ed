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

typedef struct plant_keys {
  et_setting A, B, C, D;
} plant_keys;

static const plant_keys model_keys = {ET_SETTING_A, ET_SETTING_B, ET_SETTING_C, ET_SETTING_D};
static const plant_keys simulated_keys = {ET_SETTING_PLANT_A, ET_SETTING_PLANT_B,
                                          ET_SETTING_PLANT_C, ET_SETTING_PLANT_D};

/* Reads the matrices that are given, over those that `plant` has. */
static et_status read_system(const et_reader *in, et_state_space *plant, plant_keys keys,
                             slong inputs, slong outputs) {
  if (!plant->A || et_model_has(in->model, keys.A))
    ET_TRY(et_read_square(in, &plant->A, keys.A));
  const slong n = plant->A->r;
  if (n > ET_MAX_DIMENSION)
    return ET_FAIL(in->error, ET_TOO_LARGE,
                   "The model has a dimension of %ld, past the limit of %d.", n, ET_MAX_DIMENSION);
  ET_TRY(et_read_matrix(in, &plant->B, keys.B, n, inputs, "a row for each state of A"));
  ET_TRY(et_read_matrix(in, &plant->C, keys.C, outputs, n, "a column for each state of A"));
  if (!plant->B || !plant->C || plant->B->r != n || plant->C->c != n)
    return ET_FAIL(in->error, plant->B && plant->C ? ET_BAD_SIZE : ET_MISSING_KEY,
                   "%s is %ld by %ld, so it needs a %s and a %s of that size.",
                   et_setting_name(keys.A), n, n, et_setting_name(keys.B), et_setting_name(keys.C));
  plant->D = plant->D ? plant->D : et_zeros(in->pool, plant->C->r, plant->B->c);
  return et_read_matrix(in, &plant->D, keys.D, plant->C->r, plant->B->c, "outputs by inputs");
}

static bool has_controller(const et_model *model) {
  return ET_HAS_ANY(model, ET_SETTING_CONTROLLER_A, ET_SETTING_CONTROLLER_B,
                    ET_SETTING_CONTROLLER_C, ET_SETTING_CONTROLLER_D);
}

static et_status require_plant(const et_reader *in) {
  const bool ranged = et_model_has(in->model, ET_SETTING_RANGE);
  const bool own = has_controller(in->model);
  const bool borrows = et_model_has(in->model, ET_SETTING_PLANT_A);
  const bool needless =
      ranged && own &&
      !ET_HAS_ANY(in->model, ET_SETTING_PLANT_A, ET_SETTING_PLANT_B, ET_SETTING_PLANT_C);
  const bool may_lack = (borrows || needless) &&
                        !ET_HAS_ANY(in->model, ET_SETTING_A, ET_SETTING_B, ET_SETTING_C) &&
                        !et_model_has(in->model, ET_SETTING_D);
  static const et_setting needed[] = {ET_SETTING_A, ET_SETTING_B, ET_SETTING_C, ET_SETTING_S};
  for (size_t i = 0; i < ET_COUNT(needed); i++) {
    const et_setting id = needed[i];
    if (!et_model_has(in->model, id) && !(id == ET_SETTING_S ? ranged || own : may_lack))
      return ET_FAIL(in->error, ET_MISSING_KEY,
                     "The model has no %s. It needs A, B, C and S; or else a controller and its "
                     "\"range\", the largest size of y and r.",
                     et_setting_name(id));
  }
  return ET_OK;
}

/* With no A, the simulated plant is also the model. */
static et_status read_plants(const et_reader *in, et_problem *p) {
  const bool continuous = et_model_integer(in->model, ET_SETTING_CONTINUOUS, false);
  const bool modelled = et_model_has(in->model, ET_SETTING_A);
  const bool simulates_continuous =
      et_model_integer(in->model, ET_SETTING_PLANT_CONTINUOUS, continuous);
  et_state_space model = {0};
  ET_TRY(require_plant(in));
  if (!modelled && !et_model_has(in->model, ET_SETTING_PLANT_A))
    return ET_OK;
  ET_TRY(read_system(in, &model, modelled ? model_keys : simulated_keys, ET_ANY, ET_ANY));
  p->inputs = model.B->c;
  p->outputs = model.C->r;
  p->plant = model;
  ET_TRY(read_system(in, &p->plant, simulated_keys, p->inputs, p->outputs));
  if (modelled && simulates_continuous != continuous &&
      !(et_model_has(in->model, ET_SETTING_PLANT_A) && et_model_has(in->model, ET_SETTING_PLANT_B)))
    return ET_FAIL(in->error, ET_MISSING_KEY,
                   "plant.continuous differs from continuous, so it needs plant.A and plant.B.");
  const bool shared = p->plant.A == model.A && fmpq_mat_equal(p->plant.B, model.B);
  if (modelled ? continuous : simulates_continuous)
    ET_TRY(et_sample_plant(in, &model));
  if (shared)
    p->plant = (et_state_space){model.A, model.B, p->plant.C, p->plant.D};
  else if (simulates_continuous)
    ET_TRY(et_sample_plant(in, &p->plant));
  p->A = model.A;
  p->B = model.B;
  p->C = model.C;
  p->D = model.D;
  p->states = p->A->r;
  return ET_OK;
}

static void leave_out_plant(et_pool *pool, et_problem *p) {
  p->A = et_zeros(pool, 0, 0);
  p->B = et_zeros(pool, 0, p->inputs);
  p->C = et_zeros(pool, p->outputs, 0);
  p->D = et_zeros(pool, p->outputs, p->inputs);
  p->plant = (et_state_space){p->A, p->B, p->C, p->D};
}

static et_status read_exosystem(const et_reader *in, et_problem *p) {
  ET_TRY(et_read_square(in, &p->S, ET_SETTING_S));
  p->references = p->S->r ? p->S->r : p->outputs;
  ET_TRY(check_limits(p, in->error));
  if (p->S->r == 0) {
    p->S = et_identity(in->pool, p->outputs);
  } else if (et_model_integer(in->model, ET_SETTING_CONTINUOUS, false)) {
    et_state_space exosystem = {p->S, et_zeros(in->pool, p->references, 0), NULL, NULL};
    ET_TRY(et_sample_plant(in, &exosystem));
    p->S = exosystem.A;
  }
  if (!et_model_has(in->model, ET_SETTING_E) && p->outputs != p->references)
    return ET_FAIL(in->error, ET_BAD_SIZE,
                   "S is %ld by %ld, but C has %ld rows. Make S %ld by %ld, or give E, %ld by %ld, "
                   "for r = E v.",
                   p->references, p->references, p->outputs, p->outputs, p->outputs, p->outputs,
                   p->references);
  p->E = et_identity(in->pool, p->outputs);
  return et_read_matrix(in, &p->E, ET_SETTING_E, p->outputs, p->references,
                        "outputs by states of S");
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
                     "range is %s, but must be positive, and from 1e-200 to 1e200.",
                     et_show(ET_AT(given, i, 0)).text);
  }
  p->range = given;
  if (given->r == p->sent->r)
    return ET_OK;
  ET_TRY(et_read_per_channel(
      in, &p->range, ET_SETTING_RANGE, p->outputs,
      "one number, one for each channel of y, or those and then one for each of r"));
  const bool same = rest == p->outputs && (p->sends_output || fmpq_mat_is_one(p->E));
  p->range = et_above(in->pool, p->range,
                      same ? p->range : et_filled(in->pool, rest, et_norm(in->pool, p->range)));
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

static et_status check_algebraic_loop(const et_reader *in, const et_problem *p) {
  for (slong i = 0; p->controller.D && i < p->outputs; i++) {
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
  ET_TRY(read_plants(&in, problem));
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
  et_fill_bounds(problem, pool, model);
  return ET_OK;
}

static bool same_matrix(const et_qmat *a, const et_qmat *b) {
  return a->r == b->r && a->c == b->c && fmpq_mat_equal(a, b);
}

bool et_plant_differs(const et_problem *problem) {
  const et_state_space *plant = &problem->plant;
  return !same_matrix(plant->A, problem->A) || !same_matrix(plant->B, problem->B) ||
         !same_matrix(plant->C, problem->C) || !same_matrix(plant->D, problem->D);
}
