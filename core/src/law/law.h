/* The integer controller that every form comes down to. With z = [a; b] from the encryptors:
 *
 *   u_bar(k)  = output [x(k); z(k) ... z(k - depth); u_bar(k-1) ... u_bar(k - control_depth)]
 *   x(k+1)    = update [x(k); z(k); u_bar(k)]
 *   m(k)      = residual [u_bar(k); u_bar(k-1) ...], channel by channel
 *
 * A party that must not know the coefficients has a law with empty matrices. */
#ifndef ET_LAW_LAW_H
#define ET_LAW_LAW_H

#include <stdatomic.h>

#include "cipher/cipher.h"
#include "law/zoom.h"
#include "support/mpq_matrix.h"

enum { ET_DIGEST_BYTES = 32 };

typedef enum et_attack {
  ET_NO_ATTACK,
  ET_OFFSET_ATTACK,
  ET_GAIN_ATTACK,
  ET_REPLAY_ATTACK
} et_attack;

struct et_law {
  atomic_int owners;
  size_t outputs, signals, inputs; /* the lengths of a, z and u */
  size_t states, depth, control_depth;
  et_mpq_matrix output, update, residual;
  bool sends_residual;
  bool held_start; /* before step 0, z was z(0) in place of zero */
  bool verify;     /* each sample and result has a tag; see tag.h */
  size_t outage;   /* R: a frame also carries this many steps before its own */
  et_zoom zoom;    /* when it goes by halving, the tap on z(k-i) is shifted by l(k-i)/l(k) */
  et_cipher_plan plan;
  uint8_t parties_digest[ET_DIGEST_BYTES]; /* of what the other blocks take from the design */
  uint8_t digest[ET_DIGEST_BYTES];         /* of everything, if the law has its coefficients */
  uint8_t id[ET_ID_BYTES];                 /* public, so it tells nothing of hidden taps */
  et_attack attack;                        /* simulated, and never stored */
  uint64_t attack_step;
};

et_status et_law_allocate(et_law **law, et_error *error);
const et_law *et_law_retain(const et_law *law);
void et_law_release(const et_law *law);

bool et_law_has_taps(const et_law *law);

/* Whether it uses anything that version 1 of the frame lacks. */
bool et_law_is_extended(const et_law *law);

/* Sets the numbers of states and of past results from the matrices. */
void et_law_count_states(et_law *law);

/* Plans the cipher, with the sizes of `needs` taken from the law. needs.shape.signal_bits is the
 * most that a signal has, with two to spare, or 0 if only q limits it. */
et_status et_law_plan(et_law *law, et_cipher_needs needs, et_error *error);

/* Measures the coefficients, plans the cipher, and derives the id. */
et_status et_law_seal(et_law *law, et_cipher_needs needs, et_error *error);

/* The id of a law whose cipher hides its taps. It follows from what the cloud knows anyway. */
void et_law_hidden_id(uint8_t id[ET_ID_BYTES], const et_law *law);

/* Enough bits for any product of a sample and a coefficient in a loop with bounded signals. */
long et_working_bits(const et_law *law);

/* Whether the simulated cloud cheats in that way at that step. */
bool et_law_attacks(const et_law *law, et_attack attack, uint64_t step);

void et_digest(uint8_t digest[ET_DIGEST_BYTES], const et_mpq_matrix *tables, size_t count);

#endif
