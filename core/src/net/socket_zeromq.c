/* ROUTER and DEALER with CURVE. The server answers ZeroMQ's authentication requests (RFC 27)
 * itself. */
#include <errno.h>
#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zmq.h>

#include "net/socket.h"

struct et_socket {
  void *context, *data, *authenticator;
  zmq_msg_t received;
  uint8_t allowed[2][ET_TRANSPORT_KEY_BYTES];
  uint64_t strangers;
  char endpoint[256];
};

static bool set_integer(void *socket, int option, int value) {
  return zmq_setsockopt(socket, option, &value, sizeof value) == 0;
}

static bool set_key(void *socket, int option, const uint8_t *key) {
  return zmq_setsockopt(socket, option, key, ET_TRANSPORT_KEY_BYTES) == 0;
}

static bool listen_on(et_socket *self, const char *endpoint, const et_transport *keys) {
  static const char ipc[] = "ipc://";
  struct stat existing;
  /* ZeroMQ would delete whatever has that name. */
  if (strncmp(endpoint, ipc, strlen(ipc)) == 0 && lstat(endpoint + strlen(ipc), &existing) == 0 &&
      !S_ISSOCK(existing.st_mode)) {
    errno = EEXIST;
    return false;
  }
  size_t room = sizeof self->endpoint;
  memcpy(self->allowed, keys->peers, sizeof self->allowed);
  self->authenticator = zmq_socket(self->context, ZMQ_REP);
  return self->authenticator && set_integer(self->authenticator, ZMQ_LINGER, 0) &&
         zmq_bind(self->authenticator, "inproc://zeromq.zap.01") == 0 &&
         zmq_setsockopt(self->data, ZMQ_ZAP_DOMAIN, "enctrack", strlen("enctrack")) == 0 &&
         set_integer(self->data, ZMQ_CURVE_SERVER, 1) && zmq_bind(self->data, endpoint) == 0 &&
         zmq_getsockopt(self->data, ZMQ_LAST_ENDPOINT, self->endpoint, &room) == 0;
}

static bool connect_to(et_socket *self, const char *endpoint, const et_transport *keys) {
  enum { RECONNECT_MS = 20 };
  uint8_t own[ET_TRANSPORT_KEY_BYTES];
  et_format(self->endpoint, sizeof self->endpoint, "%s", endpoint);
  /* IMMEDIATE keeps retries from piling up while the server is away. */
  return crypto_scalarmult_base(own, keys->secret) == 0 &&
         set_key(self->data, ZMQ_CURVE_PUBLICKEY, own) &&
         set_key(self->data, ZMQ_CURVE_SERVERKEY, keys->peers[0]) &&
         set_integer(self->data, ZMQ_IMMEDIATE, 1) &&
         set_integer(self->data, ZMQ_RECONNECT_IVL, RECONNECT_MS) &&
         zmq_connect(self->data, endpoint) == 0;
}

et_status et_socket_create(et_socket **socket, const char *endpoint, const et_key *key,
                           size_t largest_message, et_error *error) {
  enum { QUEUED_MESSAGES = 64 };
  *socket = NULL;
  if (strncmp(endpoint, "tcp://", strlen("tcp://")) != 0 &&
      strncmp(endpoint, "ipc://", strlen("ipc://")) != 0)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "\"%s\" is not an endpoint. Write it like tcp://127.0.0.1:5555 or ipc://path.",
                   endpoint);
  if (sodium_is_zero(key->transport.secret, ET_TRANSPORT_KEY_BYTES))
    return ET_FAIL(
        error, ET_WRONG_KEY,
        "The key has no identity for the network. Pass it through enctrack keygen --import.");
  et_socket *self = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  const bool listens = key->role == ET_CONTROLLER_KEY;
  const int64_t limit = (int64_t)largest_message;
  zmq_msg_init(&self->received);
  self->context = zmq_ctx_new();
  self->data = self->context ? zmq_socket(self->context, listens ? ZMQ_ROUTER : ZMQ_DEALER) : NULL;
  if (!self->data || !set_integer(self->data, ZMQ_LINGER, 0) ||
      !set_integer(self->data, ZMQ_IPV6, strchr(endpoint, '[') != NULL) ||
      !set_integer(self->data, ZMQ_RCVHWM, QUEUED_MESSAGES) ||
      !set_integer(self->data, ZMQ_SNDHWM, QUEUED_MESSAGES) ||
      zmq_setsockopt(self->data, ZMQ_MAXMSGSIZE, &limit, sizeof limit) != 0 ||
      !set_key(self->data, ZMQ_CURVE_SECRETKEY, key->transport.secret) ||
      !(listens ? listen_on : connect_to)(self, endpoint, &key->transport)) {
    const int cause = errno;
    et_socket_destroy(self);
    return ET_FAIL(error, cause == EINVAL ? ET_BAD_VALUE : ET_SYSTEM, "Cannot %s %s: %s.",
                   listens ? "listen on" : "connect to", endpoint, zmq_strerror(cause));
  }
  *socket = self;
  return ET_OK;
}

void et_socket_destroy(et_socket *socket) {
  if (!socket)
    return;
  zmq_msg_close(&socket->received);
  if (socket->data)
    zmq_close(socket->data);
  if (socket->authenticator)
    zmq_close(socket->authenticator);
  while (socket->context && zmq_ctx_term(socket->context) != 0 && errno == EINTR) {
  }
  free(socket);
}

void et_socket_send(et_socket *socket, const et_peer *peer, et_bytes message) {
  if (!peer || zmq_send(socket->data, peer->address, peer->size, ZMQ_SNDMORE | ZMQ_DONTWAIT) >= 0)
    zmq_send(socket->data, message.data, message.size, ZMQ_DONTWAIT);
}

static bool has_more(void *socket) {
  int more = 0;
  size_t size = sizeof more;
  return zmq_getsockopt(socket, ZMQ_RCVMORE, &more, &size) == 0 && more;
}

static void authenticate(et_socket *self) {
  enum { REQUEST_ID = 1, CREDENTIAL = 6, PARTS };
  uint8_t parts[PARTS + 1][ET_TRANSPORT_KEY_BYTES] = {{0}};
  int sizes[PARTS + 1] = {0};
  int count = 0;
  do {
    sizes[count] = zmq_recv(self->authenticator, parts[count], sizeof parts[0], ZMQ_DONTWAIT);
    if (sizes[count] < 0)
      return;
    count += count < PARTS;
  } while (has_more(self->authenticator));
  const char *user = "";
  if (sodium_memcmp(parts[CREDENTIAL], self->allowed[0], ET_TRANSPORT_KEY_BYTES) == 0)
    user = et_role_name(ET_ENCRYPTOR_KEY);
  if (sodium_memcmp(parts[CREDENTIAL], self->allowed[1], ET_TRANSPORT_KEY_BYTES) == 0)
    user = et_role_name(ET_ACTUATOR_KEY);
  self->strangers += !*user;
  zmq_send(self->authenticator, "1.0", 3, ZMQ_SNDMORE);
  zmq_send(self->authenticator, parts[REQUEST_ID], (size_t)fmin(sizes[REQUEST_ID], sizeof parts[0]),
           ZMQ_SNDMORE);
  zmq_send(self->authenticator, *user ? "200" : "400", 3, ZMQ_SNDMORE);
  zmq_send(self->authenticator, "", 0, ZMQ_SNDMORE);
  zmq_send(self->authenticator, user, strlen(user), ZMQ_SNDMORE);
  zmq_send(self->authenticator, "", 0, 0);
}

bool et_socket_receive(et_socket *socket, et_peer *peer, et_bytes *message, double seconds) {
  zmq_pollitem_t items[] = {{.socket = socket->data, .events = ZMQ_POLLIN},
                            {.socket = socket->authenticator, .events = ZMQ_POLLIN}};
  if (zmq_poll(items, socket->authenticator ? 2 : 1,
               (long)ceil(1000 * fmin(fmax(seconds, 0), 60))) <= 0)
    return false;
  if (items[1].revents)
    authenticate(socket);
  if (!items[0].revents)
    return false;
  const int address_size =
      peer ? zmq_recv(socket->data, peer->address, sizeof peer->address, ZMQ_DONTWAIT) : 0;
  do { /* our messages have one part, so any others only spoil this one */
    if (address_size < 0 || zmq_msg_recv(&socket->received, socket->data, ZMQ_DONTWAIT) < 0)
      return false;
  } while (zmq_msg_more(&socket->received));
  if (peer) {
    const char *user = zmq_msg_gets(&socket->received, "User-Id");
    peer->size = (size_t)address_size;
    peer->role = user && strcmp(user, et_role_name(ET_ENCRYPTOR_KEY)) == 0 ? ET_ENCRYPTOR_KEY
                                                                           : ET_ACTUATOR_KEY;
  }
  *message = (et_bytes){zmq_msg_data(&socket->received), zmq_msg_size(&socket->received)};
  return true;
}

const char *et_socket_endpoint(const et_socket *socket) { return socket->endpoint; }
uint64_t et_socket_strangers(const et_socket *socket) { return socket->strangers; }
