/* The controller in another process, over ZeroMQ with CURVE authentication. */
#ifndef ENCTRACK_REMOTE_H
#define ENCTRACK_REMOTE_H

#include "enctrack/block.h"

/* A party's connection. It stands in for et_controller, and has the same three calls. */
typedef struct et_remote et_remote;

typedef struct et_remote_options {
  const char *endpoint; /* such as "tcp://host:5555" or "ipc://path"; or several, between commas, of
                           which the next takes over when one dies */
  const char *session;  /* a name that the parties of one run share, new for each run; NULL if this
                           is the only party */
  double deadline;      /* seconds for one step; 0 means 2 */
} et_remote_options;

/* `key` is the encryptor's, or the actuator's for a party that sends no frames. */
ET_API et_status et_remote_create(et_remote **remote, const et_law *law, const et_key *key,
                                  const et_remote_options *options, et_error *error);

/* Sends this party's frames, and waits until the controller has run the step. Pass {0} for each of
 * the three that is another party's. It may be called again in a sample, with the same frames.
 * After ET_DEADLINE, call et_actuator_miss; then an update moves on, if the loop is to go on.
 *
 * With max_outage a missed deadline is no error: `control` is then the newest result that has come,
 * or zeros, and the actuator is late. Pass zeros for a frame of this party's that was lost. */
ET_API et_status et_remote_output(et_remote *remote, et_buffer control, et_bytes sensor,
                                  et_bytes reference, et_error *error);
ET_API et_status et_remote_update(et_remote *remote, et_error *error);

/* Returns to step 0, in a new session. Parties that share a name must all reset. One that
 * sends frames does so by itself when they are of a later run. */
ET_API void et_remote_reset(et_remote *remote);
ET_API void et_remote_destroy(et_remote *remote);

typedef struct et_server et_server;

typedef struct et_server_options {
  const char *endpoint; /* the one place to listen; "tcp://127.0.0.1:*" takes a free port */
  size_t most_sessions; /* 0 means 256 */
  double idle_timeout;  /* seconds until a silent session is dropped; 0 means 60 */
} et_server_options;

typedef struct et_server_counts {
  uint64_t steps, sessions, expired;
  uint64_t duplicate, stale, foreign, oversized, damaged; /* requests that advanced nothing */
  uint64_t refused, unknown_peers;
} et_server_counts;

/* `key` is the controller's. */
ET_API et_status et_server_create(et_server **server, const et_law *law, const et_key *key,
                                  const et_server_options *options, et_error *error);

/* Also serves the keys and gains of et_deploy_update. It keeps the two earlier sets that were last
 * in use, so that a running loop can move over. A failure changes nothing. */
ET_API et_status et_server_add_keys(et_server *server, const et_law *law, const et_key *key,
                                    et_error *error);

/* Serves for about that many seconds, on all cores. */
ET_API void et_server_run(et_server *server, double seconds);
/* Where it listens, with the port that it took. The text lives as long as the server. */
ET_API const char *et_server_endpoint(const et_server *server);
ET_API et_server_counts et_server_get_counts(const et_server *server);
ET_API void et_server_destroy(et_server *server);

#endif
