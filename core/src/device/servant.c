#include "device/servant.h"

#include <unistd.h>

#include "support/fail.h"

void et_servant_init(et_servant *servant) {
  pthread_mutex_init(&servant->lock, NULL);
  pthread_cond_init(&servant->changed, NULL);
}

void et_servant_clear(et_servant *servant) {
  pthread_mutex_destroy(&servant->lock);
  pthread_cond_destroy(&servant->changed);
}

bool et_servant_stop(et_servant *servant, double seconds) {
  const double end = et_seconds() + seconds;
  bool finished = false;
  while (!finished && et_seconds() < end) {
    pthread_mutex_lock(&servant->lock);
    servant->stopping = true;
    finished = servant->finished;
    pthread_cond_signal(&servant->changed);
    pthread_mutex_unlock(&servant->lock);
    usleep(finished ? 0 : 1000);
  }
  if (finished)
    pthread_join(servant->thread, NULL);
  else
    pthread_detach(servant->thread);
  return finished;
}
