/* From the integer controller to the law that the blocks run. */
#include "attack/attack.h"
#include "design/form.h"
#include "exact/convert.h"

/* Of what the blocks at the plant take from the design, so that the id tells such designs apart. */
static et_status digest_parties(et_law *law, const et_stage *stage) {
  const et_design *design = stage->design;
  const et_problem *p = &design->problem;
  const et_qmat *const parts[] = {p->S, design->integer.predictor, design->integer.recursion,
                                  et_filled(stage->pool, 1, design->integer.unit),
                                  et_filled(stage->pool, 1, design->integer.first_zoom)};
  et_mpq_matrix tables[ET_COUNT(parts)] = {{0}};
  bool converted = true;
  for (size_t i = p->range ? 1 : 0; i < ET_COUNT(parts); i++) /* with range, S is only simulated */
    converted &= et_to_mpq_matrix(&tables[i], parts[i]);
  et_digest(law->parties_digest, tables, ET_COUNT(tables));
  for (size_t i = 0; i < ET_COUNT(parts); i++)
    et_mpq_matrix_clear(&tables[i]);
  return converted ? ET_OK : ET_OUT_OF_MEMORY(stage->error);
}

static void set_zoom(et_law *law, const et_design *design) {
  mpq_t gamma;
  mpq_init(gamma);
  fmpq_get_mpq(gamma, design->integer.gamma);
  et_zoom_set(&law->zoom, gamma, !et_family_of(design)->feeds_back, design->integer.most_halvings);
  mpq_clear(gamma);
}

static et_status check_runs(const et_law *law, const et_stage *stage) {
  const et_design *design = stage->design;
  const bool resumes = et_model_integer(design->model, ET_SETTING_RESUME, false);
  if (resumes)
    ET_TRY_AT(et_require_restart(law, (size_t)design->integer.predictor->c, stage->error),
              stage->error, "resume");
  if (law->outage == 0 && (resumes || design->problem.outages->r > 0))
    return ET_FAIL(stage->error, ET_BAD_VALUE, "%s needs a max_outage above 0.",
                   resumes ? "resume" : "network.outages");
  return ET_OK;
}

et_status et_write_law(et_law **law, const et_stage *stage) {
  const et_design *design = stage->design;
  const et_model *model = design->model;
  const et_problem *p = &design->problem;
  const et_integer_controller *integer = &design->integer;
  ET_TRY(et_law_create(law, et_cipher_of(model).cipher, stage->error));
  et_law *self = *law;
  self->outputs = (size_t)p->outputs;
  self->signals = (size_t)p->sent->r;
  self->inputs = (size_t)p->inputs;
  self->depth = (size_t)integer->depth;
  self->sends_residual = et_rule_at(integer->restore)->sends_residual;
  self->held_start = p->u0;
  self->verify = et_model_integer(model, ET_SETTING_VERIFY, false);
  set_zoom(self, design);
  self->outage = self->zoom.by_halving ? et_outage_of(model) : 0;
  if (!et_to_mpq_matrix(&self->output, integer->output) ||
      !et_to_mpq_matrix(&self->update, integer->update) ||
      !et_to_mpq_matrix(&self->residual,
                        integer->residual ? integer->residual : et_identity(stage->pool, 1)))
    return ET_OUT_OF_MEMORY(stage->error);
  et_law_count_states(self);
  ET_TRY(check_runs(self, stage));
  ET_TRY(et_add_attack(self, (et_attack)et_model_integer(model, ET_SETTING_ATTACK, ET_NO_ATTACK),
                       (uint64_t)et_model_integer(model, ET_SETTING_ATTACK_STEP, 0), stage->error));
  return digest_parties(self, stage);
}
