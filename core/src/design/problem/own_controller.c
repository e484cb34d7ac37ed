/* The user's controller: its sizes, and how it is wired to y and the reference. */
#include "design/problem/sampling.h"
#include "design/problem/transfer.h"
#include "enctrack/limits.h"

static et_status read_matrices(const et_reader *in, et_state_space *own, slong inputs) {
  ET_TRY(et_read_square(in, &own->A, ET_SETTING_CONTROLLER_A));
  const slong states = own->A->r;
  if (states > ET_MAX_DIMENSION)
    return ET_FAIL(in->error, ET_TOO_LARGE,
                   "controller.A has %ld states, past the limit of %d. As controller.num and "
                   "controller.den it may have the order %d.",
                   states, ET_MAX_DIMENSION, ET_MAX_LAGS);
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

static bool has_matrices(const et_model *model) {
  return ET_HAS_ANY(model, ET_SETTING_CONTROLLER_A, ET_SETTING_CONTROLLER_B,
                    ET_SETTING_CONTROLLER_C, ET_SETTING_CONTROLLER_D);
}

static bool has_fraction(const et_model *model) {
  return ET_HAS_ANY(model, ET_SETTING_CONTROLLER_NUM, ET_SETTING_CONTROLLER_DEN);
}

static bool has_pid(const et_model *model) {
  return ET_HAS_ANY(model, ET_SETTING_KP, ET_SETTING_KI, ET_SETTING_KD);
}

bool et_has_own_controller(const et_model *model) {
  return has_matrices(model) || has_fraction(model) || has_pid(model);
}

static bool is_continuous(const et_model *model) {
  return et_model_integer(model, ET_SETTING_CONTROLLER_CONTINUOUS, has_pid(model));
}

static bool reads_both(const et_model *model) {
  return et_model_integer(model, ET_SETTING_CONTROLLER_INPUT,
                          ET_HAS_ANY(model, ET_SETTING_WEIGHTS, ET_SETTING_CONTROLLER_REFERENCES)
                              ? ET_BOTH_INPUTS
                              : ET_ERROR_INPUT) == ET_BOTH_INPUTS;
}

static et_status check_keys(const et_reader *in) {
  static const et_setting dependent[] = {
      ET_SETTING_CONTROLLER_INPUT, ET_SETTING_CONTROLLER_REFERENCES, ET_SETTING_CONTROLLER_DELAY};
  const et_model *model = in->model;
  if (has_matrices(model) + has_fraction(model) + has_pid(model) > 1)
    return ET_FAIL(in->error, ET_BAD_VALUE,
                   "The controller is given in two ways, as %s and as %s. Keep one.",
                   has_matrices(model) ? "matrices" : "num and den",
                   has_pid(model) ? "a PID's gains" : "num and den");
  if (!has_pid(model) && ET_HAS_ANY(model, ET_SETTING_TF, ET_SETTING_WEIGHTS))
    return ET_FAIL(in->error, ET_MISSING_KEY,
                   "controller.Tf and controller.weights go with controller.Kp, Ki and Kd.");
  if (has_pid(model) && !is_continuous(model))
    return ET_FAIL(in->error, ET_BAD_VALUE,
                   "A PID's gains are in continuous time. Give a discrete one as controller.num "
                   "and controller.den.");
  if (!reads_both(model) && ET_HAS_ANY(model, ET_SETTING_WEIGHTS, ET_SETTING_CONTROLLER_REFERENCES))
    return ET_FAIL(in->error, ET_BAD_VALUE,
                   "controller.weights and controller.references need controller.input = both.");
  for (size_t i = 0; !et_has_own_controller(model) && i < ET_COUNT(dependent); i++) {
    if (et_model_has(model, dependent[i]))
      return ET_FAIL(in->error, ET_MISSING_KEY,
                     "%s is for a controller of your own, but the model has none.",
                     et_setting_name(dependent[i]));
  }
  return ET_OK;
}

static et_status read_fraction(const et_reader *in, et_problem *p) {
  et_transfer transfer;
  const et_qmat *one = et_identity(in->pool, 1);
  ET_TRY(et_read_transfer(in, &transfer, ET_SETTING_CONTROLLER_NUM, is_continuous(in->model)));
  if (!is_continuous(in->model) && transfer.den->c - 1 > ET_SHORT_ORDER) {
    p->long_controller = transfer;
    transfer = (et_transfer){one, one};
  }
  return et_realise(in, &p->controller, transfer, "A continuous controller.den");
}

static et_status read_sizes(const et_reader *in, et_problem *p) {
  const et_qmat *D = p->controller.D;
  const slong references = et_model_integer(in->model, ET_SETTING_CONTROLLER_REFERENCES, 0);
  if (p->states == 0) {
    p->inputs = D->r;
    p->outputs = D->c - (reads_both(in->model) && !references ? D->c / 2 : references);
  }
  p->tracked = references ? references : p->outputs;
  if (D->r != p->inputs)
    return ET_FAIL(in->error, ET_BAD_SIZE,
                   "The controller has %ld outputs, but the plant has %ld inputs.", D->r,
                   p->inputs);
  if (p->tracked > p->outputs)
    return ET_FAIL(in->error, ET_BAD_SIZE,
                   "controller.references is %ld, but there are only %ld measurements.", references,
                   FLINT_MAX(p->outputs, 0));
  return ET_OK;
}

et_status et_read_controller(const et_reader *in, et_problem *problem) {
  et_state_space *own = &problem->controller;
  const fmpq *share = NULL;
  problem->tracked = problem->outputs;
  ET_TRY(check_keys(in));
  if (has_pid(in->model))
    ET_TRY(et_read_pid(in, own));
  else if (has_fraction(in->model))
    ET_TRY(read_fraction(in, problem));
  else
    ET_TRY(read_matrices(in, own, problem->states ? problem->inputs : ET_ANY));
  if (!own->D)
    return ET_OK;
  ET_TRY(read_sizes(in, problem));
  ET_TRY(et_read_delay(in, &problem->controller_delay, &share, ET_SETTING_CONTROLLER_DELAY,
                       is_continuous(in->model)));
  return own->A->r > 0 && is_continuous(in->model) ? et_sample_controller(in, own) : ET_OK;
}

/* Beside the choices that a model can name: the controller reads [y; v]. */
enum { STATE_INPUT = -1 };

static slong width_of(slong input, const et_problem *p) {
  if (input == STATE_INPUT)
    return p->outputs + p->references;
  return input == ET_BOTH_INPUTS ? p->outputs + p->tracked : p->outputs;
}

static et_status find_input(const et_reader *in, slong *input, const et_problem *p) {
  static const slong guesses[] = {ET_ERROR_INPUT, ET_BOTH_INPUTS, STATE_INPUT};
  static const char fewer[] = " If r is shorter than y, give its length as controller.references.";
  const slong width = p->controller.D->c;
  if (reads_both(in->model) || et_model_has(in->model, ET_SETTING_CONTROLLER_INPUT)) {
    *input = et_model_integer(in->model, ET_SETTING_CONTROLLER_INPUT, ET_BOTH_INPUTS);
    return width == width_of(*input, p)
               ? ET_OK
               : ET_FAIL(in->error, ET_BAD_SIZE,
                         "The controller has %ld inputs, but controller.input = %s needs %ld.%s",
                         width, et_input_name((size_t)*input), width_of(*input, p),
                         *input == ET_BOTH_INPUTS ? fewer : "");
  }
  for (size_t i = 0; i < (has_matrices(in->model) ? ET_COUNT(guesses) : 1); i++) {
    *input = guesses[i];
    if (width == width_of(*input, p))
      return ET_OK;
  }
  return ET_FAIL(in->error, ET_BAD_SIZE,
                 "The controller has %ld inputs, but must have %ld for r - y, %ld for [y; r] or "
                 "%ld for [y; v].%s",
                 width, width_of(ET_ERROR_INPUT, p), width_of(ET_BOTH_INPUTS, p),
                 width_of(STATE_INPUT, p), width > p->outputs ? fewer : "");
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
      et_above(pool, et_rows(pool, all, 0, v),
               et_beside(pool, et_zeros(pool, problem->tracked, v), problem->E));
  const bool reads_r = input == ET_ERROR_INPUT || input == ET_BOTH_INPUTS;
  problem->sends_output = reads_r && et_model_has(in->model, ET_SETTING_RANGE);
  if (!reads_r) {
    problem->sent = input == ET_OUTPUT_INPUT ? et_rows(pool, all, 0, v) : all;
    return ET_OK;
  }
  problem->sent = problem->sends_output ? y_and_r : all;
  const et_qmat *wiring = problem->sends_output ? et_identity(pool, v + problem->tracked) : y_and_r;
  if (input == ET_ERROR_INPUT)
    wiring = et_sub(pool, et_rows(pool, wiring, v, v), et_rows(pool, wiring, 0, v));
  problem->controller.B = et_mul(pool, problem->controller.B, wiring);
  problem->controller.D = et_mul(pool, problem->controller.D, wiring);
  return ET_OK;
}
