/* The integer controller that every form comes down to. With z = [a; b] from the encryptors:
 *
 *   u_bar(k)  = output [x(k); z(k) ... z(k - depth); u_bar(k-1) ... u_bar(k - control_depth)]
 *   x(k+1)    = update [x(k); z(k); u_bar(k)]
 *   m(k)      = residual [u_bar(k); u_bar(k-1) ...], channel by channel
 *
 * A party that must not know the coefficients has a law with empty matrices. */
#ifndef ET_LAW_LAW_H
#define ET_LAW_LAW_H

#include <sodium.h>
#include <stdatomic.h>

#include "enctrack/design.h"
#include "law/zoom.h"
#include "support/mpq_matrix.h"

enum { ET_ID_BYTES = 8, ET_DIGEST_BYTES = 32 };

struct et_law {
  atomic_int owners;
  size_t outputs, signals, inputs; /* the lengths of a, z and u */
  size_t states, depth, control_depth;
  et_mpq_matrix output, update, residual;
  bool sends_residual;
  bool held_start; /* before step 0, z was z(0) in place of zero */
  bool verify;     /* each sample and result has a tag; see cipher/tag.h */
  size_t outage;   /* R: a frame also carries this many steps before its own */
  et_zoom zoom;    /* when it goes by halving, the tap on z(k-i) is shifted by l(k-i)/l(k) */
  struct et_cipher_plan *plan;             /* how its cipher carries it; see cipher/plan.h */
  uint8_t parties_digest[ET_DIGEST_BYTES]; /* of what the other blocks take from the design */
  uint8_t digest[ET_DIGEST_BYTES];         /* of everything, if the law has its coefficients */
  uint8_t id[ET_ID_BYTES];                 /* public, so it tells nothing of hidden taps */
  struct et_hook_maker *hook_maker;        /* NULL outside a simulation; see block/hook.h */
};

/* It has no plan yet. The law frees `plan` and `hook_maker`. */
et_status et_law_allocate(et_law **law, et_error *error);
const et_law *et_law_retain(const et_law *law);
void et_law_release(const et_law *law);

bool et_law_has_taps(const et_law *law);

/* Sets the numbers of states and of past results from the matrices. */
void et_law_count_states(et_law *law);

void et_hash_text(crypto_generichash_state *state, const char *text);
void et_digest(uint8_t digest[ET_DIGEST_BYTES], const et_mpq_matrix *tables, size_t count);

#endif
