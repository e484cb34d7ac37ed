#include "enctrack/job.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "exact/algebra.h"
#include "exact/watch.h"
#include "support/workers.h"

struct et_design_job {
  atomic_int owners; /* the caller and the thread */
  pthread_mutex_t lock;
  pthread_cond_t changed;
  pthread_t thread;
  bool ended, with_report;
  et_watch watch;
  et_model *model;
  et_design *design;
  et_report *report;
  et_error error;
};

static void release(et_design_job *self) {
  if (atomic_fetch_sub(&self->owners, 1) != 1)
    return;
  et_report_destroy(self->report);
  et_design_destroy(self->design);
  et_model_destroy(self->model);
  pthread_cond_destroy(&self->changed);
  pthread_mutex_destroy(&self->lock);
  free(self);
}

static void *run(void *argument) {
  et_design_job *self = argument;
  et_set_watch(&self->watch);
  self->error.status = et_design_create(&self->design, self->model, &self->error);
  et_enter_stage("writing the report");
  if (self->error.status == ET_OK && self->with_report)
    self->error.status = et_report_create(&self->report, self->design, &self->error);
  et_set_watch(NULL);
  pthread_mutex_lock(&self->lock);
  self->ended = true;
  pthread_cond_broadcast(&self->changed);
  pthread_mutex_unlock(&self->lock);
  release(self);
  flint_cleanup();
  return NULL;
}

et_status et_design_job_start(et_design_job **job, const et_model *model, bool with_report,
                              et_error *error) {
  et_design_job *self = calloc(1, sizeof *self);
  *job = NULL;
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  atomic_init(&self->owners, 2);
  atomic_init(&self->watch.stage, "reading the model");
  pthread_mutex_init(&self->lock, NULL);
  pthread_cond_init(&self->changed, NULL);
  self->with_report = with_report;
  et_status status = et_model_copy(&self->model, model, error);
  if (status == ET_OK && !et_start_thread(&self->thread, run, self))
    status = ET_FAIL(error, ET_SYSTEM, "Cannot start a thread.");
  if (status != ET_OK) {
    atomic_store(&self->owners, 1);
    release(self);
    return status;
  }
  *job = self;
  return ET_OK;
}

bool et_design_job_wait(et_design_job *job, double seconds) {
  const double end = et_seconds() + fmin(fmax(seconds, 0), 1e6);
  const struct timespec until = {(time_t)end, (long)(1e9 * (end - floor(end)))};
  pthread_mutex_lock(&job->lock);
  while (!job->ended &&
         pthread_cond_clockwait(&job->changed, &job->lock, CLOCK_MONOTONIC, &until) == 0) {
  }
  const bool ended = job->ended;
  pthread_mutex_unlock(&job->lock);
  return ended;
}

const char *et_design_job_stage(const et_design_job *job) {
  return atomic_load(&((et_design_job *)job)->watch.stage);
}

et_status et_design_job_finish(et_design_job *job, et_design **design, et_report **report,
                               et_error *error) {
  while (!et_design_job_wait(job, INFINITY)) {
  }
  *design = NULL;
  if (job->error.status != ET_OK)
    return ET_FAIL(error, job->error.status, "%s", job->error.message);
  *design = job->design;
  job->design = NULL;
  if (report) {
    *report = job->report;
    job->report = NULL;
  }
  et_set_error(&job->error, ET_NO_OUTPUT, "The job has already handed over its design.");
  return ET_OK;
}

void et_design_job_destroy(et_design_job *job) {
  if (!job)
    return;
  atomic_store(&job->watch.stop, true);
  if (et_design_job_wait(job, 0))
    pthread_join(job->thread, NULL);
  else
    pthread_detach(job->thread);
  release(job);
}
