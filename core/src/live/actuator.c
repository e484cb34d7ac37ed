/* The block's step is the tick's. It is judged as the tick begins, and again at each result. */
#include "live/actuator.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "block/actuator/actuator.h"

enum { MOST_EARLY_RESULTS = 16 };
static const double last_moment = 0.875; /* of a tick, for a write that no result has brought */

static et_actuator *block_of(const et_live_actuator *self) { return self->party->actuator; }
static uint64_t outage_of(const et_live_actuator *self) { return self->party->law->outage; }

static bool has_failed(const et_live_actuator *self, const et_party *party) {
  bool failed = false;
  for (size_t i = 0; i < self->failed_key_count; i++)
    failed |= self->failed_keys[i] == et_party_key_word(party);
  return failed;
}

/* A step is judged before its result can have come, so a run gets one more until it ends. */
static void prepare_block(et_actuator *block) {
  block->max_age = et_config_max_age(block->config, true);
  block->patience = block->max_age + block->config->law->outage + 1;
  block->resumes = true;
}

/* For how many steps a new run may hold u: as long as the old one would have. */
static uint64_t grace_left(const et_live_actuator *self) {
  const uint64_t max_age = block_of(self)->max_age;
  return block_of(self)->was_safe || self->age > max_age ? 0 : max_age + 1 - self->age;
}

static bool can_move_over(const et_live_actuator *self) {
  et_party *newest = self->station.parties[0];
  return self->party != newest && !has_failed(self, newest) &&
         et_who_lacks_keys(&self->station, newest) == ET_ACTUATOR;
}

/* Until a result has come under the newest keys, a party that lacks them takes it back to the old.
 */
static void choose_keys(et_live_actuator *self) {
  et_party *const *parties = self->station.parties;
  const bool stays_old = parties[1] && !has_failed(self, parties[1]) &&
                         (has_failed(self, parties[0]) ||
                          et_who_lacks_keys(&self->station, parties[0]) != ET_ACTUATOR);
  if (parties[stays_old] != self->party)
    et_actuator_take_over(parties[stays_old]->actuator, block_of(self));
  self->party = parties[stays_old];
}

static void note_failed_key(et_live_actuator *self, uint64_t key) {
  if (self->failed_key_count == ET_MOST_FAILED_KEYS)
    memmove(self->failed_keys, self->failed_keys + 1, --self->failed_key_count * sizeof key);
  self->failed_keys[self->failed_key_count++] = key;
}

/* False if the run cannot go on. */
static bool judge(et_live_actuator *self, const et_bytes *control) {
  et_actuator *block = block_of(self);
  et_health health = ET_FAULT;
  if (et_actuator_restore(block, &health, control, self->length, 1, NULL) != ET_OK ||
      et_actuator_doubles(block, self->input, NULL) != ET_OK)
    return false;
  self->changed |= et_is_safe_action(health) != et_is_safe_action(self->health);
  self->health = health;
  if (et_actuator_failed_verify(block) && !has_failed(self, self->party)) {
    note_failed_key(self, self->run.key);
    self->failed_checks++;
  }
  return true;
}

static void begin_run(et_live_actuator *self, uint64_t grace) {
  choose_keys(self);
  et_actuator *block = block_of(self);
  const bool manual = block->manual;
  et_actuator_begin_run(block, grace);
  block->manual = manual;
  self->run =
      (et_announcement){.first_tick = self->station.tick, .key = et_party_key_word(self->party)};
  randombytes_buf(self->run.id, sizeof self->run.id);
  block->membership.run = et_derive_run(&self->station, &self->run);
  self->run.mark = block->membership.run.mark;
  if (has_failed(self, self->party))
    et_stop_run(block, ET_FALSE_TAG, 0);
  et_store_empty(&self->early);
  self->station.next_call = 0;
  self->runs++;
  judge(self, NULL);
}

/* Judges the present step, with a result if one has come, and ends the run if the block says so. */
static void take(et_live_actuator *self, const et_bytes *control) {
  et_actuator *block = block_of(self);
  const uint64_t results = block->settled->clock.step;
  if (!judge(self, control)) {
    begin_run(self, 0);
    return;
  }
  if (block->shown.ends_run) {
    /* The end of a run does not by itself bring the safe action. */
    begin_run(self, block->shown.cause == ET_GUARD_BAND ? 0 : grace_left(self));
    return;
  }
  if (et_actuator_results(block) == results)
    return;
  et_actuator_settle(block);
  if (et_is_safe_action(self->health))
    return;
  self->age = et_actuator_age(block);
  self->changed = self->knows_input = true;
  if (self->party == self->station.parties[0])
    et_station_drop_old_keys(&self->station);
}

static bool size_early_store(et_live_actuator *self, const et_party *party) {
  et_frame_store store;
  const size_t bytes = ET_MAX(party->sizes.control_frame, self->early.frame_bytes);
  const bool made = et_store_init(&store, ET_MIN(party->law->outage, MOST_EARLY_RESULTS), bytes);
  et_store_clear(made ? &self->early : &store);
  if (made)
    self->early = store;
  return made;
}

et_status et_live_actuator_init(et_live_actuator *self, et_party *party, const char *loop,
                                et_live_host host, et_instant now, et_error *error) {
  const et_config *config = party->config;
  *self = (et_live_actuator){.party = party,
                             .length = party->sizes.inputs,
                             .input = calloc(party->sizes.inputs, sizeof(double)),
                             .knows_input =
                                 config->zero_on_fault || config->tables[ET_CONFIG_START].rows > 0};
  et_station_init(&self->station, party, loop, host, now);
  if (!self->input || !size_early_store(self, party))
    return ET_OUT_OF_MEMORY(error);
  prepare_block(party->actuator);
  begin_run(self, 0);
  return ET_OK;
}

void et_live_actuator_clear(et_live_actuator *self) {
  et_station_clear(&self->station);
  et_store_clear(&self->early);
  free(self->input);
}

et_status et_live_actuator_add_keys(et_live_actuator *self, et_party *party, et_error *error) {
  if (!size_early_store(self, party))
    return ET_OUT_OF_MEMORY(error);
  ET_TRY(et_station_add_keys(&self->station, party, self->party, error));
  prepare_block(party->actuator);
  self->had_handover = false;
  return ET_OK;
}

et_status et_live_actuator_assume(et_live_actuator *self, const double *input, et_error *error) {
  ET_TRY(et_check_input(input, self->length, self->length, error));
  et_recursion_assume(block_of(self)->recursion, input);
  self->knows_input = true;
  judge(self, NULL);
  return ET_OK;
}

void et_live_actuator_condemn(et_live_actuator *self, uint64_t key) {
  note_failed_key(self, key);
  if (key == self->run.key)
    et_stop_run(block_of(self), ET_FALSE_TAG, 0);
  judge(self, NULL);
}

static bool is_in_control(const et_live_actuator *self) {
  return !et_is_safe_action(self->health) && self->health != ET_MANUAL;
}

/* A run that hears nothing for twice max_outage has lost a result for good, whatever max_age is. */
static bool needs_new_run(const et_live_actuator *self) {
  const et_actuator *block = block_of(self);
  const et_presence *encryptors = self->station.roll.encryptors;
  const bool asked =
      encryptors[0].stranded == self->run.mark + 1 || encryptors[1].stranded == self->run.mark + 1;
  if (block->manual || self->health == ET_STOPPED)
    return false;
  return block->step - ET_MIN(block->step, block->settled->heard) >= 2 * outage_of(self) + 1 ||
         (asked && block->step > outage_of(self));
}

static void take_early_result(et_live_actuator *self) {
  et_bytes frame = et_store_find(&self->early, block_of(self)->step);
  frame.size = self->party->sizes.control_frame;
  take(self, frame.data && !self->sink_down ? &frame : NULL);
}

bool et_live_actuator_wake(et_live_actuator *self, et_instant now) {
  et_station *station = &self->station;
  const uint64_t before = station->tick;
  const double elapsed = now.monotonic - station->now.monotonic;
  const bool stepped = et_station_set_time(station, now);
  const uint64_t ticks =
      stepped ? 1 + (uint64_t)(elapsed / station->sample_time) : station->tick - before;
  if (ticks == 0)
    return false;
  /* Ticks that it slept through had the last u, and no result of their own. */
  self->ticks[self->health]++;
  self->ticks[is_in_control(self) ? ET_LATE : self->health] += ticks - 1;
  self->age += ticks;
  self->written = false;
  et_actuator *block = block_of(self);
  et_actuator_update(block, NULL);
  block->step += ticks - 1;
  if (can_move_over(self) && !self->had_handover) {
    self->had_handover = true;
    begin_run(self, grace_left(self) > 0 ? et_planned_grace(block) : 0);
  } else if (stepped || needs_new_run(self) ||
             (can_move_over(self) && block->step > outage_of(self))) {
    begin_run(self, grace_left(self));
  } else {
    take_early_result(self);
  }
  if (block_of(self)->settled->heard < block_of(self)->step && self->health != ET_MANUAL &&
      self->health != ET_STOPPED)
    station->next_call = 0;
  return true;
}

void et_live_actuator_hear(et_live_actuator *self, et_bytes message) {
  et_message heard;
  if (!et_station_hear(&self->station, &heard, message) || heard.type != ET_STREAMED)
    return;
  const et_actuator *block = block_of(self);
  if (self->sink_down || block->manual ||
      et_frame_verify(&block->wire, heard.payload, NULL) != ET_OK ||
      !et_actuator_owns_frame(block, heard.payload.data) ||
      et_frame_step(heard.payload.data) > block->step + self->early.length) {
    self->station.dropped++;
    return;
  }
  const uint64_t step = et_frame_step(heard.payload.data);
  if (step <= block->step) {
    take(self, &heard.payload);
    return;
  }
  memcpy(et_store_slot(&self->early, step), heard.payload.data, heard.payload.size);
  self->early.tags[step % self->early.length] = step + 1;
}

et_status et_live_actuator_manual(et_live_actuator *self, const double *input, et_error *error) {
  et_actuator *block = block_of(self);
  if (input) {
    ET_TRY(et_actuator_manual(block, input, self->length, error));
    self->changed = self->knows_input = true;
    judge(self, NULL);
  } else if (block->manual) {
    et_actuator_settle(block);
    block->manual = false;
    self->age = 0;
    begin_run(self, et_planned_grace(block));
  }
  return ET_OK;
}

static void write_input(et_live_actuator *self) {
  const et_live_host *host = &self->station.host;
  et_recursion_commit(block_of(self)->recursion, et_is_safe_action(self->health));
  block_of(self)->was_safe = et_is_safe_action(self->health);
  if (self->knows_input)
    host->write(host->context, self->input, self->health,
                self->health == ET_MANUAL ? 0 : self->age);
  self->changed = false;
  self->written = true;
}

static et_trouble diagnose(const et_live_actuator *self) {
  if (self->health == ET_STOPPED)
    return (et_trouble){.kind = ET_KEY_FAILED};
  if (self->sink_down)
    return (et_trouble){.kind = ET_SINK_DOWN};
  return et_diagnose_loop(&self->station, self->party, block_of(self)->max_age);
}

static void describe_status(char *text, size_t size, const et_live_actuator *self) {
  char cause[ET_MESSAGE_SIZE];
  et_describe_trouble(cause, sizeof cause, &self->station, diagnose(self));
  const char *action = self->party->config->zero_on_fault ? "zero" : "held";
  if (et_is_safe_action(self->health))
    et_format(text, size, ", and u is %s. %s", self->knows_input ? action : "not written yet",
              cause);
  else if (self->health == ET_LATE)
    et_format(text, size, ", by %.0f samples. The round trip takes %.3g s.", (double)self->age,
              et_loop_round_trip(&self->station, ET_SENSOR_WIRE));
  else if (self->health == ET_MANUAL)
    et_format(text, size, ". Send auto to --manual to hand back.");
  else
    et_format(text, size, ".");
}

/* The start and the end of a safe action or of manual mode are said at once, and all else if it
 * lasts.
 */
static void report(et_live_actuator *self) {
  enum { CODES = 64, PENDING = CODES * ET_HEALTHS };
  et_station *station = &self->station;
  char text[2 * ET_MESSAGE_SIZE];
  const bool safe = et_is_safe_action(self->health);
  const bool pending = station->parties[1];
  const int state = (int)self->health * CODES + (safe ? et_trouble_code(diagnose(self)) : 0) +
                    (pending ? PENDING : 0);
  const et_health said = (et_health)(station->said % PENDING / CODES);
  const bool at_once = station->said < 0 ? !safe
                                         : safe != et_is_safe_action(said) ||
                                               (self->health == ET_MANUAL) != (said == ET_MANUAL);
  if (!et_station_should_say(station, state, at_once ? 0 : ET_ABSENT_SECONDS))
    return;
  describe_status(text, sizeof text, self);
  const et_duty behind = et_who_lacks_keys(station, station->parties[0]);
  if (pending && behind != ET_ACTUATOR)
    et_station_say(station,
                   "%s%s An update is pending: send SIGHUP to the %s, with its new folder.",
                   et_health_name(self->health), text, et_duty_name(behind));
  else
    et_station_say(station, "%s%s", et_health_name(self->health), text);
}

double et_live_actuator_act(et_live_actuator *self) {
  et_station *station = &self->station;
  const double share = station->now.system / station->sample_time - (double)station->tick;
  /* With max_age = 0, every tick would otherwise begin with the safe action. */
  const bool early = block_of(self)->max_age == 0 && self->health == ET_FAULT && self->age == 1;
  if ((self->changed && !early) || (!self->written && share >= last_moment))
    write_input(self);
  if (station->now.monotonic >= station->next_call) {
    self->run.sent = station->now.monotonic;
    self->run.keys_settled = !station->parties[1];
    et_station_speak(station, ET_ANNOUNCEMENT, &self->run, sizeof self->run);
  }
  if (self->written)
    report(self);
  return et_station_wait(station, self->written ? 1 : last_moment);
}

void et_live_actuator_stop(et_live_actuator *self) {
  et_actuator *block = block_of(self);
  block->manual = false;
  et_actuator_begin_run(block, 0);
  judge(self, NULL);
  self->health = ET_STOPPED;
  write_input(self);
}
