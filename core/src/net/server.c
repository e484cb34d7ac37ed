/* The dispatcher on a socket. */
#include <math.h>
#include <stdlib.h>

#include "enctrack/host.h"
#include "net/dispatcher.h"

enum { DEFAULT_SESSIONS = 256, MOST_SESSIONS = 65536, DEFAULT_IDLE_SECONDS = 60 };

/* Up to this excess a message is read and counted. Past it, the transport drops the connection. */
enum { COUNTED_EXCESS = 1 << 20 };

struct et_server {
  et_dispatcher dispatcher;
  et_socket *socket;
  size_t threads;
  double idle_timeout, next_expiry;
};

static void send_reply(void *context, const et_peer *peer, et_bytes message) {
  et_socket_send(((et_server *)context)->socket, peer, message);
}

et_status et_server_create(et_server **server, const et_law *law, const et_key *key,
                           const et_server_options *options, et_error *error) {
  *server = NULL;
  if (!options->endpoint)
    return ET_FAIL(error, ET_BAD_VALUE, "The server needs an endpoint to listen on.");
  if (options->most_sessions > MOST_SESSIONS)
    return ET_FAIL(error, ET_TOO_LARGE, "%zu sessions are past the limit of %d.",
                   options->most_sessions, MOST_SESSIONS);
  et_server *self = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  self->dispatcher = (et_dispatcher){
      .sink = send_reply,
      .context = self,
      .most_sessions = options->most_sessions ? options->most_sessions : DEFAULT_SESSIONS};
  self->idle_timeout = options->idle_timeout > 0 ? options->idle_timeout : DEFAULT_IDLE_SECONDS;
  et_status status = et_dispatcher_init(&self->dispatcher, law, key, error);
  if (status == ET_OK)
    status = et_socket_create(&self->socket, options->endpoint, key,
                              self->dispatcher.protocol.largest_message + COUNTED_EXCESS, 0, error);
  self->threads = et_usable_cores(self->dispatcher.most_sessions);
  if (status == ET_OK && self->threads > 1)
    status = et_workers_create(&self->dispatcher.workers, self->threads, NULL, error);
  if (status != ET_OK) {
    et_server_destroy(self);
    return status;
  }
  *server = self;
  return ET_OK;
}

/* Takes what has come, up to a few steps for each thread, so that no reply waits long for the rest.
 */
static void serve_batch(et_server *self, double seconds) {
  enum { STEPS_A_THREAD = 4, MOST_MESSAGES = 256 };
  et_peer peer;
  et_bytes message;
  for (int count = 0;
       count < MOST_MESSAGES && self->dispatcher.ready_count < STEPS_A_THREAD * self->threads &&
       (count == 0 ? et_socket_receive(self->socket, &peer, &message, seconds)
                   : et_socket_take(self->socket, &peer, &message));
       count++)
    et_admit(&self->dispatcher, &peer, message, et_seconds());
  et_run_sessions(&self->dispatcher);
}

void et_server_run(et_server *server, double seconds) {
  const double end = et_seconds() + seconds;
  do {
    const double now = et_seconds();
    if (now >= server->next_expiry) {
      et_expire_sessions(&server->dispatcher, now - server->idle_timeout);
      server->next_expiry = now + fmin(server->idle_timeout / 8, 1);
    }
    serve_batch(server, fmin(end, server->next_expiry) - now);
  } while (et_seconds() < end && !et_socket_is_inherited(server->socket));
}

const char *et_server_endpoint(const et_server *server) {
  return et_socket_endpoint(server->socket);
}

et_server_counts et_server_get_counts(const et_server *server) {
  et_server_counts counts = server->dispatcher.counts;
  counts.unknown_peers = et_socket_strangers(server->socket);
  return counts;
}

void et_server_destroy(et_server *server) {
  if (!server)
    return;
  et_socket_destroy(server->socket);
  et_workers_destroy(server->dispatcher.workers);
  et_dispatcher_clear(&server->dispatcher);
  free(server);
}
