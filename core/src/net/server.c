/* The dispatcher on a socket. */
#include <stdlib.h>

#include "net/dispatcher.h"
#include "support/seconds.h"

enum { DEFAULT_SESSIONS = 256, MOST_SESSIONS = 65536, DEFAULT_IDLE_SECONDS = 60 };

/* Up to this excess a message is read and counted. Past it, the transport drops the connection. */
enum { COUNTED_EXCESS = 1 << 20 };

struct et_server {
  et_dispatcher dispatcher;
  et_socket *socket;
  double idle_timeout;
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
                              self->dispatcher.protocol.largest_message + COUNTED_EXCESS, error);
  if (status != ET_OK) {
    et_server_destroy(self);
    return status;
  }
  *server = self;
  return ET_OK;
}

void et_server_run(et_server *server, double seconds) {
  const double end = et_seconds() + seconds;
  et_expire_sessions(&server->dispatcher, et_seconds() - server->idle_timeout);
  et_peer peer;
  et_bytes message;
  do {
    if (et_socket_receive(server->socket, &peer, &message, end - et_seconds()))
      et_dispatch(&server->dispatcher, &peer, message, et_seconds());
  } while (et_seconds() < end);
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
  et_dispatcher_clear(&server->dispatcher);
  free(server);
}
