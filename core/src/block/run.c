#include "block/run.h"

#include <sodium.h>
#include <string.h>
#include <time.h>

uint64_t et_system_nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

static void go_by_name(et_membership *self) {
  self->handed = false;
  self->run = (et_run){0};
  memcpy(self->run.id, self->name, sizeof self->name);
}

void et_membership_name(et_membership *membership, const char *name) {
  membership->named = true;
  crypto_generichash(membership->name, sizeof membership->name, (const uint8_t *)name, strlen(name),
                     NULL, 0);
  go_by_name(membership);
}

void et_membership_reset(et_membership *membership) {
  if (membership->named)
    sodium_increment(membership->name, sizeof membership->name);
  membership->began = et_system_nanoseconds();
  go_by_name(membership);
}

void et_membership_draw(et_membership *membership, bool held_start) {
  et_run *run = &membership->run;
  randombytes_buf(run->id, sizeof run->id);
  run->mark = membership->handed ? run->mark + 1 : randombytes_random();
  run->held_start = held_start;
  membership->handed = true;
}

et_origin et_origin_of(const et_membership *membership) {
  return membership->run.held_start ? (et_origin){true, membership->run.mark, 0} : (et_origin){0};
}
