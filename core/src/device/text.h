/* Numbers as text: in a line, a message or an address. */
#ifndef ET_DEVICE_TEXT_H
#define ET_DEVICE_TEXT_H

#include "device/device.h"

enum { ET_LINE_SIZE = 8192 };

/* Numbers between spaces, commas or semicolons, and maybe in brackets. Blank text adds nothing. */
void et_read_numbers(et_reading *reading, const et_device *device, const char *text, size_t length);
bool et_starts_with_number(const char *text);

/* Ends with a new line. Returns its length. */
size_t et_format_line(char line[ET_LINE_SIZE], const et_device *device, const et_record *record);

/* Cuts a stream into lines. Starts from {0}. */
typedef struct et_line_cutter {
  char line[ET_LINE_SIZE];
  size_t length;
  bool skipping; /* the start of this line is lost, so the rest could be a wrong number */
} et_line_cutter;

void et_cut_lines(et_line_cutter *cutter, et_reading *reading, const et_device *device,
                  const char *bytes, size_t size);

/* HOST:PORT/PATH?NAME=VALUE&..., where the host may be an IPv6 address in brackets. */
typedef struct et_address {
  char host[256], port[8];
  char *path, *options; /* into the text; empty if absent */
} et_address;

/* `usual_port` serves if it has none, and may be NULL. */
et_status et_split_address(et_address *address, char *text, const char *usual_port,
                           et_error *error);

/* Cuts the options off the text, and returns them. */
char *et_cut_options(char *text);

/* Sets `values` to the value of each of `names`, or leaves it. Any other name is refused. */
et_status et_read_options(const char **values, const char *const *names, size_t count,
                          char *options, et_error *error);
et_status et_read_whole(long *value, const char *name, const char *text, long least, long most,
                        et_error *error);

#endif
