/* A thread that waits on a device or a disk for its owner, and so may be stuck when it should end.
 */
#ifndef ET_DEVICE_SERVANT_H
#define ET_DEVICE_SERVANT_H

#include <pthread.h>
#include <stdbool.h>

typedef struct et_servant {
  pthread_t thread;
  pthread_mutex_t lock; /* for the flags, and for what the owner shares with the thread */
  pthread_cond_t changed;
  bool stopping, finished; /* the thread sets the second as its last act */
} et_servant;

/* Neither of these starts or stops the thread. */
void et_servant_init(et_servant *servant);
void et_servant_clear(et_servant *servant);

/* False if the thread is still stuck after that time. What it uses must then not be freed. */
bool et_servant_stop(et_servant *servant, double seconds);

#endif
