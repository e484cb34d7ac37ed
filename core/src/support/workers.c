#include "support/workers.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "support/fork.h"

struct et_workers {
  pthread_mutex_t lock;
  pthread_cond_t changed;
  pthread_t threads[ET_MOST_WORKERS];
  size_t started, numbered, busy;
  uint64_t round;
  et_job *job; /* NULL asks the threads to end */
  void *context;
  void (*at_exit)(void);
  unsigned process; /* a forked child has none of the threads */
};

size_t et_usable_cores(size_t most) {
#ifdef _WIN32
  const size_t cores = (size_t)pthread_num_processors_np();
#else
  cpu_set_t set;
  const size_t cores = sched_getaffinity(0, sizeof set, &set) == 0 ? (size_t)CPU_COUNT(&set) : 1;
#endif
  most = ET_MIN(most, ET_MOST_WORKERS);
  return ET_MIN(cores, most);
}

bool et_start_thread(pthread_t *thread, void *(*run)(void *), void *argument) {
#ifdef _WIN32
  return pthread_create(thread, NULL, run, argument) == 0;
#else
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  const bool started = pthread_create(thread, NULL, run, argument) == 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return started;
#endif
}

static void *serve(void *argument) {
  et_workers *self = argument;
  pthread_mutex_lock(&self->lock);
  const size_t index = ++self->numbered;
  for (uint64_t done = 0;; done++) {
    while (self->round == done)
      pthread_cond_wait(&self->changed, &self->lock);
    if (!self->job)
      break;
    pthread_mutex_unlock(&self->lock);
    self->job(self->context, index);
    pthread_mutex_lock(&self->lock);
    if (--self->busy == 0)
      pthread_cond_broadcast(&self->changed);
  }
  pthread_mutex_unlock(&self->lock);
  if (self->at_exit)
    self->at_exit();
  return NULL;
}

et_status et_workers_create(et_workers **workers, size_t count, void (*at_exit)(void),
                            et_error *error) {
  et_workers *self = calloc(1, sizeof *self);
  *workers = NULL;
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  self->at_exit = at_exit;
  self->process = et_process_generation();
  pthread_mutex_init(&self->lock, NULL);
  pthread_cond_init(&self->changed, NULL);
  while (self->started + 1 < count && et_start_thread(&self->threads[self->started], serve, self))
    self->started++;
  if (self->started + 1 < count) {
    et_workers_destroy(self);
    return ET_FAIL(error, ET_SYSTEM, "Cannot start a thread.");
  }
  *workers = self;
  return ET_OK;
}

static void announce(et_workers *self, et_job *job, void *context) {
  pthread_mutex_lock(&self->lock);
  self->job = job;
  self->context = context;
  self->busy = self->started;
  self->round++;
  pthread_mutex_unlock(&self->lock);
  pthread_cond_broadcast(&self->changed);
}

void et_workers_run(et_workers *workers, et_job *job, void *context) {
  if (workers->process != et_process_generation()) {
    for (size_t i = 0; i <= workers->started; i++)
      job(context, i);
    return;
  }
  announce(workers, job, context);
  job(context, 0);
  pthread_mutex_lock(&workers->lock);
  while (workers->busy > 0)
    pthread_cond_wait(&workers->changed, &workers->lock);
  pthread_mutex_unlock(&workers->lock);
}

void et_workers_destroy(et_workers *workers) {
  if (!workers || workers->process != et_process_generation()) {
    free(workers);
    return;
  }
  announce(workers, NULL, NULL);
  for (size_t i = 0; i < workers->started; i++)
    pthread_join(workers->threads[i], NULL);
  pthread_cond_destroy(&workers->changed);
  pthread_mutex_destroy(&workers->lock);
  free(workers);
}
