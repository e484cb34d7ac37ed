/* Remark 2's controller as a sum over the last few steps. */
#include "design/recursive/injection.h"
#include "design/recursive/recursive.h"

static et_status build(et_design *design, et_error *error) {
  et_pool *pool = &design->pool;

  et_injection injection;
  ET_TRY(et_choose_injection(&injection, design, error));
  const slong width = injection.input->c;
  const slong inputs = design->problem.inputs;
  const slong signals = width - inputs;
  const slong depth = injection.markov->c / width;
  design->law->depth = (size_t)depth;
  const et_qmat *signal_taps = et_zeros(pool, inputs, signals);
  const et_qmat *control_taps = et_zeros(pool, inputs, 0);
  const fmpq *power = design->gamma;
  for (slong i = 0; i < depth; i++, power = et_times(pool, power, design->gamma)) {
    const et_qmat *taps =
        et_divide(pool, et_columns(pool, injection.markov, i * width, width), power);
    signal_taps = et_beside(pool, signal_taps, et_columns(pool, taps, 0, signals));
    control_taps = et_beside(pool, control_taps, et_columns(pool, taps, signals, inputs));
  }
  et_report_matrix(design, "signal_taps", "taps on [a; b](k), (k-1) ...", signal_taps);
  et_report_matrix(design, "control_taps", "taps on u_bar(k-1) ...", control_taps);
  return et_finish_recursive(design, et_beside(pool, signal_taps, control_taps), NULL, error);
}

const et_form et_autoregressive_form = {"autoregressive", true, NULL, build, et_injection_pairs};
