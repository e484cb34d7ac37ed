/* The loop's state is the plant's, then a delay line for the cloud's taps, then one for the
 * actuator's. Each signal is written as a matrix over that state and the inputs, so that the loop's
 * equations read as they would for numbers. */
#include "design/finite_memory/closed_loop.h"

#include "design/impulse/quick_response.h"
#include "exact/approximate.h"
#include "exact/convert.h"
#include "exact/spectrum.h"

enum { STEADY_BITS = 192 };

/* The residual, which is exact, shows whether the precision was enough. */
static const et_qmat *solve_in_floats(et_pool *pool, const et_qmat *left, const et_qmat *right) {
  for (slong bits = 2 * STEADY_BITS; bits <= 64 * STEADY_BITS; bits *= 4) {
    const et_qmat *X = et_solve_in_floats(pool, left, right, bits);
    if (!X)
      return NULL;
    X = et_round_to_bits(pool, X, bits - 64);
    const fmpq *allowed = et_times(pool, et_norm(pool, right), et_power_of_two(pool, -STEADY_BITS));
    if (fmpq_cmp(et_norm(pool, et_sub(pool, et_mul(pool, left, X), right)), allowed) <= 0)
      return X;
  }
  return NULL;
}

/* Solves X S = A X + G. With chi the polynomial of S, Cayley-Hamilton turns that into
 * chi(A) X = -(sum of A^(p-i) G P_i(S)), which has as many unknowns as A has rows. */
static const et_qmat *steady_state(et_pool *pool, const et_qmat *A, const et_qmat *G,
                                   const et_qmat *S, bool in_floats) {
  const et_qmat *polynomial =
      (in_floats ? et_minimal_polynomial : et_characteristic_polynomial)(pool, S);
  et_qmat *left = et_identity(pool, A->r);
  const et_qmat *term = G;
  const et_qmat *right = et_zeros(pool, G->r, G->c);
  for (slong i = 1; i < polynomial->c; i++) {
    left = i == 1 ? et_copy(pool, A) : et_mul(pool, left, A);
    for (slong k = 0; k < A->r; k++)
      fmpq_add(ET_AT(left, k, k), ET_AT(left, k, k), ET_AT(polynomial, 0, i));
    right = et_sub(pool, et_mul(pool, A, right), term);
    term = et_add(pool, et_mul(pool, term, S), et_scale(pool, G, ET_AT(polynomial, 0, i)));
  }
  if (in_floats)
    return solve_in_floats(pool, left, right);
  const et_qmat *X = et_solve(pool, left, right);
  return X && fmpq_mat_equal(et_mul(pool, X, S), et_add(pool, et_mul(pool, A, X), G)) ? X : NULL;
}

/* Writes the rows of a delay line whose first stage is at `first`: stage i takes tap i times
 * `source`, plus stage i + 1. */
static void place_delay_line(et_qmat *next, et_pool *pool, slong first, const et_qmat *taps,
                             const et_qmat *source) {
  const slong depth = taps->c / source->r;
  for (slong i = 0; i < depth; i++)
    et_place(next, first + i * taps->r, 0,
             et_mul(pool, et_columns(pool, taps, i * source->r, source->r), source));
  for (slong row = first; row < first + (depth - 1) * taps->r; row++)
    fmpq_add_si(ET_AT(next, row, row + taps->r), ET_AT(next, row, row + taps->r), 1);
}

/* Every signal is a matrix over [x; cloud's delays; actuator's delays; v; errors on z; error in u].
 */
et_growth et_close_loop(et_system *loop, et_pool *pool, const et_problem *problem,
                        const et_taps *taps, bool exact) {
  const slong n = problem->states;
  const slong w = problem->inputs;
  const slong p = problem->references;
  const slong signals = problem->sent->r;
  const slong delays = taps->depth * w;
  const slong size = n + delays + taps->controls->c;
  const et_qmat *all = et_identity(pool, size + p + signals + w);
  const et_qmat *x = et_rows(pool, all, 0, n);
  const et_qmat *v = et_rows(pool, all, size, p);
  const et_qmat *y = et_mul(pool, problem->C, x);
  const et_qmat *z = et_add(pool, et_mul(pool, problem->sent, et_above(pool, y, v)),
                            et_rows(pool, all, size + p, signals));
  const et_qmat *mu = et_mul(pool, et_columns(pool, taps->signals, 0, signals), z);
  mu = taps->controls->c ? et_add(pool, mu, et_rows(pool, all, n, w)) : mu;
  const et_qmat *u = et_add(pool, mu, et_rows(pool, all, size + p + signals, w));
  u = delays ? et_add(pool, u, et_rows(pool, all, n + delays, w)) : u;
  /* There is no algebraic loop, so u does not depend on what it feeds through. */
  const et_qmat *fed_through = et_mul(pool, problem->D, u);
  y = et_add(pool, y, fed_through);
  z = et_add(pool, z,
             et_mul(pool, et_columns(pool, problem->sent, 0, problem->outputs), fed_through));
  et_qmat *next = et_zeros(pool, size, all->c);
  et_place(next, 0, 0, et_add(pool, et_mul(pool, problem->A, x), et_mul(pool, problem->B, u)));
  place_delay_line(next, pool, n, et_columns(pool, taps->signals, signals, taps->depth * signals),
                   z);
  place_delay_line(next, pool, n + delays, taps->controls, u);
  const et_qmat *errors =
      et_sub(pool, et_rows(pool, y, 0, problem->tracked), et_mul(pool, problem->E, v));
  const et_qmat *outputs = et_above(pool, et_above(pool, mu, errors),
                                    et_zeros(pool, problem->outputs - problem->tracked, all->c));
  *loop = (et_system){.state = et_columns(pool, next, 0, size),
                      .input = et_columns(pool, next, size + p, signals),
                      .output = et_columns(pool, outputs, 0, size),
                      .feedthrough = et_columns(pool, outputs, size + p, signals),
                      .from_u = et_columns(pool, next, size + p + signals, w)};
  const bool in_floats = !exact && size > ET_LARGE_LOOP;
  const et_growth growth = in_floats && et_decays_quickly(loop->state)
                               ? ET_DECAYS
                               : et_bound_powers(et_integer(pool), loop->state);
  if (growth == ET_DECAYS)
    loop->steady =
        steady_state(pool, loop->state, et_columns(pool, next, size, p), problem->S, in_floats);
  if (!loop->steady)
    return growth;
  const et_qmat *settled = et_above(pool, loop->steady, et_identity(pool, p));
  loop->drift = et_mul(pool, et_columns(pool, outputs, 0, size + p), settled);
  loop->steady_u = et_mul(pool, et_columns(pool, u, 0, size + p), settled);
  return growth;
}
