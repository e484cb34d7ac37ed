/* In the companion form of the denominator, the state matrix's first block column is the taps on u,
 * and less W it is the taps on the excess. One real mode or one pair moves at a time: inverse
 * iteration finds its invariant subspace, and a gain within that subspace leaves all other modes
 * alone. */
#include "design/finite_memory/slow_modes.h"

#include <math.h>

#include "exact/convert.h"
#include "exact/watch.h"

static const double as_good_as_unstable = 0x1p-40;

static long double radius_of(et_complex delta) { return cabsl(1 + delta); }

/* 1 less the radius, or 1 if there is none. A root in the left half is fast, whatever its radius:
 * Tustin's rule puts zeros at -1. */
static double slowest_decay(const et_root_list *roots) {
  double decay = 1;
  for (slong i = 0; i < roots->count; i++) {
    const double own = (double)(1 - radius_of(roots->deltas[i]));
    if (creall(roots->deltas[i]) > -1 &&
        own > as_good_as_unstable + 1e-6 * (double)cabsl(roots->deltas[i]))
      decay = fmin(decay, own);
  }
  return decay;
}

static fmpq *exactly(et_pool *pool, double whole, long double rest) {
  fmpq *sum = et_fraction(pool, 0, 1);
  et_from_sample(sum, (double)rest);
  fmpq_add_si(sum, sum, (slong)whole);
  return sum;
}

/* a - z for a real mode, and (a - z)(a - conj z) for a pair, with z = 1 + delta. */
static const et_qmat *mode_polynomial(et_pool *pool, const et_qmat *a, et_complex delta,
                                      bool pair) {
  const et_qmat *identity = et_identity(pool, a->r);
  const et_qmat *shifted =
      et_sub(pool, a, et_scale(pool, identity, exactly(pool, 1, creall(delta))));
  const fmpq *imaginary = exactly(pool, 0, cimagl(delta));
  return pair ? et_add(pool, et_mul(pool, shifted, shifted),
                       et_scale(pool, identity, et_times(pool, imaginary, imaginary)))
              : shifted;
}

/* A vector of the mode's subspace. An odd number of rounds also finds the one eigenvector of a
 * double root that rounding has split. */
static const et_qmat *find_mode(et_pool *pool, const et_qmat *a, et_complex delta, bool pair,
                                slong bits) {
  enum { ROUNDS = 3 };
  const et_qmat *off_singular =
      et_scale(pool, et_identity(pool, a->r), et_power_of_two(pool, -120));
  const et_qmat *matrix = mode_polynomial(pool, et_add(pool, a, off_singular), delta, pair);
  et_qmat *x = et_zeros(pool, a->r, 1);
  for (slong i = 0; i < a->r; i++)
    fmpq_set_si(ET_AT(x, i, 0), 7 + 13 * i * i % 29, 32);
  for (int round = 0; x && round < ROUNDS; round++)
    x = et_solve_in_floats(pool, matrix, x, bits);
  return x;
}

/* The W that moves one mode, by Ackermann's formula through the output that sees it best. */
static const et_qmat *mode_gain(et_pool *pool, const et_qmat *a, slong w, et_complex from,
                                et_complex to, bool pair, slong bits) {
  const et_qmat *X = find_mode(pool, a, from, pair, bits);
  if (!X)
    return NULL;
  et_qmat *J = et_scale(pool, et_identity(pool, 1 + pair), exactly(pool, 1, creall(from)));
  const et_qmat *direction = et_rows(pool, X, 0, w);
  if (pair) {
    const fmpq *imaginary = exactly(pool, 0, cimagl(from));
    const et_qmat *turned =
        et_divide(pool, et_mul(pool, mode_polynomial(pool, a, from, false), X), imaginary);
    X = et_beside(pool, X, et_round_to_bits(pool, turned, bits));
    fmpq_set(ET_AT(J, 1, 0), imaginary);
    fmpq_neg(ET_AT(J, 0, 1), imaginary);
    const et_qmat *other = et_rows(pool, turned, 0, w);
    direction = fmpq_cmp(et_norm(pool, other), et_norm(pool, direction)) > 0 ? other : direction;
  }
  direction = et_transpose(pool, et_round_to_bits(pool, direction, 64));
  const et_qmat *seen = et_mul(pool, direction, et_rows(pool, X, 0, w));
  const et_qmat *last = et_columns(pool, et_identity(pool, J->r), J->r - 1, 1);
  const et_qmat *column = et_solve_in_floats(
      pool, pair ? et_above(pool, seen, et_mul(pool, seen, J)) : seen, last, bits);
  return column ? et_mul(pool,
                         et_mul(pool, X, et_mul(pool, mode_polynomial(pool, J, to, pair), column)),
                         direction)
                : NULL;
}

static void move_modes(et_qmat *a, slong w, const et_root_list *poles, double decay, slong grid) {
  for (slong i = 0; i < poles->count && !et_must_stop(); i++) {
    et_complex from = poles->deltas[i];
    const long double excess = radius_of(from) - 1 + decay;
    const bool pair = fabsl(cimagl(from)) > 1e-3 * excess;
    if (excess <= 1e-3 * decay || (pair && cimagl(from) < 0))
      continue;
    from = pair ? from : creall(from);
    et_pool pool = {0};
    const et_qmat *gain = mode_gain(&pool, a, w, from, from - (1 + from) * excess / radius_of(from),
                                    pair, grid + 256);
    if (gain)
      et_place(a, 0, 0,
               et_round_to_grid(&pool, et_sub(&pool, et_columns(&pool, a, 0, w), gain), grid));
    et_pool_clear(&pool);
  }
}

bool et_modes_are_stable(et_pool *pool, const et_qmat *windup) {
  et_root_list modes = {0};
  bool stable = true;
  et_find_roots(&modes, et_polynomial_determinant(pool, et_denominator(pool, windup), windup->r));
  for (slong i = 0; i < modes.count; i++)
    stable &= radius_of(modes.deltas[i]) < 1;
  et_root_list_clear(&modes);
  return stable;
}

const et_qmat *et_move_slow_modes(et_pool *pool, const et_taps *taps, const et_root_list *poles,
                                  double decay) {
  const slong w = taps->controls->r;
  const slong size = taps->controls->c;
  et_qmat *a = et_zeros(pool, size, size);
  et_qmat *windup = et_zeros(pool, w, size);
  et_place(a, 0, w, et_identity(pool, size - w));
  for (slong first = 0; first < size; first += w)
    et_place(a, first, 0, et_columns(pool, taps->controls, first, w));
  move_modes(a, w, poles, decay, et_tap_precision(taps->depth));
  for (slong first = 0; first < size; first += w)
    et_place(windup, 0, first, et_columns(pool, et_rows(pool, a, first, w), 0, w));
  return windup;
}

/* With no zero to go by, the slow modes join the slowest stable pole. */
double et_slowest_decay(const et_frequency_response *response) {
  const double decay = slowest_decay(&response->zeros);
  return decay < 1 ? decay : slowest_decay(&response->poles);
}
