#include "loops.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "designs.h"
#include "enctrack/host.h"

struct sfun_loop {
  char *identity; /* its name, its key folder and its model */
  char *folder;
  size_t members;
  const et_design *design;
  bool pairing;
  et_key *keys[ET_ROLE_COUNT];
  sfun_loop *next;
};

/* A host gives its blocks no other way to find each other. */
static sfun_loop *running;

et_status sfun_loop_join(sfun_loop **loop, const sfun_settings *settings, et_error *error) {
  char *identity = NULL;
  if (asprintf(&identity, "%s\n%s\n%s", settings->loop, settings->keys, settings->model) < 0)
    return ET_OUT_OF_MEMORY(error);
  for (*loop = running; *loop; *loop = (*loop)->next) {
    if (strcmp((*loop)->identity, identity) == 0) {
      free(identity);
      (*loop)->members++;
      return ET_OK;
    }
  }
  *loop = calloc(1, sizeof **loop);
  if (!*loop) {
    free(identity);
    return ET_OUT_OF_MEMORY(error);
  }
  **loop = (sfun_loop){
      .identity = identity, .folder = strdup(settings->keys), .members = 1, .next = running};
  running = *loop;
  const et_status status = (*loop)->folder
                               ? sfun_design_take(&(*loop)->design, settings->model, error)
                               : ET_OUT_OF_MEMORY(error);
  if (status != ET_OK) {
    sfun_loop_leave(*loop);
    *loop = NULL;
  }
  return status;
}

const et_design *sfun_loop_design(const sfun_loop *loop) { return loop->design; }

bool *sfun_loop_pairing(sfun_loop *loop) { return &loop->pairing; }

et_status sfun_loop_key(sfun_loop *loop, et_key **key, et_role role, et_error *error) {
  if (!loop->keys[role])
    ET_TRY(*loop->folder ? et_key_load(&loop->keys[role], loop->folder, role, error)
                         : et_keys_generate(loop->keys, loop->design, error));
  *key = loop->keys[role];
  return ET_OK;
}

void sfun_loop_leave(sfun_loop *loop) {
  if (!loop || --loop->members > 0)
    return;
  sfun_loop **link = &running;
  while (*link != loop)
    link = &(*link)->next;
  *link = loop->next;
  et_keys_destroy(loop->keys);
  sfun_design_return(loop->design);
  free(loop->identity);
  free(loop->folder);
  free(loop);
}
