/* The regulator equations: Gamma S = A Gamma + B V, C Gamma + D V = E. */
#ifndef ET_DESIGN_GAINS_REGULATOR_H
#define ET_DESIGN_GAINS_REGULATOR_H

#include "design/problem/problem.h"

/* Among many solutions, `least_norm` takes the smallest; otherwise the sparsest, whose
 * denominators are shorter. */
et_status et_solve_regulator(et_pool *pool, const et_qmat **state_map, const et_qmat **input_map,
                             const et_problem *problem, bool least_norm, et_error *error);

#endif
