/* The bounds that a model implies where it states none. */
#include "design/problem/problem.h"
#include "exact/convert.h"

enum { LARGEST_GROWTH_BITS = 200 };

/* A product on a fine grid, so that powers keep their length. NULL once it is huge. */
static const et_qmat *rounded_product(et_pool *pool, const et_qmat *a, const et_qmat *b) {
  if (!a || !b)
    return NULL;
  const fmpq *grid = et_power_of_two(pool, -96);
  const et_qmat *product = et_scale(pool, et_quantise(pool, et_mul(pool, a, b), grid), grid);
  return fmpq_cmp(et_norm(pool, product), et_power_of_two(pool, LARGEST_GROWTH_BITS)) < 0 ? product
                                                                                          : NULL;
}

/* An estimate of the largest norm of S^k, from multiples of powers of two up to 2^32. A rotation
 * typed in doubles stays level that long, and a ramp does not. NULL if the norm keeps growing. */
static const fmpq *largest_growth(et_pool *pool, const et_qmat *S) {
  enum { ROUNDS = 10, MULTIPLES = 16, NEXT_STRIDE = 8 };
  const fmpq *largest = et_fraction(pool, 1, 1);
  const fmpq *earlier = largest;
  const et_qmat *stride = S;
  for (int round = 0; round < ROUNDS; round++) {
    const et_qmat *power = et_identity(pool, S->r);
    const et_qmat *next = NULL;
    earlier = largest;
    for (int j = 1; j <= MULTIPLES; j++) {
      power = rounded_product(pool, power, stride);
      if (!power)
        return NULL;
      largest = et_larger(largest, et_norm(pool, power));
      next = j == NEXT_STRIDE ? power : next;
    }
    stride = next;
  }
  if (fmpq_cmp(largest, et_times(pool, earlier, et_fraction(pool, 3, 2))) > 0)
    return NULL;
  const fmpq *between_samples = et_fraction(pool, fmpq_is_one(largest) ? 8 : 9, 8);
  return et_times(pool, largest, between_samples);
}

static const et_qmat *setpoint(et_pool *pool, const et_problem *p, slong row) {
  return et_transpose(pool,
                      et_columns(pool, et_rows(pool, p->setpoints, row, 1), 1, p->references));
}

static const fmpq *largest_jump(et_pool *pool, const et_problem *p) {
  const fmpq *largest = et_fraction(pool, 0, 1);
  const et_qmat *state = p->v0;
  slong step = 0;
  for (slong row = 0; row < p->setpoints->r; row++) {
    const slong next = fmpz_get_si(fmpq_numref(ET_AT(p->setpoints, row, 0)));
    const et_qmat *power = p->S;
    for (slong left = next - step; left > 0; left /= 2, power = rounded_product(pool, power, power))
      state = left % 2 ? rounded_product(pool, power, state) : state;
    const et_qmat *target = setpoint(pool, p, row);
    largest = et_larger(largest, state ? et_norm(pool, et_sub(pool, target, state))
                                       : et_power_of_two(pool, LARGEST_GROWTH_BITS));
    state = target;
    step = next;
  }
  return largest;
}

static const fmpq *first_of(const et_model *model, et_setting id, const fmpq *otherwise) {
  return et_model_has(model, id) ? et_model_number(model, id) : otherwise;
}

static const fmpq *largest_start(et_pool *pool, const et_problem *p, const fmpq *start) {
  for (slong row = 0; row < p->setpoints->r; row++)
    start = et_larger(start, et_norm(pool, setpoint(pool, p, row)));
  return start;
}

static void fill_declared(et_problem *p, et_pool *pool, const et_model *model,
                          const et_bounds *simulated, const fmpq *growth) {
  et_bounds *b = &p->bounds;
  b->x0 = first_of(model, ET_SETTING_BOUND_X0,
                   et_model_has(model, ET_SETTING_X0) ? simulated->x0 : et_fraction(pool, 1, 1));
  b->v0 = first_of(model, ET_SETTING_BOUND_V0, simulated->v0);
  b->noise = first_of(model, ET_SETTING_BOUND_NOISE, simulated->noise);
  b->disturbance = first_of(model, ET_SETTING_BOUND_DISTURBANCE, simulated->disturbance);
  b->jump = first_of(model, ET_SETTING_BOUND_JUMP, simulated->jump);
  fmpq *after_jump = et_fraction(pool, 0, 1);
  fmpq_add(after_jump, b->v0, first_of(model, ET_SETTING_BOUND_JUMP, after_jump));
  b->reference =
      first_of(model, ET_SETTING_BOUND_REFERENCE,
               growth ? et_times(pool, growth, largest_start(pool, p, after_jump)) : NULL);
}

void et_fill_bounds(et_problem *problem, et_pool *pool, const et_model *model) {
  const fmpq *zero = et_fraction(pool, 0, 1);
  const fmpq *growth = largest_growth(pool, problem->S);
  const fmpq *start = largest_start(pool, problem, et_norm(pool, problem->v0));
  const et_bounds simulated = {
      et_norm(pool, problem->x0),
      et_norm(pool, problem->v0),
      first_of(model, ET_SETTING_NOISE, zero),
      first_of(model, ET_SETTING_DISTURBANCE, zero),
      largest_jump(pool, problem),
      growth || fmpq_is_zero(start) ? et_times(pool, growth ? growth : zero, start) : NULL};
  fill_declared(problem, pool, model, &simulated, growth);
  const et_bounds *b = &problem->bounds;
  problem->covering = (et_bounds){
      et_larger(b->x0, simulated.x0),
      et_larger(b->v0, simulated.v0),
      et_larger(b->noise, simulated.noise),
      et_larger(b->disturbance, simulated.disturbance),
      et_larger(b->jump, simulated.jump),
      b->reference && simulated.reference ? et_larger(b->reference, simulated.reference) : NULL};
  fmpq *sum = et_fraction(pool, 0, 1);
  for (slong row = 0; row < problem->impulses->r; row++) {
    const et_qmat *impulse =
        et_columns(pool, et_rows(pool, problem->impulses, row, 1), 1, problem->impulses->c - 1);
    fmpq_add(sum, sum, et_norm(pool, et_transpose(pool, impulse)));
  }
  problem->impulse_sum = sum;
}

bool et_leaves_bounds(const et_problem *problem) {
  const et_bounds *a = &problem->bounds;
  const et_bounds *b = &problem->covering;
  return a->x0 != b->x0 || a->v0 != b->v0 || a->noise != b->noise ||
         a->disturbance != b->disturbance || a->jump != b->jump || a->reference != b->reference;
}

const fmpq *et_reference_at_horizon(et_pool *pool, const et_problem *problem) {
  const fmpq *largest = et_fraction(pool, 1, 1);
  const et_qmat *power = problem->S;
  for (int i = 0; power && i <= ET_HORIZON_BITS; i++) {
    largest = et_larger(largest, et_norm(pool, power));
    power = rounded_product(pool, power, power);
  }
  const fmpq *between_powers = et_fraction(pool, 2, 1);
  return power ? et_times(pool, et_times(pool, largest, between_powers),
                          largest_start(pool, problem, problem->covering.v0))
               : NULL;
}
