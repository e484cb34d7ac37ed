/* Lines on a descriptor, for the kinds of device that have one. */
#ifndef ET_DEVICE_STREAM_H
#define ET_DEVICE_STREAM_H

#include "device/text.h"

/* The first member of such a kind's own struct. */
typedef struct et_stream {
  et_device device;
  int descriptor;
  unsigned long backlog_request; /* the ioctl that counts the bytes not yet taken; or 0 */
  et_line_cutter cutter;
  double last_heard;
} et_stream;

et_status et_stream_read(et_device *device, et_reading *reading, double seconds, et_error *error);
et_status et_stream_write(et_device *device, const et_record *record, et_reading *remarks,
                          et_error *error);

/* True once the descriptor is ready, or has failed. */
bool et_await(int descriptor, short events, double seconds);

#endif
