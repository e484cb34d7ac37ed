/* Messages of version 2, with a right checksum, to the server and to each party on a real clock. */
#include "fuzz.h"
#include "live/actuator.h"
#include "live/encryptor.h"
#include "net/hub.h"

static et_hub hub;
static et_live_encryptor sensor;
static et_live_actuator actuator;

static void to_nowhere(void *context, et_bytes message) { (void)context, (void)message; }
static void to_no_peer(void *context, const et_peer *peer, et_bytes message) {
  (void)context, (void)peer, (void)message;
}
static void stay(void *context) { (void)context; }
static void keep_quiet(void *context, const char *text) { (void)context, (void)text; }

static void check_input(void *context, const double *input, et_health health, uint64_t age) {
  (void)context, (void)input, (void)age;
  require(health == ET_FAULT);
}

static et_party *open_party(const char *folder) {
  et_party *party = NULL;
  require(et_party_open(&party, folder, NULL) == ET_OK);
  return party;
}

static void set_up(et_instant now) {
  const et_live_host host = {NULL, to_nowhere, stay, keep_quiet, check_input};
  et_party *cloud = open_party("tests/stored/version3/parties/cloud");
  hub = (et_hub){.sink = to_no_peer, .most_sessions = 2};
  require(et_hub_add_keys(&hub, cloud->law, cloud->key, NULL) == ET_OK);
  et_party_destroy(cloud);
  require(et_live_encryptor_init(&sensor, open_party("tests/stored/version3/parties/sensor"), "",
                                 host, now, NULL) == ET_OK);
  require(et_live_actuator_init(&actuator, open_party("tests/stored/version3/parties/actuator"), "",
                                host, now, NULL) == ET_OK);
  require(et_live_actuator_assume(&actuator, (double[]){1}, NULL) == ET_OK);
}

/* The first byte is the type and the wire. The payload is cut or padded to a size that may be
 * taken. */
static et_bytes message_of(const uint8_t *data, size_t size) {
  static uint8_t buffer[ET_MESSAGE_OVERHEAD + 4096];
  static const size_t sizes[] = {sizeof(et_announcement), sizeof(et_presence),
                                 sizeof(et_roll_call)};
  const size_t kind = data[0] % 4;
  et_message message = sensor.station.header;
  size = ET_MIN(size - 1, sizeof buffer - ET_MESSAGE_OVERHEAD);
  memset(buffer, 0, sizeof buffer);
  message.type = (et_message_type)(ET_ANNOUNCEMENT + kind);
  message.wire_set = data[0] / 4 % 8;
  message.payload = (et_bytes){memcpy(buffer + ET_MESSAGE_HEADER, data + 1, size),
                               kind < 3 && data[0] < 128 ? sizes[kind] : size};
  return et_message_encode(buffer, &message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static et_instant now = {1.8e9, 1};
  et_error error;
  if (!hub.sink)
    set_up(now);
  if (size == 0)
    return 0;
  const et_bytes message = message_of(data, size);
  now = (et_instant){now.system + 0.095, now.monotonic + 0.095};
  for (et_role role = 0; role < ET_ROLE_COUNT; role++)
    et_hub_admit(&hub, &(et_peer){.role = role}, message, now.monotonic);
  et_hub_run(&hub);
  et_live_encryptor_wake(&sensor, now);
  et_live_encryptor_hear(&sensor, message);
  et_live_encryptor_sample(&sensor, (double[]){1}, 0, &error);
  et_live_encryptor_act(&sensor);
  et_live_actuator_wake(&actuator, now);
  et_live_actuator_hear(&actuator, message);
  et_live_actuator_act(&actuator);
  return 0;
}
