/* What the paper's three forms share, once each has found its gamma and its integer matrices. */
#ifndef ET_DESIGN_RECURSIVE_RECURSIVE_H
#define ET_DESIGN_RECURSIVE_RECURSIVE_H

#include "design/form.h"

enum { ET_LISTED_GAMMAS = 16 };

/* Refuses a gamma that is not in [rho, 1). `advice` says what would work. */
et_status et_check_zoom_factor(const fmpq *gamma, const et_stage *stage, const char *advice);

/* The modes that set rho, in words, for a message. */
void et_describe_slowest_mode(char *text, size_t size, const et_design *design);

/* Completes a controller that has its gamma, s and depth, from the matrices of law/law.h. */
void et_finish_recursive(et_integer_controller *integer, const et_stage *stage,
                         const et_qmat *output, const et_qmat *update);

/* Bounds the residual that is left after `predictor`. */
et_certificate et_certify_recursive(const et_stage *stage, const et_qmat *predictor);

/* The right side of Theorem 1's inequality for q, or NULL where the theorem does not apply. */
const fmpq *et_theorem_modulus(et_pool *pool, const et_design *design);

extern const et_form_family et_recursive_family;

#endif
