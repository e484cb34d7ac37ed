#include "wires.h"

#include <string.h>

#include "design/design.h"
#include "exact/convert.h"
#include "net/frame.h"

static sfun_port signal_port(const char *name, size_t entries, bool exact,
                             const sfun_settings *settings) {
  return (sfun_port){name, !exact, exact ? entries * settings->exact_bytes : entries, NULL};
}

sfun_ports sfun_describe_ports(const sfun_settings *settings, const et_design *design) {
  if (!design)
    return (sfun_ports){1 + (size_t)settings->probe_subtracts,
                        1,
                        {signal_port("+", settings->probe_entries, true, settings),
                         signal_port("-", settings->probe_entries, true, settings)},
                        {signal_port("out", settings->probe_entries, false, settings)},
                        0};
  const et_sizes n = et_design_sizes(design);
  const sfun_port y = signal_port("y", n.outputs, design->exact, settings);
  const sfun_port r = signal_port("r", n.outputs, design->exact, settings);
  const sfun_port v = signal_port("v", n.references, design->exact, settings);
  const sfun_port u = signal_port("u", n.inputs, design->exact, settings);
  const sfun_port status = signal_port("status", 1, false, settings);
  const sfun_port sensed = {"[y]", false, n.sensor_frame, NULL};
  const sfun_port wanted = {"[v]", false, n.reference_frame, NULL};
  const sfun_port control = {"[u]", false, n.control_frame, NULL};
  const fmpq *given = et_model_number(design->model, ET_KEY_TS);
  const double period = given ? et_to_double(given) : 0;
  switch (settings->kind) {
  case SFUN_SENSOR:
    return (sfun_ports){1, 1, {y}, {sensed}, period};
  case SFUN_REFERENCE:
    return (sfun_ports){1, 1, {v}, {wanted}, period};
  case SFUN_ACTUATOR:
    return (sfun_ports){1, 2, {control}, {u, status}, period};
  case SFUN_PLANT:
    return (sfun_ports){1, 1, {u}, {y}, period};
  case SFUN_EXOSYSTEM:
    return (sfun_ports){0, 2, {{0}}, {v, r}, period};
  default:
    return (sfun_ports){2, 1, {sensed, wanted}, {control}, period};
  }
}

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

bool sfun_awaits_frame(const sfun_port *port, uint64_t step) {
  const uint8_t *bytes = port->data;
  return !port->is_double && port->width >= ET_FRAME_HEADER &&
         (bytes[0] == 0 || et_frame_step(bytes) + 1 == step);
}

et_status sfun_read_frame(et_bytes *frame, const sfun_port *port, const char *name,
                          et_error *error) {
  if (port->is_double)
    return ET_FAIL(error, ET_WRONG_WIRE,
                   "Port %s needs a ciphertext, but carries doubles or is not connected.", name);
  *frame = (et_bytes){port->data, port->width};
  return ET_OK;
}
