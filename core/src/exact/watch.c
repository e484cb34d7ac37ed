#include "exact/watch.h"

static _Thread_local et_watch *current;

void et_set_watch(et_watch *watch) { current = watch; }

void et_enter_stage(const char *stage) {
  if (current)
    atomic_store(&current->stage, stage);
}

bool et_must_stop(void) { return current && atomic_load(&current->stop); }
