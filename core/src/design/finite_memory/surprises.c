#include <math.h>

#include "design/finite_memory/finite_memory.h"
#include "exact/convert.h"

static void warn_of_bump(const et_stage *stage) {
  const et_design *design = stage->design;
  const et_problem *p = &design->problem;
  const bool resumes = et_model_integer(design->model, ET_SETTING_RESUME, false);
  if (p->controller.D && design->filter.integrators == 0 && (p->u0 || (resumes && !p->bias)))
    et_warn(stage->notes,
            "The controller has no integrator, so it cannot keep %s: u goes to what the error "
            "alone gives. "
            "For a constant that stays in u, use bias.",
            p->u0 ? "u0" : "the u from which a new run starts");
}

static double gain_of(const et_taps *taps, slong signals, slong channel) {
  double sum = 0;
  for (slong row = 0; row < taps->signals->r; row++) {
    for (slong column = channel; column < taps->signals->c; column += signals)
      sum += fabs(et_to_double(ET_AT(taps->signals, row, column)));
  }
  return sum;
}

/* Gains that differ this much on channels of one range show that their units do. */
static void warn_of_units(const et_stage *stage) {
  const double suspect = 0x1p24;
  const et_problem *p = &stage->design->problem;
  const et_taps *taps = &stage->design->filter.prompt;
  slong strongest = 0;
  double largest = 0;
  for (slong i = 0; i < p->outputs; i++) {
    const double gain = gain_of(taps, p->sent->r, i);
    strongest = gain > largest ? i : strongest;
    largest = fmax(largest, gain);
  }
  for (slong i = 0; i < p->outputs; i++) {
    const double gain = gain_of(taps, p->sent->r, i);
    if (gain == 0 || largest < suspect * gain ||
        !fmpq_equal(ET_AT(p->range, i, 0), ET_AT(p->range, strongest, 0)))
      continue;
    et_warn(
        stage->notes,
        "y%ld and y%ld share a range of %s, but the gain on y%ld is %.3g times as large. If it is "
        "in "
        "smaller units, its share of u is lost in rounding. Give range an entry for each channel.",
        strongest + 1, i + 1, et_show(ET_AT(p->range, i, 0)).text, strongest + 1, largest / gain);
    return;
  }
}

void et_warn_of_surprises(const et_stage *stage) {
  warn_of_bump(stage);
  if (stage->design->problem.range)
    warn_of_units(stage);
}
