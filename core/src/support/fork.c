#include "support/fork.h"

#include <pthread.h>
#include <stdbool.h>
#include <unistd.h>

#ifdef _WIN32
unsigned et_process_generation(void) { return 0; }
#else
/* Written only before any reader, or in a child, which has one thread. */
static unsigned forks;
static bool counting;

static void count_fork(void) { forks++; }
static void start_counting(void) { counting = pthread_atfork(NULL, NULL, count_fork) == 0; }

unsigned et_process_generation(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, start_counting);
  return counting ? forks : (unsigned)getpid();
}
#endif
