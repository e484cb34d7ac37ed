/* A controller as its minimal left fraction D(z)^-1 N(z).
 *
 * The rows c_i A^k, taken by rising k, span what u can show of the states that z can reach. The
 * first power at which row i depends on earlier ones gives row i of D, and N is D times the impulse
 * response. Ranks are found modulo a prime, so they are exact but for a chance near 2^-60. The
 * numbers are floating point, whose precision doubles until two results agree. */
#include "design/finite_memory/taps.h"

#include <flint/nmod_mat.h>
#include <flint/ulong_extras.h>

#include "enctrack/limits.h"
#include "exact/approximate.h"
#include "exact/convert.h"
#include "exact/watch.h"

/* Row k w + i of the observability matrix is c_i A^k, and column k m + j of the other is A^k b_j.
 */
typedef struct structure {
  slong order, depth;
  slong rows[ET_MAX_DIMENSION], columns[ET_MAX_DIMENSION];
  slong lengths[ET_MAX_DIMENSION]; /* how many powers of each c_i are among the rows */
} structure;

slong et_tap_precision(slong depth) { return 128 + 24 * depth; }

/* False if the prime divides a denominator. It initialises `residues` either way. */
static bool reduce(nmod_mat_t residues, const et_qmat *a, ulong prime) {
  nmod_mat_init(residues, a->r, a->c, prime);
  for (slong i = 0; i < a->r * a->c; i++) {
    const fmpq *entry = ET_AT(a, i / a->c, i % a->c);
    const ulong denominator = fmpz_fdiv_ui(fmpq_denref(entry), prime);
    if (denominator == 0)
      return false;
    nmod_mat_entry(residues, i / a->c, i % a->c) =
        n_mulmod2(fmpz_fdiv_ui(fmpq_numref(entry), prime), n_invmod(denominator, prime), prime);
  }
  return true;
}

/* Initialises [b, a b, a^2 b ...]. */
static void krylov(nmod_mat_t all, const nmod_mat_t a, const nmod_mat_t b) {
  nmod_mat_t block;
  nmod_mat_t next;
  nmod_mat_init(all, a->r, a->r * b->c, a->mod.n);
  nmod_mat_init_set(block, b);
  nmod_mat_init_set(next, b);
  for (slong k = 0; k < a->r; k++) {
    for (slong i = 0; i < b->r * b->c; i++)
      nmod_mat_entry(all, i / b->c, k * b->c + i % b->c) =
          nmod_mat_entry(block, i / b->c, i % b->c);
    nmod_mat_mul(next, a, block);
    nmod_mat_set(block, next);
  }
  nmod_mat_clear(block);
  nmod_mat_clear(next);
}

/* The first independent columns of (those columns of `left`)' right, or of `right` itself. */
static slong find_pivots(slong *pivots, const nmod_mat_struct *left, const slong *columns,
                         slong count, const nmod_mat_t right) {
  nmod_mat_t product;
  nmod_mat_init(product, left ? count : right->r, right->c, right->mod.n);
  if (left) {
    nmod_mat_t chosen;
    nmod_mat_init(chosen, count, left->r, right->mod.n);
    for (slong i = 0; i < count * left->r; i++)
      nmod_mat_entry(chosen, i / left->r, i % left->r) =
          nmod_mat_entry(left, i % left->r, columns[i / left->r]);
    nmod_mat_mul(product, chosen, right);
    nmod_mat_clear(chosen);
  } else {
    nmod_mat_set(product, right);
  }
  const slong rank = nmod_mat_rref(product);
  for (slong row = 0, pivot = 0; row < rank; row++) {
    while (nmod_mat_entry(product, row, pivot) == 0)
      pivot++;
    pivots[row] = pivot;
  }
  nmod_mat_clear(product);
  return rank;
}

static bool find_structure(structure *s, et_pool *pool, const et_state_space *c, ulong prime) {
  const et_qmat *const parts[] = {c->A, c->B, et_transpose(pool, c->A), et_transpose(pool, c->C)};
  nmod_mat_t residues[ET_COUNT(parts)];
  bool reduced = true;
  for (size_t i = 0; i < ET_COUNT(parts); i++)
    reduced &= reduce(residues[i], parts[i], prime);
  nmod_mat_t reached;
  nmod_mat_t seen;
  krylov(reached, residues[0], residues[1]);
  krylov(seen, residues[2], residues[3]);
  *s = (structure){0};
  const slong reachable = find_pivots(s->columns, NULL, NULL, 0, reached);
  s->order = reachable ? find_pivots(s->rows, reached, s->columns, reachable, seen) : 0;
  if (s->order > 0)
    find_pivots(s->columns, seen, s->rows, s->order, reached);
  for (slong i = 0; i < s->order; i++)
    s->depth = ++s->lengths[s->rows[i] % c->C->r];
  nmod_mat_clear(reached);
  nmod_mat_clear(seen);
  for (size_t i = 0; i < ET_COUNT(parts); i++)
    nmod_mat_clear(residues[i]);
  return reduced;
}

/* [first; first a; first a^2 ...], with `count` blocks. */
static const et_qmat *stack_powers(et_pool *pool, const et_qmat *first, const et_qmat *a,
                                   slong count, slong bits) {
  et_qmat *stack = et_zeros(pool, count * first->r, first->c);
  for (slong k = 0; k < count && !et_must_stop(); k++) {
    et_place(stack, k * first->r, 0, first);
    first = k + 1 < count ? et_round_to_bits(pool, et_mul(pool, first, a), bits) : first;
  }
  return stack;
}

static const et_qmat *pick_rows(et_pool *pool, const et_qmat *a, const slong *rows, slong count) {
  et_qmat *picked = et_zeros(pool, count, a->c);
  for (slong i = 0; i < count; i++)
    et_place(picked, i, 0, et_rows(pool, a, rows[i], 1));
  return picked;
}

/* [D_0 D_1 ...] with D_0 = I, from the powers of C. NULL if the precision fell short. */
static const et_qmat *find_denominator(et_pool *pool, const et_state_space *c, const structure *s,
                                       const et_qmat *seen, slong bits) {
  const slong w = c->C->r;
  slong ends[ET_MAX_DIMENSION];
  for (slong i = 0; i < w; i++)
    ends[i] = s->lengths[i] * w + i;
  const et_qmat *both = et_transpose(pool, et_above(pool, pick_rows(pool, seen, s->rows, s->order),
                                                    pick_rows(pool, seen, ends, w)));
  if (s->order < c->A->r) {
    const et_qmat *reached = stack_powers(pool, et_transpose(pool, c->B), et_transpose(pool, c->A),
                                          s->columns[s->order - 1] / c->B->c + 1, bits);
    both = et_mul(pool, pick_rows(pool, reached, s->columns, s->order), both);
  }
  const et_qmat *weights = et_solve_in_floats(pool, et_columns(pool, both, 0, s->order),
                                              et_columns(pool, both, s->order, w), bits);
  if (!weights)
    return NULL;
  et_qmat *blocks = et_zeros(pool, w, (s->depth + 1) * w);
  for (slong i = 0; i < w; i++) {
    fmpq_one(ET_AT(blocks, i, i));
    for (slong j = 0; j < s->order && s->rows[j] < ends[i]; j++)
      fmpq_neg(ET_AT(blocks, i, (s->lengths[i] - s->rows[j] / w) * w + s->rows[j] % w),
               ET_AT(weights, j, i));
  }
  const et_qmat *inverse = et_solve(pool, et_columns(pool, blocks, 0, w), et_identity(pool, w));
  return et_round_to_bits(pool, et_mul(pool, inverse, blocks), bits);
}

static bool find_fraction(et_taps *taps, et_pool *pool, const et_state_space *exact,
                          const structure *s, slong bits) {
  const et_state_space c = {
      et_round_to_bits(pool, exact->A, bits), et_round_to_bits(pool, exact->B, bits),
      et_round_to_bits(pool, exact->C, bits), et_round_to_bits(pool, exact->D, bits)};
  const slong w = c.C->r;
  const et_qmat *seen = stack_powers(pool, c.C, c.A, s->depth + 1, bits);
  const et_qmat *blocks = find_denominator(pool, &c, s, seen, bits);
  if (!blocks)
    return false;
  const et_qmat *response =
      et_above(pool, c.D, et_round_to_bits(pool, et_mul(pool, seen, c.B), bits));
  et_qmat *toeplitz = et_zeros(pool, blocks->c, (s->depth + 1) * c.B->c);
  for (slong lag = 0; lag <= s->depth; lag++) {
    for (slong k = 0; k <= lag; k++)
      et_place(toeplitz, k * w, lag * c.B->c, et_rows(pool, response, (lag - k) * w, w));
  }
  *taps = (et_taps){s->depth, et_mul(pool, blocks, toeplitz),
                    et_neg(pool, et_columns(pool, blocks, w, s->depth * w)), NULL, false};
  return true;
}

static bool agree(et_pool *pool, const et_qmat *a, const et_qmat *b, slong grid) {
  return fmpq_cmp(et_norm(pool, et_sub(pool, a, b)), et_power_of_two(pool, -grid)) < 0;
}

static bool refine(et_taps *taps, et_pool *pool, et_pool *scratch, const et_state_space *c,
                   const structure *s) {
  enum { MOST_BITS = 1 << 17 };
  const slong kept = et_tap_precision(s->depth);
  et_taps coarse = {0};
  for (slong bits = kept + 64 + 8 * s->order; bits <= MOST_BITS && !et_must_stop();
       bits += bits / 2) {
    et_taps fine = {0};
    if (!find_fraction(&fine, scratch, c, s, bits))
      continue;
    const slong grid =
        kept - (fmpq_mat_is_zero(fine.signals) ? 0 : et_floor_log2(et_norm(scratch, fine.signals)));
    if (coarse.signals && agree(scratch, fine.signals, coarse.signals, grid) &&
        agree(scratch, fine.controls, coarse.controls, kept)) {
      *taps =
          (et_taps){s->depth, et_round_to_grid(pool, fine.signals, grid),
                    et_round_to_grid(pool, fine.controls, kept), et_zeros(pool, c->C->r, 0), false};
      return true;
    }
    coarse = fine;
  }
  return false;
}

bool et_minimal_taps(et_taps *taps, et_pool *pool, const et_state_space *controller) {
  et_pool scratch = {0};
  structure s = {0};
  ulong prime = UWORD(0x3c6ef372fe94f82b); /* any large number would do */
  do
    prime = n_nextprime(prime, 0);
  while (controller->A->r > 0 && !find_structure(&s, &scratch, controller, prime));
  const et_qmat *nothing = et_zeros(pool, controller->D->r, 0);
  *taps = (et_taps){0, controller->D, nothing, nothing, false};
  const bool found = s.order == 0 || refine(taps, pool, &scratch, controller, &s);
  et_pool_clear(&scratch);
  return found;
}
