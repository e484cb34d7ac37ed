#include "scribe.h"

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "enctrack/file.h"

enum { MOST_WAITING = 1 << 20, PAUSE_MICROSECONDS = 20000 };

struct scribe {
  char path[PATH_MAX];
  unsigned flags;
  int descriptor; /* negative for a whole file */
  pthread_t thread;

  pthread_mutex_t lock; /* for all below */
  pthread_cond_t changed;
  et_text waiting;
  bool stopping, finished, failing;
  et_error failure; /* ET_OK once it has been taken */
};

static et_status write_text(const scribe *self, const et_text *text, et_error *error) {
  if (self->descriptor < 0)
    return et_file_write(self->path, text->data, self->flags | ET_FILE_REPLACE, error);
  for (size_t done = 0; done < text->length;) {
    const ssize_t size = write(self->descriptor, text->data + done, text->length - done);
    if (size < 0 && errno != EINTR)
      return ET_FAIL(error, ET_WRITE_FAILED, "Cannot write %s: %s.", self->path, strerror(errno));
    done += size > 0 ? (size_t)size : 0;
  }
  return ET_OK;
}

static void note(scribe *self, const et_error *failure) {
  if (failure && !self->failing)
    self->failure = *failure;
  self->failing = failure;
}

static void *serve(void *context) {
  scribe *self = context;
  pthread_mutex_lock(&self->lock);
  while (!self->stopping || self->waiting.length > 0) {
    if (self->waiting.length == 0) {
      pthread_cond_wait(&self->changed, &self->lock);
      continue;
    }
    et_text text = self->waiting;
    et_error error;
    self->waiting = (et_text){0};
    pthread_mutex_unlock(&self->lock);
    const et_status status =
        text.failed ? ET_OUT_OF_MEMORY(&error) : write_text(self, &text, &error);
    et_text_clear(&text);
    usleep(PAUSE_MICROSECONDS); /* so that the rows of many ticks go in one write */
    pthread_mutex_lock(&self->lock);
    note(self, status == ET_OK ? NULL : &error);
  }
  self->finished = true;
  pthread_mutex_unlock(&self->lock);
  return NULL;
}

static et_status create(scribe **result, const char *path, unsigned flags, int descriptor,
                        et_error *error) {
  scribe *self = *result = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  et_format(self->path, sizeof self->path, "%s", path);
  self->flags = flags;
  self->descriptor = descriptor;
  pthread_mutex_init(&self->lock, NULL);
  pthread_cond_init(&self->changed, NULL);
  if (pthread_create(&self->thread, NULL, serve, self) == 0)
    return ET_OK;
  free(self);
  *result = NULL;
  return ET_FAIL(error, ET_SYSTEM, "Cannot start a thread.");
}

et_status scribe_for_file(scribe **result, const char *path, unsigned flags, et_error *error) {
  et_file *trial = NULL;
  if (et_file_create(&trial, path, flags | ET_FILE_REPLACE, error) != ET_OK)
    return ET_FAIL(error, ET_BAD_VALUE, "%s", error->message);
  et_file_destroy(trial);
  return create(result, path, flags, -1, error);
}

et_status scribe_for_stream(scribe **result, const char *name, int descriptor, et_error *error) {
  return create(result, name, 0, descriptor, error);
}

void scribe_destroy(scribe *self) {
  const double end = et_seconds() + 2;
  bool finished = false;
  while (self && !finished && et_seconds() < end) {
    pthread_mutex_lock(&self->lock);
    self->stopping = true;
    finished = self->finished;
    pthread_cond_signal(&self->changed);
    pthread_mutex_unlock(&self->lock);
    usleep(finished ? 0 : 1000);
  }
  if (!finished)
    return;
  pthread_join(self->thread, NULL);
  if (self->descriptor >= 0)
    close(self->descriptor);
  et_text_clear(&self->waiting);
  pthread_mutex_destroy(&self->lock);
  pthread_cond_destroy(&self->changed);
  free(self);
}

void scribe_put(scribe *self, const char *text) {
  et_error error;
  if (!self || !text)
    return;
  pthread_mutex_lock(&self->lock);
  self->waiting.length = self->descriptor < 0 ? 0 : self->waiting.length;
  if (self->waiting.length < MOST_WAITING) {
    et_text_append(&self->waiting, text, strlen(text));
  } else {
    et_set_error(&error, ET_WRITE_FAILED, "%s takes text too slowly, so some is lost.", self->path);
    note(self, &error);
  }
  pthread_mutex_unlock(&self->lock);
  pthread_cond_signal(&self->changed);
}

bool scribe_take_failure(scribe *self, et_error *error) {
  if (!self)
    return false;
  pthread_mutex_lock(&self->lock);
  const bool failed = self->failure.status != ET_OK;
  if (failed)
    *error = self->failure;
  self->failure.status = ET_OK;
  pthread_mutex_unlock(&self->lock);
  return failed;
}
