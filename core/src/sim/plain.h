/* The plain loop that an encrypted one is compared with: the controller with nothing rounded and no
 * network, the same limits and anti-windup, and a plant of its own with the same noise. */
#ifndef ET_SIM_PLAIN_H
#define ET_SIM_PLAIN_H

#include "design/design.h"

typedef struct et_plain_loop et_plain_loop;

/* Destroy it whatever the result. */
et_status et_plain_loop_create(et_plain_loop **plain, const et_design *design, et_error *error);
void et_plain_loop_destroy(et_plain_loop *plain);

/* Runs one sample, and sets `input` and `output`, which are in doubles. False once it has diverged.
 */
bool et_plain_loop_step(et_plain_loop *plain, et_matrix *input, et_matrix *output,
                        const et_matrix *v);

#endif
