/* From continuous time to samples, at the model's Ts. */
#ifndef ET_DESIGN_PROBLEM_SAMPLING_H
#define ET_DESIGN_PROBLEM_SAMPLING_H

#include "design/problem/problem.h"

/* A and B behind a zero-order hold, rounded to doubles. */
et_status et_sample_plant(const et_reader *in, et_state_space *plant);

/* The same where u comes that share of a sample late, so that `earlier` acts on the u before it. */
et_status et_sample_late_plant(const et_reader *in, et_state_space *plant, const et_qmat **earlier,
                               const fmpq *share);

/* By the model's `method`: Tustin's rule with `range`, and otherwise a hold. */
et_status et_sample_controller(const et_reader *in, et_state_space *controller);

#endif
