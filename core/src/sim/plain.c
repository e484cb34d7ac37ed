#include "sim/plain.h"

#include <math.h>
#include <stdlib.h>

#include "exact/convert.h"
#include "exact/matrix.h"
#include "sim/plant.h"

enum { SIGNALS, INPUTS, EXCESS, HISTORIES };

struct et_plain_loop {
  const et_design *design; /* kept alive by the plant */
  et_plant *plant;
  et_matrix *y;
  double *sent; /* the matrix that gives z */
  uint64_t step;
  slong widths[HISTORIES], lengths[HISTORIES];
  mpf_ptr taps[HISTORIES], histories[HISTORIES]; /* each history is [now; (k-1) ...] */
  mpf_ptr work;
  double *last; /* u, with its bias, which the history lacks */
};

static const et_qmat *taps_of(const et_design *design, size_t history) {
  const et_qmat *const taps[] = {design->filter.ideal.signals, design->filter.ideal.controls,
                                 design->filter.ideal.windup};
  return taps[history];
}

static double entry_or(const et_qmat *column, slong row, double absent) {
  return column ? et_to_double(ET_AT(column, row, 0)) : absent;
}

et_status et_plain_loop_create(et_plain_loop **plain, const et_design *design, et_error *error) {
  const et_problem *p = &design->problem;
  const slong bits =
      et_tap_precision(design->filter.prompt.is_long ? 0 : design->filter.prompt.depth);
  et_plain_loop *self = *plain = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  ET_TRY(et_plant_create_in_doubles(&self->plant, design, error));
  self->design = design;
  self->work = et_floats(1, bits);
  for (size_t h = 0; h < HISTORIES; h++) {
    self->widths[h] = h == SIGNALS ? p->sent->r : p->inputs;
    self->lengths[h] = taps_of(design, h)->c + (h == SIGNALS ? 0 : p->inputs);
    self->taps[h] = et_to_floats(taps_of(design, h), bits);
    self->histories[h] = et_floats(self->lengths[h], bits);
  }
  for (slong i = 0; p->u0 && i < self->lengths[INPUTS]; i++)
    mpf_set_d(&self->histories[INPUTS][i],
              entry_or(p->u0, i % p->inputs, 0) - entry_or(p->bias, i % p->inputs, 0));
  self->last = calloc((size_t)p->inputs, sizeof(double));
  for (slong i = 0; self->last && i < p->inputs; i++)
    self->last[i] = entry_or(p->u0, i, entry_or(p->bias, i, 0));
  self->sent = calloc((size_t)(p->sent->r * p->sent->c), sizeof(double));
  if (!self->sent || !self->last)
    return ET_OUT_OF_MEMORY(error);
  et_to_doubles(self->sent, p->sent);
  return et_matrix_create(&self->y, (size_t)p->outputs, 1, error);
}

void et_plain_loop_destroy(et_plain_loop *plain) {
  if (!plain)
    return;
  for (size_t h = 0; plain->design && h < HISTORIES; h++) {
    et_floats_destroy(plain->taps[h], plain->widths[INPUTS] * taps_of(plain->design, h)->c);
    et_floats_destroy(plain->histories[h], plain->lengths[h]);
  }
  et_floats_destroy(plain->work, 1);
  et_matrix_destroy(plain->y);
  et_plant_destroy(plain->plant);
  free(plain->sent);
  free(plain->last);
  free(plain);
}

static bool sense(et_plain_loop *self, const et_matrix *input, const et_matrix *v) {
  const et_problem *p = &self->design->problem;
  if (et_plant_set_input(self->plant, input, NULL) != ET_OK ||
      et_plant_output(self->plant, self->y, NULL) != ET_OK)
    return false;
  for (slong i = 0; i < p->sent->r; i++) {
    double z = 0;
    for (slong j = 0; j < p->sent->c; j++)
      z += self->sent[i * p->sent->c + j] *
           (j < p->outputs ? self->y->samples[j] : et_matrix_double(v, j - p->outputs));
    if (!isfinite(z))
      return false;
    for (slong at = i; at < (p->u0 && self->step == 0 ? self->lengths[SIGNALS] : p->sent->r);
         at += p->sent->r)
      mpf_set_d(&self->histories[SIGNALS][at], z);
  }
  return true;
}

static bool control(et_plain_loop *self, et_matrix *input) {
  const et_problem *p = &self->design->problem;
  for (slong i = 0; i < p->inputs; i++) {
    mpf_ptr u = &self->histories[INPUTS][i];
    mpf_ptr excess = &self->histories[EXCESS][i];
    mpf_set_ui(u, 0);
    for (size_t h = 0; h < HISTORIES; h++) {
      const slong columns = taps_of(self->design, h)->c;
      for (slong j = 0; j < columns; j++) {
        if (mpf_sgn(&self->taps[h][i * columns + j]) == 0)
          continue;
        mpf_mul(self->work, &self->taps[h][i * columns + j],
                &self->histories[h][self->lengths[h] - columns + j]);
        mpf_add(u, u, self->work);
      }
    }
    long exponent = 0;
    const double mantissa = mpf_get_d_2exp(&exponent, u);
    const double bias = entry_or(p->bias, i, 0);
    const double wanted = scalbln(mantissa, exponent) + bias;
    const double step = entry_or(p->u_step, i, INFINITY);
    const double reached = fmin(fmax(wanted, self->last[i] - step), self->last[i] + step);
    input->samples[i] =
        fmin(fmax(reached, entry_or(p->u_min, i, -INFINITY)), entry_or(p->u_max, i, INFINITY));
    if (!isfinite(wanted) || !isfinite(input->samples[i]))
      return false;
    mpf_set(excess, u);
    if (input->samples[i] != wanted)
      mpf_set_d(u, input->samples[i] - bias);
    mpf_sub(excess, excess, u);
  }
  return true;
}

bool et_plain_loop_step(et_plain_loop *plain, et_matrix *input, et_matrix *output,
                        const et_matrix *v) {
  input->sampled = true;
  if (!sense(plain, input, v) || !control(plain, input))
    return false;
  if (!fmpq_mat_is_zero(plain->design->problem.plant.D) &&
      (!sense(plain, input, v) || !control(plain, input)))
    return false;
  et_matrix_copy(output, et_plant_truth(plain->plant));
  for (size_t h = 0; h < HISTORIES; h++) {
    for (slong i = plain->lengths[h]; i-- > plain->widths[h];)
      mpf_swap(&plain->histories[h][i], &plain->histories[h][i - plain->widths[h]]);
  }
  plain->step++;
  et_matrix_get_doubles(input, plain->last);
  return et_plant_update(plain->plant, input, NULL) == ET_OK;
}
