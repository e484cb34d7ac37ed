#include "design/rule.h"

#include "support/fail.h"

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
    [ET_HISTORY] = {"history", like_the_reference, false},    /* Theorem 1 */
    [ET_RESIDUAL] = {"residual", like_the_reference, true},   /* Proposition 1 */
    [ET_PREVIOUS] = {"previous", like_the_last_input, false}, /* equation (8) */
    [ET_CENTRED] = {"centred", near_zero, false},
};

const et_rule *et_rule_at(size_t index) { return index < ET_COUNT(rules) ? &rules[index] : NULL; }
