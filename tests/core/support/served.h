/* A design and its keys in a scratch folder, and `enctrack serve` on them as a process. */
#ifndef ET_TESTS_CORE_SERVED_H
#define ET_TESTS_CORE_SERVED_H

#include <sys/types.h>

#include "support.h"

typedef struct served {
  et_design *design;
  et_key *keys[ET_ROLE_COUNT];
  char folder[32], law[64], endpoint[64];
  pid_t process;
} served;

/* Takes over the design. The server is not started yet. */
served *served_create(et_design *design);
/* Puts a folder for each party in place of the keys, and loads theirs. */
void served_deploy(served *s);
void served_start(served *s);
void served_kill(served *s);
void served_destroy(served *s);

/* `endpoint` is NULL for the server's own. */
et_loop *served_loop(const served *s, const char *endpoint, double deadline);

void remove_folder(const char *folder);

#endif
