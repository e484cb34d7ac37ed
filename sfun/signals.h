/* Signals on wires: doubles, or exact numbers as text. */
#ifndef ET_SFUN_SIGNALS_H
#define ET_SFUN_SIGNALS_H

#include "adapter.h"

/* Replaces `signal` by the port's value, which must have `entries` entries. */
et_status sfun_read_signal(et_matrix **signal, const sfun_port *port, const char *name,
                           size_t entries, et_error *error);
et_status sfun_write_signal(const sfun_port *port, const et_matrix *signal, et_error *error);

#endif
