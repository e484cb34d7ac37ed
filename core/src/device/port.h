/* A device on a thread of its own, so that a silent one cannot stall the tick. It connects again
 * after any failure. Only the newest value waits in either direction. */
#ifndef ET_DEVICE_PORT_H
#define ET_DEVICE_PORT_H

#include "device/device.h"

typedef struct et_port et_port;

typedef struct et_port_news {
  et_reading reading;           /* for a sink: what it read back */
  double taken;                 /* when, by et_seconds, or just before */
  bool reading_back;            /* it has yet to tell what it holds */
  bool down;                    /* that, or its last attempt failed */
  char change[ET_MESSAGE_SIZE]; /* what to tell the user, or empty */
} et_port_news;

/* Checks the address, and writes nothing. `flag` names it in messages, and outlives it. */
et_status et_port_create(et_port **port, const char *flag, const char *address, et_device wanted,
                         et_error *error);

/* From now on it adds 1 to the eventfd `doorbell`, if any, when it has news. With `reads_back`, a
 * sink that can is asked what it holds before anything is written. */
et_status et_port_start(et_port *port, int doorbell, bool reads_back, et_error *error);

/* First gives the last write a second to get out. */
void et_port_destroy(et_port *port);

/* At each tick. It does nothing unless the device is polled. */
void et_port_poll(et_port *port);
void et_port_write(et_port *port, const et_record *record);

/* False if there is none. */
bool et_port_take(et_port *port, et_port_news *news);

bool et_port_is_constant(const et_port *port);

#endif
