#include "loops.h"

#include <stdlib.h>
#include <string.h>

#include "support/text.h"

struct sfun_loop {
  char *identity; /* its name, its key folder and its model */
  char *folder;
  size_t members;
  et_design *design;
  et_key *keys[ET_ROLE_COUNT];
  sfun_loop *next;
};

/* A host gives its blocks no other way to find each other. */
static sfun_loop *running;

et_status sfun_read_model(et_model **model, const char *text, et_error *error) {
  return text[strspn(text, " \t\r\n")] == '{' ? et_model_parse(model, text, strlen(text), error)
                                              : et_model_load(model, text, error);
}

et_status sfun_read_design(et_design **design, const char *text, et_error *error) {
  et_model *model = NULL;
  ET_TRY(sfun_read_model(&model, text, error));
  const et_status status = et_design_create(design, model, error);
  et_model_destroy(model);
  return status;
}

et_status sfun_loop_join(sfun_loop **loop, const sfun_settings *settings, et_error *error) {
  et_text text = {0};
  char *identity = NULL;
  et_text_print(&text, "%s\n%s\n%s", settings->loop, settings->keys, settings->model);
  ET_TRY(et_text_deliver(&text, &identity, error));
  for (*loop = running; *loop; *loop = (*loop)->next) {
    if (strcmp((*loop)->identity, identity) == 0) {
      et_text_destroy(identity);
      (*loop)->members++;
      return ET_OK;
    }
  }
  *loop = calloc(1, sizeof **loop);
  if (!*loop) {
    et_text_destroy(identity);
    return ET_OUT_OF_MEMORY(error);
  }
  **loop = (sfun_loop){
      .identity = identity, .folder = strdup(settings->keys), .members = 1, .next = running};
  running = *loop;
  const et_status status = (*loop)->folder
                               ? sfun_read_design(&(*loop)->design, settings->model, error)
                               : ET_OUT_OF_MEMORY(error);
  if (status != ET_OK) {
    sfun_loop_leave(*loop);
    *loop = NULL;
  }
  return status;
}

const et_design *sfun_loop_design(const sfun_loop *loop) { return loop->design; }

et_status sfun_loop_key(sfun_loop *loop, const et_key **key, et_role role, et_error *error) {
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
  et_design_destroy(loop->design);
  et_text_destroy(loop->identity);
  free(loop->folder);
  free(loop);
}
