/* How a long design tells its progress and learns that it is to stop.
 *
 * The watch belongs to the thread, so that no algorithm has to pass it down. A loop that sees the
 * request gives up in its usual way, and whoever asked discards the result. */
#ifndef ET_EXACT_WATCH_H
#define ET_EXACT_WATCH_H

#include <stdatomic.h>
#include <stdbool.h>

typedef struct et_watch {
  atomic_bool stop;
  const char *_Atomic stage;
} et_watch;

/* NULL for none. */
void et_set_watch(et_watch *watch);

/* `stage` is a static text such as "finding the gains". */
void et_enter_stage(const char *stage);
bool et_must_stop(void);

#endif
