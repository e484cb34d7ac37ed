#include <stdlib.h>

#include "process.h"

static et_status run(const party_options *options, et_error *error) {
  static process self; /* a thread that is stuck in a device may outlive this call */
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGHUP);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, NULL);
  et_status status = open_process(&self, options, error);
  if (status == ET_OK)
    status = run_process(&self, &signals, error);
  close_process(&self);
  return status;
}

int main(int argc, char **argv) {
  (void)signal(SIGPIPE, SIG_IGN);
  (void)signal(SIGXFSZ, SIG_IGN);
  party_options options = {0};
  et_error error = {0};
  et_status status = parse_options(&options, argc, argv, &error);
  if (status == ET_OK && options.values[FLAG_HELP])
    print_help(stdout);
  else if (status == ET_OK && options.values[FLAG_VERSION])
    (void)puts("enctrack-party " ET_VERSION);
  else if (status == ET_OK)
    status = run(&options, &error);
  if (status != ET_OK)
    (void)fprintf(stderr, "enctrack-party: %s\n", error.message);
  return status == ET_OK ? 0 : ET_MIN(et_status_exit_code(status), 2);
}
