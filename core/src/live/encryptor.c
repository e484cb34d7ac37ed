#include "live/encryptor.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "block/inside.h"
#include "live/diagnosis.h"

static size_t frame_bytes(const et_party *party) {
  return party->duty == ET_SENSOR ? party->sizes.sensor_frame : party->sizes.reference_frame;
}

et_status et_live_encryptor_init(et_live_encryptor *self, et_party *party, const char *loop,
                                 et_live_host host, et_instant now, et_error *error) {
  const size_t length = party->duty == ET_SENSOR ? party->sizes.outputs : party->sizes.references;
  *self = (et_live_encryptor){.length = length,
                              .value = calloc(length, sizeof(double)),
                              .earlier = calloc(length, sizeof(double)),
                              .sampled = -INFINITY,
                              .seeking = INFINITY,
                              .buffer = malloc(ET_MESSAGE_OVERHEAD + frame_bytes(party))};
  et_station_init(&self->station, party, loop, host, now);
  return self->value && self->earlier && self->buffer ? ET_OK : ET_OUT_OF_MEMORY(error);
}

void et_live_encryptor_clear(et_live_encryptor *self) {
  et_station_clear(&self->station);
  free(self->value);
  free(self->earlier);
  free(self->buffer);
}

et_status et_live_encryptor_add_keys(et_live_encryptor *self, et_party *party, et_error *error) {
  size_t room = frame_bytes(party);
  for (size_t i = 0; i < ET_PARTY_KEYS && self->station.parties[i]; i++)
    room = ET_MAX(room, frame_bytes(self->station.parties[i]));
  uint8_t *buffer = realloc(self->buffer, ET_MESSAGE_OVERHEAD + room);
  if (!buffer)
    return ET_OUT_OF_MEMORY(error);
  self->buffer = buffer;
  return et_station_add_keys(&self->station, party,
                             et_station_party(&self->station, self->announced.key), error);
}

static bool has_sample(const et_live_encryptor *self) {
  const et_station *station = &self->station;
  return station->duty == ET_REFERENCE
             ? self->has_value
             : station->now.monotonic - self->sampled < 2 * station->sample_time;
}

static void show_presence(et_live_encryptor *self) {
  et_station *station = &self->station;
  const et_presence presence = {
      station->now.monotonic,
      station->now.system,
      station->round_trip,
      {et_party_key_word(station->parties[0]), et_party_key_word(station->parties[1])},
      has_sample(self),
      self->stranded ? self->announced.mark + 1 : 0};
  et_station_speak(station, ET_PRESENCE, &presence, sizeof presence);
}

static void leave_run(et_live_encryptor *self) {
  self->station.next_call = self->stranded ? self->station.next_call : 0;
  self->stranded = true;
  self->joined = false;
}

bool et_live_encryptor_wake(et_live_encryptor *self, et_instant now) {
  et_station *station = &self->station;
  const uint64_t before = station->tick;
  if (et_station_set_time(station, now)) {
    leave_run(self);
    self->unsent = false;
    self->free_tick = 0;
  }
  if (station->tick != before && !self->joined)
    station->next_call = 0;
  return station->tick != before;
}

static void take_announcement(et_live_encryptor *self, const et_announcement *announced) {
  et_station *station = &self->station;
  const et_run run = et_derive_run(station, announced);
  if (run.mark != announced->mark || !et_station_party(station, announced->key))
    return;
  if (memcmp(run.id, self->run.id, sizeof run.id) != 0 || announced->key != self->announced.key)
    self->joined = self->stranded = false;
  self->announced = *announced;
  self->run = run;
  if (announced->keys_settled && announced->key == et_party_key_word(station->parties[0]))
    et_station_drop_old_keys(station);
}

/* After a failover the parties may be on different servers. The actuator stays, and is sought. */
void et_live_encryptor_hear(et_live_encryptor *self, et_bytes message) {
  et_station *station = &self->station;
  et_message heard;
  if (!et_station_hear(station, &heard, message) || heard.type != ET_ROLL_CALL)
    return;
  const bool has_actuator = station->roll.silences[ET_CONTROL_WIRE] < ET_ABSENT_SECONDS;
  self->seeking = has_actuator ? INFINITY : fmin(self->seeking, station->now.monotonic);
  if (has_actuator)
    take_announcement(self, &station->roll.run);
  if (station->now.monotonic - self->seeking > ET_ABSENT_SECONDS) {
    self->seeking = INFINITY;
    station->host.move_on(station->host.context);
  }
}

void et_live_encryptor_count_bad(et_live_encryptor *self, uint64_t count, const char *cause) {
  /* The first, the tenth, the hundredth and so on. */
  const bool says = floor(log10((double)(self->bad_samples + count))) >
                    floor(log10((double)self->bad_samples + 0.5));
  self->bad_samples += count;
  et_format(self->complaint, sizeof self->complaint, "%s", cause);
  if (says)
    et_station_say(&self->station, "Skipped bad sample number %" PRIu64 ". %s", self->bad_samples,
                   cause);
}

et_status et_live_encryptor_sample(et_live_encryptor *self, const double *sample, double age,
                                   et_error *error) {
  const double near_next_tick = 0.25;
  et_station *station = &self->station;
  const et_party *in_use = et_station_party(station, self->announced.key);
  const et_status status =
      et_encryptor_check((in_use ? in_use : station->parties[0])->encryptor, sample, error);
  if (status != ET_OK) {
    et_live_encryptor_count_bad(self, 1, error->message);
    return status;
  }
  const double taken = station->now.system - age;
  uint64_t tick = et_tick_at(station, taken);
  if (tick < self->free_tick)
    tick = et_tick_at(station, taken + near_next_tick * station->sample_time);
  self->unsent = tick >= self->free_tick;
  self->value_tick = tick;
  memcpy(self->value, sample, self->length * sizeof *sample);
  if (!self->unsent)
    memcpy(self->earlier, sample, self->length * sizeof *sample);
  self->has_value = true;
  self->sampled = station->now.monotonic - age;
  return ET_OK;
}

static et_status encrypt(et_live_encryptor *self, et_party *party, const double *sample, bool sends,
                         et_error *error) {
  const et_buffer frame = {self->buffer + ET_MESSAGE_HEADER, frame_bytes(party)};
  et_message message = self->station.header;
  ET_TRY(et_party_encrypt(party, frame, sample, self->length, error));
  message.type = ET_STREAMED;
  message.step = self->next_step++;
  message.payload = (et_bytes){frame.data, frame.size};
  if (sends)
    self->station.host.send(self->station.host.context, et_message_encode(self->buffer, &message));
  return et_party_update(party, error);
}

/* False if there is no run to send it in, as yet. A frame carries max_outage earlier steps. */
static bool send_value(et_live_encryptor *self) {
  et_party *party = et_station_party(&self->station, self->announced.key);
  et_error error;
  if (!party || self->value_tick < self->announced.first_tick)
    return false;
  const uint64_t step = self->value_tick - self->announced.first_tick;
  if (step - (self->joined ? self->next_step : 0) > party->law->outage) {
    leave_run(self);
    return false;
  }
  if (!self->joined) {
    self->run.step = self->next_step = step;
    et_party_reset(party);
    et_party_join_run(party, &self->run, NULL);
    self->joined = true;
    self->stranded = false;
  }
  et_status status = ET_OK;
  while (status == ET_OK && self->next_step <= step)
    status = encrypt(self, party, self->next_step == step ? self->value : self->earlier,
                     self->next_step == step, &error);
  if (status != ET_OK) /* new gains have a smaller range */
    et_live_encryptor_count_bad(self, 1, error.message);
  memcpy(self->earlier, self->value, self->length * sizeof *self->value);
  return true;
}

static void report(et_live_encryptor *self) {
  char text[2 * ET_MESSAGE_SIZE];
  const et_trouble trouble = et_diagnose_encryptor(&self->station, has_sample(self));
  if (!et_station_should_say(&self->station, et_trouble_code(trouble), ET_ABSENT_SECONDS))
    return;
  et_describe_trouble(text, sizeof text, &self->station, trouble);
  et_station_say(&self->station, "%s", trouble.kind == ET_NO_TROUBLE ? "Sending." : text);
}

double et_live_encryptor_act(et_live_encryptor *self) {
  et_station *station = &self->station;
  if (station->duty == ET_REFERENCE) {
    self->unsent = self->has_value && station->tick >= self->free_tick;
    self->value_tick = station->tick;
  }
  if (self->unsent && self->value_tick <= station->tick && send_value(self)) {
    self->unsent = false;
    self->free_tick = self->value_tick + 1;
  }
  self->unsent &= self->value_tick >= station->tick;
  if (station->now.monotonic >= station->next_call)
    show_presence(self);
  report(self);
  return et_station_wait(station, 1);
}
