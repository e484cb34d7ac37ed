/* A model's plant, reference and bounds, with sizes checked, defaults filled in and time sampled.
 */
#ifndef ET_DESIGN_PROBLEM_PROBLEM_H
#define ET_DESIGN_PROBLEM_PROBLEM_H

#include "design/problem/reader.h"

typedef struct et_state_space {
  const et_qmat *A, *B, *C, *D;
} et_state_space;

/* Rows of equal length, with entry i on z^-i or on the i-th highest power of s. `den` starts
 * with 1. */
typedef struct et_transfer {
  const et_qmat *num, *den;
} et_transfer;

/* A plant's dead time: its own B acts on u(k - samples). `B` acts on the u before that, for a
 * further fraction of a sample, and `D` takes the place of the plant's own, which is then zero. */
typedef struct et_dead_time {
  slong samples;
  const et_qmat *B, *D; /* the first is NULL with no such fraction, and both with no dead time */
} et_dead_time;

typedef struct et_bounds {
  const fmpq *x0, *v0, *noise, *disturbance, *jump;
  const fmpq *reference; /* NULL if v grows without bound */
} et_bounds;

typedef struct et_problem {
  slong states, inputs, outputs, references; /* n, w, v, p; n is 0 with no plant */
  slong tracked;                             /* the length of r, which the first of y follow */
  const et_qmat *A, *B, *C, *D, *S, *E;
  bool lacks_dead_time; /* it is too long for A, so the closed loop cannot be analysed */
  const et_qmat *K, *L; /* NULL when absent, as are the next six */
  const et_qmat *u_min, *u_max, *u0, *bias;
  const et_qmat *u_step;     /* the most that u may change in a sample */
  const et_qmat *range;      /* a column over z */
  const et_qmat *sent;       /* z = sent [y; v] is what the encryptors send */
  bool sends_output;         /* the reference sends r, and not v */
  et_state_space controller; /* the user's own, with the input z; D is NULL without one */

  /* If `den` is not NULL, the controller is its D followed by this, which is too long for matrices.
   */
  et_transfer long_controller;
  slong controller_delay; /* in samples */

  /* For simulation only. */
  et_state_space plant;
  et_dead_time dead_time;
  et_state_space whole_plant; /* with the dead time in its states; A is NULL if that is too long */
  const et_qmat *x0, *v0;
  const et_qmat *setpoints, *impulses, *outages; /* may have no rows */

  et_bounds bounds;   /* as declared, or else as implied; they choose q */
  et_bounds covering; /* the larger of those and of what is simulated */
  const fmpq *impulse_sum;
} et_problem;

et_status et_read_problem(et_problem *problem, et_pool *pool, const et_model *model,
                          et_error *error);

/* The model's plant and the simulated one, with the sizes that they imply. */
et_status et_read_plants(const et_reader *in, et_problem *problem);

bool et_has_own_controller(const et_model *model);
static inline bool et_is_limited(const et_problem *problem) {
  return problem->u_min || problem->u_max || problem->u_step;
}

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
