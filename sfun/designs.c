#include "designs.h"

#include <stdlib.h>
#include <string.h>

#include "enctrack/host.h"

enum { MOST_UNUSED = 4 };

typedef struct entry {
  char *json; /* and not a file's name, since the file may change */
  et_design_job *job;
  et_design *design;
  size_t users;
  struct entry *older;
} entry;

static entry *newest;

et_status sfun_read_model(et_model **model, const char *text, et_error *error) {
  return text[strspn(text, " \t\r\n")] == '{' ? et_model_parse(model, text, strlen(text), error)
                                              : et_model_load(model, text, error);
}

/* Also drops what failed, and stops a job that the user gave up. */
static void drop_unused(size_t kept) {
  size_t unused = 0;
  for (entry **link = &newest; *link;) {
    entry *old = *link;
    if (old->design && (old->users > 0 || ++unused <= kept)) {
      link = &old->older;
      continue;
    }
    *link = old->older;
    et_design_job_destroy(old->job);
    et_design_destroy(old->design);
    et_text_destroy(old->json);
    free(old);
  }
}

void sfun_forget_designs(void) { drop_unused(0); }

static et_status find_or_start(entry **found, const et_model *model, et_error *error) {
  char *json = NULL;
  ET_TRY(et_model_json(model, &json, error));
  for (*found = newest; *found; *found = (*found)->older) {
    if (((*found)->design || (*found)->job) && strcmp((*found)->json, json) == 0) {
      et_text_destroy(json);
      return ET_OK;
    }
  }
  drop_unused(MOST_UNUSED - 1);
  *found = malloc(sizeof **found);
  if (!*found) {
    et_text_destroy(json);
    return ET_OUT_OF_MEMORY(error);
  }
  **found = (entry){.json = json, .older = newest};
  newest = *found;
  return et_design_job_start(&newest->job, model, false, error);
}

static et_status look_up(entry **found, const char *text, et_error *error) {
  et_model *model = NULL;
  ET_TRY(sfun_read_model(&model, text, error));
  const et_status status = find_or_start(found, model, error);
  et_model_destroy(model);
  return status;
}

static et_status finish(entry *self, et_error *error) {
  const et_status status =
      self->job ? et_design_job_finish(self->job, &self->design, NULL, error) : ET_OK;
  et_design_job_destroy(self->job);
  self->job = NULL;
  return status;
}

et_status sfun_design_prepare(const char **stage, const char *text, double seconds,
                              et_error *error) {
  entry *found = NULL;
  ET_TRY(look_up(&found, text, error));
  *stage = found->job && !et_design_job_wait(found->job, seconds) ? et_design_job_stage(found->job)
                                                                  : NULL;
  return *stage ? ET_OK : finish(found, error);
}

et_status sfun_design_take(const et_design **design, const char *text, et_error *error) {
  entry *found = NULL;
  ET_TRY(look_up(&found, text, error));
  ET_TRY(finish(found, error));
  found->users++;
  *design = found->design;
  return ET_OK;
}

void sfun_design_return(const et_design *design) {
  for (entry *at = newest; design && at; at = at->older)
    at->users -= at->design == design;
}
