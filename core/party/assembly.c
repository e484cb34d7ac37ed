/* From the options to a process that is ready to run. */
#include <math.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "block/inside.h"
#include "enctrack/file.h"
#include "process.h"

void say(const process *self, const char *format, ...) {
  char text[4 * ET_MESSAGE_SIZE];
  char line[sizeof text + 32];
  va_list arguments;
  va_start(arguments, format);
  et_vformat(text, sizeof text, format, arguments);
  va_end(arguments);
  et_format(line, sizeof line, "enctrack-party: %s\n", text);
  scribe_put(self->messages, line);
}

static void send_message(void *context, et_bytes message) {
  et_socket_send(((member *)context)->socket, NULL, message);
}
static void move_on(void *context) { et_socket_move_on(((member *)context)->socket); }
static void say_text(void *context, const char *text) {
  say(((member *)context)->process, "%s", text);
}

/* What the sink holds comes before u0, so nothing but a manual u is written until it has told. */
static void write_input(void *context, const double *input, et_health health, uint64_t age) {
  const process *self = ((member *)context)->process;
  if (!self->reading_back || health == ET_MANUAL)
    et_port_write(self->ports[FLAG_U], &(et_record){input, health, age});
}

et_status open_folder(et_party **party, const process *self, const char *folder, et_error *error) {
  ET_TRY(et_party_open(party, folder, error));
  const et_status status =
      et_check_live_party(*party, self->options->values[FLAG_TRUST_CLOUD], error);
  if (status != ET_OK) {
    et_locate_error(error, "%s", folder);
    et_party_destroy(*party);
    *party = NULL;
  }
  return status;
}

static et_status check_company(const process *self, const et_party *party, size_t wire,
                               et_error *error) {
  if (self->members[wire].station)
    return ET_FAIL(error, ET_BAD_VALUE, "It is a second folder for the %s.",
                   et_duty_name(party->duty));
  if (self->clock && self->clock->sample_time != party->traits.sample_time)
    return ET_FAIL(error, ET_BAD_VALUE, "It has another Ts than the folder before it.");
  return ET_OK;
}

static et_status add_member(process *self, const char *folder, et_instant now, et_error *error) {
  et_party *party = NULL;
  et_protocol protocol;
  ET_TRY(open_folder(&party, self, folder, error));
  const size_t wire = party->duty == ET_ACTUATOR ? ET_CONTROL_WIRE : (size_t)party->duty;
  if (check_company(self, party, wire, error) != ET_OK) {
    et_party_destroy(party);
    return ET_FAIL(error, ET_BAD_VALUE, "%s: %s", folder, error->message);
  }
  member *added = &self->members[wire];
  const et_live_host host = {added, send_message, move_on, say_text, write_input};
  *added = (member){.process = self, .folder = folder, .lock = -1};
  self->clock = added->station =
      wire == ET_CONTROL_WIRE ? &self->actuator.station : &self->encryptors[wire].station;
  ET_TRY(
      wire == ET_CONTROL_WIRE
          ? et_live_actuator_init(&self->actuator, party, self->loop, host, now, error)
          : et_live_encryptor_init(&self->encryptors[wire], party, self->loop, host, now, error));
  ET_TRY(et_make_protocol(&protocol, party->law, party->key, error));
  const double patience =
      fmax(2 * (double)party->law->outage * party->traits.sample_time, ET_ABSENT_SECONDS);
  ET_TRY_AT(et_socket_create(&added->socket, self->options->values[FLAG_CONTROLLER], party->key,
                             protocol.largest_message + ET_MESSAGE_SLACK, patience, error),
            error, "--controller");
  return ET_OK;
}

static size_t wire_of(party_flag flag) {
  return flag == FLAG_MANUAL ? ET_CONTROL_WIRE : (size_t)flag;
}

static et_status check_flag(const process *self, party_flag flag, et_error *error) {
  const size_t wire = wire_of(flag);
  const char *party = et_duty_name(wire == ET_CONTROL_WIRE ? ET_ACTUATOR : (et_duty)wire);
  if (self->options->values[flag] && !self->members[wire].station)
    return ET_FAIL(error, ET_BAD_VALUE, "%s needs the %s's folder.", flag_name(flag), party);
  if (!self->options->values[flag] && self->members[wire].station && flag != FLAG_MANUAL)
    return ET_FAIL(error, ET_BAD_VALUE, "The %s needs %s.", party, flag_name(flag));
  return ET_OK;
}

static et_status add_port(process *self, party_flag flag, et_error *error) {
  static const et_use uses[] = {ET_READS_SAMPLES, ET_READS_SETTING, ET_WRITES_INPUTS,
                                ET_READS_MANUAL};
  const size_t wire = wire_of(flag);
  const et_device wanted = {.use = uses[flag],
                            .count = wire == ET_CONTROL_WIRE ? self->actuator.length
                                                             : self->encryptors[wire].length,
                            .period = self->clock->sample_time};
  et_port_news news;
  ET_TRY(et_port_create(&self->ports[flag], flag_name(flag), self->options->values[flag], wanted,
                        error));
  if (wire == ET_CONTROL_WIRE || !et_port_is_constant(self->ports[flag]))
    return ET_OK;
  et_port_poll(self->ports[flag]);
  et_port_take(self->ports[flag], &news);
  ET_TRY_AT(et_encryptor_check(self->members[wire].station->parties[0]->encryptor,
                               news.reading.values, error),
            error, "%s", flag_name(flag));
  return ET_OK;
}

static et_status open_files(process *self, et_error *error) {
  const char *metrics = self->options->values[FLAG_METRICS];
  for (size_t wire = ET_REFERENCE_WIRE; wire < ET_WIRES; wire++)
    ET_TRY(self->members[wire].station ? open_memory(self, wire, error) : ET_OK);
  ET_TRY(open_log(self, error));
  return metrics ? scribe_for_file(&self->metrics, metrics, ET_FILE_TRANSIENT, error) : ET_OK;
}

et_status open_process(process *self, const party_options *options, et_error *error) {
  const et_instant now = read_clocks();
  self->options = options;
  self->loop = options->values[FLAG_LOOP] ? options->values[FLAG_LOOP] : "";
  self->doorbell = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
  if (self->doorbell < 0)
    return ET_FAIL(error, ET_SYSTEM, "Cannot make an event descriptor.");
  ET_TRY(scribe_for_stream(&self->messages, "the standard error", dup(STDERR_FILENO), error));
  for (size_t i = 0; i < options->folder_count; i++)
    ET_TRY(add_member(self, options->folders[i], now, error));
  for (party_flag flag = FLAG_Y; flag <= FLAG_MANUAL; flag++)
    ET_TRY(check_flag(self, flag, error));
  for (party_flag flag = FLAG_Y; flag <= FLAG_MANUAL; flag++)
    ET_TRY(options->values[flag] ? add_port(self, flag, error) : ET_OK);
  return open_files(self, error);
}

void close_process(process *self) {
  et_port_destroy(self->ports[FLAG_U]); /* first, for it has the safe action to write */
  self->ports[FLAG_U] = NULL;
  if (self->loading)
    pthread_join(self->loader, NULL);
  for (size_t wire = 0; wire < ET_WIRES; wire++) {
    member *each = &self->members[wire];
    scribe_destroy(each->disk);
    et_socket_destroy(each->socket);
    et_party_destroy(each->reloaded);
    if (each->station && wire == ET_CONTROL_WIRE)
      et_live_actuator_clear(&self->actuator);
    else if (each->station)
      et_live_encryptor_clear(&self->encryptors[wire]);
  }
  for (size_t flag = 0; flag < DEVICE_FLAGS; flag++)
    et_port_destroy(self->ports[flag]);
  scribe_destroy(self->log);
  scribe_destroy(self->metrics);
  scribe_destroy(self->messages);
}
