/* Endpoints as people write them, checked before the transport can misread one. */
#ifndef ET_NET_ENDPOINT_H
#define ET_NET_ENDPOINT_H

#include "support/fail.h"

enum { ET_ENDPOINT_SIZE = 256, ET_MOST_ENDPOINTS = 16 };

typedef struct et_endpoints {
  size_t count;
  char at[ET_MOST_ENDPOINTS][ET_ENDPOINT_SIZE];
} et_endpoints;

/* Servers to connect to, separated by commas. */
et_status et_read_endpoints(et_endpoints *endpoints, const char *text, et_error *error);

/* One place to listen, with a host's name turned into its address. Refuses a path that is taken. */
et_status et_read_listening_endpoint(et_endpoints *endpoints, const char *text, et_error *error);

#endif
