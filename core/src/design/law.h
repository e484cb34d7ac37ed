/* The integer controller that every form comes down to. With z = [a; b] from the encryptors:
 *
 *   u_bar(k)  = output [x(k); z(k) ... z(k - depth); u_bar(k-1) ... u_bar(k - control_depth)]
 *   x(k+1)    = update [x(k); z(k); u_bar(k)]
 *   m(k)      = residual [u_bar(k); u_bar(k-1) ...], channel by channel
 */
#ifndef ET_DESIGN_LAW_H
#define ET_DESIGN_LAW_H

#include <stdatomic.h>

#include "cipher/cipher.h"
#include "design/zoom.h"

enum { ET_DIGEST_BYTES = 32 };

struct et_law {
  atomic_int references;
  et_pool pool;
  slong outputs, signals, inputs; /* v, v + p, w */
  slong states, depth, control_depth;
  const et_qmat *output, *update, *residual;
  bool sends_residual;
  et_zoom zoom; /* when it goes in halves, the tap on z(k-i) is shifted by l(k-i)/l(k) */
  et_cipher_plan plan;
  uint8_t parties_digest[ET_DIGEST_BYTES]; /* of what the other blocks take from the design */
  uint8_t id[ET_ID_BYTES];
};

et_status et_law_allocate(et_law **law, et_error *error);
const et_law *et_law_retain(const et_law *law);
void et_law_release(const et_law *law);

/* Copies the matrices. `update` and `residual` may be NULL for none. */
void et_law_set_matrices(et_law *law, const et_qmat *output, const et_qmat *update,
                         const et_qmat *residual);

/* Plans the cipher, with the gains of `needs` taken from the law, and derives the id. */
et_status et_law_seal(et_law *law, et_cipher_needs needs, et_error *error);

/* A hash of matrices, any of which may be NULL. */
void et_digest(uint8_t digest[ET_DIGEST_BYTES], const et_qmat *const *matrices, size_t count);

#endif
