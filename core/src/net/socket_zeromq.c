/* ROUTER and DEALER with CURVE. The server answers ZeroMQ's authentication requests (RFC 27)
 * itself. A client watches its connection and makes a new one when it ends, since ZeroMQ does not
 * after a damaged message. */
#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <sodium.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

#include "net/endpoint.h"
#include "net/socket.h"
#include "net/socket_zeromq_context.h"
#include "support/fork.h"
#include "support/workers.h"

_Static_assert(ZMQ_VERSION >= ZMQ_MAKE_VERSION(4, 3, 3), "earlier releases have holes in CURVE");

static const double shortest_pause = 0.02;
static const double longest_pause = 0.25;

struct et_socket {
  void *context, *data, *monitor, *authenticator;
  zmq_msg_t received;
  et_transport keys;
  unsigned process;
  bool listens, connected;
  int64_t largest_message;
  int patience_ms;
  et_endpoints endpoints;
  size_t current;
  pthread_t
      porter; /* a server's thread for handshakes, so that its own waits on one socket alone */
  bool has_porter;
  atomic_bool closing;
  int timeout_ms;
  _Atomic uint64_t strangers;
  uint64_t connections;
  double next_dial, pause; /* for a client with no `data` */
};

static bool set_integer(void *socket, int option, int value) {
  return zmq_setsockopt(socket, option, &value, sizeof value) == 0;
}

static bool set_key(void *socket, int option, const uint8_t *key) {
  return zmq_setsockopt(socket, option, key, ET_TRANSPORT_KEY_BYTES) == 0;
}

static bool listen_on(et_socket *self, char *endpoint) {
  size_t room = ET_ENDPOINT_SIZE;
  self->authenticator = zmq_socket(self->context, ZMQ_REP);
  return self->authenticator && set_integer(self->authenticator, ZMQ_LINGER, 0) &&
         zmq_bind(self->authenticator, "inproc://zeromq.zap.01") == 0 &&
         zmq_setsockopt(self->data, ZMQ_ZAP_DOMAIN, "enctrack", strlen("enctrack")) == 0 &&
         set_integer(self->data, ZMQ_CURVE_SERVER, 1) && zmq_bind(self->data, endpoint) == 0 &&
         zmq_getsockopt(self->data, ZMQ_LAST_ENDPOINT, endpoint, &room) == 0;
}

/* IMMEDIATE keeps retries from piling up while the server is away. Heartbeats end the connection
 * to a server that has frozen, or whose machine has gone. */
static bool connect_to(et_socket *self, const char *endpoint) {
  uint8_t own[ET_TRANSPORT_KEY_BYTES];
  return crypto_scalarmult_base(own, self->keys.secret) == 0 &&
         set_key(self->data, ZMQ_CURVE_PUBLICKEY, own) &&
         set_key(self->data, ZMQ_CURVE_SERVERKEY, self->keys.peers[0]) &&
         set_integer(self->data, ZMQ_IMMEDIATE, 1) &&
         set_integer(self->data, ZMQ_RECONNECT_IVL, (int)(1000 * shortest_pause)) &&
         set_integer(self->data, ZMQ_CONNECT_TIMEOUT, self->patience_ms) &&
         set_integer(self->data, ZMQ_HANDSHAKE_IVL,
                     self->endpoints.count > 1 ? self->patience_ms : 8 * self->patience_ms) &&
         set_integer(self->data, ZMQ_HEARTBEAT_IVL, self->patience_ms / 4) &&
         set_integer(self->data, ZMQ_HEARTBEAT_TIMEOUT, self->patience_ms) &&
         zmq_connect(self->data, endpoint) == 0;
}

static bool watch(et_socket *self) {
  enum {
    CLIENT_EVENTS =
        ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_DISCONNECTED | ZMQ_EVENT_CONNECT_RETRIED
  };
  static atomic_ulong dials;
  char name[64];
  et_format(name, sizeof name, "inproc://monitor-%lu", atomic_fetch_add(&dials, 1));
  self->monitor = zmq_socket(self->context, ZMQ_PAIR);
  /* A full queue of events would block ZeroMQ's own thread. */
  return self->monitor && set_integer(self->monitor, ZMQ_LINGER, 0) &&
         set_integer(self->monitor, ZMQ_RCVHWM, 0) &&
         zmq_socket_monitor(self->data, name,
                            self->listens ? ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL : CLIENT_EVENTS) ==
             0 &&
         zmq_connect(self->monitor, name) == 0;
}

static bool open_data(et_socket *self) {
  enum { QUEUED_MESSAGES = 64 };
  char *endpoint = self->endpoints.at[self->current];
  self->data = zmq_socket(self->context, self->listens ? ZMQ_ROUTER : ZMQ_DEALER);
  return self->data && set_integer(self->data, ZMQ_LINGER, 0) &&
         set_integer(self->data, ZMQ_IPV6, strchr(endpoint, '[') != NULL) &&
         set_integer(self->data, ZMQ_RCVHWM, QUEUED_MESSAGES) &&
         set_integer(self->data, ZMQ_SNDHWM, QUEUED_MESSAGES) &&
         zmq_setsockopt(self->data, ZMQ_MAXMSGSIZE, &self->largest_message,
                        sizeof self->largest_message) == 0 &&
         set_key(self->data, ZMQ_CURVE_SECRETKEY, self->keys.secret) && watch(self) &&
         (self->listens ? listen_on(self, endpoint) : connect_to(self, endpoint));
}

static void close_data(et_socket *self) {
  if (self->data) {
    zmq_socket_monitor(self->data, NULL, 0);
    zmq_close(self->data);
  }
  if (self->monitor)
    zmq_close(self->monitor);
  self->data = self->monitor = NULL;
  self->connected = false;
}

static void *answer_door(void *context);

static et_status set_up(et_socket *self, const char *endpoint, et_error *error) {
  ET_TRY((self->listens ? et_read_listening_endpoint : et_read_endpoints)(&self->endpoints,
                                                                          endpoint, error));
  if (sodium_is_zero(self->keys.secret, ET_TRANSPORT_KEY_BYTES))
    return ET_FAIL(
        error, ET_WRONG_KEY,
        "The key has no identity for the network. Pass it through enctrack keygen --import.");
  self->context = et_context_open(!self->listens);
  const bool opened = self->context && open_data(self);
  self->has_porter = opened && self->listens && et_start_thread(&self->porter, answer_door, self);
  if (opened && self->has_porter == self->listens)
    return ET_OK;
  const int cause = errno;
  return ET_FAIL(error, cause == EINVAL ? ET_BAD_VALUE : ET_SYSTEM, "Cannot %s %s: %s.",
                 self->listens ? "listen on" : "connect to", endpoint, zmq_strerror(cause));
}

et_status et_socket_create(et_socket **socket, const char *endpoint, const et_key *key,
                           size_t largest_message, double patience, et_error *error) {
  et_socket *self = calloc(1, sizeof *self);
  *socket = NULL;
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  self->keys = key->transport;
  self->process = et_process_generation();
  self->listens = key->role == ET_CONTROLLER_KEY;
  self->largest_message = (int64_t)largest_message;
  self->patience_ms = (int)(1000 * fmin(fmax(patience, 0.25), 5));
  self->timeout_ms = -1;
  zmq_msg_init(&self->received);
  const et_status status = set_up(self, endpoint, error);
  if (status != ET_OK) {
    et_socket_destroy(self);
    return status;
  }
  *socket = self;
  return ET_OK;
}

bool et_socket_is_inherited(const et_socket *socket) {
  return socket->process != et_process_generation();
}

static void shut_down(et_socket *self) {
  enum { FAREWELL_MS = 200 };
  atomic_store(&self->closing, true);
  if (self->has_porter)
    pthread_join(self->porter, NULL);
  zmq_msg_close(&self->received);
  if (self->connected)
    set_integer(self->data, ZMQ_LINGER, FAREWELL_MS);
  close_data(self);
  if (self->authenticator)
    zmq_close(self->authenticator);
  et_context_close(self->context, !self->listens);
}

void et_socket_destroy(et_socket *socket) {
  if (!socket)
    return;
  if (!et_socket_is_inherited(socket)) /* ZeroMQ's threads are the parent's */
    shut_down(socket);
  sodium_memzero(socket, sizeof *socket);
  free(socket);
}

void et_socket_send(et_socket *socket, const et_peer *peer, et_bytes message) {
  if (!socket->data || et_socket_is_inherited(socket))
    return;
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
  if (sodium_memcmp(parts[CREDENTIAL], self->keys.peers[0], ET_TRANSPORT_KEY_BYTES) == 0)
    user = et_role_name(ET_ENCRYPTOR_KEY);
  if (sodium_memcmp(parts[CREDENTIAL], self->keys.peers[1], ET_TRANSPORT_KEY_BYTES) == 0)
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

/* A server that was there is tried again first, so that the parties of one run stay together. */
static void hang_up(et_socket *self) {
  self->current = (self->current + !self->connected) % self->endpoints.count;
  self->next_dial = et_seconds() + self->pause;
  self->pause = fmin(fmax(1.5 * self->pause, shortest_pause), longest_pause);
  close_data(self);
}

static void take_event(et_socket *self) {
  uint8_t bytes[ET_ENDPOINT_SIZE];
  uint16_t event = 0;
  if (zmq_recv(self->monitor, bytes, sizeof bytes, ZMQ_DONTWAIT) < (int)sizeof event)
    return;
  memcpy(&event, bytes, sizeof event);
  while (has_more(self->monitor) &&
         zmq_recv(self->monitor, bytes, sizeof bytes, ZMQ_DONTWAIT) >= 0) {
  }
  if (event == ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL) {
    self->strangers++; /* with another keygen's keys, it fails before it can be authenticated */
  } else if (event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED) {
    self->connected = true;
    self->connections++;
    self->pause = 0;
  } else if (event == ZMQ_EVENT_DISCONNECTED || self->endpoints.count > 1) {
    hang_up(self);
  }
}

void et_socket_move_on(et_socket *socket) {
  if (socket->endpoints.count == 1 || !socket->connected)
    return;
  socket->connected = false;
  hang_up(socket);
}

static void *answer_door(void *context) {
  enum { GLANCE_MS = 20 };
  et_socket *self = context;
  while (!atomic_load(&self->closing)) {
    zmq_pollitem_t items[] = {{.socket = self->monitor, .events = ZMQ_POLLIN},
                              {.socket = self->authenticator, .events = ZMQ_POLLIN}};
    zmq_poll(items, ET_COUNT(items), GLANCE_MS);
    if (items[0].revents)
      take_event(self);
    if (items[1].revents)
      authenticate(self);
  }
  return NULL;
}

/* Dials if it is time to, and shortens a wait to when it next must. */
static double dial(et_socket *self, double seconds) {
  if (!self->data && et_seconds() >= self->next_dial && !open_data(self))
    hang_up(self);
  return self->data ? seconds : fmin(seconds, self->next_dial - et_seconds());
}

static long milliseconds(double seconds) { return (long)ceil(1000 * fmin(fmax(seconds, 0), 60)); }

void et_sockets_wait(et_socket *const *clients, bool *readable, size_t client_count,
                     struct pollfd *descriptors, size_t descriptor_count) {
  zmq_pollitem_t items[3 * ET_MOST_WATCHED];
  size_t dialled[ET_MOST_WATCHED];
  size_t dialled_count = 0;
  double seconds = INFINITY;
  for (size_t i = 0; i < descriptor_count; i++)
    items[i] = (zmq_pollitem_t){.fd = descriptors[i].fd, .events = ZMQ_POLLIN};
  zmq_pollitem_t *pairs = items + descriptor_count;
  for (size_t i = 0; i < client_count; i++) {
    seconds = dial(clients[i], seconds);
    readable[i] = false;
    if (!clients[i]->data)
      continue;
    pairs[2 * dialled_count] = (zmq_pollitem_t){.socket = clients[i]->data, .events = ZMQ_POLLIN};
    pairs[2 * dialled_count + 1] =
        (zmq_pollitem_t){.socket = clients[i]->monitor, .events = ZMQ_POLLIN};
    dialled[dialled_count++] = i;
  }
  zmq_poll(items, (int)(descriptor_count + 2 * dialled_count), milliseconds(seconds));
  for (size_t i = 0; i < descriptor_count; i++)
    descriptors[i].revents = items[i].revents ? POLLIN : 0;
  for (size_t i = 0; i < dialled_count; i++) {
    readable[dialled[i]] = pairs[2 * i].revents;
    if (pairs[2 * i + 1].revents && !pairs[2 * i].revents)
      take_event(clients[dialled[i]]);
  }
}

/* True if a client's message can be read. */
static bool wait_for_message(et_socket *self, double seconds) {
  seconds = dial(self, seconds);
  zmq_pollitem_t items[] = {{.socket = self->data, .events = ZMQ_POLLIN},
                            {.socket = self->monitor, .events = ZMQ_POLLIN}};
  if (zmq_poll(items, self->data ? 2 : 0, milliseconds(seconds)) <= 0)
    return false;
  if (items[1].revents && !items[0].revents)
    take_event(self);
  return items[0].revents;
}

static bool take(et_socket *socket, et_peer *peer, et_bytes *message, int flags);

bool et_socket_receive(et_socket *socket, et_peer *peer, et_bytes *message, double seconds) {
  if (et_socket_is_inherited(socket))
    return false;
  if (!socket->listens)
    return wait_for_message(socket, seconds) && take(socket, peer, message, ZMQ_DONTWAIT);
  const int timeout_ms = (int)milliseconds(seconds);
  if (timeout_ms != socket->timeout_ms)
    set_integer(socket->data, ZMQ_RCVTIMEO, socket->timeout_ms = timeout_ms);
  return take(socket, peer, message, 0);
}

bool et_socket_take(et_socket *socket, et_peer *peer, et_bytes *message) {
  return take(socket, peer, message, ZMQ_DONTWAIT);
}

static bool take(et_socket *socket, et_peer *peer, et_bytes *message, int flags) {
  const int address_size =
      peer ? zmq_recv(socket->data, peer->address, sizeof peer->address, flags) : 0;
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

et_status et_socket_check_successor(const et_socket *socket, const et_key *key,
                                    size_t largest_message, et_error *error) {
  if (sodium_memcmp(&socket->keys, &key->transport, sizeof socket->keys) != 0)
    return ET_FAIL(
        error, ET_WRONG_KEY,
        "The new keys have another identity on the network. Deploy with --update, or restart "
        "all four processes.");
  if (largest_message > (size_t)socket->largest_message)
    return ET_FAIL(error, ET_TOO_LARGE,
                   "The new frames are over 1 MiB larger. Restart this process.");
  return ET_OK;
}

const char *et_socket_endpoint(const et_socket *socket) {
  return socket->endpoints.at[socket->current];
}
uint64_t et_socket_strangers(const et_socket *socket) { return socket->strangers; }
uint64_t et_socket_connections(const et_socket *socket) { return socket->connections; }
