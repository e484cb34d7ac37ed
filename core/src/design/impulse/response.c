/* The rows of `output` are multiplied by the state matrix step by step, as integers over a common
 * denominator. Each step truncates by less than one unit an entry. What is left at the end, and
 * every truncation, can grow by at most the sum of the norms of all powers, which gives the tail.
 */
#include "design/impulse/response.h"

#include <flint/fmpz_vec.h>

#include "exact/powers.h"
#include "exact/spectrum.h"
#include "exact/watch.h"

enum { TAIL_BITS = 32, ROUNDING_BITS = 32, USEFUL_TAIL_BITS = 8 };

/* The filter's transposed direct form: out = in + f_1, and f_j+ = c_j in + f_(j+1). */
bool et_filter_outputs(et_system *system, et_pool *pool, slong rows, const et_qmat *polynomial,
                       const et_qmat *S) {
  const slong order = polynomial->c - 1;
  if (order == 0)
    return true;
  const slong size = system->state->r;
  const slong added = order * rows;
  const et_qmat *drift = et_rows(pool, system->drift, 0, rows);
  const et_qmat *weights =
      et_neg(pool, et_columns(pool, et_companion(pool, polynomial, rows), 0, rows));
  et_qmat *state = et_zeros(pool, size + added, size + added);
  et_place(state, 0, 0, system->state);
  et_place(state, size, 0, et_mul(pool, weights, et_rows(pool, system->output, 0, rows)));
  et_place(state, size, size + rows, et_identity(pool, added - rows));
  et_qmat *output = et_beside(pool, system->output, et_zeros(pool, system->output->r, added));
  et_place(output, 0, size, et_identity(pool, rows));
  const et_qmat *held = et_neg(pool, drift); /* by f_j in the steady state */
  for (slong j = 1; j <= order; j++) {
    system->steady = et_above(pool, system->steady, held);
    held = et_sub(pool, et_mul(pool, held, S), et_scale(pool, drift, ET_AT(polynomial, 0, j)));
  }
  system->input = et_above(pool, system->input,
                           et_mul(pool, weights, et_rows(pool, system->feedthrough, 0, rows)));
  if (system->from_u)
    system->from_u = et_above(pool, system->from_u, et_zeros(pool, added, system->from_u->c));
  system->state = state;
  system->output = output;
  system->drift = et_above(pool, et_zeros(pool, rows, S->r),
                           et_rows(pool, system->drift, rows, output->r - rows));
  return fmpq_mat_is_zero(held);
}

typedef struct walk {
  fmpz_mat_t state, input, rows, next, products, sums; /* numerators */
  fmpz *state_unit, *unit, *power_sum, *work, *threshold;
  const et_qmat *const *groups;
} walk;

static void sum_groups(walk *w, const fmpz_mat_t matrix, slong row, fmpz *sums) {
  for (slong group = 0, j = 0; group < w->sums->c; group++) {
    fmpz_zero(sums + group);
    for (const slong end = j + w->groups[group]->c; j < end; j++) {
      fmpz_abs(w->work, fmpz_mat_entry(matrix, row, j));
      fmpz_add(sums + group, sums + group, w->work);
    }
  }
}

/* What is left of the rows, and each step's rounding, can at most be multiplied by the sum of all
 * powers and by the norm of a group. */
static void bound_tail(walk *w, et_pool *pool, slong steps) {
  fmpz *left = et_integer(pool);
  fmpz_mat_t norms;
  fmpz_mat_init(norms, 1, w->sums->c);
  for (slong k = 0; k < w->input->r; k++) {
    sum_groups(w, w->input, k, fmpz_mat_entry(w->sums, 0, 0));
    for (slong g = 0; g < norms->c; g++) {
      if (fmpz_cmp(fmpz_mat_entry(w->sums, 0, g), fmpz_mat_entry(norms, 0, g)) > 0)
        fmpz_set(fmpz_mat_entry(norms, 0, g), fmpz_mat_entry(w->sums, 0, g));
    }
  }
  et_fixed_norm(left, w->rows);
  fmpz_add_si(left, left, steps * w->state->r);
  fmpz_mul(left, left, w->power_sum);
  for (slong i = 0; i < w->sums->r; i++)
    _fmpz_vec_scalar_mul_fmpz(fmpz_mat_entry(w->sums, i, 0), fmpz_mat_entry(norms, 0, 0), norms->c,
                              left);
  fmpz_mat_clear(norms);
}

static void run(walk *w, et_pool *pool, et_response_visitor *visit, void *context) {
  slong k = 0;
  for (et_fixed_norm(w->work, w->rows);
       fmpz_cmp(w->work, w->threshold) > 0 && k < ET_MOST_WALKED && !et_must_stop();
       k++, et_fixed_norm(w->work, w->rows)) {
    et_multiply_sparse(w->products, w->rows, w->input);
    for (slong i = 0; i < w->sums->r; i++)
      sum_groups(w, w->products, i, fmpz_mat_entry(w->sums, i, 0));
    visit(context, k, w->sums, w->unit);
    et_multiply_sparse(w->next, w->rows, w->state);
    for (slong i = 0; i < w->rows->r; i++)
      _fmpz_vec_scalar_tdiv_q_fmpz(fmpz_mat_entry(w->rows, i, 0), fmpz_mat_entry(w->next, i, 0),
                                   w->rows->c, w->state_unit);
  }
  bound_tail(w, pool, k);
  visit(context, -1, w->sums, w->unit);
}

bool et_walk_response(const et_qmat *state, const et_qmat *output, const et_qmat *const *groups,
                      slong group_count, bool stepwise, et_response_visitor *visit, void *context) {
  et_pool pool = {0};
  walk w = {.state_unit = et_integer(&pool),
            .unit = et_integer(&pool),
            .power_sum = et_integer(&pool),
            .work = et_integer(&pool),
            .threshold = et_integer(&pool),
            .groups = groups};
  const bool finite = et_is_nilpotent(state); /* then nothing is rounded, and there is no tail */
  if (!finite && et_bound_powers(w.power_sum, state) != ET_DECAYS) {
    et_pool_clear(&pool);
    return false;
  }
  if (!finite &&
      (!stepwise || et_outlasts_walk(state, output, w.power_sum,
                                     (slong)fmpz_bits(w.power_sum) + USEFUL_TAIL_BITS))) {
    const bool bounded =
        et_bound_in_blocks(state, output, groups, group_count, w.power_sum, visit, context);
    et_pool_clear(&pool);
    return bounded;
  }
  const et_qmat *input = groups[0];
  for (slong g = 1; g < group_count; g++)
    input = et_beside(&pool, input, groups[g]);
  fmpz_mat_init(w.state, state->r, state->c);
  fmpz_mat_init(w.input, input->r, input->c);
  fmpz_mat_init(w.rows, output->r, output->c);
  fmpz_mat_init(w.next, output->r, output->c);
  fmpz_mat_init(w.products, output->r, input->c);
  fmpz_mat_init(w.sums, output->r, group_count);
  fmpq_mat_get_fmpz_mat_matwise(w.state, w.state_unit, state);
  fmpq_mat_get_fmpz_mat_matwise(w.input, w.unit, input);
  fmpq_mat_get_fmpz_mat_matwise(w.rows, w.work, output);
  fmpz_mul(w.unit, w.unit, w.work);
  if (finite) {
    fmpz_pow_ui(w.work, w.state_unit, (ulong)state->r);
  } else {
    et_fixed_norm(w.threshold, w.rows);
    fmpz_mul_2exp(w.threshold, w.threshold, ROUNDING_BITS);
    fmpz_one(w.work);
    fmpz_mul_2exp(w.work, w.work, fmpz_bits(w.power_sum) + TAIL_BITS + ROUNDING_BITS);
  }
  fmpz_mat_scalar_mul_fmpz(w.rows, w.rows, w.work);
  fmpz_mul(w.unit, w.unit, w.work);
  run(&w, &pool, visit, context);
  fmpz_mat_struct *const matrices[] = {w.state, w.input, w.rows, w.next, w.products, w.sums};
  for (size_t i = 0; i < sizeof matrices / sizeof matrices[0]; i++)
    fmpz_mat_clear(matrices[i]);
  et_pool_clear(&pool);
  return true;
}
