#include "net/socket_zeromq_context.h"

#include <errno.h>
#include <pthread.h>
#include <zmq.h>

#include "support/workers.h"

static struct {
  pthread_mutex_t lock;
  void *context;
  size_t users;
} clients = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void forget_the_parents_clients(void) {
  pthread_mutex_init(&clients.lock, NULL);
  clients.users = 0;
}
static void watch_for_forks(void) { pthread_atfork(NULL, NULL, forget_the_parents_clients); }

static void *new_context(void) {
  enum { MOST_THREADS = 8, MOST_SOCKETS = 1 << 14 };
  void *context = zmq_ctx_new();
  if (context) {
    zmq_ctx_set(context, ZMQ_IO_THREADS, (int)(et_usable_cores(2 * MOST_THREADS) + 1) / 2);
    zmq_ctx_set(context, ZMQ_MAX_SOCKETS, MOST_SOCKETS);
  }
  return context;
}

static void *join_clients(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, watch_for_forks);
  pthread_mutex_lock(&clients.lock);
  void *context = clients.context = clients.users > 0 ? clients.context : new_context();
  clients.users += context != NULL;
  pthread_mutex_unlock(&clients.lock);
  return context;
}

/* True for the last one. */
static bool leave_clients(void) {
  pthread_mutex_lock(&clients.lock);
  const bool last = --clients.users == 0;
  pthread_mutex_unlock(&clients.lock);
  return last;
}

void *et_context_open(bool shared) { return shared ? join_clients() : new_context(); }

void et_context_close(void *context, bool shared) {
  if (!context || (shared && !leave_clients()))
    return;
  while (zmq_ctx_term(context) != 0 && errno == EINTR) {
  }
}
