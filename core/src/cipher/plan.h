/* Fitting a law to its cipher: the cipher's parameters, and the law's id. */
#ifndef ET_CIPHER_PLAN_H
#define ET_CIPHER_PLAN_H

#include "cipher/cipher.h"

/* An empty law, whose plan names only the cipher. Release it whatever the result. */
et_status et_law_create(et_law **law, const et_cipher *cipher, et_error *error);

/* Plans the cipher, with the sizes of `needs` taken from the law. needs.shape.signal_bits is the
 * most that a signal has, with two to spare, or 0 if only q limits it. */
et_status et_law_plan(et_law *law, et_cipher_needs needs, et_error *error);

/* Measures the coefficients, plans the cipher, and derives the id. */
et_status et_law_seal(et_law *law, et_cipher_needs needs, et_error *error);

/* Whether it uses anything that version 1 of the frame lacks. */
bool et_law_is_extended(const et_law *law);

/* Enough bits for any product of a sample and a coefficient in a loop with bounded signals. */
long et_working_bits(const et_law *law);

#endif
