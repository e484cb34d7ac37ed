/* The ports of each block, and the signals on them. */
#ifndef ET_SFUN_WIRES_H
#define ET_SFUN_WIRES_H

#include "adapter.h"
#include "enctrack/enctrack.h"

/* `design` is NULL for a probe. */
sfun_ports sfun_describe_ports(const sfun_settings *settings, const et_design *design);

/* Replaces `signal` by the port's value, which must have `entries` entries. */
et_status sfun_read_signal(et_matrix **signal, const sfun_port *port, const char *name,
                           size_t entries, et_error *error);
et_status sfun_write_signal(const sfun_port *port, const et_matrix *signal, et_error *error);

/* Whether the port holds nothing yet, or still the frame of the step before `step`. */
bool sfun_awaits_frame(const sfun_port *port, uint64_t step);
et_status sfun_read_frame(et_bytes *frame, const sfun_port *port, const char *name,
                          et_error *error);

#endif
