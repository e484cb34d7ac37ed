/* A bound on the residual of the recursive forms, start-up included. */
#include "design/impulse/response.h"
#include "design/recursive/recursive.h"
#include "exact/watch.h"

enum { INITIAL, QUANTISERS, GROUPS };

/* The paper's appendix, in [p; e_x; e_v] / l, with the two quantisers' errors as the input. */
static et_system error_dynamics(et_pool *pool, const et_design *design) {
  const et_problem *p = &design->problem;
  const et_gains *g = &design->gains;
  const slong n = p->states;
  const slong size = 2 * n + p->references;
  const et_qmat *output =
      et_beside(pool, g->feedback, et_neg(pool, et_beside(pool, g->feedback, g->feedforward)));
  et_qmat *state = et_zeros(pool, size, size);
  et_place(state, 0, 0, et_mul(pool, p->B, output));
  et_place(state, 0, 0, g->closed_loop);
  et_place(state, n, n, g->estimator);
  et_qmat *input = et_zeros(pool, size, p->outputs + p->references);
  et_place(input, n, 0, g->observer);
  et_place(input, 2 * n, p->outputs, et_identity(pool, p->references));
  et_qmat *steady = et_zeros(pool, size, p->references);
  et_place(steady, 0, 0, g->state_map);
  et_place(steady, 2 * n, 0, et_neg(pool, et_identity(pool, p->references)));
  return (et_system){.state = et_divide(pool, state, design->integer.gamma),
                     .input = et_divide(pool, input, design->integer.gamma),
                     .output = output,
                     .feedthrough = et_zeros(pool, p->inputs, input->c),
                     .steady = steady,
                     .drift = g->input_map};
}

typedef struct peak {
  et_pool *pool;
  fmpz *largest;
  et_qmat *running;
  fmpq *bound;
  slong next; /* the first step that has not been visited */
} peak;

/* The sup over k of the response to the initial state plus the running sum for the quantisers. */
static void track_peak(void *context, slong k, const fmpz_mat_t sums, const fmpz *unit) {
  peak *self = context;
  fmpz *candidate = fmpq_numref(self->bound);
  for (slong i = 0; i < sums->r; i++) {
    fmpz *running = fmpq_numref(ET_AT(self->running, i, 0));
    fmpz_add(candidate, running, fmpz_mat_entry(sums, i, INITIAL));
    if (k > self->next) /* in a block of steps, the peak may come last */
      fmpz_add(candidate, candidate, fmpz_mat_entry(sums, i, QUANTISERS));
    if (fmpz_cmp(candidate, self->largest) > 0)
      fmpz_set(self->largest, candidate);
    fmpz_add(running, running, fmpz_mat_entry(sums, i, QUANTISERS));
  }
  self->next = k + 1;
  if (k < 0) { /* the tails also hold the rounding of the terms that made the peak */
    fmpz_add(candidate, fmpz_mat_entry(sums, 0, INITIAL), fmpz_mat_entry(sums, 0, QUANTISERS));
    fmpz_add(self->largest, self->largest, candidate);
    fmpq_set_fmpz_frac(self->bound, self->largest, unit);
  }
}

static const char *find_bound(et_pool *pool, fmpq *bound, const et_design *design,
                              const et_qmat *predictor) {
  const et_problem *p = &design->problem;
  if (fmpq_sgn(p->bounds.noise) || fmpq_sgn(p->bounds.disturbance) || fmpq_sgn(p->bounds.jump))
    return "noise, disturbances and jumps grow without bound against a zoom that has no floor; the "
           "finite-memory form takes them";
  if (et_compare_rho(&design->gains, design->integer.gamma) == 0)
    return "gamma equals the spectral radius rho of the loop, where Theorem 1 needs gamma > rho, "
           "so no linear bound on m is finite";
  et_system loop = error_dynamics(pool, design);
  if (!et_filter_outputs(&loop, pool, p->inputs, predictor,
                         et_divide(pool, p->S, design->integer.gamma)) ||
      !fmpq_mat_is_zero(loop.drift))
    return "this restoration rule does not cancel the reference, so its residual grows without "
           "bound; history and residual do";
  et_qmat *from_x0 = et_zeros(pool, loop.state->r, p->states);
  et_place(from_x0, 0, 0,
           et_above(pool, et_identity(pool, p->states), et_identity(pool, p->states)));
  const et_qmat *const groups[GROUPS] = {
      [INITIAL] = et_divide(pool,
                            et_beside(pool, et_scale(pool, from_x0, p->bounds.x0),
                                      et_scale(pool, loop.steady, p->bounds.v0)),
                            design->integer.first_zoom),
      [QUANTISERS] = et_scale(pool, loop.input, et_fraction(pool, 1, 2))};
  peak found = {pool, et_integer(pool), et_zeros(pool, p->inputs, 1), bound, 0};
  return et_walk_response(loop.state, loop.output, groups, GROUPS, true, track_peak, &found)
             ? NULL
             : "gamma is too close to the spectral radius rho of the loop to sum its response";
}

/* What keeps the bound, which is for the model within its bounds, from covering the loop. */
static const char *find_gap(const et_design *design) {
  const et_problem *p = &design->problem;
  if (!design->approach.exact)
    return "this form needs exact signals, and a plant in doubles sooner or later loses lock; the "
           "finite-memory form takes doubles";
  if (et_plant_differs(p) || fmpq_sgn(p->impulse_sum))
    return "the simulated plant differs from the model or has impulses, which a zoom with no floor "
           "cannot follow; the finite-memory form takes them";
  const et_bounds *b = &p->covering;
  if (b->x0 != p->bounds.x0 || b->v0 != p->bounds.v0 || fmpq_sgn(b->noise) ||
      fmpq_sgn(b->disturbance) || fmpq_sgn(b->jump))
    return "what is simulated lies outside bounds; raise them, or leave them out";
  return NULL;
}

et_certificate et_certify_recursive(const et_stage *stage, const et_qmat *predictor) {
  et_pool pool = {0};
  fmpq *bound = et_fraction(stage->pool, 0, 1);
  et_enter_stage("bounding the residual");
  et_certificate certificate = {.obstacle = find_bound(&pool, bound, stage->design, predictor)};
  et_pool_clear(&pool);
  if (certificate.obstacle)
    return certificate;
  certificate.sizing_bound = bound;
  certificate.obstacle = find_gap(stage->design);
  certificate.residual_bound = certificate.obstacle ? NULL : bound;
  return certificate;
}
