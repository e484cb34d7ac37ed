/* Which run a block at the plant belongs to. */
#ifndef ET_BLOCK_RUN_H
#define ET_BLOCK_RUN_H

#include "cipher/tag.h"
#include "frame/frame.h"

/* Starts from {0}. A block that is handed no run goes by a name, or else by the system's clock. */
typedef struct et_membership {
  bool handed, named;
  et_run run; /* unless it is handed, only its id counts */
  uint8_t name[ET_RUN_BYTES];
  uint64_t began; /* nanoseconds of the system's clock */
} et_membership;

uint64_t et_system_nanoseconds(void);
static inline double et_system_seconds(void) { return (double)et_system_nanoseconds() / 1e9; }

void et_membership_name(et_membership *membership, const char *name);

/* At a block's creation and at each reset. It forgets a run that was handed over. */
void et_membership_reset(et_membership *membership);

/* The actuator's: a new id. Its marks count up, so that a cloud can tell which run is the newer. */
void et_membership_draw(et_membership *membership, bool held_start);

/* What the headers of this run's frames say, apart from their senders. */
et_origin et_origin_of(const et_membership *membership);

#endif
