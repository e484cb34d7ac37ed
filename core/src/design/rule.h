/* The restoration rules. The actuator unwraps each value around -(c_1, c_2 ...) times the values
 * before it, brought to the present zoom, so a rule is a choice of polynomial. */
#ifndef ET_DESIGN_RULE_H
#define ET_DESIGN_RULE_H

#include "exact/algebra.h"

typedef struct et_rule {
  const char *name;
  /* [1 c_1 c_2 ...] for signals in real units, given the polynomial of S. */
  const et_qmat *(*predictor)(et_pool *pool, const et_qmat *exosystem_polynomial);
  /* The controller applies the polynomial, and the actuator runs the recursion that undoes it. */
  bool sends_residual;
} et_rule;

typedef enum et_rule_id { ET_HISTORY, ET_RESIDUAL, ET_PREVIOUS, ET_CENTRED } et_rule_id;

const et_rule *et_rule_at(size_t index);

#endif
