#include <signal.h>
#include <string.h>

#include "command.h"
#include "output.h"

static const cli_command *const commands[] = {&cli_design, &cli_simulate, &cli_sweep,  &cli_bench,
                                              &cli_keygen, &cli_deploy,   &cli_fmu,    &cli_serve,
                                              &cli_plant,  &cli_encrypt,  &cli_decrypt};

static void print_overview(FILE *stream) {
  cli_print(stream, "Usage: enctrack COMMAND FILE [OPTION]...\nTracking control through a "
                    "controller that sees only ciphertexts.\n\nCommands:\n");
  for (size_t i = 0; i < ET_COUNT(commands); i++)
    cli_print(stream, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
  cli_print(stream,
            "\nSee enctrack COMMAND --help. The exit status is 0 for success, 2 for bad input or "
            "no\nfeasible design, 3 if the loop failed or left its range, and otherwise 1.\n");
}

static et_status dispatch(int count, char *const *words, et_error *error) {
  if (count < 2) {
    print_overview(stderr);
    return ET_FAIL(error, ET_BAD_VALUE, "A command is needed.");
  }
  if (strcmp(words[1], "--help") == 0 || strcmp(words[1], "-h") == 0 ||
      strcmp(words[1], "help") == 0) {
    print_overview(stdout);
    return ET_OK;
  }
  if (strcmp(words[1], "--version") == 0) {
    cli_print(stdout, "enctrack %s\n", ET_VERSION);
    return ET_OK;
  }
  for (size_t i = 0; i < ET_COUNT(commands); i++) {
    if (strcmp(words[1], commands[i]->name) != 0)
      continue;
    cli_arguments arguments = {0};
    ET_TRY(cli_parse(&arguments, commands[i], count - 2, words + 2, error));
    if (!arguments.help)
      return commands[i]->run(&arguments, error);
    cli_print_help(commands[i]);
    return ET_OK;
  }
  return ET_FAIL(error, ET_BAD_VALUE, "\"%s\" is not a command; see enctrack --help.", words[1]);
}

int main(int argc, char **argv) {
  /* A closed pipe or a file past its limit becomes a failed write, with a message. */
  (void)signal(SIGPIPE, SIG_IGN);
  (void)signal(SIGXFSZ, SIG_IGN);
  et_error error = {0};
  et_status status = dispatch(argc, argv, &error);
  (void)fflush(stdout);
  if (status == ET_OK)
    status = cli_check_stream(stdout, &error);
  if (status != ET_OK)
    cli_print(stderr, "enctrack: %s\n", error.message);
  return et_status_exit_code(status);
}
