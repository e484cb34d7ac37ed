#include "block/recursion.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "exact/convert.h"

static et_status make_tapped(et_tapped *self, const et_qmat *taps, bool in_doubles,
                             et_error *error) {
  self->taps = taps;
  ET_TRY(et_matrix_create(&self->now, (size_t)taps->r, 1, error));
  ET_TRY(et_matrix_create(&self->past, (size_t)FLINT_MAX(taps->c, taps->r), 1, error));
  self->now->sampled = self->past->sampled = in_doubles;
  self->doubles = calloc((size_t)(taps->r * taps->c) + 1, sizeof(double));
  if (!self->doubles)
    return ET_OUT_OF_MEMORY(error);
  et_to_doubles(self->doubles, taps);
  return ET_OK;
}

et_status et_recursion_init(et_recursion *recursion, const et_design *design, et_error *error) {
  const et_problem *p = &design->problem;
  recursion->in_doubles = !design->exact && !design->form->recursive;
  recursion->unit = et_to_double(design->unit) * et_to_double(design->first_zoom);
  ET_TRY(make_tapped(&recursion->input, design->recursion, recursion->in_doubles, error));
  ET_TRY(make_tapped(&recursion->excess, design->windup, recursion->in_doubles, error));
  recursion->lowest = calloc(2 * (size_t)p->inputs, sizeof(double));
  if (!recursion->lowest)
    return ET_OUT_OF_MEMORY(error);
  recursion->highest = recursion->lowest + p->inputs;
  for (slong i = 0; i < p->inputs; i++) {
    recursion->lowest[i] = p->u_min ? et_to_double(ET_AT(p->u_min, i, 0)) : -INFINITY;
    recursion->highest[i] = p->u_max ? et_to_double(ET_AT(p->u_max, i, 0)) : INFINITY;
  }
  return ET_OK;
}

static void clear_tapped(et_tapped *self) {
  et_matrix_destroy(self->now);
  et_matrix_destroy(self->past);
  free(self->doubles);
}

void et_recursion_clear(et_recursion *recursion) {
  clear_tapped(&recursion->input);
  clear_tapped(&recursion->excess);
  free(recursion->lowest);
}

static void forget(et_tapped *self) {
  fmpq_mat_zero(self->past->exact);
  memset(self->past->samples, 0, et_matrix_rows(self->past) * sizeof(double));
}

void et_recursion_reset(et_recursion *recursion) {
  forget(&recursion->input);
  forget(&recursion->excess);
}

static const et_qmat *exact_sum(et_pool *pool, const et_tapped *self) {
  return et_mul(pool, self->taps, et_rows(pool, self->past->exact, 0, self->taps->c));
}

static double add_taps(double sum, const et_tapped *self, slong channel) {
  for (slong j = 0; j < self->taps->c; j++)
    sum += self->doubles[channel * self->taps->c + j] * self->past->samples[j];
  return sum;
}

static void apply_exactly(et_recursion *self, const et_clock *clock, mpz_srcptr values) {
  const et_design *design = clock->design;
  et_pool pool = {0};
  et_qmat *integers = et_zeros(&pool, design->law->inputs, 1);
  for (slong i = 0; i < integers->r; i++)
    fmpz_set_mpz(fmpq_numref(ET_AT(integers, i, 0)), &values[i]);
  fmpq_mat_add(
      self->input.now->exact,
      et_scale(&pool, integers, et_times(&pool, design->unit, et_clock_zoom(&pool, clock))),
      et_add(&pool, exact_sum(&pool, &self->input), exact_sum(&pool, &self->excess)));
  et_pool_clear(&pool);
}

bool et_recursion_apply(et_recursion *recursion, const et_clock *clock, mpz_srcptr values) {
  if (!recursion->in_doubles) {
    apply_exactly(recursion, clock, values);
    return true;
  }
  bool finite = true;
  for (slong i = 0; i < recursion->input.taps->r; i++) {
    long exponent = 0;
    const double mantissa = mpz_get_d_2exp(&exponent, &values[i]);
    const double sent = scalbln(mantissa * recursion->unit, exponent - clock->halvings);
    const double sum = add_taps(add_taps(sent, &recursion->input, i), &recursion->excess, i);
    recursion->input.now->samples[i] = sum;
    finite &= isfinite(sum) != 0;
  }
  return finite;
}

void et_recursion_fall_back(et_recursion *recursion, const et_design *design) {
  const bool hold = et_model_integer(design->model, ET_KEY_ON_FAULT, ET_HOLD) == ET_HOLD;
  const et_tapped *u = &recursion->input;
  for (slong i = 0; i < design->law->inputs; i++) {
    u->now->samples[i] = hold ? u->past->samples[i] : 0;
    fmpq_mul_si(ET_AT(u->now->exact, i, 0), ET_AT(u->past->exact, i, 0), hold);
  }
}

static void cut_exactly(fmpq *value, const et_qmat *limits, slong channel, int side) {
  if (limits && fmpq_cmp(value, ET_AT(limits, channel, 0)) * side > 0)
    fmpq_set(value, ET_AT(limits, channel, 0));
}

bool et_recursion_saturate(et_recursion *recursion, const et_design *design) {
  et_matrix *u = recursion->input.now;
  et_matrix *excess = recursion->excess.now;
  bool changed = false;
  for (slong i = 0; i < design->law->inputs; i++) {
    if (recursion->in_doubles) {
      const double wanted = u->samples[i];
      u->samples[i] = fmin(fmax(wanted, recursion->lowest[i]), recursion->highest[i]);
      excess->samples[i] = wanted - u->samples[i];
      changed |= u->samples[i] != wanted;
    } else if (design->problem.u_min || design->problem.u_max) {
      fmpq *cut = ET_AT(excess->exact, i, 0);
      fmpq_set(cut, ET_AT(u->exact, i, 0));
      cut_exactly(ET_AT(u->exact, i, 0), design->problem.u_min, i, -1);
      cut_exactly(ET_AT(u->exact, i, 0), design->problem.u_max, i, 1);
      fmpq_sub(cut, cut, ET_AT(u->exact, i, 0));
      changed |= !fmpq_is_zero(cut);
    }
  }
  return changed;
}

static void shift(et_tapped *self) {
  et_matrix *past = self->past;
  const slong width = self->now->exact->r;
  for (slong i = past->exact->r - 1; i >= 0; i--) {
    if (past->sampled)
      past->samples[i] = i >= width ? past->samples[i - width] : self->now->samples[i];
    else
      fmpq_set(ET_AT(past->exact, i, 0),
               i >= width ? ET_AT(past->exact, i - width, 0) : ET_AT(self->now->exact, i, 0));
  }
}

void et_recursion_advance(et_recursion *recursion) {
  shift(&recursion->input);
  shift(&recursion->excess);
}
