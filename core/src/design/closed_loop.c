#include "design/loop_analysis.h"
#include "exact/powers.h"
#include "exact/spectrum.h"

/* Solves X S = A X + G. With chi the polynomial of S, Cayley-Hamilton turns that into
 * chi(A) X = -(sum of A^(p-i) G P_i(S)), which has as many unknowns as A has rows. */
static const et_qmat *steady_state(et_pool *pool, const et_qmat *A, const et_qmat *G,
                                   const et_qmat *S) {
  const et_qmat *polynomial = et_characteristic_polynomial(pool, S);
  const et_qmat *identity = et_identity(pool, A->r);
  const et_qmat *left = identity;
  const et_qmat *term = G;
  const et_qmat *right = et_zeros(pool, G->r, G->c);
  for (slong i = 1; i < polynomial->c; i++) {
    left = et_add(pool, et_mul(pool, left, A), et_scale(pool, identity, ET_AT(polynomial, 0, i)));
    right = et_sub(pool, et_mul(pool, A, right), term);
    term = et_add(pool, et_mul(pool, term, S), et_scale(pool, G, ET_AT(polynomial, 0, i)));
  }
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

/* Every signal is a matrix over [x; cloud's delays; actuator's delays; v; errors on [y; v]]. */
bool et_close_loop(et_system *loop, et_pool *pool, const et_problem *problem, const et_taps *taps) {
  const slong n = problem->states;
  const slong w = problem->inputs;
  const slong p = problem->references;
  const slong signals = problem->outputs + p;
  const slong delays = taps->depth * w;
  const slong size = n + 2 * delays;
  const et_qmat *all = et_identity(pool, size + p + signals);
  const et_qmat *x = et_rows(pool, all, 0, n);
  const et_qmat *v = et_rows(pool, all, size, p);
  const et_qmat *y = et_mul(pool, problem->C, x);
  const et_qmat *z = et_add(pool, et_above(pool, y, v), et_rows(pool, all, size + p, signals));
  const et_qmat *mu = et_mul(pool, et_columns(pool, taps->signals, 0, signals), z);
  mu = delays ? et_add(pool, mu, et_rows(pool, all, n, w)) : mu;
  const et_qmat *u = delays ? et_add(pool, mu, et_rows(pool, all, n + delays, w)) : mu;
  et_qmat *next = et_zeros(pool, size, all->c);
  et_place(next, 0, 0, et_add(pool, et_mul(pool, problem->A, x), et_mul(pool, problem->B, u)));
  place_delay_line(next, pool, n, et_columns(pool, taps->signals, signals, taps->depth * signals),
                   z);
  place_delay_line(next, pool, n + delays, taps->controls, u);
  const et_qmat *outputs = et_above(pool, mu, et_sub(pool, y, et_mul(pool, problem->E, v)));
  *loop = (et_system){.state = et_columns(pool, next, 0, size),
                      .input = et_columns(pool, next, size + p, signals),
                      .output = et_columns(pool, outputs, 0, size),
                      .feedthrough = et_columns(pool, outputs, size + p, signals)};
  if (et_bound_powers(et_integer(pool), loop->state) != ET_DECAYS)
    return false;
  loop->steady = steady_state(pool, loop->state, et_columns(pool, next, size, p), problem->S);
  loop->drift = loop->steady ? et_add(pool, et_mul(pool, loop->output, loop->steady),
                                      et_columns(pool, outputs, size, p))
                             : NULL;
  return true;
}
