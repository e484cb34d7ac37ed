/* The hub on a socket. */
#include <math.h>
#include <stdlib.h>

#include "enctrack/host.h"
#include "net/hub.h"

enum { DEFAULT_SESSIONS = 256, MOST_SESSIONS = 65536, DEFAULT_IDLE_SECONDS = 60 };

struct et_server {
  et_hub hub;
  et_socket *socket;
  size_t threads;
  double idle_timeout, next_expiry;
};

static void send_reply(void *context, const et_peer *peer, et_bytes message) {
  et_socket_send(((et_server *)context)->socket, peer, message);
}

static et_status set_up(et_server *self, const et_law *law, const et_key *key, const char *endpoint,
                        et_error *error) {
  self->threads = et_usable_cores(self->hub.most_sessions);
  if (self->threads > 1)
    ET_TRY(et_workers_create(&self->hub.workers, self->threads, NULL, error));
  ET_TRY(et_hub_add_keys(&self->hub, law, key, error));
  return et_socket_create(&self->socket, endpoint, key,
                          self->hub.dispatchers[0]->protocol.largest_message + ET_MESSAGE_SLACK, 0,
                          error);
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
  self->hub =
      (et_hub){.sink = send_reply,
               .context = self,
               .most_sessions = options->most_sessions ? options->most_sessions : DEFAULT_SESSIONS};
  self->idle_timeout = options->idle_timeout > 0 ? options->idle_timeout : DEFAULT_IDLE_SECONDS;
  const et_status status = set_up(self, law, key, options->endpoint, error);
  if (status != ET_OK) {
    et_server_destroy(self);
    return status;
  }
  *server = self;
  return ET_OK;
}

et_status et_server_add_keys(et_server *server, const et_law *law, const et_key *key,
                             et_error *error) {
  et_protocol protocol;
  ET_TRY(et_make_protocol(&protocol, law, key, error));
  ET_TRY(et_socket_check_successor(server->socket, key, protocol.largest_message, error));
  return et_hub_add_keys(&server->hub, law, key, error);
}

/* Takes what has come, up to a few steps for each thread, so that no reply waits long for the rest.
 */
static void serve_batch(et_server *self, double seconds) {
  enum { STEPS_A_THREAD = 4, MOST_MESSAGES = 256 };
  et_peer peer;
  et_bytes message;
  for (int count = 0;
       count < MOST_MESSAGES && et_hub_ready(&self->hub) < STEPS_A_THREAD * self->threads &&
       (count == 0 ? et_socket_receive(self->socket, &peer, &message, seconds)
                   : et_socket_take(self->socket, &peer, &message));
       count++)
    et_hub_admit(&self->hub, &peer, message, et_seconds());
  et_hub_run(&self->hub);
}

void et_server_run(et_server *server, double seconds) {
  const double end = et_seconds() + seconds;
  do {
    const double now = et_seconds();
    if (now >= server->next_expiry) {
      et_hub_expire(&server->hub, now - server->idle_timeout);
      server->next_expiry = now + fmin(server->idle_timeout / 8, 1);
    }
    serve_batch(server, fmin(end, server->next_expiry) - now);
  } while (et_seconds() < end && !et_socket_is_inherited(server->socket));
}

const char *et_server_endpoint(const et_server *server) {
  return et_socket_endpoint(server->socket);
}

et_server_counts et_server_get_counts(const et_server *server) {
  et_server_counts counts = et_hub_counts(&server->hub);
  counts.unknown_peers = et_socket_strangers(server->socket);
  return counts;
}

void et_server_destroy(et_server *server) {
  if (!server)
    return;
  et_socket_destroy(server->socket);
  et_hub_clear(&server->hub);
  et_workers_destroy(server->hub.workers);
  free(server);
}
