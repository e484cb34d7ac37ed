#include "design/gains/regulator.h"

et_status et_solve_regulator(et_pool *pool, const et_qmat **state_map, const et_qmat **input_map,
                             const et_problem *problem, bool least_norm, et_error *error) {
  const slong n = problem->states;
  const slong p = problem->references;
  const slong unknowns = n + problem->inputs; /* a column of [Gamma; V] */
  const slong equations = n + problem->outputs;
  const et_qmat *plant = et_above(pool, et_beside(pool, problem->A, problem->B),
                                  et_beside(pool, problem->C, problem->D));
  et_qmat *system = et_zeros(pool, equations * p, unknowns * p);
  et_qmat *target = et_zeros(pool, equations * p, 1);
  for (slong j = 0; j < p; j++) {
    et_place(system, j * equations, j * unknowns, plant);
    et_place(target, j * equations + n, 0, et_columns(pool, problem->E, j, 1));
    for (slong i = 0; i < n * p; i++) {
      fmpq *entry = ET_AT(system, j * equations + i % n, i / n * unknowns + i % n);
      fmpq_sub(entry, entry, ET_AT(problem->S, i / n, j));
    }
  }
  const et_qmat *row_space = least_norm && unknowns > equations ? et_transpose(pool, system) : NULL;
  const et_qmat *solution =
      et_solve(pool, row_space ? et_mul(pool, system, row_space) : system, target);
  if (!solution)
    return ET_FAIL(
        error, ET_NO_REGULATOR,
        "The regulator equations Gamma S = A Gamma + B V, C Gamma + D V = E have no solution: %s",
        problem->outputs > problem->inputs
            ? "the plant has more outputs than inputs. Track fewer outputs, or add inputs."
            : "the plant has a zero at an eigenvalue of S, so no input gives that output. Change "
              "S, or choose other inputs or outputs.");
  solution = row_space ? et_mul(pool, row_space, solution) : solution;
  et_qmat *maps = et_zeros(pool, unknowns, p);
  for (slong j = 0; j < p; j++)
    et_place(maps, 0, j, et_rows(pool, solution, j * unknowns, unknowns));
  *state_map = et_rows(pool, maps, 0, n);
  *input_map = et_rows(pool, maps, n, problem->inputs);
  return ET_OK;
}
