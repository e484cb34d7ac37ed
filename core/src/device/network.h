/* What the kinds of device on a network share. */
#ifndef ET_DEVICE_NETWORK_H
#define ET_DEVICE_NETWORK_H

#include <netdb.h>

#include "device/text.h"

/* Free the result with freeaddrinfo. With NULL, it only checks that the host has an address. */
static inline et_status et_resolve(struct addrinfo **found, const et_address *address,
                                   et_error *error) {
  struct addrinfo *list = NULL;
  const int cause = getaddrinfo(address->host, address->port,
                                &(struct addrinfo){.ai_socktype = SOCK_DGRAM}, &list);
  if (cause != 0)
    return ET_FAIL(error, ET_BAD_VALUE, "Cannot find the host %s: %s.", address->host,
                   gai_strerror(cause));
  if (found)
    *found = list;
  else
    freeaddrinfo(list);
  return ET_OK;
}

#endif
