/* ZeroMQ's threads. The clients of a process share them, or each would start two. A server has its
 * own, since a context has one authenticator. */
#ifndef ET_NET_SOCKET_ZEROMQ_CONTEXT_H
#define ET_NET_SOCKET_ZEROMQ_CONTEXT_H

#include <stdbool.h>

/* NULL on failure, with errno set. */
void *et_context_open(bool shared);

/* Its sockets must be closed. It takes NULL. */
void et_context_close(void *context, bool shared);

#endif
