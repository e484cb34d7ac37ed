/* From restored integers to u: the scaling, the recursion on past inputs, and the limits.
 *
 * There is one kind of recursion for each kind of number. Each keeps two signals, the input u as
 * applied and the excess e that the limits cut from it, as [now; (k-1); (k-2) ...]. */
#ifndef ET_BLOCK_RECURSION_H
#define ET_BLOCK_RECURSION_H

#include "block/clock.h"

enum { ET_INPUT, ET_EXCESS, ET_TAPPED_SIGNALS };

/* A kind puts this first in its own struct. */
typedef struct et_recursion {
  const struct et_recursion_kind *kind;
  const et_config *config;
  size_t inputs;
  const et_mpq_matrix *taps[ET_TAPPED_SIGNALS];
  size_t lengths[ET_TAPPED_SIGNALS]; /* of the signals, with at least one past step for holding */
  double *lowest, *highest, *start;  /* u_min, u_max and u0, with what their absence means */
} et_recursion;

typedef struct et_recursion_kind {
  size_t size;
  bool (*open)(et_recursion *recursion); /* false if out of memory */
  void (*close)(et_recursion *recursion);
  void (*reset)(et_recursion *recursion); /* as if u had always been u0 */
  void (*copy)(et_recursion *recursion, const et_recursion *source);

  /* Both set the input. The first is false if a double cannot hold it. */
  bool (*apply)(et_recursion *recursion, const et_clock *clock, mpz_srcptr values);
  void (*fall_back)(et_recursion *recursion, bool zero);

  /* Cuts the input to the limits, and tells whether that changed it. */
  bool (*saturate)(et_recursion *recursion);

  /* Moves the signals a step into the past. The input can still be read. */
  void (*advance)(et_recursion *recursion);
  double (*input)(const et_recursion *recursion, size_t channel);
  mpq_srcptr (*exact_input)(const et_recursion *recursion); /* may be NULL */
} et_recursion_kind;

extern const et_recursion_kind et_exact_recursion;
extern const et_recursion_kind et_double_recursion;
extern const et_recursion_kind et_wide_recursion;

/* NULL if out of memory. The config outlives it. */
et_recursion *et_recursion_create(const et_config *config);
void et_recursion_destroy(et_recursion *recursion);

/* An entry of u_min, u_max or u0, or NULL if the config has none. */
mpq_srcptr et_recursion_setting(const et_recursion *recursion, size_t table, size_t channel);

#endif
