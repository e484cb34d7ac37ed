/* A server that has the cloud's folder, and lies to parties on a real clock.
 * Usage: lying_server FOLDER ENDPOINT TS shift|replay [disguise]
 *   shift     tells the encryptors that each run began three ticks early
 *   replay    is honest in the first run that has results, and then sends those again
 *   disguise  also gives each result the mark of the actuator's run */
#include <stdlib.h>
#include <string.h>

#include "live/station.h"
#include "net/hub.h"

enum { KEPT = 64, ROOM = 1 << 17 };

static struct {
  et_socket *socket;
  et_wire wire;
  bool shifts, disguises;
  uint32_t true_mark, recorded_mark;
  uint8_t recorded[KEPT][ROOM], outgoing[ROOM];
} liar;

static void disguise(uint8_t *frame) {
  et_origin origin = et_frame_origin(frame);
  origin.run = liar.true_mark;
  for (size_t i = 0; i < 2; i++)
    et_put_little_endian(frame + liar.wire.nonces_at + i * liar.wire.nonce_bytes, 4, origin.run);
  et_frame_seal(&liar.wire, frame, et_frame_step(frame), et_frame_flags(frame),
                et_frame_results(&liar.wire, frame), origin);
}

static void send_reply(void *context, const et_peer *peer, et_bytes bytes) {
  et_message message;
  uint8_t *frame = liar.outgoing + ET_MESSAGE_HEADER;
  if (!et_message_decode(&message, bytes) || message.type != ET_STREAMED) {
    et_socket_send(liar.socket, peer, bytes);
    return;
  }
  uint8_t *kept = liar.recorded[ET_MIN(et_frame_step(message.payload.data), KEPT - 1)];
  liar.recorded_mark = liar.recorded_mark ? liar.recorded_mark : liar.true_mark;
  if (liar.shifts || liar.recorded_mark == liar.true_mark)
    memcpy(kept, message.payload.data, message.payload.size);
  if (!kept[0])
    return;
  message.payload.data = memcpy(frame, kept, message.payload.size);
  if (liar.disguises)
    disguise(frame);
  et_socket_send(liar.socket, peer, et_message_encode(liar.outgoing, &message));
}

static et_bytes bend_announcement(uint8_t *buffer, et_bytes bytes, double sample_time) {
  et_message message;
  et_announcement run;
  if (!et_message_decode(&message, bytes) || message.type != ET_ANNOUNCEMENT ||
      !et_roll_decode(&run, sizeof run, &message))
    return bytes;
  liar.true_mark = (uint32_t)run.mark;
  run.first_tick -= liar.shifts ? 3 : 0;
  run.mark = et_derive_run(&(et_station){.sample_time = sample_time, .header = message}, &run).mark;
  return et_roll_encode(buffer, message, &run, sizeof run);
}

int main(int argc, char **argv) {
  et_party *cloud = NULL;
  et_hub hub = {.sink = send_reply, .most_sessions = 4};
  if (argc < 5 || et_party_open(&cloud, argv[1], NULL) != ET_OK ||
      et_hub_add_keys(&hub, cloud->law, cloud->key, NULL) != ET_OK ||
      et_socket_create(&liar.socket, argv[2], cloud->key, ROOM, 0, NULL) != ET_OK)
    return 2;
  liar.wire = et_make_wire(ET_CLOUD, cloud->law, cloud->key);
  liar.shifts = strcmp(argv[4], "shift") == 0;
  liar.disguises = argc > 5;
  for (;;) {
    uint8_t buffer[ET_ROLL_MESSAGE_BYTES];
    et_peer peer;
    et_bytes bytes;
    if (et_socket_receive(liar.socket, &peer, &bytes, 1))
      et_hub_admit(&hub, &peer, bend_announcement(buffer, bytes, strtod(argv[3], NULL)),
                   et_seconds());
    et_hub_run(&hub);
  }
}
