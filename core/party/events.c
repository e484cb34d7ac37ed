/* The one thread that runs the parties. It waits only here, for the next tick or for news. */
#include <math.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

#include "block/run.h"
#include "process.h"

/* Being preempted between the two clocks would look like a step of the system's time. */
et_instant read_clocks(void) {
  enum { TRIES = 8 };
  const double at_once = 2e-5;
  et_instant now = {0};
  for (int i = 0; i < TRIES; i++) {
    now.monotonic = et_seconds();
    now.system = et_system_seconds();
    if (et_seconds() - now.monotonic < at_once)
      break;
  }
  return now;
}

static bool has_actuator(const process *self) { return self->members[ET_CONTROL_WIRE].station; }

static void poll_sources(process *self) {
  for (party_flag flag = FLAG_Y; flag <= FLAG_MANUAL; flag++)
    et_port_poll(flag == FLAG_U ? NULL : self->ports[flag]);
}

static void wake(process *self) {
  const et_instant now = read_clocks();
  bool ticked = false;
  if (et_tick_at(self->clock, now.system) != self->clock->tick)
    log_tick(self);
  for (size_t wire = 0; wire < ET_CONTROL_WIRE; wire++)
    ticked |= self->members[wire].station && et_live_encryptor_wake(&self->encryptors[wire], now);
  ticked |= has_actuator(self) && et_live_actuator_wake(&self->actuator, now);
  if (ticked)
    poll_sources(self);
}

static void hear_server(process *self, size_t wire) {
  enum { MOST_MESSAGES = 256 };
  et_bytes message;
  for (int i = 0; i < MOST_MESSAGES && et_socket_take(self->members[wire].socket, NULL, &message);
       i++) {
    if (wire == ET_CONTROL_WIRE)
      et_live_actuator_hear(&self->actuator, message);
    else
      et_live_encryptor_hear(&self->encryptors[wire], message);
  }
}

static void take_values(process *self, party_flag flag, const et_port_news *news) {
  const double *values = news->reading.values;
  et_error error;
  if (flag == FLAG_MANUAL)
    et_live_actuator_manual(&self->actuator, isnan(values[0]) ? NULL : values, NULL);
  else if (flag == FLAG_U)
    et_live_actuator_assume(&self->actuator, values, NULL);
  else
    et_live_encryptor_sample(&self->encryptors[flag], values,
                             fmax(self->clock->now.monotonic - news->taken, 0), &error);
}

/* A device that flickers is mentioned a few times a minute. */
static bool may_mention(process *self, party_flag flag) {
  const double spacing = 10;
  const double burst = 6;
  const double now = self->clock->now.monotonic;
  if (self->quiet_until[flag] > now + burst * spacing)
    return false;
  self->quiet_until[flag] = fmax(self->quiet_until[flag], now) + spacing;
  return true;
}

static void hear_device(process *self, party_flag flag) {
  et_port_news news;
  if (!et_port_take(self->ports[flag], &news))
    return;
  const et_reading *reading = &news.reading;
  if (news.change[0] && may_mention(self, flag))
    say(self, "%s%s", news.change, news.down ? " It is tried again until it works." : "");
  if (reading->bad > 0 && flag < FLAG_U)
    et_live_encryptor_count_bad(&self->encryptors[flag], reading->bad, reading->cause);
  else if (reading->bad > 0 && may_mention(self, flag))
    say(self, "%s: %s", flag_name(flag), reading->cause);
  self->bad_values[flag] += reading->bad;
  self->down[flag] = news.down;
  if (reading->has_values)
    take_values(self, flag, &news);
  if (flag == FLAG_U) {
    self->actuator.sink_down = news.down;
    self->reading_back = news.reading_back;
  }
}

/* The seconds until one of them must be woken. */
static double act(process *self) {
  double wait = has_actuator(self) ? et_live_actuator_act(&self->actuator) : INFINITY;
  for (size_t wire = 0; wire < ET_CONTROL_WIRE; wire++)
    wait = self->members[wire].station ? fmin(wait, et_live_encryptor_act(&self->encryptors[wire]))
                                       : wait;
  return wait;
}

static void keep_files(process *self, bool finally) {
  scribe *const scribes[] = {self->log, self->metrics, self->members[1].disk,
                             self->members[2].disk};
  et_error error;
  for (size_t wire = ET_REFERENCE_WIRE; wire < ET_WIRES; wire++)
    save_memory(self, wire, finally);
  if (self->clock->now.monotonic < self->next_metrics && !finally)
    return;
  self->next_metrics = self->clock->now.monotonic + 1;
  publish_metrics(self);
  for (size_t i = 0; i < ET_COUNT(scribes); i++) {
    if (scribe_take_failure(scribes[i], &error))
      say(self, "%s", error.message);
  }
}

/* False if it is to stop. */
static bool take_signals(process *self, int descriptor) {
  struct signalfd_siginfo signal;
  et_error error;
  while (read(descriptor, &signal, sizeof signal) == sizeof signal) {
    if (signal.ssi_signo != SIGHUP)
      return false;
    start_reload(self);
    if (open_log(self, &error) != ET_OK)
      say(self, "%s", error.message);
  }
  return true;
}

static void set_timer(int timer, double *set_for, double deadline) {
  const double same = 2e-6;
  const double now = et_seconds();
  if (fabs(deadline - *set_for) < same && deadline > now)
    return;
  const double wait = fmax(deadline - now, 1e-9);
  const struct timespec delay = {(time_t)wait, (long)ceil(fmod(wait, 1) * 999999999)};
  timerfd_settime(timer, 0, &(struct itimerspec){.it_value = delay}, NULL);
  *set_for = deadline;
}

enum { SIGNALS, DOORBELL, TIMER, DESCRIPTORS };

static void loop(process *self, struct pollfd watched[DESCRIPTORS]) {
  et_socket *sockets[ET_WIRES];
  size_t wires[ET_WIRES];
  bool readable[ET_WIRES] = {false};
  size_t count = 0;
  double timer_set_for = 0;
  for (size_t wire = 0; wire < ET_WIRES; wire++) {
    sockets[count] = self->members[wire].socket;
    wires[count] = wire;
    count += sockets[count] != NULL;
  }
  poll_sources(self);
  while (!watched[SIGNALS].revents || take_signals(self, watched[SIGNALS].fd)) {
    eventfd_t rings = 0;
    if (watched[DOORBELL].revents)
      eventfd_read(self->doorbell, &rings);
    wake(self);
    finish_reload(self);
    for (party_flag flag = FLAG_Y; flag <= FLAG_MANUAL; flag++)
      hear_device(self, flag);
    for (size_t i = 0; i < count; i++) {
      if (readable[i])
        hear_server(self, wires[i]);
    }
    const double deadline = self->clock->now.monotonic + act(self);
    hear_device(self, FLAG_U);
    keep_files(self, false);
    timer_set_for = watched[TIMER].revents ? 0 : timer_set_for;
    set_timer(watched[TIMER].fd, &timer_set_for, deadline);
    et_sockets_wait(sockets, readable, count, watched, DESCRIPTORS);
  }
}

et_status run_process(process *self, const sigset_t *signals, et_error *error) {
  struct pollfd watched[] = {
      [SIGNALS] = {signalfd(-1, signals, SFD_NONBLOCK | SFD_CLOEXEC), POLLIN, 0},
      [DOORBELL] = {self->doorbell, POLLIN, 0},
      [TIMER] = {timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC), POLLIN, 0}};
  if (watched[SIGNALS].fd < 0 || watched[TIMER].fd < 0)
    return ET_FAIL(error, ET_SYSTEM, "Cannot make a timer, or watch for signals.");
  for (party_flag flag = FLAG_Y; flag <= FLAG_MANUAL; flag++) {
    if (self->ports[flag])
      ET_TRY(et_port_start(self->ports[flag], self->doorbell, flag == FLAG_U && self->reading_back,
                           error));
  }
  self->reading_back = false; /* the sink's first news says whether it can */
  loop(self, watched);
  const bool manual = has_actuator(self) && self->actuator.health == ET_MANUAL;
  if (manual) /* it is the operator's u that the next start needs */
    keep_files(self, true);
  if (has_actuator(self))
    et_live_actuator_stop(&self->actuator);
  if (!manual)
    keep_files(self, true);
  return ET_OK;
}
