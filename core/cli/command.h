/* A subcommand of enctrack, and what they all share. */
#ifndef ET_CLI_COMMAND_H
#define ET_CLI_COMMAND_H

#include "enctrack/enctrack.h"
#include "support/fail.h"

enum { CLI_MOST_OPTIONS = 12, CLI_MOST_OVERRIDES = 64 };

/* `value` names the argument in the help, and is NULL for a switch. */
typedef struct cli_option {
  const char *name, *value, *help;
} cli_option;

typedef struct cli_arguments {
  const char *path;
  const char *values[CLI_MOST_OPTIONS]; /* by the command's options; "" for a switch that is on */
  size_t override_count;
  struct {
    const char *key, *text;
  } overrides[CLI_MOST_OVERRIDES];
  bool help;
} cli_arguments;

typedef struct cli_command {
  const char *name;
  const char *operand; /* "MODEL" also takes the model's keys as flags */
  const char *summary;
  cli_option options[CLI_MOST_OPTIONS];
  et_status (*run)(const cli_arguments *arguments, et_error *error);
} cli_command;

extern const cli_command cli_design, cli_simulate, cli_sweep, cli_bench, cli_keygen, cli_deploy,
    cli_fmu, cli_serve, cli_plant, cli_encrypt, cli_decrypt;

et_status cli_parse(cli_arguments *arguments, const cli_command *command, int count,
                    char *const *words, et_error *error);
void cli_print_help(const cli_command *command);

/* The model file with the flags applied, and its design with the warnings printed. */
et_status cli_load_model(et_model **model, const cli_arguments *arguments, et_error *error);
et_status cli_load_design(et_design **design, const cli_arguments *arguments, et_error *error);

/* The same with the report, unless that is NULL. */
et_status cli_load_report(et_design **design, et_report **report, const cli_arguments *arguments,
                          et_error *error);

/* Also checks it against the law. The caller destroys the key whatever the result. */
et_status cli_load_key(et_key **key, const char *path, et_role role, const et_law *law,
                       et_error *error);

/* Both leave `value` alone if `text` is NULL. */
et_status cli_number(double *value, const char *flag, const char *text, et_error *error);
et_status cli_count(uint64_t *value, const char *flag, const char *text, et_error *error);

#endif
