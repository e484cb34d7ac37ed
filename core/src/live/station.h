/* What the sensor, the reference and the actuator share on a real clock. Nothing in this folder
 * reads a clock or touches a socket: the time is an argument, and all else goes through the host.
 */
#ifndef ET_LIVE_STATION_H
#define ET_LIVE_STATION_H

#include "cipher/key/key.h"
#include "net/roll.h"
#include "party/party.h"

/* Seconds. Ticks come from the first, and timeouts from the second. */
typedef struct et_instant {
  double system, monotonic;
} et_instant;

typedef struct et_live_host {
  void *context;
  void (*send)(void *context, et_bytes message);
  void (*move_on)(void *context); /* to the next server */
  void (*say)(void *context, const char *text);
  void (*write)(void *context, const double *input, et_health health, uint64_t age);
} et_live_host;

typedef struct et_station {
  et_live_host host;
  et_duty duty;
  size_t wire;
  et_party *parties[ET_PARTY_KEYS]; /* the newest keys, and the earlier ones or NULL */
  double sample_time;
  et_message header;

  et_instant now;
  uint64_t tick;
  double next_call; /* when it must next speak, on the monotonic clock */

  et_roll_call roll;
  double answered; /* when that came */
  double round_trip;
  char refusal[ET_MESSAGE_SIZE / 2]; /* empty unless the server's last word was one */
  uint64_t dropped;                  /* messages that were damaged, or of no use */

  /* What it last said, and what has been true since when. */
  int said, pending;
  double pending_since, credit;
} et_station;

/* Refuses a party that cannot run on a real clock, and says what would let it. */
et_status et_check_live_party(const et_party *party, bool trusts_cloud, et_error *error);

/* Takes over the party, which has passed that check. */
void et_station_init(et_station *station, et_party *party, const char *loop, et_live_host host,
                     et_instant now);
void et_station_clear(et_station *station);

/* Takes over newer keys, and keeps `in_use` beside them. A party that it refuses stays the
 * caller's. */
et_status et_station_add_keys(et_station *station, et_party *party, const et_party *in_use,
                              et_error *error);
void et_station_drop_old_keys(et_station *station);

/* The party that has that key, or NULL. */
et_party *et_station_party(const et_station *station, uint64_t key);
static inline uint64_t et_party_key_word(const et_party *party) {
  return party ? et_key_word(party->key->id) : 0;
}

uint64_t et_tick_at(const et_station *station, double system_time);

/* Sets `now` and `tick`. True if the system's time has been stepped since the last call. */
bool et_station_set_time(et_station *station, et_instant now);

/* Seconds until that share of the present tick has passed, or until it must speak if that is
 * sooner.
 */
double et_station_wait(const et_station *station, double share);

/* The run whose pads the parties use. It depends on all that the cloud must not shift. */
et_run et_derive_run(const et_station *station, const et_announcement *announced);

void et_station_speak(et_station *station, et_message_type type, const void *words, size_t size);

/* Takes a roll call or a refusal itself. False if the message is none of this loop's. */
bool et_station_hear(et_station *station, et_message *message, et_bytes bytes);
bool et_station_has_server(const et_station *station);

/* Whether to say now that `state` holds. It is said once, after it has lasted `patience` seconds,
 * and never so often that a flickering state floods a journal. */
bool et_station_should_say(et_station *station, int state, double patience);
void et_station_say(const et_station *station, const char *format, ...) ET_PRINTF(2, 3);

#endif
