#include "design/gains/placement.h"

#include "enctrack/limits.h"

/* Input j reaches b_j, A b_j, ... for length[j] steps before it adds nothing new. */
typedef struct chains {
  slong length[ET_MAX_DIMENSION];
  slong reached;
  const et_qmat *basis; /* the chains in turn, then unit vectors up to a square */
} chains;

static chains find_chains(et_pool *pool, const et_qmat *A, const et_qmat *B) {
  slong pivots[ET_MAX_DIMENSION];
  const et_qmat *krylov = B;
  const et_qmat *block = B;
  chains found = {.reached = et_pivot_columns(pivots, krylov)};
  for (slong before = 0; found.reached > before && found.reached < A->r;) {
    before = found.reached;
    block = et_mul(pool, A, block);
    krylov = et_beside(pool, krylov, block);
    found.reached = et_pivot_columns(pivots, krylov);
  }
  for (slong i = 0; i < found.reached; i++)
    found.length[pivots[i] % B->c]++;
  et_qmat *basis = et_zeros(pool, A->r, A->r);
  slong column = 0;
  for (slong j = 0; j < B->c; j++) {
    for (slong k = 0; k < found.length[j]; k++)
      et_place(basis, 0, column++, et_columns(pool, krylov, k * B->c + j, 1));
  }
  if (column < A->r) {
    et_pivot_columns(pivots, et_beside(pool, basis, et_identity(pool, A->r)));
    for (; column < A->r; column++)
      fmpq_one(ET_AT(basis, pivots[column] - A->r, column));
  }
  found.basis = basis;
  return found;
}

const et_qmat *et_fixed_modes(et_pool *pool, const et_qmat *A, const et_qmat *B) {
  const chains found = find_chains(pool, A, B);
  const slong fixed = A->r - found.reached;
  return et_rows(pool,
                 et_solve(pool, found.basis,
                          et_mul(pool, A, et_columns(pool, found.basis, found.reached, fixed))),
                 found.reached, fixed);
}

/* The poles that are left: real ones from the front of the list, and pairs from its back. */
typedef struct pole_supply {
  const et_qmat *poles;
  slong next, end;
} pole_supply;

static bool has_pair(const pole_supply *s) {
  return s->poles && s->poles->c > 1 && s->end > s->next &&
         !fmpq_is_zero(ET_AT(s->poles, s->end - 1, 1));
}

static const et_qmat *less_pole(et_pool *pool, const et_qmat *row, const et_qmat *A,
                                const fmpq *pole) {
  const et_qmat *next = et_mul(pool, row, A);
  return pole ? et_sub(pool, next, et_scale(pool, row, pole)) : next;
}

/* Multiplies a row by (A - pole) for `count` poles, and returns 1 if it is one short for lack of a
 * real pole. */
static slong apply_poles(et_pool *pool, const et_qmat **row, const et_qmat *A, pole_supply *s,
                         slong count) {
  for (; count >= 2 && has_pair(s); count -= 2, s->end -= 2) {
    const fmpq *real = ET_AT(s->poles, s->end - 1, 0);
    const fmpq *imaginary = ET_AT(s->poles, s->end - 1, 1);
    *row = et_add(pool, less_pole(pool, less_pole(pool, *row, A, real), A, real),
                  et_scale(pool, *row, et_times(pool, imaginary, imaginary)));
  }
  for (; count > 0 && !(s->poles && s->poles->c > 1 && !fmpq_is_zero(ET_AT(s->poles, s->next, 1)));
       count--)
    *row = less_pole(pool, *row, A, s->poles ? ET_AT(s->poles, s->next++, 0) : NULL);
  return count;
}

/* The last dual vector t of each chain sees no input for length - 1 steps, so
 * t A^(length-1) B K = -t chi(A) gives that chain the polynomial chi. Two chains that are each one
 * pole short share a complex pair, by feeding each other. */
static const et_qmat *place(et_pool *pool, const et_qmat *A, const et_qmat *B, const chains *found,
                            const et_qmat *poles) {
  const et_qmat *duals = et_solve(pool, found->basis, et_identity(pool, A->r));
  const et_qmat *coupling = et_zeros(pool, 0, B->c);
  et_qmat *target = et_zeros(pool, 0, A->r);
  pole_supply supply = {poles, 0, poles ? poles->r : 0};
  slong waiting = -1;
  for (slong j = 0, first = 0; j < B->c; first += found->length[j++]) {
    if (found->length[j] == 0)
      continue;
    const et_qmat *row = et_rows(pool, duals, first + found->length[j] - 1, 1);
    const et_qmat *last = row;
    for (slong k = 1; k < found->length[j]; k++)
      last = et_mul(pool, last, A);
    coupling = et_above(pool, coupling, et_mul(pool, last, B));
    const bool one_short = apply_poles(pool, &row, A, &supply, found->length[j]);
    if (one_short && waiting >= 0) {
      const et_qmat *other = et_rows(pool, target, waiting, 1);
      const fmpq *real = ET_AT(poles, supply.end - 1, 0);
      const fmpq *imaginary = ET_AT(poles, supply.end - 1, 1);
      et_place(target, waiting, 0,
               et_sub(pool, less_pole(pool, other, A, real), et_scale(pool, row, imaginary)));
      row = et_add(pool, less_pole(pool, row, A, real), et_scale(pool, other, imaginary));
      supply.end -= 2;
    }
    if (one_short)
      waiting = waiting < 0 ? target->r : -1;
    target = et_above(pool, target, row);
  }
  return et_solve(pool, coupling, et_neg(pool, target));
}

static void try_inputs(et_placements *all, et_pool *pool, const et_qmat *A, const et_qmat *B,
                       const et_qmat *poles, const et_qmat *selection, slong reachable) {
  const et_qmat *selected = et_mul(pool, B, selection);
  const chains found = find_chains(pool, A, selected);
  if (found.reached < reachable)
    return;
  const et_qmat *gain = et_mul(pool, selection, place(pool, A, selected, &found, poles));
  for (slong i = 0; i < all->count; i++) {
    if (fmpq_mat_equal(gain, all->gains[i]))
      return;
  }
  all->gains[all->count++] = gain;
}

et_placements et_place_poles(et_pool *pool, const et_qmat *A, const et_qmat *B,
                             const et_qmat *poles) {
  enum { MOST_INPUTS = 6, MOST_STATES = 16 }; /* past these, one ordering has to do */
  const slong inputs = B->c;
  const slong reachable = find_chains(pool, A, B).reached;
  const bool search = inputs <= MOST_INPUTS && A->r <= MOST_STATES;
  et_placements all = {0};
  for (slong used = inputs; used >= (search ? 1 : inputs); used--) {
    /* Rotations, forwards and backwards, are all the orderings of up to three inputs. */
    for (slong ordering = 0; ordering < (search ? 2 * inputs : 1); ordering++) {
      et_qmat *selection = et_zeros(pool, inputs, used);
      for (slong j = 0; j < used; j++)
        fmpq_one(ET_AT(selection, (ordering + (ordering < inputs ? j : inputs - j)) % inputs, j));
      try_inputs(&all, pool, A, B, poles, selection, reachable);
    }
  }
  return all;
}

et_placements et_place_observer_poles(et_pool *pool, const et_qmat *A, const et_qmat *C,
                                      const et_qmat *poles) {
  et_placements all = et_place_poles(pool, et_transpose(pool, A), et_transpose(pool, C), poles);
  for (slong i = 0; i < all.count; i++)
    all.gains[i] = et_neg(pool, et_transpose(pool, all.gains[i]));
  return all;
}
