/* Lines in a pipe, a terminal or a file, or with "-" on the standard input or output. A file is
 * played back at one line a tick. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "device/stream.h"

typedef struct path {
  et_stream stream;
  char name[ET_ADDRESS_SIZE];
  bool standard;
  mode_t mode;
} path;

static et_status open_path(et_device *device, char *address, et_error *error) {
  path *self = (path *)device;
  const bool writes = et_is_sink(device->use);
  struct stat found = {.st_mode = S_IFREG};
  et_format(self->name, sizeof self->name, "%s", address);
  self->standard = strcmp(address, "-") == 0;
  self->stream.descriptor = writes ? STDOUT_FILENO : STDIN_FILENO;
  const bool exists =
      (self->standard ? fstat(self->stream.descriptor, &found) : stat(address, &found)) == 0;
  const int made = !exists && writes && !self->standard
                       ? open(address, O_WRONLY | O_CREAT | O_CLOEXEC, 0600)
                       : -1;
  if (made >= 0)
    close(made);
  else if (!exists || (!self->standard && access(address, writes ? W_OK : R_OK) != 0))
    return et_system_failure("open it", error);
  if (S_ISDIR(found.st_mode))
    return ET_FAIL(error, ET_BAD_VALUE, "It is a folder.");
  self->mode = found.st_mode;
  device->polled = !writes && S_ISREG(found.st_mode);
  self->stream.backlog_request = S_ISFIFO(found.st_mode) ? FIONREAD : 0;
  return ET_OK;
}

/* A pipe that is also open for writing does not end when a writer leaves, so `echo` can feed it. */
static et_status connect_path(et_device *device, et_error *error) {
  path *self = (path *)device;
  const int reading = S_ISFIFO(self->mode) && access(self->name, W_OK) == 0 ? O_RDWR : O_RDONLY;
  self->stream.cutter.length = 0;
  if (self->standard)
    return ET_OK;
  self->stream.descriptor =
      open(self->name, (et_is_sink(device->use) ? O_WRONLY | O_APPEND : reading) | O_NONBLOCK |
                           O_NOCTTY | O_CLOEXEC);
  if (self->stream.descriptor >= 0)
    return ET_OK;
  return errno == ENXIO ? ET_FAIL(error, ET_WRITE_FAILED, "Nothing reads the pipe.")
                        : et_system_failure("open it", error);
}

static void disconnect_path(et_device *device) {
  const path *self = (path *)device;
  if (!self->standard)
    close(self->stream.descriptor);
}

static et_status read_path(et_device *device, et_reading *reading, double seconds,
                           et_error *error) {
  et_stream *stream = &((path *)device)->stream;
  if (!device->polled)
    return et_stream_read(device, reading, seconds, error);
  char byte = 0;
  size_t count = 0;
  for (; !reading->has_values && !reading->bad && count <= ET_LINE_SIZE &&
         read(stream->descriptor, &byte, 1) == 1;
       count++)
    et_cut_lines(&stream->cutter, reading, device, &byte, 1);
  if (count == 0) /* the last line may lack its end */
    et_cut_lines(&stream->cutter, reading, device, "\n", 1);
  return ET_OK;
}

const et_device_kind et_path_device = {.size = sizeof(path),
                                       .open = open_path,
                                       .connect = connect_path,
                                       .disconnect = disconnect_path,
                                       .read = read_path,
                                       .write = et_stream_write};
