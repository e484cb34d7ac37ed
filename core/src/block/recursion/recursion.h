/* From restored integers to u: the scaling, the recursion on past inputs, and the limits.
 *
 * It keeps two signals by step: the input u as applied, and the excess e that the limits cut from
 * it. There is room for the steps that one frame can bring, so computing them never overwrites a
 * settled step that is still needed. Beside those, it keeps the u that the plant last got. */
#ifndef ET_BLOCK_RECURSION_RECURSION_H
#define ET_BLOCK_RECURSION_RECURSION_H

#include "block/clock.h"

typedef struct et_recursion et_recursion;

/* NULL if out of memory. The config outlives it. */
et_recursion *et_recursion_create(const et_config *config);
void et_recursion_destroy(et_recursion *recursion);

/* Takes it that the plant has u0, or else the bias; or that it has this u, which is finite. */
void et_recursion_rest(et_recursion *recursion);
void et_recursion_assume(et_recursion *recursion, const double *input);

/* Before step 0: as if u had always been what the plant has. */
void et_recursion_start(et_recursion *recursion);

/* Both set the input of the clock's step. The first is false if a double cannot hold it. */
bool et_recursion_apply(et_recursion *recursion, const et_clock *clock, mpz_srcptr values);
void et_recursion_fall_back(et_recursion *recursion, uint64_t step, bool zero);

/* Then cuts it to the limits, and tells whether that changed it. The safe action may have any rate.
 */
bool et_recursion_limit(et_recursion *recursion, uint64_t step, bool is_safe_action);

/* Likewise for the step that is to be shown, whose rate counts from what the plant got. */
bool et_recursion_limit_jump(et_recursion *recursion, uint64_t step);

/* The plant got this u in place of that step's, so the difference joins the excess. */
void et_recursion_track(et_recursion *recursion, uint64_t step, const double *input);

/* Each chooses the u that is shown: a step's, what the plant has, zero, or one that is given. All
 * but `as_is` keep to the limits. */
void et_recursion_show_step(et_recursion *recursion, uint64_t step);
void et_recursion_show_held(et_recursion *recursion);
void et_recursion_show_zero(et_recursion *recursion);
void et_recursion_show_given(et_recursion *recursion, const double *input, bool as_is);

/* The plant now has the u that is shown. If that `anchors` it, the rate counts from there. */
void et_recursion_commit(et_recursion *recursion, bool anchors);

/* The u that is shown, and what the plant has. `exact` is NULL unless the numbers are fractions. */
double et_recursion_shown(const et_recursion *recursion, size_t channel);
double et_recursion_held(const et_recursion *recursion, size_t channel);
mpq_srcptr et_recursion_exact(const et_recursion *recursion);

#endif
