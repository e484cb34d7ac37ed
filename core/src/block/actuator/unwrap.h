/* Restores an integer from its value modulo q, around a prediction from the ones before it. */
#ifndef ET_BLOCK_ACTUATOR_UNWRAP_H
#define ET_BLOCK_ACTUATOR_UNWRAP_H

#include "block/clock.h"

typedef struct et_unwrapper {
  size_t channels, order;
  bool guarded;
  mpz_ptr weights;     /* the predictor's numerators; weights[0] is their denominator */
  mpz_ptr values;      /* this step's, then the last step's, and so on */
  mpz_ptr numerators;  /* of the predictions */
  mpz_ptr predictions; /* rounded down */
  mpz_ptr registers;
} et_unwrapper;

/* False if out of memory. Clear it either way. */
bool et_unwrapper_init(et_unwrapper *unwrapper, const et_config *config);
void et_unwrapper_clear(et_unwrapper *unwrapper);
void et_unwrapper_reset(et_unwrapper *unwrapper);

void et_unwrapper_copy(et_unwrapper *unwrapper, const et_unwrapper *source);

void et_predict(et_unwrapper *unwrapper, const et_clock *clock);

/* Replaces the decrypted `values` by wrap(d, g). False if a residual lies in the guard band. */
bool et_unwrap(et_unwrapper *unwrapper, mpz_srcptr modulus);
void et_unwrapper_advance(et_unwrapper *unwrapper);

#endif
