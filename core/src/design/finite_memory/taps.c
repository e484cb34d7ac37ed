#include "design/finite_memory/taps.h"

#include "design/gains/placement.h"
#include "exact/spectrum.h"
#include "exact/watch.h"

/* x+ = A x + B [z; u], u = C x + D [z; u], where D ignores u. */
static et_state_space with_own_output_as_input(et_pool *pool, const et_problem *p,
                                               const et_gains *g) {
  const et_state_space *own = &p->controller;
  const et_qmat *no_loop = et_zeros(pool, p->inputs, p->inputs);
  if (!own->D)
    return (et_state_space){
        g->estimator,
        et_beside(pool, et_beside(pool, g->observer, et_zeros(pool, p->states, p->references)),
                  g->estimator_input),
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
et_taps et_find_taps(et_pool *pool, const et_problem *problem, const et_gains *gains) {
  const slong inputs = problem->inputs;
  const slong signals = problem->sent->r;
  const et_state_space controller = with_own_output_as_input(pool, problem, gains);
  const et_qmat *polynomial = et_characteristic_polynomial(pool, controller.A);
  et_qmat *direct = et_copy(pool, controller.D);
  et_place(direct, 0, signals, et_neg(pool, et_identity(pool, inputs)));
  et_qmat *signal_taps = et_zeros(pool, inputs, polynomial->c * signals);
  et_qmat *control_taps = et_zeros(pool, inputs, controller.A->r * inputs);
  et_place(signal_taps, 0, 0, et_columns(pool, direct, 0, signals));
  et_qmat *windup = et_zeros(pool, inputs, control_taps->c);
  const et_qmat *row = controller.C;
  slong depth = 0;
  for (slong i = 1; i < polynomial->c && !et_must_stop(); i++) {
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
  return (et_taps){depth, et_columns(pool, signal_taps, 0, (depth + 1) * signals), controls, windup,
                   false};
}

et_taps et_round_taps(et_pool *pool, const et_taps *taps, const fmpq *scale) {
  return (et_taps){taps->depth, et_scale(pool, et_quantise(pool, taps->signals, scale), scale),
                   taps->controls, taps->windup, taps->is_long};
}

/* Without the zeros at its end, but with at least `least` entries. */
static const et_qmat *trimmed(et_pool *pool, const et_qmat *row, slong least) {
  slong length = row->c;
  while (length > least && fmpq_is_zero(ET_AT(row, 0, length - 1)))
    length--;
  return et_columns(pool, row, 0, length);
}

et_taps et_long_taps(et_pool *pool, const et_problem *problem) {
  const et_qmat *wiring = problem->controller.D;
  const et_qmat *num = trimmed(pool, problem->long_controller.num, 1);
  const et_qmat *den = trimmed(pool, problem->long_controller.den, 1);
  et_qmat *signals = et_zeros(pool, 1, num->c * wiring->c);
  for (slong i = 0; i < signals->c; i++)
    fmpq_mul(ET_AT(signals, 0, i), ET_AT(num, 0, i / wiring->c), ET_AT(wiring, 0, i % wiring->c));
  return (et_taps){num->c - 1, signals, et_neg(pool, et_columns(pool, den, 1, den->c - 1)),
                   et_zeros(pool, 1, 0), true};
}

et_taps et_delay_taps(et_pool *pool, const et_taps *taps, slong samples) {
  const slong signals = taps->signals->c / (taps->depth + 1);
  et_taps delayed = *taps;
  delayed.depth += samples;
  delayed.signals =
      et_beside(pool, et_zeros(pool, taps->signals->r, samples * signals), taps->signals);
  return delayed;
}

et_state_space et_internal_model_controller(et_pool *pool, const et_problem *problem,
                                            const et_gains *gains) {
  const slong n = problem->states;
  const slong size = n + gains->internal_model->r;
  const et_qmat *C = et_beside(pool, gains->feedback, gains->internal_gain);
  const et_qmat *D =
      et_beside(pool, et_zeros(pool, problem->inputs, problem->outputs), gains->feedforward);
  const et_qmat *from_u =
      et_above(pool, gains->estimator_input, et_zeros(pool, size - n, problem->inputs));
  et_qmat *A = et_zeros(pool, size, size);
  et_qmat *B = et_zeros(pool, size, D->c);
  et_place(A, 0, 0, gains->estimator);
  et_place(A, n, n, gains->internal_model);
  et_place(B, 0, 0, et_above(pool, gains->observer, et_neg(pool, gains->internal_input)));
  et_place(B, n, problem->outputs, et_mul(pool, gains->internal_input, problem->E));
  return (et_state_space){et_add(pool, A, et_mul(pool, from_u, C)),
                          et_add(pool, B, et_mul(pool, from_u, D)), C, D};
}

const et_qmat *et_denominator(et_pool *pool, const et_qmat *controls) {
  return et_beside(pool, et_identity(pool, controls->r), et_neg(pool, controls));
}
