/* How a cloud changes its results under each family of ciphers. */
#ifndef ET_ATTACK_FORGERY_H
#define ET_ATTACK_FORGERY_H

#include "block/hook.h"
#include "cipher/key/key.h"
#include "model/settings.h"

typedef struct et_forger {
  et_codec *codec; /* the controller's own */
  et_key *key;
  et_attack kind; /* offset adds 1 to the first result, and gain adds 1 to the first tap */
  uint64_t first_step;
} et_forger;

/* As the codec's `apply`. */
typedef bool et_forgery(const et_forger *forger, uint8_t *payload, size_t *results, uint64_t step,
                        const uint8_t *const samples[2]);

et_forgery et_forge_scalars, et_forge_polynomials;

#endif
