#include "live/station.h"

#include <math.h>
#include <sodium.h>
#include <string.h>

static const double most_credit = 20, credit_a_second = 0.2;

et_status et_check_live_party(const et_party *party, bool trusts_cloud, et_error *error) {
  const double shortest_tick = 1e-4;
  if (party->duty == ET_CLOUD)
    return ET_FAIL(error, ET_BAD_VALUE, "This is the cloud's folder, which enctrack serve runs.");
  if (party->duty == ET_ACTUATOR)
    ET_TRY(et_config_require_restart(party->config, error));
  ET_TRY(et_require_restart(party->law, 1, error));
  if (party->traits.sample_time < shortest_tick)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "A real clock needs the model's Ts, of at least %g s. Set it and deploy again.",
                   shortest_tick);
  if (party->law->outage == 0)
    return ET_FAIL(
        error, ET_BAD_VALUE,
        "A real clock needs max_outage above 0, and above the round trip in samples. Set "
        "it and deploy again.");
  if (!party->law->verify && !trusts_cloud)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "It was deployed without verify, so the cloud could set u to any value. Deploy "
                   "with --verify, or pass --trust-cloud.");
  return ET_OK;
}

uint64_t et_tick_at(const et_station *station, double system_time) {
  return (uint64_t)(fmax(system_time, 0) / station->sample_time);
}

void et_station_init(et_station *station, et_party *party, const char *loop, et_live_host host,
                     et_instant now) {
  *station =
      (et_station){.host = host,
                   .duty = party->duty,
                   .wire = party->duty == ET_ACTUATOR ? ET_CONTROL_WIRE : (size_t)party->duty,
                   .parties = {party},
                   .sample_time = party->traits.sample_time,
                   .now = now,
                   .answered = -INFINITY,
                   .said = -1,
                   .pending = -1,
                   .credit = most_credit};
  station->tick = et_tick_at(station, now.system);
  station->header.wire_set = 1U << station->wire;
  crypto_generichash(station->header.session, ET_SESSION_BYTES, (const uint8_t *)loop, strlen(loop),
                     NULL, 0);
  randombytes_buf(&station->header.party, sizeof station->header.party);
}

void et_station_clear(et_station *station) {
  for (size_t i = 0; i < ET_PARTY_KEYS; i++)
    et_party_destroy(station->parties[i]);
}

et_status et_station_add_keys(et_station *station, et_party *party, const et_party *in_use,
                              et_error *error) {
  et_party **parties = station->parties;
  if (party->duty != station->duty)
    return ET_FAIL(error, ET_BAD_VALUE, "The folder is now the %s's.", et_duty_name(party->duty));
  if (et_station_party(station, et_party_key_word(party)))
    return ET_FAIL(error, ET_BAD_VALUE, "The folder has no new keys; deploy --update makes them.");
  ET_TRY(et_config_check_successor(party->config, parties[0]->config, error));
  const size_t kept = parties[1] && parties[1] == in_use;
  et_party_destroy(parties[!kept]);
  parties[1] = parties[kept];
  parties[0] = party;
  station->next_call = 0;
  return ET_OK;
}

void et_station_drop_old_keys(et_station *station) {
  et_party_destroy(station->parties[1]);
  station->parties[1] = NULL;
}

et_party *et_station_party(const et_station *station, uint64_t key) {
  for (size_t i = 0; i < ET_PARTY_KEYS; i++) {
    if (station->parties[i] && et_party_key_word(station->parties[i]) == key)
      return station->parties[i];
  }
  return NULL;
}

/* A correction by slewing moves both clocks alike, so only a step parts them. */
bool et_station_set_time(et_station *station, et_instant now) {
  const double elapsed = now.monotonic - station->now.monotonic;
  const double step = now.system - station->now.system - elapsed;
  const bool stepped = fabs(step) > station->sample_time / 2;
  const uint64_t tick = et_tick_at(station, now.system);
  station->credit = fmin(station->credit + elapsed * credit_a_second, most_credit);
  station->tick = stepped ? tick : ET_MAX(tick, station->tick);
  station->now = now;
  if (stepped && station->credit >= 1) {
    station->credit--;
    et_station_say(station, "The system's time has moved by %+.3g s, which ends the run.", step);
  }
  return stepped;
}

double et_station_wait(const et_station *station, double share) {
  const double rounding = 1e-6;
  return fmin(((double)station->tick + share) * station->sample_time - station->now.system +
                  rounding,
              station->next_call - station->now.monotonic);
}

et_run et_derive_run(const et_station *station, const et_announcement *announced) {
  enum { WORD = sizeof(uint64_t), WORDS = 4 };
  uint64_t words[WORDS] = {announced->id[0], announced->id[1], announced->first_tick};
  uint8_t input[WORDS * WORD + ET_SESSION_BYTES];
  et_run run = {.held_start = 1};
  uint8_t digest[sizeof run.id + sizeof run.mark];
  memcpy(&words[WORDS - 1], &station->sample_time, WORD);
  for (size_t i = 0; i < WORDS; i++)
    et_put_little_endian(input + i * WORD, WORD, words[i]);
  memcpy(input + sizeof words, station->header.session, ET_SESSION_BYTES);
  crypto_generichash(digest, sizeof digest, input, sizeof input, NULL, 0);
  memcpy(run.id, digest, sizeof run.id);
  run.mark = (uint32_t)et_get_little_endian(digest + sizeof run.id, sizeof run.mark);
  return run;
}

void et_station_speak(et_station *station, et_message_type type, const void *words, size_t size) {
  uint8_t buffer[ET_ROLL_MESSAGE_BYTES];
  et_message header = station->header;
  header.type = type;
  station->host.send(station->host.context, et_roll_encode(buffer, header, words, size));
  station->next_call = station->now.monotonic + ET_REPEAT_SECONDS;
}

static void take_echo(et_station *self) {
  const double trip = self->now.monotonic - self->roll.echo;
  if (self->roll.echo > 0 && trip >= 0)
    self->round_trip += self->round_trip > 0 ? (trip - self->round_trip) / 4 : trip;
}

bool et_station_hear(et_station *station, et_message *message, et_bytes bytes) {
  const bool ours = et_message_decode(message, bytes) &&
                    memcmp(message->session, station->header.session, ET_SESSION_BYTES) == 0;
  if (ours && message->type == ET_REFUSAL) {
    et_message_reason(station->refusal, sizeof station->refusal, message);
    return true;
  }
  if (ours && message->type == ET_ROLL_CALL &&
      et_roll_decode(&station->roll, sizeof station->roll, message)) {
    station->answered = station->now.monotonic;
    station->refusal[0] = 0;
    take_echo(station);
    return true;
  }
  const bool is_result = ours && message->type == ET_STREAMED && station->duty == ET_ACTUATOR;
  station->dropped += !is_result;
  return is_result;
}

bool et_station_has_server(const et_station *station) {
  return station->now.monotonic - station->answered < ET_ABSENT_SECONDS;
}

bool et_station_should_say(et_station *station, int state, double patience) {
  if (state != station->pending)
    station->pending_since = station->now.monotonic;
  station->pending = state;
  if (state == station->said || station->credit < 1 ||
      station->now.monotonic - station->pending_since < patience)
    return false;
  station->credit--;
  station->said = state;
  return true;
}

void et_station_say(const et_station *station, const char *format, ...) {
  char text[2 * ET_MESSAGE_SIZE];
  va_list arguments;
  const int start = et_format(text, sizeof text, "%s: ", et_duty_name(station->duty));
  va_start(arguments, format);
  et_vformat(text + start, sizeof text - (size_t)start, format, arguments);
  va_end(arguments);
  station->host.say(station->host.context, text);
}
