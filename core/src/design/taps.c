#include "design/taps.h"

#include "design/placement.h"
#include "exact/convert.h"
#include "exact/spectrum.h"

/* x+ = A x + B [z; u], u = C x + D [z; u], where D ignores u. */
static et_state_space with_own_output_as_input(et_pool *pool, const et_design *design) {
  const et_problem *p = &design->problem;
  const et_gains *g = &design->gains;
  const et_state_space *own = &p->controller;
  const et_qmat *no_loop = et_zeros(pool, p->inputs, p->inputs);
  if (!own->D)
    return (et_state_space){
        g->estimator,
        et_beside(pool, et_beside(pool, g->observer, et_zeros(pool, p->states, p->references)),
                  p->B),
        g->feedback,
        et_beside(pool, et_beside(pool, et_zeros(pool, p->inputs, p->outputs), g->feedforward),
                  no_loop)};
  /* Injecting u through a deadbeat gain changes nothing until u saturates. */
  const et_qmat *gain = own->A->r ? et_place_observer_poles(pool, own->A, own->C, NULL).gains[0]
                                  : et_zeros(pool, 0, p->inputs);
  return (et_state_space){et_sub(pool, own->A, et_mul(pool, gain, own->C)),
                          et_beside(pool, et_sub(pool, own->B, et_mul(pool, gain, own->D)), gain),
                          own->C, et_beside(pool, own->D, no_loop)};
}

/* Cayley-Hamilton: with det(zI - A) = [1 a_1 ...], P_1 = I and P_(i+1) = A P_i + a_i I, the tap at
 * lag i is C P_i B + a_i D, less a_i on u. */
et_taps et_find_taps(et_pool *pool, const et_design *design) {
  const slong inputs = design->law->inputs;
  const slong signals = design->law->signals;
  const et_state_space controller = with_own_output_as_input(pool, design);
  const et_qmat *polynomial = et_characteristic_polynomial(pool, controller.A);
  et_qmat *direct = et_copy(pool, controller.D);
  et_place(direct, 0, signals, et_neg(pool, et_identity(pool, inputs)));
  et_qmat *signal_taps = et_zeros(pool, inputs, polynomial->c * signals);
  et_qmat *control_taps = et_zeros(pool, inputs, controller.A->r * inputs);
  et_place(signal_taps, 0, 0, et_columns(pool, direct, 0, signals));
  et_qmat *windup = et_zeros(pool, inputs, control_taps->c);
  const et_qmat *row = controller.C;
  slong depth = 0;
  for (slong i = 1; i < polynomial->c; i++) {
    const et_qmat *tap = et_add(pool, et_mul(pool, row, controller.B),
                                et_scale(pool, direct, ET_AT(polynomial, 0, i)));
    et_place(signal_taps, 0, i * signals, et_columns(pool, tap, 0, signals));
    et_place(control_taps, 0, (i - 1) * inputs, et_columns(pool, tap, signals, inputs));
    et_place(windup, 0, (i - 1) * inputs,
             et_scale(pool, et_columns(pool, direct, signals, inputs), ET_AT(polynomial, 0, i)));
    depth = fmpq_mat_is_zero(tap) ? depth : i;
    row = et_add(pool, et_mul(pool, row, controller.A),
                 et_scale(pool, controller.C, ET_AT(polynomial, 0, i)));
  }
  const et_qmat *controls = et_columns(pool, control_taps, 0, depth * inputs);
  return (et_taps){depth, et_columns(pool, signal_taps, 0, (depth + 1) * signals),
                   design->exact ? controls : et_round_to_doubles(pool, controls), windup};
}

et_taps et_round_taps(et_pool *pool, const et_taps *taps, const fmpq *scale) {
  return (et_taps){taps->depth, et_scale(pool, et_quantise(pool, taps->signals, scale), scale),
                   taps->controls, taps->windup};
}
