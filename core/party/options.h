/* The command line of enctrack-party. */
#ifndef ET_PARTY_OPTIONS_H
#define ET_PARTY_OPTIONS_H

#include <stdio.h>

#include "support/fail.h"

/* The first four are the devices. */
typedef enum party_flag {
  FLAG_Y,
  FLAG_R,
  FLAG_U,
  FLAG_MANUAL,
  FLAG_CONTROLLER,
  FLAG_LOOP,
  FLAG_STATE,
  FLAG_LOG,
  FLAG_METRICS,
  FLAG_TRUST_CLOUD,
  FLAG_HELP,
  FLAG_VERSION,
  FLAGS
} party_flag;

enum { DEVICE_FLAGS = FLAG_MANUAL + 1, MOST_FOLDERS = 3 };

typedef struct party_options {
  const char *values[FLAGS]; /* NULL if absent, and "" for a switch that is on */
  const char *folders[MOST_FOLDERS];
  size_t folder_count;
} party_options;

et_status parse_options(party_options *options, int count, char *const *words, et_error *error);
void print_help(FILE *stream);

/* Such as "--y". */
const char *flag_name(party_flag flag);

#endif
