/* A source or a sink of plain numbers at the plant. A kind of device is one file, and one row of
 * the table in device.c. Its calls may block, for a port runs them on a thread of their own. */
#ifndef ET_DEVICE_DEVICE_H
#define ET_DEVICE_DEVICE_H

#include "enctrack/block.h"
#include "support/fail.h"

enum { ET_MOST_CHANNELS = 128, ET_ADDRESS_SIZE = 1024 };

typedef enum et_use {
  ET_READS_SAMPLES, /* y, which is worth nothing once it is old */
  ET_READS_INPUTS,  /* u, likewise; its status and age may follow */
  ET_READS_SETTING, /* r, which holds until it is changed */
  ET_READS_MANUAL,  /* likewise, and NaN or "auto" is a value */
  ET_WRITES_INPUTS, /* u, its status and its age */
  ET_WRITES_SAMPLES
} et_use;

static inline bool et_is_sink(et_use use) { return use >= ET_WRITES_INPUTS; }
static inline bool et_needs_fresh(et_use use) { return use <= ET_READS_INPUTS; }

/* What has come: the newest good sample if there is one, and how many were bad. */
typedef struct et_reading {
  bool has_values;
  double values[ET_MOST_CHANNELS];
  uint64_t bad;
  char cause[ET_MESSAGE_SIZE / 4]; /* of the last of those */
} et_reading;

typedef struct et_record {
  const double *values;
  et_health health;
  uint64_t age;
} et_record;

typedef struct et_device_kind et_device_kind;

/* The first member of each kind's own struct. */
typedef struct et_device {
  const et_device_kind *kind;
  et_use use;
  size_t count;
  double period;  /* Ts */
  bool polled;    /* it is read once a tick, and pushes nothing */
  bool immediate; /* its calls never block, so it needs no thread */
  bool connected;
} et_device;

struct et_device_kind {
  size_t size;
  /* Checks the address, which lacks its scheme and may be cut up. It sends nothing to the device.
   */
  et_status (*open)(et_device *device, char *address, et_error *error);
  /* All but `read` may be NULL. Any failure is followed by `disconnect`, and by `connect` again. */
  et_status (*connect)(et_device *device, et_error *error);
  void (*disconnect)(et_device *device);
  /* Adds all that has come, and waits at most `seconds` for the first of it. */
  et_status (*read)(et_device *device, et_reading *reading, double seconds, et_error *error);
  /* A value that it had to change counts as bad. */
  et_status (*write)(et_device *device, const et_record *record, et_reading *remarks,
                     et_error *error);
  /* What a sink holds now. It gives no values if the device will not tell. */
  et_status (*read_back)(et_device *device, et_reading *reading, et_error *error);
  void (*close)(et_device *device);
};

extern const et_device_kind et_constant_device, et_path_device, et_serial_device, et_udp_device,
    et_modbus_device, et_mqtt_device;

/* `wanted` has the use, the count and the period. */
et_status et_device_open(et_device **device, const char *address, et_device wanted,
                         et_error *error);
void et_device_destroy(et_device *device);

void et_reading_refuse(et_reading *reading, const char *format, ...) ET_PRINTF(2, 3);

/* Takes `count` numbers, or refuses them if one is not finite. */
void et_reading_accept(et_reading *reading, const et_device *device, const double *values);

/* The failure that errno describes. */
et_status et_system_failure(const char *what, et_error *error);

#endif
