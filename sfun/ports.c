#include "ports.h"

#include "enctrack/host.h"

static sfun_port signal_port(const char *name, size_t entries, bool exact,
                             const sfun_settings *settings) {
  return (sfun_port){name, !exact, exact ? entries * settings->exact_bytes : entries, NULL};
}

sfun_ports sfun_describe_ports(const sfun_settings *settings, const et_sizes *n,
                               const et_traits *traits) {
  const sfun_port y = signal_port("y", n->outputs, traits->exact, settings);
  const sfun_port r = signal_port("r", n->outputs - traits->untracked, traits->exact, settings);
  const sfun_port v = signal_port("v", n->references, traits->exact, settings);
  const sfun_port u = signal_port("u", n->inputs, traits->exact, settings);
  const sfun_port status = signal_port("status", 1, false, settings);
  const sfun_port sensed = {"[y]", false, n->sensor_frame, NULL};
  const sfun_port wanted = {"[v]", false, n->reference_frame, NULL};
  const sfun_port control = {"[u]", false, n->control_frame, NULL};
  const sfun_port carried = {"in", false, settings->channel_bytes, NULL};
  const size_t sources = n->reference_frame > 0 ? 2 : 1;
  const double period = traits->sample_time;
  switch (settings->kind) {
  case SFUN_SENSOR:
    return (sfun_ports){1, 1, {y}, {sensed}, period, 0};
  case SFUN_REFERENCE:
    return (sfun_ports){1, 1, {v}, {wanted}, period, 0};
  case SFUN_ACTUATOR:
    return (sfun_ports){1, 2, {control}, {u, status}, period, 0};
  case SFUN_PLANT:
    return (sfun_ports){1, 1, {u}, {y}, period, 0};
  case SFUN_EXOSYSTEM:
    return (sfun_ports){0, 2, {{0}}, {v, r}, period, 0};
  case SFUN_CHANNEL:
    return (sfun_ports){1, 1, {carried}, {carried}, period, 0};
  case SFUN_ENCRYPTED: {
    sfun_ports ports = {sources, 2, {y, {"r", v.is_double, v.width, NULL}}, {u, status}, period, 0};
    if (settings->reads_error) {
      ports.input_count = 1;
      ports.inputs[0].name = "e";
    }
    if (settings->has_manual) {
      ports.inputs[ports.input_count++] = signal_port("manual", 1, false, settings);
      ports.inputs[ports.input_count++] = signal_port("u man", n->inputs, false, settings);
    }
    return ports;
  }
  case SFUN_PROBE:
    return (sfun_ports){1 + (size_t)settings->probe_subtracts,
                        1,
                        {signal_port("+", settings->probe_entries, true, settings),
                         signal_port("-", settings->probe_entries, true, settings)},
                        {signal_port("out", settings->probe_entries, false, settings)},
                        0,
                        0};
  default:
    return (sfun_ports){sources, 1, {sensed, wanted}, {control}, period, 0};
  }
}

et_status sfun_read_frame(et_bytes *frame, const sfun_port *port, const char *name,
                          et_error *error) {
  if (port->is_double)
    return ET_FAIL(error, ET_WRONG_WIRE,
                   "Port %s needs a ciphertext, but carries doubles or is not connected.", name);
  *frame = (et_bytes){port->data, port->width};
  return ET_OK;
}

et_buffer sfun_frame_output(const sfun_ports *ports) {
  return (et_buffer){ports->outputs[0].data, ports->outputs[0].width};
}

int64_t sfun_frame_lead(et_bytes frame, uint64_t step) {
  uint64_t found = 0;
  if (et_frame_peek(&found, frame))
    return (int64_t)(found - step);
  return et_frame_is_blank(frame) ? INT64_MIN : 0;
}
