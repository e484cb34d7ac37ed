/* The ports of each block, and the frames on them. */
#ifndef ET_SFUN_PORTS_H
#define ET_SFUN_PORTS_H

#include "adapter.h"

sfun_ports sfun_describe_ports(const sfun_settings *settings, const et_sizes *n,
                               const et_traits *traits);

et_status sfun_read_frame(et_bytes *frame, const sfun_port *port, const char *name,
                          et_error *error);
et_buffer sfun_frame_output(const sfun_ports *ports);

/* How many steps a frame is past `step`: negative for an old one, INT64_MIN if the wire is blank,
 * and 0 for other bytes, which the library then refuses with the cause. */
int64_t sfun_frame_lead(et_bytes frame, uint64_t step);

#endif
