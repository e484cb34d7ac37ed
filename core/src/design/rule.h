/* The restoration rules. The actuator unwraps each value around -(c_1, c_2 ...) times the values
 * before it, brought to the present zoom, so a rule is a choice of polynomial. */
#ifndef ET_DESIGN_RULE_H
#define ET_DESIGN_RULE_H

#include "exact/algebra.h"
#include "model/settings.h"

typedef struct et_rule {
  /* [1 c_1 c_2 ...] for signals in real units, given the polynomial of S. */
  const et_qmat *(*predictor)(et_pool *pool, const et_qmat *exosystem_polynomial);
  /* The controller applies the polynomial, and the actuator runs the recursion that undoes it. */
  bool sends_residual;
} et_rule;

const et_rule *et_rule_at(et_rule_id id);

#endif
