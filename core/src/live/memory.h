/* What a party keeps on disk for its next start: JSON of the format "enctrack-state", version 1. */
#ifndef ET_LIVE_MEMORY_H
#define ET_LIVE_MEMORY_H

#include "live/actuator.h"
#include "support/text.h"

enum { ET_MOST_REMEMBERED = 128 };

typedef struct et_memory {
  double saved; /* the system's time */
  size_t count; /* of the values, which are u or r; 0 if it has none */
  double values[ET_MOST_REMEMBERED];
  bool manual;
  size_t failed_key_count;
  uint64_t failed_keys[ET_MOST_FAILED_KEYS];
} et_memory;

void et_memory_print(et_text *text, const et_memory *memory);
et_status et_memory_parse(et_memory *memory, const char *json, size_t size, et_error *error);

void et_remember_actuator(et_memory *memory, const et_live_actuator *actuator);

/* True if the actuator then has the u to start from. */
bool et_recall_actuator(et_live_actuator *actuator, const et_memory *memory);

#endif
