/* Authenticated messages. The transport stays behind this header, so the library builds without it.
 */
#ifndef ET_NET_SOCKET_H
#define ET_NET_SOCKET_H

#include <poll.h>

#include "cipher/key/key.h"
#include "enctrack/block.h"

typedef struct et_socket et_socket;

/* Who sent a message to a server, and so where the answer goes. */
typedef struct et_peer {
  uint8_t address[255];
  size_t size;
  et_role role;
} et_peer;

/* A controller's key listens. Any other connects to the first endpoint of a list that answers, and
 * moves on when a server has been dead for `patience` seconds. A larger message ends its
 * connection. */
et_status et_socket_create(et_socket **socket, const char *endpoint, const et_key *key,
                           size_t largest_message, double patience, et_error *error);
void et_socket_destroy(et_socket *socket);

/* `peer` is NULL for a client. A message that cannot leave at once is lost, as any may be. */
void et_socket_send(et_socket *socket, const et_peer *peer, et_bytes message);

/* False if none came in time. The message lives until the next call. */
bool et_socket_receive(et_socket *socket, et_peer *peer, et_bytes *message, double seconds);

/* After a receive, a further message if one is already there. It spares the system calls. */
bool et_socket_take(et_socket *socket, et_peer *peer, et_bytes *message);

enum { ET_MOST_WATCHED = 8 };

/* Waits until one of the clients has a message to take, which sets its `readable`, or a descriptor
 * can be read, which sets its `revents`. They are at most ET_MOST_WATCHED each. It may return
 * early. */
void et_sockets_wait(et_socket *const *clients, bool *readable, size_t client_count,
                     struct pollfd *descriptors, size_t descriptor_count);

/* Leaves a server that answers for the next of the list, if there is one. */
void et_socket_move_on(et_socket *socket);

/* Refuses keys of another identity, or with messages that are too large for this socket. */
et_status et_socket_check_successor(const et_socket *socket, const et_key *key,
                                    size_t largest_message, et_error *error);

const char *et_socket_endpoint(const et_socket *socket);
/* Handshakes that a server turned down, and those that a client completed. */
uint64_t et_socket_strangers(const et_socket *socket);
uint64_t et_socket_connections(const et_socket *socket);

/* True in a forked child, where the socket does nothing. */
bool et_socket_is_inherited(const et_socket *socket);

#endif
