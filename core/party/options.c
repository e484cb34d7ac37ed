#include "options.h"

#include <string.h>

static const struct {
  const char *name, *value, *help;
} flags[FLAGS] = {
    [FLAG_Y] = {"--y", "SOURCE", "the sensor's measurements"},
    [FLAG_R] = {"--r", "SOURCE", "the reference's set-point"},
    [FLAG_U] = {"--u", "SINK", "where the actuator writes u"},
    [FLAG_MANUAL] = {"--manual", "SOURCE", "the operator's u; NaN or auto hands back"},
    [FLAG_CONTROLLER] = {"--controller", "ENDPOINT", "the server, or several between commas"},
    [FLAG_LOOP] = {"--loop", "NAME", "tells apart loops that share keys"},
    [FLAG_STATE] = {"--state", "FOLDER",
                    "for what outlives a restart; by default each party's own"},
    [FLAG_LOG] = {"--log", "FILE", "appends a row of CSV at each tick"},
    [FLAG_METRICS] = {"--metrics", "FILE", "kept up to date, in Prometheus' text format"},
    [FLAG_TRUST_CLOUD] = {"--trust-cloud", NULL, "run folders that lack verify"},
    [FLAG_HELP] = {"--help", NULL, "print this"},
    [FLAG_VERSION] = {"--version", NULL, "print the version"}};

const char *flag_name(party_flag flag) { return flags[flag].name; }

void print_help(FILE *stream) {
  (void)fputs(
      "Usage: enctrack-party FOLDER... --controller ENDPOINT [OPTION]...\n"
      "Run the sensor, the reference or the actuator of an encrypted loop on the system's clock.\n"
      "Each FOLDER is one party's, from enctrack deploy. This is no safety system.\n\n",
      stream);
  for (size_t i = 0; i < FLAGS; i++)
    (void)fprintf(stream, "  %s %-*s %s\n", flags[i].name, 22 - (int)strlen(flags[i].name),
                  flags[i].value ? flags[i].value : "", flags[i].help);
  (void)fputs(
      "\nA SOURCE or SINK is one of:\n"
      "  5 or 1,0.5                   a constant\n"
      "  - or PATH                    a line of numbers for each sample\n"
      "  serial:DEVICE?baud=115200    the same on a serial port\n"
      "  udp://HOST:PORT              a datagram of little-endian doubles\n"
      "  modbus://HOST:PORT/holding/N registers from N, or /input/N; after a ? and between &,\n"
      "                               it takes unit, type, words, scale, offset and status\n"
      "  mqtt://HOST:PORT/TOPIC       a message of numbers\n\n"
      "SIGHUP reads the folders again, after enctrack deploy --update, and reopens the log.\n"
      "SIGTERM and SIGINT write the safe action, and exit with 0. A wrong flag, address or\n"
      "folder exits with 2, before anything is written to the plant.\n",
      stream);
}

/* Moves `index` on if the value is the next word. */
static et_status parse_flag(party_options *options, int *index, int count, char *const *words,
                            et_error *error) {
  const char *word = strcmp(words[*index], "-h") == 0 ? "--help" : words[*index];
  const size_t length = strcspn(word, "=");
  size_t flag = 0;
  while (flag < FLAGS &&
         (strlen(flags[flag].name) != length || strncmp(flags[flag].name, word, length) != 0))
    flag++;
  if (flag == FLAGS)
    return ET_FAIL(error, ET_BAD_VALUE, "There is no option %.*s; see --help.", (int)length, word);
  if (options->values[flag])
    return ET_FAIL(error, ET_BAD_VALUE, "%s is given twice.", flags[flag].name);
  if (!flags[flag].value) {
    options->values[flag] = "";
    return word[length] ? ET_FAIL(error, ET_BAD_VALUE, "%s takes no value.", flags[flag].name)
                        : ET_OK;
  }
  if (!word[length] && (*index + 1 == count || strncmp(words[*index + 1], "--", 2) == 0))
    return ET_FAIL(error, ET_BAD_VALUE, "%s needs a %s.", flags[flag].name, flags[flag].value);
  options->values[flag] = word[length] ? word + length + 1 : words[++*index];
  return ET_OK;
}

static et_status check(const party_options *options, et_error *error) {
  enum { LONGEST_NAME = 64 };
  static const char allowed[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-";
  const char *loop = options->values[FLAG_LOOP];
  int from_standard_input = 0;
  for (party_flag flag = FLAG_Y; flag <= FLAG_MANUAL; flag++)
    from_standard_input +=
        flag != FLAG_U && options->values[flag] && strcmp(options->values[flag], "-") == 0;
  if (options->folder_count == 0 || !options->values[FLAG_CONTROLLER])
    return ET_FAIL(error, ET_BAD_VALUE,
                   "It needs a party's FOLDER and --controller ENDPOINT; see --help.");
  if (loop && (!*loop || strlen(loop) > LONGEST_NAME || loop[strspn(loop, allowed)]))
    return ET_FAIL(error, ET_BAD_VALUE, "--loop takes up to %d letters, digits and the signs _.-",
                   LONGEST_NAME);
  if (from_standard_input > 1)
    return ET_FAIL(error, ET_BAD_VALUE, "Only one source can be -, the standard input.");
  return ET_OK;
}

et_status parse_options(party_options *options, int count, char *const *words, et_error *error) {
  for (int i = 1; i < count; i++) {
    if (words[i][0] == '-')
      ET_TRY(parse_flag(options, &i, count, words, error));
    else if (options->folder_count < MOST_FOLDERS)
      options->folders[options->folder_count++] = words[i];
    else
      return ET_FAIL(error, ET_BAD_VALUE, "It takes at most three folders, so not %s.", words[i]);
  }
  return options->values[FLAG_HELP] || options->values[FLAG_VERSION] ? ET_OK
                                                                     : check(options, error);
}
