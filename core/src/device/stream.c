#include "device/stream.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

bool et_await(int descriptor, short events, double seconds) {
  return poll(&(struct pollfd){descriptor, events, 0}, 1, (int)ceil(1000 * seconds)) > 0;
}

et_status et_stream_read(et_device *device, et_reading *reading, double seconds, et_error *error) {
  enum { MOST_READS = 16 }; /* enough to empty a pipe, and yet to return from a flood */
  const double longest_line = 0.5;
  et_stream *self = (et_stream *)device;
  char bytes[ET_LINE_SIZE];
  for (int i = 0; i < MOST_READS && et_await(self->descriptor, POLLIN, i ? 0 : seconds); i++) {
    const ssize_t size = read(self->descriptor, bytes, sizeof bytes);
    if (size < 0)
      return errno == EAGAIN || errno == EINTR ? ET_OK : et_system_failure("read", error);
    if (size == 0)
      return ET_FAIL(error, ET_READ_FAILED, "The input has ended.");
    /* A device that restarts within a line would have two numbers run together. */
    if (self->cutter.length > 0 && et_seconds() - self->last_heard > longest_line) {
      et_reading_refuse(reading, "A line broke off.");
      self->cutter.skipping = true;
    }
    self->last_heard = et_seconds();
    et_cut_lines(&self->cutter, reading, device, bytes, (size_t)size);
  }
  return ET_OK;
}

/* Lines that pile up would reach the plant late, and still say "ok". */
et_status et_stream_write(et_device *device, const et_record *record, et_reading *remarks,
                          et_error *error) {
  const double patience = 0.1;
  const et_stream *self = (et_stream *)device;
  char line[ET_LINE_SIZE];
  const size_t length = et_format_line(line, device, record);
  int backlog = 0;
  (void)remarks;
  if (self->backlog_request && ioctl(self->descriptor, self->backlog_request, &backlog) == 0 &&
      backlog > (double)length * fmax(4, patience / device->period))
    return ET_FAIL(error, ET_WRITE_FAILED, "Its lines are not taken as fast as they are written.");
  for (size_t done = 0; done < length;) {
    if (!et_await(self->descriptor, POLLOUT, patience))
      return ET_FAIL(error, ET_WRITE_FAILED, "It takes no more lines.");
    const ssize_t size = write(self->descriptor, line + done, length - done);
    if (size < 0 && errno != EAGAIN && errno != EINTR)
      return et_system_failure("write", error);
    done += size > 0 ? (size_t)size : 0;
  }
  return ET_OK;
}
