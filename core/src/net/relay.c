/* The server's side of net/roll.h. Each run that is announced gets a session, at its first frame.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "net/hub.h"

/* The process on one wire. The newest to come has the place, for as long as it keeps speaking. */
typedef struct seat {
  et_peer peer;
  uint64_t party, displaced;
  double heard;
} seat;

struct et_live_loop {
  uint8_t name[ET_SESSION_BYTES];
  seat seats[ET_WIRES];
  double presence_times[2];
  et_roll_call roll;
};

static void name_session(uint8_t id[ET_SESSION_BYTES], const et_live_loop *loop) {
  memcpy(id, loop->name, ET_SESSION_BYTES);
  et_put_little_endian(id, sizeof(uint64_t), loop->roll.run.id[0]);
}

static void end_run(et_hub *hub, const et_live_loop *loop) {
  uint8_t id[ET_SESSION_BYTES];
  et_dispatcher *dispatcher = et_hub_dispatcher(hub, loop->roll.run.key);
  name_session(id, loop);
  if (dispatcher)
    et_close_session(dispatcher, id);
}

void et_relay_expire(et_hub *hub, double silent_since) {
  for (size_t i = hub->loop_count; i-- > 0;) {
    const seat *seats = hub->loops[i]->seats;
    if (fmax(fmax(seats[0].heard, seats[1].heard), seats[2].heard) >= silent_since)
      continue;
    end_run(hub, hub->loops[i]);
    free(hub->loops[i]);
    hub->loops[i] = hub->loops[--hub->loop_count];
  }
}

static et_status find_loop(et_hub *hub, et_live_loop **loop, const uint8_t *name, et_error *error) {
  for (size_t i = 0; i < hub->loop_count; i++) {
    *loop = hub->loops[i];
    if (memcmp((*loop)->name, name, ET_SESSION_BYTES) == 0)
      return ET_OK;
  }
  if (hub->loop_count == hub->most_sessions)
    return ET_FAIL(error, ET_REFUSED, "It is at its limit of %zu loops.", hub->most_sessions);
  hub->loops = hub->loops ? hub->loops : calloc(hub->most_sessions, sizeof(et_live_loop *));
  *loop = hub->loops ? calloc(1, sizeof **loop) : NULL;
  if (!*loop)
    return ET_OUT_OF_MEMORY(error);
  memcpy((*loop)->name, name, ET_SESSION_BYTES);
  for (size_t wire = 0; wire < ET_WIRES; wire++)
    (*loop)->seats[wire].heard = -INFINITY;
  hub->loops[hub->loop_count++] = *loop;
  return ET_OK;
}

static bool take_seat(seat *place, const et_peer *peer, uint64_t party, double now) {
  if (party == place->displaced && now - place->heard < ET_ABSENT_SECONDS)
    return false;
  *place = (seat){*peer, party, party == place->party ? place->displaced : place->party, now};
  return true;
}

static void call_roll(et_hub *hub, et_live_loop *loop, const et_peer *peer, double echo,
                      bool displaced, double now) {
  uint8_t buffer[ET_ROLL_MESSAGE_BYTES];
  et_message header = {.type = ET_ROLL_CALL};
  et_roll_call *roll = &loop->roll;
  memcpy(header.session, loop->name, ET_SESSION_BYTES);
  roll->echo = echo;
  roll->displaced = displaced;
  for (size_t i = 0; i < ET_SERVER_KEYS; i++)
    roll->keys[i] = hub->dispatchers[i] ? et_key_word(hub->dispatchers[i]->key->id) : 0;
  for (size_t wire = 0; wire < ET_WIRES; wire++)
    roll->silences[wire] = now - loop->seats[wire].heard;
  for (size_t wire = 0; wire < ET_CONTROL_WIRE; wire++)
    roll->ages[wire] = now - loop->presence_times[wire];
  hub->sink(hub->context, peer, et_roll_encode(buffer, header, roll, sizeof *roll));
}

static void tell(et_hub *hub, et_live_loop *loop, size_t wire, double now) {
  if (now - loop->seats[wire].heard < ET_ABSENT_SECONDS)
    call_roll(hub, loop, &loop->seats[wire].peer, 0, false, now);
}

static void take_announcement(et_hub *hub, et_live_loop *loop, const et_announcement *run,
                              double now) {
  const bool is_new = memcmp(run->id, loop->roll.run.id, sizeof run->id) != 0;
  if (is_new)
    end_run(hub, loop);
  loop->roll.run = *run;
  for (size_t wire = 0; is_new && wire < ET_CONTROL_WIRE; wire++)
    tell(hub, loop, wire, now);
}

static void take_presence(et_hub *hub, et_live_loop *loop, size_t wire, const et_presence *presence,
                          double now) {
  const bool asks =
      presence->stranded && presence->stranded != loop->roll.encryptors[wire].stranded;
  loop->roll.encryptors[wire] = *presence;
  loop->presence_times[wire] = now;
  if (asks)
    tell(hub, loop, ET_CONTROL_WIRE, now);
}

static et_status take_frame(et_hub *hub, et_live_loop *loop, size_t wire, const et_message *sample,
                            double now, et_error *error) {
  uint8_t id[ET_SESSION_BYTES];
  et_dispatcher *dispatcher = et_hub_dispatcher(hub, loop->roll.run.key);
  if (!dispatcher || et_frame_origin(sample->payload.data).run != loop->roll.run.mark) {
    hub->counts.stale++;
    tell(hub, loop, wire, now);
    return ET_OK;
  }
  if (dispatcher->protocol.outage == 0 || dispatcher->protocol.wires[wire].count == 0)
    return ET_FAIL(error, ET_BAD_FRAME, "Its controller takes no such frames.");
  name_session(id, loop);
  return et_admit_streamed(dispatcher, id, sample, &loop->seats[ET_CONTROL_WIRE].peer, now, error);
}

typedef union spoken {
  double sent; /* both begin with it */
  et_announcement announcement;
  et_presence presence;
} spoken;

static bool is_well_formed(spoken *words, const et_peer *peer, const et_message *message) {
  if (message->type == ET_ANNOUNCEMENT)
    return peer->role == ET_ACTUATOR_KEY && message->wire_set == 1U << ET_CONTROL_WIRE &&
           et_roll_decode(words, sizeof words->announcement, message);
  if (peer->role != ET_ENCRYPTOR_KEY ||
      (message->wire_set != 1U << ET_SENSOR_WIRE && message->wire_set != 1U << ET_REFERENCE_WIRE))
    return false;
  if (message->type == ET_PRESENCE)
    return et_roll_decode(words, sizeof words->presence, message);
  return message->type == ET_STREAMED && message->payload.size >= ET_FRAME_HEADER;
}

static et_status take(et_hub *hub, const et_peer *peer, const et_message *message, double now,
                      et_error *error) {
  spoken words = {0};
  et_live_loop *loop = NULL;
  if (!is_well_formed(&words, peer, message))
    return ET_FAIL(error, ET_BAD_FRAME, "This party may send no such message.");
  ET_TRY(find_loop(hub, &loop, message->session, error));
  const size_t wire = (size_t)__builtin_ctz(message->wire_set);
  const bool seated = take_seat(&loop->seats[wire], peer, message->party, now);
  if (message->type == ET_STREAMED)
    return seated ? take_frame(hub, loop, wire, message, now, error) : ET_OK;
  if (seated && message->type == ET_ANNOUNCEMENT)
    take_announcement(hub, loop, &words.announcement, now);
  else if (seated)
    take_presence(hub, loop, wire, &words.presence, now);
  call_roll(hub, loop, peer, words.sent, !seated, now);
  return ET_OK;
}

void et_relay_admit(et_hub *hub, const et_peer *peer, const et_message *message, double now) {
  uint8_t buffer[ET_MESSAGE_OVERHEAD + ET_MESSAGE_SIZE];
  et_error error;
  if (take(hub, peer, message, now, &error) == ET_OK)
    return;
  *(error.status == ET_REFUSED ? &hub->counts.refused : &hub->counts.damaged) += 1;
  et_message refusal = *message;
  refusal.type = ET_REFUSAL;
  refusal.payload = (et_bytes){(const uint8_t *)error.message, strlen(error.message)};
  hub->sink(hub->context, peer, et_message_encode(buffer, &refusal));
}
