/* What there is to watch: the log and the metrics. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "process.h"
#include "support/metrics.h"

static size_t length_of(const process *self, size_t wire) {
  return wire == ET_CONTROL_WIRE ? self->actuator.length : self->encryptors[wire].length;
}

static void print_header(et_text *text, const process *self) {
  et_text_print(text, "time");
  for (size_t wire = 0; wire < ET_WIRES; wire++) {
    for (size_t i = 0; i < length_of(self, wire); i++)
      et_text_print(text, ",%c%zu", "yru"[wire], i + 1);
  }
  et_text_print(text, "%s\n", self->members[ET_CONTROL_WIRE].station ? ",status,age" : "");
}

static et_status start_log(int file, const char *path, const et_text *header, et_error *error) {
  char first[ET_MOST_CHANNELS * ET_WIRES * 8];
  struct stat found;
  if (file < 0 || fstat(file, &found) != 0 || (S_ISREG(found.st_mode) && fchmod(file, 0600) != 0))
    return ET_FAIL(error, ET_BAD_VALUE, "Cannot write the log %s: %s.", path, strerror(errno));
  if (found.st_size == 0)
    return write(file, header->data, header->length) < 0
               ? ET_FAIL(error, ET_BAD_VALUE, "Cannot write the log %s: %s.", path, strerror(errno))
               : ET_OK;
  if (pread(file, first, header->length, 0) != (ssize_t)header->length ||
      memcmp(first, header->data, header->length) != 0)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "%s exists, and is no log with these columns. Give --log another file.", path);
  return ET_OK;
}

et_status open_log(process *self, et_error *error) {
  const char *path = self->options->values[FLAG_LOG];
  et_text header = {0};
  if (!path)
    return ET_OK;
  print_header(&header, self);
  const int file = open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC | O_NOCTTY, 0600);
  et_status status =
      header.failed ? ET_OUT_OF_MEMORY(error) : start_log(file, path, &header, error);
  et_text_clear(&header);
  if (status == ET_OK && !self->log)
    return scribe_for_stream(&self->log, path, self->log_descriptor = file, error);
  if (status == ET_OK)
    dup2(file, self->log_descriptor);
  if (file >= 0)
    close(file);
  return status;
}

static const double *values_of(const process *self, size_t wire) {
  const et_live_encryptor *encryptor = &self->encryptors[wire % ET_CONTROL_WIRE];
  const et_station *station = &encryptor->station;
  if (wire == ET_CONTROL_WIRE)
    return self->actuator.knows_input && !self->reading_back ? self->actuator.input : NULL;
  const bool current = wire == ET_REFERENCE_WIRE ||
                       station->now.monotonic - encryptor->sampled < station->sample_time;
  return encryptor->has_value && current ? encryptor->value : NULL;
}

void log_tick(process *self) {
  et_text row = {0};
  if (!self->log)
    return;
  et_text_print(&row, "%.6f", (double)self->clock->tick * self->clock->sample_time);
  for (size_t wire = 0; wire < ET_WIRES; wire++) {
    const double *values = values_of(self, wire);
    for (size_t i = 0; i < length_of(self, wire); i++)
      et_text_print(&row, values ? ",%.12g" : ",", values ? values[i] : 0);
  }
  if (self->members[ET_CONTROL_WIRE].station)
    et_text_print(&row, ",%s,%" PRIu64, et_health_name(self->actuator.health),
                  self->actuator.health == ET_MANUAL ? 0 : self->actuator.age);
  et_text_print(&row, "\n");
  scribe_put(self->log, row.failed ? NULL : row.data);
  et_text_clear(&row);
}

static void labelled(et_text *text, const process *self, const char *name, const char *label,
                     const char *which, double value) {
  char labels[160];
  et_format(labels, sizeof labels, "loop=\"%s\",%s=\"%s\"", self->loop, label, which);
  et_metric_value(text, name, labels, value);
}

static void print_actuator(et_text *text, const process *self) {
  const et_live_actuator *actuator = &self->actuator;
  const et_station *station = &actuator->station;
  char loop[96];
  et_format(loop, sizeof loop, "loop=\"%s\"", self->loop);
  et_metric_begin(text, "status", "1 for the present status of u.");
  for (et_health health = ET_HEALTHY; health <= ET_MANUAL; health++)
    labelled(text, self, "status", "status", et_health_name(health), actuator->health == health);
  et_metric_begin(text, "ticks_total", "Ticks, by the status that they ended with.");
  for (et_health health = ET_HEALTHY; health <= ET_MANUAL; health++)
    labelled(text, self, "ticks_total", "status", et_health_name(health),
             (double)actuator->ticks[health]);
  et_metric(text, "age_seconds", "How old the sample behind u is.", loop,
            actuator->health == ET_MANUAL ? 0 : (double)actuator->age * station->sample_time);
  et_metric(text, "restarts_total", "Runs begun after the first.", loop,
            (double)actuator->runs - 1);
  et_metric(text, "failed_checks_total", "Results that failed verify.", loop,
            (double)actuator->failed_checks);
  et_metric(text, "update_pending", "1 while new keys wait for another party.", loop,
            station->parties[1] != NULL);
  et_metric_begin(text, "clock_difference_seconds",
                  "How far an encryptor's clock is ahead of the actuator's.");
  for (size_t wire = 0; wire < ET_CONTROL_WIRE; wire++) {
    if (et_station_has_server(station) && station->roll.silences[wire] < ET_ABSENT_SECONDS)
      labelled(text, self, "clock_difference_seconds", "party", et_duty_name((et_duty)wire),
               et_clock_difference(station, wire));
  }
}

static double connected(const et_station *station) { return et_station_has_server(station); }
static double round_trip(const et_station *station) { return station->round_trip; }
static double dropped(const et_station *station) { return (double)station->dropped; }

static void print_stations(et_text *text, const process *self) {
  static const struct {
    const char *name, *help;
    double (*value)(const et_station *station);
  } metrics[] = {{"server_up", "1 while the server answers.", connected},
                 {"round_trip_seconds", "To the server and back, smoothed.", round_trip},
                 {"dropped_messages_total",
                  "Messages from the server that were damaged or of no use.", dropped}};
  for (size_t i = 0; i < ET_COUNT(metrics); i++) {
    et_metric_begin(text, metrics[i].name, metrics[i].help);
    for (const member *each = self->members; each < self->members + ET_WIRES; each++) {
      if (each->station)
        labelled(text, self, metrics[i].name, "party", et_duty_name(each->station->duty),
                 metrics[i].value(each->station));
    }
  }
}

static void print_devices(et_text *text, const process *self) {
  et_metric_begin(text, "device_up", "1 unless the last attempt on the device failed.");
  for (party_flag flag = FLAG_Y; flag <= FLAG_MANUAL; flag++) {
    if (self->ports[flag])
      labelled(text, self, "device_up", "device", flag_name(flag) + 2, !self->down[flag]);
  }
  et_metric_begin(text, "bad_samples_total", "Values that were skipped, or cut to fit a register.");
  for (party_flag flag = FLAG_Y; flag <= FLAG_MANUAL; flag++) {
    if (self->ports[flag])
      labelled(
          text, self, "bad_samples_total", "device", flag_name(flag) + 2,
          (double)(flag < FLAG_U ? self->encryptors[flag].bad_samples : self->bad_values[flag]));
  }
}

void publish_metrics(process *self) {
  et_text text = {0};
  if (!self->metrics)
    return;
  if (self->members[ET_CONTROL_WIRE].station)
    print_actuator(&text, self);
  print_stations(&text, self);
  print_devices(&text, self);
  scribe_put(self->metrics, text.failed ? NULL : text.data);
  et_text_clear(&text);
}
