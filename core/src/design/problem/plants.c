/* The plant that a design goes by, and the one that is simulated. */
#include "design/problem/sampling.h"
#include "design/problem/transfer.h"
#include "enctrack/limits.h"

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

static et_status require_plant(const et_reader *in) {
  const bool ranged = et_model_has(in->model, ET_SETTING_RANGE);
  const bool own = et_has_own_controller(in->model);
  const bool borrows =
      ET_HAS_ANY(in->model, ET_SETTING_PLANT_A, ET_SETTING_PLANT_NUM, ET_SETTING_PLANT_DEN);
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

/* A long discrete fraction may give `delay` some samples. */
static et_status read_fraction(const et_reader *in, et_state_space *plant, slong *delay,
                               bool continuous) {
  et_transfer transfer;
  if (ET_HAS_ANY(in->model, ET_SETTING_PLANT_A, ET_SETTING_PLANT_B, ET_SETTING_PLANT_C,
                 ET_SETTING_PLANT_D))
    return ET_FAIL(
        in->error, ET_BAD_VALUE,
        "The simulated plant is given in two ways, as matrices and as num and den. Keep one.");
  ET_TRY(et_read_transfer(in, &transfer, ET_SETTING_PLANT_NUM, continuous));
  *delay =
      !continuous && transfer.den->c > ET_SHORT_ORDER ? et_split_off_delay(in->pool, &transfer) : 0;
  ET_TRY(et_realise(in, plant, transfer, "plant.den"));
  if (plant->A->r == 0) /* a gain, which gets a state that does nothing */
    *plant = (et_state_space){
        et_scale(in->pool, et_identity(in->pool, 1), et_fraction(in->pool, continuous ? -1 : 0, 1)),
        et_zeros(in->pool, 1, 1), et_zeros(in->pool, 1, 1), plant->D};
  return ET_OK;
}

/* `model` is as it was given, or {0} if the simulated plant is all there is. */
static et_status read_simulated(const et_reader *in, et_problem *p, et_state_space model,
                                bool continuous) {
  const fmpq *share = NULL;
  slong delay = 0;
  p->plant = model;
  if (ET_HAS_ANY(in->model, ET_SETTING_PLANT_NUM, ET_SETTING_PLANT_DEN))
    ET_TRY(read_fraction(in, &p->plant, &delay, continuous));
  else
    ET_TRY(read_system(in, &p->plant, simulated_keys, model.A ? model.B->c : ET_ANY,
                       model.A ? model.C->r : ET_ANY));
  if (model.A && (p->plant.B->c != model.B->c || p->plant.C->r != model.C->r))
    return ET_FAIL(in->error, ET_BAD_SIZE,
                   "plant.num has one input and one output, but B and C have more.");
  ET_TRY(et_read_delay(in, &p->dead_time.samples, &share, ET_SETTING_PLANT_DELAY, continuous));
  p->dead_time.samples += delay;
  if (p->dead_time.samples > 0 || !fmpq_is_zero(share)) {
    p->dead_time.D = p->plant.D;
    p->plant.D = et_zeros(in->pool, p->plant.D->r, p->plant.D->c);
  }
  if (!fmpq_is_zero(share))
    return et_sample_late_plant(in, &p->plant, &p->dead_time.B, share);
  return continuous ? et_sample_plant(in, &p->plant) : ET_OK;
}

/* The states are the plant's, and then u(k-1), u(k-2) and so on. */
static et_state_space with_dead_time(et_pool *pool, const et_state_space *plant,
                                     const et_dead_time *dead) {
  const slong n = plant->A->r;
  const slong w = plant->B->c;
  const slong stages = dead->samples + (dead->B != NULL);
  const slong size = n + stages * w;
  if (stages == 0)
    return *plant;
  if (size > ET_MAX_DIMENSION)
    return (et_state_space){0};
  et_qmat *next = et_zeros(pool, size, size + w); /* [A B] */
  et_qmat *C = et_zeros(pool, plant->C->r, size);
  et_place(next, 0, 0, plant->A);
  et_place(next, 0, dead->samples > 0 ? n + (dead->samples - 1) * w : size, plant->B);
  if (dead->B)
    et_place(next, 0, size - w, dead->B);
  et_place(next, n, size, et_identity(pool, w));
  et_place(next, n + w, n, et_identity(pool, size - n - w));
  et_place(C, 0, 0, plant->C);
  et_place(C, 0, size - w, dead->D);
  return (et_state_space){et_columns(pool, next, 0, size), et_columns(pool, next, size, w), C,
                          plant->D};
}

static et_status check_no_plant(const et_reader *in) {
  return et_model_has(in->model, ET_SETTING_PLANT_DELAY)
             ? ET_FAIL(in->error, ET_MISSING_KEY,
                       "plant.delay needs a plant, such as plant.num and plant.den.")
             : ET_OK;
}

/* With no A, the simulated plant is also the model. */
et_status et_read_plants(const et_reader *in, et_problem *problem) {
  const bool continuous = et_model_integer(in->model, ET_SETTING_CONTINUOUS, false);
  const bool modelled = et_model_has(in->model, ET_SETTING_A);
  const bool simulates_continuous =
      et_model_integer(in->model, ET_SETTING_PLANT_CONTINUOUS, continuous);
  const bool fraction = ET_HAS_ANY(in->model, ET_SETTING_PLANT_NUM, ET_SETTING_PLANT_DEN);
  et_state_space model = {0};
  ET_TRY(require_plant(in));
  if (!modelled && !fraction && !et_model_has(in->model, ET_SETTING_PLANT_A))
    return check_no_plant(in);
  if (modelled)
    ET_TRY(read_system(in, &model, model_keys, ET_ANY, ET_ANY));
  if (modelled && simulates_continuous != continuous && !fraction &&
      !(et_model_has(in->model, ET_SETTING_PLANT_A) && et_model_has(in->model, ET_SETTING_PLANT_B)))
    return ET_FAIL(in->error, ET_MISSING_KEY,
                   "plant.continuous differs from continuous, so it needs plant.A and plant.B.");
  ET_TRY(read_simulated(in, problem, model, simulates_continuous));
  problem->whole_plant = with_dead_time(in->pool, &problem->plant, &problem->dead_time);
  if (!problem->whole_plant.A &&
      !(et_has_own_controller(in->model) && et_model_has(in->model, ET_SETTING_RANGE)))
    return ET_FAIL(in->error, ET_TOO_LARGE,
                   "With its dead time the plant has more than %d states, which only a controller "
                   "of your own with \"range\" allows.",
                   ET_MAX_DIMENSION);
  problem->lacks_dead_time = !modelled && !problem->whole_plant.A;
  if (!modelled)
    model = problem->lacks_dead_time ? problem->plant : problem->whole_plant;
  else if (continuous && !et_model_has_group(in->model, "plant."))
    model = problem->plant; /* which spares sampling it twice */
  else if (continuous)
    ET_TRY(et_sample_plant(in, &model));
  problem->A = model.A;
  problem->B = model.B;
  problem->C = model.C;
  problem->D = model.D;
  problem->states = model.A->r;
  problem->inputs = model.B->c;
  problem->outputs = model.C->r;
  return ET_OK;
}
