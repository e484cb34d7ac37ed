/* What the paper's three forms share, once each has found its gamma and its integer matrices. */
#ifndef ET_DESIGN_RECURSIVE_RECURSIVE_H
#define ET_DESIGN_RECURSIVE_RECURSIVE_H

#include "design/design.h"

enum { ET_LISTED_GAMMAS = 16 };

/* Refuses a gamma that is not in [rho, 1). `advice` says what would work. */
et_status et_check_zoom_factor(const et_design *design, const char *advice, et_error *error);

/* The modes that set rho, in words, for a message. */
void et_describe_slowest_mode(char *text, size_t size, const et_design *design);

/* Completes the law from the matrices of law.h, and sets the restoration and the certificate. */
et_status et_finish_recursive(et_design *design, const et_qmat *output, const et_qmat *update,
                              et_error *error);

/* Sets sizing_bound and residual_bound, or the reason why there is none. */
void et_certify_recursive(et_design *design, const et_qmat *predictor);

/* The right side of Theorem 1's inequality for q, or NULL where the theorem does not apply. */
const fmpq *et_theorem_modulus(et_pool *pool, const et_design *design);

/* About how long a plant in doubles stays within rounding_margin; -1 for over a million steps. */
slong et_double_precision_steps(const et_design *design);

#endif
