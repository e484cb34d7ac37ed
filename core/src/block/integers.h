/* Arrays of GMP integers with room reserved, so that a step does not allocate. */
#ifndef ET_BLOCK_INTEGERS_H
#define ET_BLOCK_INTEGERS_H

#include "design/law.h"

/* NULL if out of memory. */
mpz_ptr et_integers_create(size_t count, long bits);

/* Wipes them, since most hold plaintexts. Accepts NULL. */
void et_integers_destroy(mpz_ptr integers, size_t count);

/* Enough bits for any product of a sample and a coefficient in a loop with bounded signals. */
long et_working_bits(const et_law *law);

#endif
