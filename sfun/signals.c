#include "signals.h"

#include <string.h>

#include "enctrack/host.h"

et_status sfun_read_signal(et_matrix **signal, const sfun_port *port, const char *name,
                           size_t entries, et_error *error) {
  if (port->is_double) {
    if (port->width != entries)
      return ET_FAIL(
          error, ET_BAD_SIZE,
          "Port %s carries %zu values, but needs %zu. Check that it is connected, and to what.",
          name, port->width, entries);
    ET_TRY_AT(et_matrix_set_samples(*signal, port->data, error), error, "Port %s", name);
    return ET_OK;
  }
  et_matrix *exact = NULL;
  if (!memchr(port->data, 0, port->width) || et_matrix_unpack(&exact, port->data, NULL) != ET_OK)
    return ET_FAIL(error, ET_WRONG_WIRE,
                   "Port %s needs doubles or an exact signal, but carries %s. Check the wiring, "
                   "and that its source has a clock.",
                   name, *(const char *)port->data ? "a ciphertext or other bytes" : "nothing");
  const size_t found = et_matrix_rows(exact) * et_matrix_columns(exact);
  const bool fits = found == entries && et_matrix_columns(exact) == 1;
  et_matrix_destroy(fits ? *signal : exact);
  if (!fits)
    return ET_FAIL(error, ET_BAD_SIZE, "Port %s carries %zu exact values, but needs %zu.", name,
                   found, entries);
  *signal = exact;
  return ET_OK;
}

et_status sfun_write_signal(const sfun_port *port, const et_matrix *signal, et_error *error) {
  if (port->is_double) {
    et_matrix_get_doubles(signal, port->data);
    return ET_OK;
  }
  char *packed = et_matrix_pack(signal);
  if (!packed)
    return ET_OUT_OF_MEMORY(error);
  const size_t size = strlen(packed) + 1;
  if (size <= port->width)
    memcpy(port->data, packed, size);
  et_text_destroy(packed);
  return size <= port->width ? ET_OK
                             : ET_FAIL(error, ET_TOO_LARGE,
                                       "The exact signal has outgrown its wire of %zu bytes. Raise "
                                       "the loop's exact_bytes, or run fewer steps.",
                                       port->width);
}
