/* Remark 2's controller as a sum over the last few steps. */
#include "design/recursive/injection.h"
#include "design/recursive/recursive.h"

static et_status build(et_integer_controller *integer, const et_stage *stage) {
  const et_design *design = stage->design;
  et_pool *pool = stage->pool;

  et_injection injection;
  ET_TRY(et_choose_injection(&injection, integer, stage));
  const slong width = injection.input->c;
  const slong inputs = design->problem.inputs;
  const slong signals = width - inputs;
  const slong depth = injection.markov->c / width;
  integer->depth = depth;
  const et_qmat *signal_taps = et_zeros(pool, inputs, signals);
  const et_qmat *control_taps = et_zeros(pool, inputs, 0);
  const fmpq *power = integer->gamma;
  for (slong i = 0; i < depth; i++, power = et_times(pool, power, integer->gamma)) {
    const et_qmat *taps =
        et_divide(pool, et_columns(pool, injection.markov, i * width, width), power);
    signal_taps = et_beside(pool, signal_taps, et_columns(pool, taps, 0, signals));
    control_taps = et_beside(pool, control_taps, et_columns(pool, taps, signals, inputs));
  }
  et_report_matrix(stage->notes, "signal_taps", "taps on [a; b](k), (k-1) ...", signal_taps);
  et_report_matrix(stage->notes, "control_taps", "taps on u_bar(k-1) ...", control_taps);
  et_finish_recursive(integer, stage, et_beside(pool, signal_taps, control_taps), NULL);
  return ET_OK;
}

const et_form et_autoregressive_form = {&et_recursive_family, build, et_injection_pairs};
