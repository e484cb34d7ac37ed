#include "net/endpoint.h"

#include <net/if.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum { SCHEME = sizeof "tcp://" - 1 };

static bool is_tcp(const char *text) { return strncmp(text, "tcp://", SCHEME) == 0; }
static bool has_scheme(const char *text) {
  return is_tcp(text) || strncmp(text, "ipc://", SCHEME) == 0;
}

static bool is_port(const char *text, bool listens) {
  const size_t digits = strspn(text, "0123456789");
  if (digits == 0 || digits > 5 || text[digits])
    return listens && strcmp(text, "*") == 0;
  const long port = strtol(text, NULL, 10);
  return port <= UINT16_MAX && (port > 0 || listens);
}

static et_status add(et_endpoints *endpoints, const char *text, size_t length, bool listens,
                     et_error *error) {
  if (endpoints->count == ET_MOST_ENDPOINTS || length >= ET_ENDPOINT_SIZE)
    return ET_FAIL(error, ET_TOO_LARGE, "The limit is %d endpoints of %d characters.",
                   ET_MOST_ENDPOINTS, ET_ENDPOINT_SIZE - 1);
  char *endpoint = endpoints->at[endpoints->count++];
  et_format(endpoint, ET_ENDPOINT_SIZE, "%.*s", (int)length, text);
  if (!has_scheme(endpoint) || length == SCHEME)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "\"%s\" is not an endpoint. Write it like tcp://127.0.0.1:5555 or ipc://path.",
                   endpoint);
  const char *colon = strrchr(endpoint + SCHEME, ':');
  if (is_tcp(endpoint) && (!colon || !is_port(colon + 1, listens)))
    return ET_FAIL(error, ET_BAD_VALUE,
                   "\"%s\" does not end in a port, a whole number from 1 to 65535%s.", endpoint,
                   listens ? ", or * for any free one" : "");
  return ET_OK;
}

/* A path may have a comma in it, so there one parts two endpoints only if a scheme follows. */
static size_t first_length(const char *text) {
  size_t length = strcspn(text, ",");
  while (text[length] && !is_tcp(text) &&
         !has_scheme(text + length + 1 + strspn(text + length + 1, " ")))
    length += 1 + strcspn(text + length + 1, ",");
  return length;
}

et_status et_read_endpoints(et_endpoints *endpoints, const char *text, et_error *error) {
  endpoints->count = 0;
  for (bool more = true; more;) {
    text += strspn(text, " ");
    const size_t length = first_length(text);
    size_t trimmed = length;
    while (trimmed > 0 && text[trimmed - 1] == ' ')
      trimmed--;
    ET_TRY(add(endpoints, text, trimmed, false, error));
    more = text[length];
    text += length + more;
  }
  return ET_OK;
}

/* ZeroMQ would delete whatever has that name, a live server's socket too. */
static et_status check_path(const char *endpoint, et_error *error) {
  struct stat existing;
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  if (lstat(endpoint + SCHEME, &existing) != 0)
    return ET_OK;
  if (!S_ISSOCK(existing.st_mode))
    return ET_FAIL(error, ET_SYSTEM, "Cannot listen on %s: File exists.", endpoint);
  et_format(address.sun_path, sizeof address.sun_path, "%s", endpoint + SCHEME);
  const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  const bool live =
      probe >= 0 && connect(probe, (const struct sockaddr *)&address, sizeof address) == 0;
  if (probe >= 0)
    close(probe);
  return live ? ET_FAIL(error, ET_SYSTEM,
                        "Cannot listen on %s: it is in use, for another server is listening there.",
                        endpoint)
              : ET_OK;
}

/* ZeroMQ listens only on an address or an interface. Its clients try a name's IPv4 address. */
static et_status resolve_host(char *endpoint, et_error *error) {
  char host[ET_ENDPOINT_SIZE];
  char port[ET_ENDPOINT_SIZE];
  const char *colon = strrchr(endpoint, ':');
  et_format(host, sizeof host, "%.*s", (int)(colon - endpoint) - SCHEME, endpoint + SCHEME);
  et_format(port, sizeof port, "%s", colon + 1);
  if (strcmp(host, "*") == 0 || strchr(host, ':') || if_nametoindex(host) != 0)
    return ET_OK;
  struct addrinfo *found = NULL;
  int cause = getaddrinfo(
      host, NULL, &(struct addrinfo){.ai_family = AF_INET, .ai_socktype = SOCK_STREAM}, &found);
  if (cause == 0) {
    cause =
        getnameinfo(found->ai_addr, found->ai_addrlen, host, sizeof host, NULL, 0, NI_NUMERICHOST);
    freeaddrinfo(found);
  }
  if (cause != 0)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "Cannot listen on %s: %s. Give an address, a name or an interface of this "
                   "machine, or * for all.",
                   endpoint, gai_strerror(cause));
  et_format(endpoint, ET_ENDPOINT_SIZE, "tcp://%s:%s", host, port);
  return ET_OK;
}

et_status et_read_listening_endpoint(et_endpoints *endpoints, const char *text, et_error *error) {
  endpoints->count = 0;
  if (has_scheme(text) && text[first_length(text)])
    return ET_FAIL(error, ET_BAD_VALUE,
                   "A server listens on one endpoint. Start one for each of \"%s\".", text);
  ET_TRY(add(endpoints, text, strlen(text), true, error));
  return is_tcp(text) ? resolve_host(endpoints->at[0], error) : check_path(text, error);
}
