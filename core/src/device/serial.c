/* Lines on a serial port, with 8 data bits, no parity and one stop bit. */
#include <fcntl.h>
#include <libserialport.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "device/stream.h"

/* A port can be opened only once, and one board often has both y and u. */
typedef struct line {
  char name[ET_ADDRESS_SIZE];
  struct sp_port *port; /* NULL for a virtual one */
  int descriptor, users;
  bool lost; /* one user has let go, so the others must before it is opened afresh */
} line;

static line lines[4];
static pthread_mutex_t lines_lock = PTHREAD_MUTEX_INITIALIZER;

typedef struct serial {
  et_stream stream;
  char name[ET_ADDRESS_SIZE];
  long baud;
  line *line;
} serial;

/* libserialport knows only hardware, and refuses a pseudo-terminal such as socat makes. */
static et_status open_virtual(line *self, et_error *error) {
  struct termios settings;
  self->port = NULL;
  self->descriptor = open(self->name, O_RDWR | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  if (self->descriptor < 0)
    return et_system_failure("open the port", error);
  if (tcgetattr(self->descriptor, &settings) != 0) {
    close(self->descriptor);
    return ET_FAIL(error, ET_BAD_VALUE, "It is not a serial port.");
  }
  cfmakeraw(&settings);
  tcsetattr(self->descriptor, TCSAFLUSH, &settings);
  return ET_OK;
}

static et_status open_line(line *self, long baud, et_error *error) {
  char real[PATH_MAX];
  if (!realpath(self->name, real))
    return et_system_failure("open the port", error);
  if (strncmp(real, "/dev/pts/", strlen("/dev/pts/")) == 0)
    return open_virtual(self, error);
  if (sp_get_port_by_name(real, &self->port) != SP_OK)
    return ET_FAIL(error, ET_BAD_VALUE, "It is not a serial port.");
  struct sp_port *port = self->port;
  const bool opened = sp_open(port, SP_MODE_READ_WRITE) == SP_OK;
  if (opened && sp_set_baudrate(port, (int)baud) == SP_OK && sp_set_bits(port, 8) == SP_OK &&
      sp_set_parity(port, SP_PARITY_NONE) == SP_OK && sp_set_stopbits(port, 1) == SP_OK &&
      sp_set_flowcontrol(port, SP_FLOWCONTROL_NONE) == SP_OK &&
      sp_flush(port, SP_BUF_BOTH) == SP_OK && sp_get_port_handle(port, &self->descriptor) == SP_OK)
    return ET_OK;
  const et_status status =
      et_system_failure(opened ? "set that baud rate" : "open the port", error);
  if (opened)
    sp_close(port);
  sp_free_port(port);
  return status;
}

static et_status share_line(serial *self, et_error *error) {
  line *found = NULL;
  for (line *each = lines; each < lines + ET_COUNT(lines); each++)
    found = each->users > 0 ? (strcmp(each->name, self->name) == 0 ? each : found)
                            : (found ? found : each);
  if (!found || (found->users > 0 && found->lost))
    return ET_FAIL(error, ET_READ_FAILED, "The port has gone.");
  if (found->users == 0) {
    memcpy(found->name, self->name, sizeof found->name);
    found->lost = false;
    ET_TRY(open_line(found, self->baud, error));
  }
  found->users++;
  self->line = found;
  self->stream.descriptor = found->descriptor;
  return ET_OK;
}

static et_status connect_serial(et_device *device, et_error *error) {
  serial *self = (serial *)device;
  pthread_mutex_lock(&lines_lock);
  const et_status status = share_line(self, error);
  pthread_mutex_unlock(&lines_lock);
  self->stream.cutter.length = 0;
  self->stream.cutter.skipping = et_needs_fresh(device->use);
  return status;
}

static void disconnect_serial(et_device *device) {
  line *shared = ((serial *)device)->line;
  struct termios settings;
  pthread_mutex_lock(&lines_lock);
  shared->lost |= tcgetattr(shared->descriptor, &settings) != 0;
  if (--shared->users == 0 && shared->port) {
    sp_close(shared->port);
    sp_free_port(shared->port);
  } else if (shared->users == 0) {
    close(shared->descriptor);
  }
  pthread_mutex_unlock(&lines_lock);
}

static et_status open_serial(et_device *device, char *address, et_error *error) {
  static const char *const names[] = {"baud"};
  serial *self = (serial *)device;
  const char *baud = "115200";
  ET_TRY(et_read_options(&baud, names, ET_COUNT(names), et_cut_options(address), error));
  ET_TRY(et_read_whole(&self->baud, "baud", baud, 50, 12000000, error));
  et_format(self->name, sizeof self->name, "%s", address);
  self->stream.backlog_request = TIOCOUTQ;
  ET_TRY(connect_serial(device, error));
  device->connected = true;
  return ET_OK;
}

const et_device_kind et_serial_device = {.size = sizeof(serial),
                                         .open = open_serial,
                                         .connect = connect_serial,
                                         .disconnect = disconnect_serial,
                                         .read = et_stream_read,
                                         .write = et_stream_write};
