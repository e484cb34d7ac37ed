#include <inttypes.h>
#include <sys/stat.h>

#include "command.h"
#include "output.h"

enum { KEY, LISTEN, MOST_SESSIONS, IDLE_TIMEOUT };

static void print_counts(const et_server *server) {
  const et_server_counts n = et_server_get_counts(server);
  cli_print(stdout,
            "steps %" PRIu64 ", sessions %" PRIu64 ", expired %" PRIu64 ", duplicate %" PRIu64
            ", stale %" PRIu64 ", foreign %" PRIu64 ", oversized %" PRIu64 ", damaged %" PRIu64
            ", refused %" PRIu64 ", unknown peers %" PRIu64 "\n",
            n.steps, n.sessions, n.expired, n.duplicate, n.stale, n.foreign, n.oversized, n.damaged,
            n.refused, n.unknown_peers);
}

static et_status serve(const et_law *law, const cli_arguments *arguments, et_error *error) {
  const double slice_seconds = 0.1;
  uint64_t most_sessions = 0;
  et_server_options options = {.endpoint = arguments->values[LISTEN]};
  ET_TRY(cli_count(&most_sessions, "max-sessions", arguments->values[MOST_SESSIONS], error));
  ET_TRY(cli_number(&options.idle_timeout, "idle-timeout", arguments->values[IDLE_TIMEOUT], error));
  options.most_sessions = (size_t)most_sessions;
  et_key *key = NULL;
  et_server *server = NULL;
  et_status status =
      cli_load_key(&key, arguments->values[KEY] ? arguments->values[KEY] : arguments->path,
                   ET_CONTROLLER_KEY, law, error);
  if (status == ET_OK)
    status = et_server_create(&server, law, key, &options, error);
  et_key_destroy(key);
  ET_TRY(status);
  cli_catch_interrupts();
  cli_print(stderr, "enctrack: listening on %s\n", et_server_endpoint(server));
  while (!cli_interrupted())
    et_server_run(server, slice_seconds);
  print_counts(server);
  et_server_destroy(server);
  return ET_OK;
}

static et_status run(const cli_arguments *arguments, et_error *error) {
  struct stat found;
  const bool deployed = stat(arguments->path, &found) == 0 && S_ISDIR(found.st_mode);
  if ((!arguments->values[KEY] && !deployed) || !arguments->values[LISTEN])
    return ET_FAIL(error, ET_BAD_VALUE,
                   "serve needs %s--listen ENDPOINT. It has no default address.",
                   deployed ? "" : "--key FILE and ");
  et_law *exported = NULL;
  et_design *design = NULL;
  et_status status = et_law_load(&exported, arguments->path, error);
  if (status == ET_MISSING_KEY)
    status = cli_load_design(&design, arguments, error);
  else if (status == ET_OK && arguments->override_count > 0)
    status = ET_FAIL(error, ET_BAD_VALUE,
                     "An exported controller is fixed, so a model's flags do not apply to it.");
  if (status == ET_OK)
    status = serve(design ? et_design_law(design) : exported, arguments, error);
  et_law_destroy(exported);
  et_design_destroy(design);
  return status;
}

const cli_command cli_serve = {
    "serve",
    "MODEL",
    "Run the controller of a model, an exported one, or a deployed cloud folder.",
    {[KEY] = {"key", "FILE", "controller.key; a deployed folder has its own"},
     [LISTEN] = {"listen", "ENDPOINT", "such as tcp://127.0.0.1:5555 or ipc://path"},
     [MOST_SESSIONS] = {"max-sessions", "N", "loops at once; 256 by default"},
     [IDLE_TIMEOUT] = {"idle-timeout", "SECONDS", "until a silent loop is dropped; 60 by default"}},
    run};
