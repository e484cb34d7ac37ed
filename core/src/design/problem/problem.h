/* A model's plant, reference and bounds, with sizes checked, defaults filled in and time sampled.
 */
#ifndef ET_DESIGN_PROBLEM_PROBLEM_H
#define ET_DESIGN_PROBLEM_PROBLEM_H

#include "design/problem/reader.h"

typedef struct et_state_space {
  const et_qmat *A, *B, *C, *D;
} et_state_space;

typedef struct et_bounds {
  const fmpq *x0, *v0, *noise, *disturbance, *jump;
  const fmpq *reference; /* NULL if v grows without bound */
} et_bounds;

typedef struct et_problem {
  slong states, inputs, outputs, references; /* n, w, v, p; n is 0 with no plant */
  const et_qmat *A, *B, *C, *D, *S, *E;
  const et_qmat *K, *L; /* NULL when absent, as are the next four */
  const et_qmat *u_min, *u_max, *u0;
  const et_qmat *range;      /* a column over z */
  const et_qmat *sent;       /* z = sent [y; v] is what the encryptors send */
  bool sends_output;         /* the reference sends r, and not v */
  et_state_space controller; /* the user's own, with the input z; D is NULL without one */

  /* For simulation only. */
  et_state_space plant;
  const et_qmat *x0, *v0;
  const et_qmat *setpoints, *impulses, *outages; /* may have no rows */

  et_bounds bounds;   /* as declared, or else as implied; they choose q */
  et_bounds covering; /* the larger of those and of what is simulated */
  const fmpq *impulse_sum;
} et_problem;

et_status et_read_problem(et_problem *problem, et_pool *pool, const et_model *model,
                          et_error *error);

/* The user's controller as it was given, in discrete time; and then wired to z. Where there is a
 * plant, the first checks against its sizes, and otherwise it sets them. */
et_status et_read_controller(const et_reader *in, et_problem *problem);
et_status et_wire_controller(const et_reader *in, et_problem *problem);

void et_fill_bounds(et_problem *problem, et_pool *pool, const et_model *model);

/* Whether the simulation has another plant than the model, or leaves the bounds. */
bool et_plant_differs(const et_problem *problem);
bool et_leaves_bounds(const et_problem *problem);

/* An estimate of the largest |v| within 2^ET_HORIZON_BITS steps, or NULL if that is huge. */
enum { ET_HORIZON_BITS = 20 };
const fmpq *et_reference_at_horizon(et_pool *pool, const et_problem *problem);

#endif
