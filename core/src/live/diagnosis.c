#include "live/diagnosis.h"

#include <math.h>

static et_trouble trouble_of(et_trouble_kind kind, et_duty party) {
  return (et_trouble){.kind = kind, .party = party};
}

static et_trouble diagnose_link(const et_station *station) {
  if (station->refusal[0])
    return trouble_of(ET_SERVER_REFUSES, ET_CLOUD);
  if (!et_station_has_server(station))
    return trouble_of(ET_SERVER_SILENT, ET_CLOUD);
  return trouble_of(station->roll.displaced ? ET_DISPLACED : ET_NO_TROUBLE, station->duty);
}

static bool is_present(const et_station *station, size_t wire) {
  return station->roll.silences[wire] < ET_ABSENT_SECONDS;
}

et_trouble et_diagnose_encryptor(const et_station *station, bool has_sample) {
  const et_trouble link = diagnose_link(station);
  if (link.kind != ET_NO_TROUBLE)
    return link;
  if (!has_sample)
    return trouble_of(ET_NO_SAMPLE, station->duty);
  if (!is_present(station, ET_CONTROL_WIRE))
    return trouble_of(ET_PARTY_ABSENT, ET_ACTUATOR);
  return et_station_party(station, station->roll.run.key)
             ? link
             : trouble_of(ET_PARTY_LACKS_KEYS, station->duty);
}

static bool lists(const uint64_t *keys, size_t count, uint64_t key) {
  bool found = false;
  for (size_t i = 0; i < count; i++)
    found |= keys[i] == key;
  return found;
}

static size_t encryptors_of(const et_party *party) {
  return et_duty_channels(party->law, ET_REFERENCE) > 0 ? 2 : 1;
}

et_duty et_who_lacks_keys(const et_station *station, const et_party *party) {
  const uint64_t key = et_party_key_word(party);
  if (!lists(station->roll.keys, ET_SERVER_KEYS, key))
    return ET_CLOUD;
  for (size_t wire = 0; wire < encryptors_of(party); wire++) {
    if (!lists(station->roll.encryptors[wire].keys, ET_PARTY_KEYS, key))
      return (et_duty)wire;
  }
  return ET_ACTUATOR;
}

double et_loop_round_trip(const et_station *station, size_t wire) {
  return (station->round_trip + station->roll.encryptors[wire].round_trip) / 2;
}

double et_clock_difference(const et_station *station, size_t wire) {
  const double heard_at = station->now.system - (station->now.monotonic - station->answered);
  return station->roll.encryptors[wire].system_time + station->roll.ages[wire] +
         et_loop_round_trip(station, wire) - heard_at;
}

static et_trouble diagnose_timing(const et_station *station, size_t wire, double allowed) {
  const double trip = et_loop_round_trip(station, wire);
  const double difference = et_clock_difference(station, wire);
  if (fabs(difference) > trip && fabs(difference) + trip > allowed)
    return (et_trouble){ET_CLOCKS_DIFFER, (et_duty)wire, difference, allowed};
  return (et_trouble){trip + fabs(difference) > allowed ? ET_LINK_SLOW : ET_NO_TROUBLE,
                      (et_duty)wire, trip, allowed};
}

et_trouble et_diagnose_loop(const et_station *station, const et_party *party, uint64_t max_age) {
  const double allowed = (double)ET_MIN(max_age, party->law->outage) * station->sample_time;
  et_trouble trouble = diagnose_link(station);
  for (size_t wire = 0; trouble.kind == ET_NO_TROUBLE && wire < encryptors_of(party); wire++) {
    if (!is_present(station, wire))
      trouble = trouble_of(ET_PARTY_ABSENT, (et_duty)wire);
    else if (!station->roll.encryptors[wire].has_sample)
      trouble = trouble_of(ET_NO_SAMPLE, (et_duty)wire);
    else
      trouble = diagnose_timing(station, wire, allowed);
  }
  if (trouble.kind == ET_NO_TROUBLE && et_who_lacks_keys(station, party) != ET_ACTUATOR)
    return trouble_of(ET_PARTY_LACKS_KEYS, et_who_lacks_keys(station, party));
  return trouble.kind == ET_NO_TROUBLE ? trouble_of(ET_NO_TROUBLE, ET_ACTUATOR) : trouble;
}

void et_describe_trouble(char *text, size_t size, const et_station *station, et_trouble trouble) {
  const char *name = et_duty_name(trouble.party);
  const double tick = station->sample_time;
  switch (trouble.kind) {
  case ET_SERVER_REFUSES:
    et_format(text, size, "The server refuses this party: %s", station->refusal);
    break;
  case ET_SERVER_SILENT:
    et_format(
        text, size,
        "The server does not answer. Check --controller and the link, and that enctrack serve "
        "0.3 or later runs there on the cloud's folder of this deployment.");
    break;
  case ET_DISPLACED:
    et_format(text, size,
              "Another %s has taken this one's place. Stop one, or give each loop its own --loop.",
              name);
    break;
  case ET_PARTY_ABSENT:
    et_format(text, size,
              "The %s is not at the server. Start it, with the same --controller and --loop.",
              name);
    break;
  case ET_PARTY_LACKS_KEYS:
    et_format(
        text, size,
        "The %s and the actuator have different keys. Give each party its newest folder, and send "
        "it SIGHUP.",
        name);
    break;
  case ET_NO_SAMPLE:
    et_format(text, size,
              "The %s has no good sample. Check its source, and that it keeps within range.", name);
    break;
  case ET_CLOCKS_DIFFER:
    et_format(text, size,
              "The %s's clock is %.3g s %s this one, and max_outage and max_age allow %.3g s. "
              "Synchronise the clocks, as chrony does.",
              name, fabs(trouble.seconds), trouble.seconds > 0 ? "ahead of" : "behind",
              trouble.allowed);
    break;
  case ET_LINK_SLOW:
    et_format(
        text, size,
        "The round trip from the %s takes %.3g s, or %.1f samples, and max_outage and max_age "
        "allow %.0f. Raise both if the plant bears that delay, or use a nearer server.",
        name, trouble.seconds, trouble.seconds / tick, trouble.allowed / tick);
    break;
  case ET_KEY_FAILED:
    et_format(
        text, size,
        "A result failed verify under these keys, so the cloud did not follow the controller. "
        "Find out why, make new keys with deploy --update, and send SIGHUP.");
    break;
  case ET_SINK_DOWN:
    et_format(text, size, "The device behind --u does not answer, so the controller waits for it.");
    break;
  default:
    et_format(text, size,
              "No fresh result has come. If this lasts, check the link and the server's load.");
  }
}
