/* Threads that wait for a job, so that running one allocates nothing. */
#ifndef ET_SUPPORT_WORKERS_H
#define ET_SUPPORT_WORKERS_H

#include <pthread.h>

#include "support/fail.h"

enum { ET_MOST_WORKERS = 64 };

typedef struct et_workers et_workers;
typedef void et_job(void *context, size_t worker);

/* The cores that this process may use, up to `most`. */
size_t et_usable_cores(size_t most);

/* A thread that takes no signals, so that they stay with the host's own threads. */
bool et_start_thread(pthread_t *thread, void *(*run)(void *), void *argument);

/* `count` includes the caller, so a count of one starts no thread. Each thread calls `at_exit` as
 * it ends, unless that is NULL. */
et_status et_workers_create(et_workers **workers, size_t count, void (*at_exit)(void),
                            et_error *error);

/* Calls the job once on every worker, and returns when all have finished. */
void et_workers_run(et_workers *workers, et_job *job, void *context);
void et_workers_destroy(et_workers *workers);

#endif
