/* Arrays of GMP integers with room reserved, so that a step does not allocate. */
#ifndef ET_SUPPORT_INTEGERS_H
#define ET_SUPPORT_INTEGERS_H

#include <gmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* NULL if out of memory. */
mpz_ptr et_integers_create(size_t count, long bits);

/* Wipes them, since most hold plaintexts. Accepts NULL. */
void et_integers_destroy(mpz_ptr integers, size_t count);

void et_integers_copy(mpz_ptr integers, mpz_srcptr source, size_t count);
void et_integers_zero(mpz_ptr integers, size_t count);

/* GMP's own calls for words take a long, which has 32 bits on Windows. .ci/narrow_words sees that
 * the runtime gives them no more. */
void et_add_word(mpz_ptr sum, uint64_t magnitude, bool negative);

/* The representative of `value` in [-q/2, q/2). A modulus of zero changes nothing. */
void et_centre(mpz_ptr result, mpz_srcptr value, mpz_srcptr modulus);

#endif
