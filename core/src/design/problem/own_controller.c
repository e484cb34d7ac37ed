/* The user's controller: its sizes, and how it is wired to y and the reference. */
#include "design/problem/sampling.h"
#include "enctrack/limits.h"

static et_status read_matrices(const et_reader *in, et_state_space *own, slong inputs) {
  ET_TRY(et_read_square(in, &own->A, ET_SETTING_CONTROLLER_A));
  const slong states = own->A->r;
  if (states > ET_MAX_DIMENSION)
    return ET_FAIL(in->error, ET_TOO_LARGE, "controller.A has %ld states, past the limit of %d.",
                   states, ET_MAX_DIMENSION);
  ET_TRY(et_read_matrix(in, &own->B, ET_SETTING_CONTROLLER_B, states, ET_ANY,
                        "a row for each state of controller.A"));
  ET_TRY(et_read_matrix(in, &own->C, ET_SETTING_CONTROLLER_C, inputs, states,
                        "inputs by states of controller.A"));
  ET_TRY(et_read_matrix(in, &own->D, ET_SETTING_CONTROLLER_D, own->C ? own->C->r : inputs,
                        own->B ? own->B->c : ET_ANY, "inputs by columns of controller.B"));
  if (states > 0 && (!own->B || !own->C))
    return ET_FAIL(in->error, ET_MISSING_KEY, "controller.A needs controller.B and controller.C.");
  if (states > 0 && !own->D)
    own->D = et_zeros(in->pool, own->C->r, own->B->c);
  if (states == 0 && own->D) {
    own->B = et_zeros(in->pool, 0, own->D->c);
    own->C = et_zeros(in->pool, own->D->r, 0);
  }
  return ET_OK;
}

et_status et_read_controller(const et_reader *in, et_problem *problem) {
  et_state_space *own = &problem->controller;
  const bool both =
      et_model_integer(in->model, ET_SETTING_CONTROLLER_INPUT, ET_ERROR_INPUT) == ET_BOTH_INPUTS;
  ET_TRY(read_matrices(in, own, problem->states ? problem->inputs : ET_ANY));
  if (!own->D)
    return et_model_has(in->model, ET_SETTING_CONTROLLER_INPUT)
               ? ET_FAIL(
                     in->error, ET_MISSING_KEY,
                     "controller.input is for a controller of your own, but the model has none.")
               : ET_OK;
  if (problem->states == 0) {
    problem->inputs = own->D->r;
    problem->outputs = both ? (own->D->c + 1) / 2 : own->D->c;
  }
  return own->A->r > 0 && et_model_integer(in->model, ET_SETTING_CONTROLLER_CONTINUOUS, false)
             ? et_sample_controller(in, own)
             : ET_OK;
}

/* Beside the choices that a model can name: the controller reads [y; v]. */
enum { STATE_INPUT = -1 };

static slong width_of(slong input, const et_problem *p) {
  if (input == STATE_INPUT)
    return p->outputs + p->references;
  return input == ET_BOTH_INPUTS ? 2 * p->outputs : p->outputs;
}

static et_status find_input(const et_reader *in, slong *input, const et_problem *p) {
  static const slong guesses[] = {ET_ERROR_INPUT, ET_BOTH_INPUTS, STATE_INPUT};
  const slong width = p->controller.D->c;
  if (et_model_has(in->model, ET_SETTING_CONTROLLER_INPUT)) {
    *input = et_model_integer(in->model, ET_SETTING_CONTROLLER_INPUT, 0);
    return width == width_of(*input, p)
               ? ET_OK
               : ET_FAIL(in->error, ET_BAD_SIZE,
                         "The controller has %ld inputs, but controller.input = %s needs %ld.",
                         width, et_input_name((size_t)*input), width_of(*input, p));
  }
  for (size_t i = 0; i < ET_COUNT(guesses); i++) {
    *input = guesses[i];
    if (width == width_of(*input, p))
      return ET_OK;
  }
  return ET_FAIL(in->error, ET_BAD_SIZE,
                 "The controller has %ld inputs, but must have %ld for r - y, %ld for [y; r] or "
                 "%ld for [y; v].",
                 width, width_of(ET_ERROR_INPUT, p), width_of(ET_BOTH_INPUTS, p),
                 width_of(STATE_INPUT, p));
}

/* With `range` the reference sends r itself, so that the taps on y and r can be rounded alike. */
et_status et_wire_controller(const et_reader *in, et_problem *problem) {
  et_pool *pool = in->pool;
  const slong v = problem->outputs;
  const et_qmat *all = et_identity(pool, v + problem->references);
  slong input = STATE_INPUT;
  problem->sent = all;
  if (!problem->controller.D)
    return ET_OK;
  ET_TRY(find_input(in, &input, problem));
  const et_qmat *y_and_r =
      et_above(pool, et_rows(pool, all, 0, v), et_beside(pool, et_zeros(pool, v, v), problem->E));
  const bool reads_r = input == ET_ERROR_INPUT || input == ET_BOTH_INPUTS;
  problem->sends_output = reads_r && et_model_has(in->model, ET_SETTING_RANGE);
  if (!reads_r) {
    problem->sent = input == ET_OUTPUT_INPUT ? et_rows(pool, all, 0, v) : all;
    return ET_OK;
  }
  problem->sent = problem->sends_output ? y_and_r : all;
  const et_qmat *wiring = problem->sends_output ? et_identity(pool, 2 * v) : y_and_r;
  if (input == ET_ERROR_INPUT)
    wiring = et_sub(pool, et_rows(pool, wiring, v, v), et_rows(pool, wiring, 0, v));
  problem->controller.B = et_mul(pool, problem->controller.B, wiring);
  problem->controller.D = et_mul(pool, problem->controller.D, wiring);
  return ET_OK;
}
