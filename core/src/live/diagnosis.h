/* Why a loop on a real clock is not in control, as far as the roll call shows, and what to do. */
#ifndef ET_LIVE_DIAGNOSIS_H
#define ET_LIVE_DIAGNOSIS_H

#include "live/station.h"

typedef enum et_trouble_kind {
  ET_NO_TROUBLE,
  ET_SERVER_REFUSES,
  ET_SERVER_SILENT,
  ET_DISPLACED,
  ET_PARTY_ABSENT,
  ET_PARTY_LACKS_KEYS,
  ET_NO_SAMPLE,
  ET_CLOCKS_DIFFER,
  ET_LINK_SLOW,
  ET_KEY_FAILED,
  ET_SINK_DOWN
} et_trouble_kind;

typedef struct et_trouble {
  et_trouble_kind kind;
  et_duty party;
  double seconds, allowed; /* of a difference between clocks, or a round trip */
} et_trouble;

/* Equal for troubles that differ only in their figures. It is below 64. */
static inline int et_trouble_code(et_trouble trouble) {
  return (int)trouble.kind * ET_DUTY_COUNT + (int)trouble.party;
}

et_trouble et_diagnose_encryptor(const et_station *station, bool has_sample);

/* For a run of that party's, whose samples may be `max_age` steps old. */
et_trouble et_diagnose_loop(const et_station *station, const et_party *party, uint64_t max_age);

/* The first of the others that lacks this party's keys, or ET_ACTUATOR if none does. */
et_duty et_who_lacks_keys(const et_station *station, const et_party *party);

/* From an encryptor through the server to the actuator, and how far that encryptor's clock is
 * ahead.
 */
double et_loop_round_trip(const et_station *station, size_t wire);
double et_clock_difference(const et_station *station, size_t wire);

void et_describe_trouble(char *text, size_t size, const et_station *station, et_trouble trouble);

#endif
