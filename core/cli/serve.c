#include <inttypes.h>
#include <signal.h>

#include "command.h"
#include "output.h"
#include "support/metrics.h"

enum { KEY, LISTEN, MOST_SESSIONS, IDLE_TIMEOUT, METRICS };

static volatile sig_atomic_t hung_up;

static void note_hang_up(int signal_number) { hung_up = signal_number; }

static void print_counts(const et_server *server) {
  const et_server_counts n = et_server_get_counts(server);
  cli_print(stdout,
            "steps %" PRIu64 ", sessions %" PRIu64 ", expired %" PRIu64 ", duplicate %" PRIu64
            ", stale %" PRIu64 ", foreign %" PRIu64 ", oversized %" PRIu64 ", damaged %" PRIu64
            ", refused %" PRIu64 ", unknown peers %" PRIu64 "\n",
            n.steps, n.sessions, n.expired, n.duplicate, n.stale, n.foreign, n.oversized, n.damaged,
            n.refused, n.unknown_peers);
}

static void print_metrics(et_text *text, const et_server *server) {
  const et_server_counts n = et_server_get_counts(server);
  const struct {
    const char *labels;
    uint64_t count;
  } useless[] = {{"reason=\"duplicate\"", n.duplicate}, {"reason=\"stale\"", n.stale},
                 {"reason=\"foreign\"", n.foreign},     {"reason=\"oversized\"", n.oversized},
                 {"reason=\"damaged\"", n.damaged},     {"reason=\"refused\"", n.refused}};
  et_metric(text, "server_steps_total", "Steps that the controller has run.", "", (double)n.steps);
  et_metric(text, "server_sessions", "Loops that it serves now.", "", (double)n.sessions);
  et_metric(text, "server_expired_total", "Sessions dropped for their silence.", "",
            (double)n.expired);
  et_metric(text, "server_unknown_peers_total", "Connections with no key of this deployment.", "",
            (double)n.unknown_peers);
  et_metric_begin(text, "server_skipped_total", "Messages that advanced nothing.");
  for (size_t i = 0; i < ET_COUNT(useless); i++)
    et_metric_value(text, "server_skipped_total", useless[i].labels, (double)useless[i].count);
}

static et_status write_metrics(const et_server *server, const char *path, et_error *error) {
  et_text text = {0};
  if (!path)
    return ET_OK;
  print_metrics(&text, server);
  const et_status status =
      text.failed ? ET_OUT_OF_MEMORY(error)
                  : et_file_write(path, text.data, ET_FILE_REPLACE | ET_FILE_TRANSIENT, error);
  et_text_clear(&text);
  return status;
}

/* Makes the server, or gives the one that runs further keys. */
static et_status give_keys(et_server **server, const et_law *law, const cli_arguments *arguments,
                           et_error *error) {
  uint64_t most_sessions = 0;
  et_server_options options = {.endpoint = arguments->values[LISTEN]};
  ET_TRY(cli_count(&most_sessions, "max-sessions", arguments->values[MOST_SESSIONS], error));
  ET_TRY(cli_number(&options.idle_timeout, "idle-timeout", arguments->values[IDLE_TIMEOUT], error));
  options.most_sessions = (size_t)most_sessions;
  et_key *key = NULL;
  et_status status =
      cli_load_key(&key, arguments->values[KEY] ? arguments->values[KEY] : arguments->path,
                   ET_CONTROLLER_KEY, law, error);
  if (status == ET_OK)
    status = *server ? et_server_add_keys(*server, law, key, error)
                     : et_server_create(server, law, key, &options, error);
  et_key_destroy(key);
  return status;
}

static et_status load(et_server **server, const cli_arguments *arguments, et_error *error) {
  et_law *exported = NULL;
  et_design *design = NULL;
  et_status status = et_law_load(&exported, arguments->path, error);
  if (status == ET_MISSING_KEY)
    status = cli_load_design(&design, arguments, error);
  else if (status == ET_OK && arguments->override_count > 0)
    status = ET_FAIL(error, ET_BAD_VALUE,
                     "An exported controller is fixed, so a model's flags do not apply to it.");
  if (status == ET_OK)
    status = give_keys(server, design ? et_design_law(design) : exported, arguments, error);
  et_law_destroy(exported);
  et_design_destroy(design);
  return status;
}

static void serve(et_server *server, const cli_arguments *arguments) {
  const double slice_seconds = 0.1;
  double next_metrics = 0;
  bool metrics_fail = false;
  et_error error;
  cli_print(stderr, "enctrack: listening on %s\n", et_server_endpoint(server));
  while (!cli_interrupted()) {
    et_server_run(server, slice_seconds);
    if (hung_up) {
      hung_up = 0;
      if (load(&server, arguments, &error) == ET_OK)
        cli_print(stderr, "enctrack: it has read its keys again\n");
      else
        cli_print(stderr, "enctrack: it keeps the keys that it has. %s\n", error.message);
    }
    if (et_seconds() < next_metrics)
      continue;
    next_metrics = et_seconds() + 1;
    const bool failed = write_metrics(server, arguments->values[METRICS], &error) != ET_OK;
    if (failed && !metrics_fail)
      cli_print(stderr, "enctrack: %s\n", error.message);
    metrics_fail = failed;
  }
  print_counts(server);
}

static et_status run(const cli_arguments *arguments, et_error *error) {
  const bool deployed = et_is_folder(arguments->path);
  if ((!arguments->values[KEY] && !deployed) || !arguments->values[LISTEN])
    return ET_FAIL(error, ET_BAD_VALUE,
                   "serve needs %s--listen ENDPOINT. It has no default address.",
                   deployed ? "" : "--key FILE and ");
  et_server *server = NULL;
  sigaction(SIGHUP, &(struct sigaction){.sa_handler = note_hang_up}, NULL);
  ET_TRY(load(&server, arguments, error));
  const et_status status = write_metrics(server, arguments->values[METRICS], error);
  cli_catch_interrupts();
  if (status == ET_OK)
    serve(server, arguments);
  et_server_destroy(server);
  return status;
}

const cli_command cli_serve = {
    "serve",
    "MODEL",
    "Run the controller of a model, an exported one, or a deployed cloud folder.",
    {[KEY] = {"key", "FILE",
              "controller.key; a deployed folder has its own. SIGHUP reads it again"},
     [LISTEN] = {"listen", "ENDPOINT", "such as tcp://127.0.0.1:5555 or ipc://path"},
     [MOST_SESSIONS] = {"max-sessions", "N", "loops at once; 256 by default"},
     [IDLE_TIMEOUT] = {"idle-timeout", "SECONDS", "until a silent loop is dropped; 60 by default"},
     [METRICS] = {"metrics", "FILE", "kept up to date, in Prometheus' text format"}},
    run};
