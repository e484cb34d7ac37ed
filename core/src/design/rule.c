#include "design/rule.h"

static const et_qmat *like_the_reference(et_pool *pool, const et_qmat *exosystem_polynomial) {
  return et_copy(pool, exosystem_polynomial);
}

static const et_qmat *like_the_last_input(et_pool *pool, const et_qmat *exosystem_polynomial) {
  (void)exosystem_polynomial;
  return et_beside(pool, et_identity(pool, 1), et_neg(pool, et_identity(pool, 1)));
}

static const et_qmat *near_zero(et_pool *pool, const et_qmat *exosystem_polynomial) {
  (void)exosystem_polynomial;
  return et_identity(pool, 1);
}

static const et_rule rules[] = {
    [ET_HISTORY] = {like_the_reference, false},   /* Theorem 1 */
    [ET_RESIDUAL] = {like_the_reference, true},   /* Proposition 1 */
    [ET_PREVIOUS] = {like_the_last_input, false}, /* equation (8) */
    [ET_CENTRED] = {near_zero, false},
};

const et_rule *et_rule_at(et_rule_id id) { return &rules[id]; }
