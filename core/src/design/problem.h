/* A model's plant, reference and bounds, with sizes checked and defaults filled in. */
#ifndef ET_DESIGN_PROBLEM_H
#define ET_DESIGN_PROBLEM_H

#include "model/model.h"

typedef struct et_state_space {
  const et_qmat *A, *B, *C, *D;
} et_state_space;

typedef struct et_problem {
  slong states, inputs, outputs, references; /* n, w, v, p */
  const et_qmat *A, *B, *C, *S, *E;
  const et_qmat *K, *L; /* NULL when absent, as are the next two */
  const et_qmat *u_min, *u_max;
  et_state_space controller; /* the user's own, with the input [y; v]; D is NULL without one */

  /* For simulation only. */
  et_state_space plant;
  const et_qmat *x0, *v0;
  const et_qmat *setpoints, *impulses; /* may have no rows */

  struct {
    const fmpq *x0, *v0, *noise, *disturbance, *jump;
    const fmpq *reference; /* NULL if v grows without bound */
  } bounds;
} et_problem;

et_status et_read_problem(et_problem *problem, et_pool *pool, const et_model *model,
                          et_error *error);
void et_fill_bounds(et_problem *problem, et_pool *pool, const et_model *model);

#endif
