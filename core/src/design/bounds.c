/* The bounds that a model implies where it states none. */
#include "design/problem.h"
#include "exact/convert.h"

enum { LARGEST_GROWTH_BITS = 200 };

static const fmpq *larger(const fmpq *a, const fmpq *b) { return fmpq_cmp(a, b) >= 0 ? a : b; }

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
      largest = larger(largest, et_norm(pool, power));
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
    largest = larger(largest, state ? et_norm(pool, et_sub(pool, target, state))
                                    : et_power_of_two(pool, LARGEST_GROWTH_BITS));
    state = target;
    step = next;
  }
  return largest;
}

static const fmpq *first_of(const et_model *model, et_key_id id, const fmpq *otherwise) {
  return et_model_has(model, id) ? et_model_number(model, id) : otherwise;
}

void et_fill_bounds(et_problem *problem, et_pool *pool, const et_model *model) {
  const fmpq *zero = et_fraction(pool, 0, 1);
  problem->bounds.x0 = first_of(model, ET_KEY_BOUND_X0,
                                et_model_has(model, ET_KEY_X0) ? et_norm(pool, problem->x0)
                                                               : et_fraction(pool, 1, 1));
  problem->bounds.v0 = first_of(model, ET_KEY_BOUND_V0, et_norm(pool, problem->v0));
  problem->bounds.noise = first_of(model, ET_KEY_BOUND_NOISE, first_of(model, ET_KEY_NOISE, zero));
  problem->bounds.disturbance =
      first_of(model, ET_KEY_BOUND_DISTURBANCE, first_of(model, ET_KEY_DISTURBANCE, zero));
  problem->bounds.jump = first_of(model, ET_KEY_BOUND_JUMP, largest_jump(pool, problem));
  problem->bounds.reference = et_model_number(model, ET_KEY_BOUND_REFERENCE);
  const fmpq *growth = problem->bounds.reference ? NULL : largest_growth(pool, problem->S);
  if (growth) {
    fmpq *after_jump = et_fraction(pool, 0, 1);
    fmpq_add(after_jump, problem->bounds.v0, first_of(model, ET_KEY_BOUND_JUMP, zero));
    const fmpq *start = after_jump;
    for (slong row = 0; row < problem->setpoints->r; row++)
      start = larger(start, et_norm(pool, setpoint(pool, problem, row)));
    problem->bounds.reference = et_times(pool, growth, start);
  }
}
