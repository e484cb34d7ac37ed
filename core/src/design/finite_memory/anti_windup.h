/* What a controller's state does while a limit cuts its output. */
#ifndef ET_DESIGN_FINITE_MEMORY_ANTI_WINDUP_H
#define ET_DESIGN_FINITE_MEMORY_ANTI_WINDUP_H

#include "design/finite_memory/integrators.h"

typedef struct et_anti_windup {
  const et_qmat *taps;  /* on the excess */
  const char *rule;     /* for the report; NULL if the design has none */
  const et_qmat *times; /* a row, with each input's tracking time or 0; NULL where there are none */
} et_anti_windup;

typedef struct et_windup_task {
  const et_model *model;
  const et_taps *taps;
  const et_frequency_response *response;
  et_integrators integrators;
} et_windup_task;

/* From the model's `anti_windup`. By default, each integrator of the user's own controller gets
 * back-calculation with Tt = Ti. Where that is not stable, the slow modes move together. */
et_status et_find_anti_windup(et_anti_windup *found, et_pool *pool, const et_windup_task *task,
                              et_error *error);

#endif
