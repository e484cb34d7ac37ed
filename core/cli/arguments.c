/* The command line: a command's own options, and the model's keys as flags. */
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "command.h"
#include "output.h"

enum { LONGEST_FLAG = 64 };

typedef struct flag {
  char name[LONGEST_FLAG];
} flag;

static flag flag_for(const char *key, size_t length) {
  flag result = {{0}};
  for (size_t i = 0; i < length && i + 1 < LONGEST_FLAG; i++)
    result.name[i] = (char)(key[i] == '_' || key[i] == '.' ? '-' : key[i]);
  return result;
}

static bool takes_model(const cli_command *command) {
  return strcmp(command->operand, "MODEL") == 0;
}

static const et_model_key *find_key(const flag *wanted) {
  const et_model_key *key = NULL;
  for (size_t i = 0; (key = et_model_key_at(i)) &&
                     strcmp(flag_for(key->name, strlen(key->name)).name, wanted->name) != 0;
       i++) {
  }
  return key;
}

static int find_option(const cli_command *command, const flag *wanted) {
  for (int i = 0; i < CLI_MOST_OPTIONS && command->options[i].name; i++) {
    if (strcmp(command->options[i].name, wanted->name) == 0)
      return i;
  }
  return -1;
}

static et_status unknown_flag(const cli_command *command, const flag *wanted, et_error *error) {
  et_model *model = NULL;
  et_error nearest = {0};
  if (takes_model(command) && et_model_create(&model, NULL) == ET_OK)
    et_model_set_text(model, wanted->name, NULL, &nearest);
  et_model_destroy(model);
  return ET_FAIL(error, ET_UNKNOWN_KEY, "--%s is not an option of %s; see enctrack %s --help. %s",
                 wanted->name, command->name, command->name, nearest.message);
}

/* A value is the next word whatever it starts with, so it may be negative. */
static et_status parse_flag(cli_arguments *arguments, const cli_command *command, const char *word,
                            const char *next, bool *used_next, et_error *error) {
  const char *equals = strchr(word, '=');
  const flag wanted = flag_for(word, strcspn(word, "="));
  const int option = find_option(command, &wanted);
  const et_model_key *key = option < 0 && takes_model(command) ? find_key(&wanted) : NULL;
  if (option < 0 && !key)
    return unknown_flag(command, &wanted, error);
  const bool is_switch = key ? key->type == ET_FLAG_KEY : !command->options[option].value;
  const bool spelt_out = key && next && (strcmp(next, "true") == 0 || strcmp(next, "false") == 0);
  *used_next = !equals && (!is_switch || spelt_out);
  if (*used_next && !next)
    return ET_FAIL(error, ET_BAD_VALUE, "--%s needs a value.", wanted.name);
  if (equals && is_switch && !key)
    return ET_FAIL(error, ET_BAD_VALUE, "--%s takes no value.", wanted.name);
  const char *value = equals ? equals + 1 : "true";
  value = *used_next ? next : value;
  if (!key) {
    arguments->values[option] = value;
    return ET_OK;
  }
  if (arguments->override_count == CLI_MOST_OVERRIDES)
    return ET_FAIL(error, ET_TOO_LARGE, "There are more than %d flags.", CLI_MOST_OVERRIDES);
  arguments->overrides[arguments->override_count].key = key->name;
  arguments->overrides[arguments->override_count++].text = value;
  return ET_OK;
}

et_status cli_parse(cli_arguments *arguments, const cli_command *command, int count,
                    char *const *words, et_error *error) {
  for (int i = 0; i < count; i++) {
    bool used_next = false;
    if (strcmp(words[i], "--help") == 0 || strcmp(words[i], "-h") == 0) {
      arguments->help = true;
      return ET_OK;
    }
    if (strncmp(words[i], "--", 2) == 0)
      ET_TRY(parse_flag(arguments, command, words[i] + 2, i + 1 < count ? words[i + 1] : NULL,
                        &used_next, error));
    else if (!arguments->path)
      arguments->path = words[i];
    else
      return ET_FAIL(error, ET_BAD_VALUE, "Unexpected \"%s\": %s takes one %s.", words[i],
                     command->name, command->operand);
    i += used_next;
  }
  return arguments->path
             ? ET_OK
             : ET_FAIL(error, ET_BAD_VALUE, "%s needs a %s file; see enctrack %s --help.",
                       command->name, command->operand, command->name);
}

static void print_flag(const char *name, const char *value, const char *help) {
  char usage[2 * LONGEST_FLAG];
  et_format(usage, sizeof usage, "--%s %s", name, value ? value : "");
  cli_print(stdout, "  %-30s %s", usage, help);
}

void cli_print_help(const cli_command *command) {
  static const char *const kinds[] = {
      [ET_MATRIX_KEY] = "MATRIX", [ET_VECTOR_KEY] = "VECTOR", [ET_NUMBER_KEY] = "X",
      [ET_INTEGER_KEY] = "N",     [ET_FLAG_KEY] = NULL,       [ET_CHOICE_KEY] = "NAME",
      [ET_TEXT_KEY] = "TEXT"};
  cli_print(stdout, "Usage: enctrack %s %s [OPTION]...\n%s\n\nOptions:\n", command->name,
            command->operand, command->summary);
  for (const cli_option *option = command->options; option->name; option++) {
    print_flag(option->name, option->value, option->help);
    cli_print(stdout, "\n");
  }
  if (!takes_model(command))
    return;
  cli_print(stdout,
            "\nEach key of the model is also a flag, which overrides the file. A number may "
            "be\n0.25, 1/4 or 2^-2, and a matrix \"[0 1; 2 3]\". The value auto removes a key.\n");
  const et_model_key *key = NULL;
  for (size_t i = 0; (key = et_model_key_at(i)); i++) {
    const flag name = flag_for(key->name, strlen(key->name));
    if (find_option(command, &name) >= 0)
      continue;
    print_flag(name.name, kinds[key->type], key->help);
    for (size_t j = 0; key->choice && key->choice(j); j++)
      cli_print(stdout, "%s%s", j ? ", " : ": ", key->choice(j));
    cli_print(stdout, "\n");
  }
}

et_status cli_load_model(et_model **model, const cli_arguments *arguments, et_error *error) {
  ET_TRY(et_model_load(model, arguments->path, error));
  for (size_t i = 0; i < arguments->override_count; i++) {
    const char *text = arguments->overrides[i].text;
    const et_status status = et_model_set_text(*model, arguments->overrides[i].key,
                                               strcmp(text, "auto") == 0 ? NULL : text, error);
    if (status != ET_OK) {
      et_model_destroy(*model);
      *model = NULL;
      return status;
    }
  }
  return ET_OK;
}

/* Ctrl-C needs no handler here: nothing has been written yet, so it may end the process. */
static void show_stages(et_design_job *job) {
  const double start = et_seconds();
  bool shown = false;
  while (isatty(STDERR_FILENO) && !et_design_job_wait(job, 0.5)) {
    cli_print(stderr, "\rdesigning for %.0f s: %s\033[K", et_seconds() - start,
              et_design_job_stage(job));
    shown = true;
  }
  cli_print(stderr, "%s", shown ? "\r\033[K" : "");
}

et_status cli_load_design(et_design **design, const cli_arguments *arguments, et_error *error) {
  return cli_load_report(design, NULL, arguments, error);
}

et_status cli_load_report(et_design **design, et_report **report, const cli_arguments *arguments,
                          et_error *error) {
  et_model *model = NULL;
  et_design_job *job = NULL;
  ET_TRY(cli_load_model(&model, arguments, error));
  et_status status = et_design_job_start(&job, model, report, error);
  et_model_destroy(model);
  ET_TRY(status);
  show_stages(job);
  status = et_design_job_finish(job, design, report, error);
  et_design_job_destroy(job);
  for (size_t i = 0; status == ET_OK && et_design_warning(*design, i); i++)
    cli_print(stderr, "enctrack: warning: %s\n", et_design_warning(*design, i));
  return status;
}

et_status cli_number(double *value, const char *flag_name, const char *text, et_error *error) {
  if (!text)
    return ET_OK;
  et_matrix *matrix = NULL;
  ET_TRY_AT(et_matrix_parse(&matrix, text, error), error, "--%s", flag_name);
  double number = 0;
  if (et_matrix_rows(matrix) * et_matrix_columns(matrix) == 1)
    et_matrix_get_doubles(matrix, &number);
  et_matrix_destroy(matrix);
  if (!(number > 0) || !isfinite(number))
    return ET_FAIL(error, ET_BAD_VALUE, "--%s is %s, but must be one positive number.", flag_name,
                   text);
  *value = number;
  return ET_OK;
}

et_status cli_count(uint64_t *value, const char *flag_name, const char *text, et_error *error) {
  double number = (double)*value;
  ET_TRY(cli_number(&number, flag_name, text, error));
  if (number != floor(number) || number > 0x1p53)
    return ET_FAIL(error, ET_BAD_VALUE, "--%s is %s, but must be a whole number up to 2^53.",
                   flag_name, text);
  *value = (uint64_t)number;
  return ET_OK;
}
