/* Stands in for socket_zeromq.c in a build without ZeroMQ. No socket ever exists. */
#include "net/socket.h"

et_status et_socket_create(et_socket **socket, const char *endpoint, const et_key *key,
                           size_t largest_message, double patience, et_error *error) {
  (void)key, (void)largest_message, (void)patience;
  *socket = NULL;
  return ET_FAIL(error, ET_SYSTEM,
                 "Cannot use %s: this build has no ZeroMQ. Install libzmq3-dev and build again.",
                 endpoint);
}

void et_socket_destroy(et_socket *socket) { (void)socket; }

void et_socket_send(et_socket *socket, const et_peer *peer, et_bytes message) {
  (void)socket, (void)peer, (void)message;
}

bool et_socket_receive(et_socket *socket, et_peer *peer, et_bytes *message, double seconds) {
  (void)socket, (void)peer, (void)message, (void)seconds;
  return false;
}

bool et_socket_take(et_socket *socket, et_peer *peer, et_bytes *message) {
  return et_socket_receive(socket, peer, message, 0);
}

void et_sockets_wait(et_socket *const *clients, bool *readable, size_t client_count,
                     struct pollfd *descriptors, size_t descriptor_count) {
  (void)clients;
  for (size_t i = 0; i < client_count; i++)
    readable[i] = false;
  poll(descriptors, descriptor_count, -1);
}

void et_socket_move_on(et_socket *socket) { (void)socket; }

et_status et_socket_check_successor(const et_socket *socket, const et_key *key,
                                    size_t largest_message, et_error *error) {
  (void)socket, (void)key, (void)largest_message, (void)error;
  return ET_OK;
}

const char *et_socket_endpoint(const et_socket *socket) {
  (void)socket;
  return "";
}

uint64_t et_socket_strangers(const et_socket *socket) {
  (void)socket;
  return 0;
}

uint64_t et_socket_connections(const et_socket *socket) {
  (void)socket;
  return 0;
}

bool et_socket_is_inherited(const et_socket *socket) {
  (void)socket;
  return false;
}
