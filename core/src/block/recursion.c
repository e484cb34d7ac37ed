#include "block/recursion.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "exact/convert.h"

et_status et_recursion_init(et_recursion *recursion, const et_design *design, et_error *error) {
  const et_problem *p = &design->problem;
  const size_t inputs = (size_t)p->inputs;
  const size_t width = (size_t)design->recursion->c;
  recursion->in_doubles = !design->exact && !design->form->recursive;
  recursion->unit = et_to_double(design->unit) * et_to_double(design->first_zoom);
  ET_TRY(et_matrix_create(&recursion->input, inputs, 1, error));
  ET_TRY(et_matrix_create(&recursion->past, FLINT_MAX(width, inputs), 1, error));
  recursion->input->sampled = recursion->past->sampled = recursion->in_doubles;
  recursion->taps = calloc(inputs * (width + 2), sizeof(double));
  if (!recursion->taps)
    return ET_OUT_OF_MEMORY(error);
  recursion->lowest = recursion->taps + inputs * width;
  recursion->highest = recursion->lowest + inputs;
  et_to_doubles(recursion->taps, design->recursion);
  for (slong i = 0; i < p->inputs; i++) {
    recursion->lowest[i] = p->u_min ? et_to_double(ET_AT(p->u_min, i, 0)) : -INFINITY;
    recursion->highest[i] = p->u_max ? et_to_double(ET_AT(p->u_max, i, 0)) : INFINITY;
  }
  return ET_OK;
}

void et_recursion_clear(et_recursion *recursion) {
  et_matrix_destroy(recursion->input);
  et_matrix_destroy(recursion->past);
  free(recursion->taps);
}

void et_recursion_reset(et_recursion *recursion) {
  fmpq_mat_zero(recursion->past->exact);
  memset(recursion->past->samples, 0, et_matrix_rows(recursion->past) * sizeof(double));
}

static void apply_exactly(et_recursion *self, const et_clock *clock, mpz_srcptr values) {
  const et_design *design = clock->design;
  et_pool pool = {0};
  et_qmat *integers = et_zeros(&pool, design->law->inputs, 1);
  for (slong i = 0; i < integers->r; i++)
    fmpz_set_mpz(fmpq_numref(ET_AT(integers, i, 0)), &values[i]);
  fmpq_mat_add(
      self->input->exact,
      et_scale(&pool, integers, et_times(&pool, design->unit, et_clock_zoom(&pool, clock))),
      et_mul(&pool, design->recursion, et_rows(&pool, self->past->exact, 0, design->recursion->c)));
  et_pool_clear(&pool);
}

bool et_recursion_apply(et_recursion *recursion, const et_clock *clock, mpz_srcptr values) {
  if (!recursion->in_doubles) {
    apply_exactly(recursion, clock, values);
    return true;
  }
  const et_qmat *taps = clock->design->recursion;
  bool finite = true;
  for (slong i = 0; i < taps->r; i++) {
    long exponent = 0;
    const double mantissa = mpz_get_d_2exp(&exponent, &values[i]);
    double sum = scalbln(mantissa * recursion->unit, exponent - clock->halvings);
    for (slong j = 0; j < taps->c; j++)
      sum += recursion->taps[i * taps->c + j] * recursion->past->samples[j];
    recursion->input->samples[i] = sum;
    finite &= isfinite(sum) != 0;
  }
  return finite;
}

void et_recursion_fall_back(et_recursion *recursion, const et_design *design) {
  const bool hold = et_model_integer(design->model, ET_KEY_ON_FAULT, ET_HOLD) == ET_HOLD;
  for (slong i = 0; i < design->law->inputs; i++) {
    recursion->input->samples[i] = hold ? recursion->past->samples[i] : 0;
    fmpq_mul_si(ET_AT(recursion->input->exact, i, 0), ET_AT(recursion->past->exact, i, 0), hold);
  }
}

static bool cut_exactly(fmpq *value, const et_qmat *limits, slong channel, int side) {
  const bool beyond = limits && fmpq_cmp(value, ET_AT(limits, channel, 0)) * side > 0;
  if (beyond)
    fmpq_set(value, ET_AT(limits, channel, 0));
  return beyond;
}

bool et_recursion_saturate(et_recursion *recursion, const et_design *design) {
  bool changed = false;
  for (slong i = 0; i < design->law->inputs; i++) {
    if (recursion->in_doubles) {
      const double wanted = recursion->input->samples[i];
      recursion->input->samples[i] =
          fmin(fmax(wanted, recursion->lowest[i]), recursion->highest[i]);
      changed |= recursion->input->samples[i] != wanted;
    } else {
      changed |= cut_exactly(ET_AT(recursion->input->exact, i, 0), design->problem.u_min, i, -1);
      changed |= cut_exactly(ET_AT(recursion->input->exact, i, 0), design->problem.u_max, i, 1);
    }
  }
  return changed;
}

void et_recursion_advance(et_recursion *recursion) {
  et_matrix *past = recursion->past;
  const slong inputs = recursion->input->exact->r;
  for (slong i = past->exact->r - 1; i >= 0; i--) {
    if (recursion->in_doubles)
      past->samples[i] = i >= inputs ? past->samples[i - inputs] : recursion->input->samples[i];
    else
      fmpq_set(ET_AT(past->exact, i, 0), i >= inputs ? ET_AT(past->exact, i - inputs, 0)
                                                     : ET_AT(recursion->input->exact, i, 0));
  }
}
