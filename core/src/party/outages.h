/* The stretches of samples for which a simulated link is down. */
#ifndef ET_PARTY_OUTAGES_H
#define ET_PARTY_OUTAGES_H

#include "enctrack/api.h"

/* Starts as {0}. Its owner frees `rows`. */
typedef struct et_outages {
  size_t count;
  struct et_outage {
    uint64_t first, length;
  } * rows;
} et_outages;

static inline bool et_link_is_down(const et_outages *outages, uint64_t step) {
  bool down = false;
  for (size_t i = 0; i < outages->count; i++)
    down |= step - outages->rows[i].first < outages->rows[i].length;
  return down;
}

#endif
