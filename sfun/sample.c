/* One sample of a block.
 *
 * A block with no clock may run several times at one instant: in Xcos, once for each of the clocks
 * upstream. So its sample ends only when a period has passed, or a later step's frame has come. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "block.h"
#include "ports.h"

static const double clock_tolerance = 1e-4;

bool sfun_follows_frames(sfun_kind kind) {
  return kind == SFUN_ACTUATOR || kind == SFUN_REMOTE || kind == SFUN_CHANNEL;
}

static void warn_once(sfun_block *self, const et_error *cause) {
  if (self->has_warned)
    return;
  self->has_warned = self->warning_waits = true;
  et_set_error(&self->warning, cause->status, "%s: %s", sfun_kind_name(self->kind), cause->message);
}

et_status sfun_end_sample(sfun_block *block, const sfun_ports *ports, et_error *error) {
  if (!block->staged)
    return ET_OK;
  block->staged = false;
  block->step++;
  return block->engine->calls->update(block->engine, ports, error);
}

static et_status check_clock(sfun_block *self, double interval, et_error *error) {
  const et_traits *traits = &self->engine->traits;
  if (traits->sample_time == 0 || fabs(interval / traits->sample_time - 1) <= clock_tolerance)
    return ET_OK;
  et_error cause;
  et_set_error(&cause, ET_WRONG_CLOCK,
               "Its clock has a period of %.6g, but Ts is %.6g, so this is not the controller that "
               "was designed. Give the clock the period Ts.",
               interval, traits->sample_time);
  if (traits->has_range)
    return ET_FAIL(error, cause.status, "%s", cause.message);
  warn_once(self, &cause);
  return ET_OK;
}

static int64_t newest_lead(const sfun_block *self, const sfun_ports *ports) {
  int64_t lead = INT64_MIN;
  if (self->restarted)
    return 0;
  for (size_t i = 0; i < ports->input_count && !ports->inputs[i].is_double; i++) {
    const int64_t own =
        sfun_frame_lead((et_bytes){ports->inputs[i].data, ports->inputs[i].width}, self->step);
    lead = own > lead ? own : lead;
  }
  return lead;
}

/* The host may not have run the actuator at all while its link was down. */
static et_status miss_samples(sfun_block *self, const sfun_ports *ports, uint64_t most,
                              et_error *error) {
  for (; most > 0 && (self->restarted || newest_lead(self, ports) > 0); most--) {
    et_health health = ET_FAULT;
    ET_TRY(self->engine->calls->actuate(self->engine, &ports->outputs[0], &health, NULL, error));
    self->staged = true;
    ET_TRY(sfun_end_sample(self, NULL, error));
  }
  return ET_OK;
}

static et_status follow_frames(sfun_block *self, const sfun_ports *ports, double interval,
                               et_error *error) {
  const double period = self->engine->traits.sample_time;
  const uint64_t samples =
      period > 0 ? (uint64_t)fmin(interval / period + clock_tolerance, 1e9) : 1;
  if (samples == 0 && newest_lead(self, ports) <= 0)
    return ET_OK;
  const bool ended = self->staged;
  self->sample_start = ended ? ports->time : self->sample_start;
  ET_TRY(sfun_end_sample(self, NULL, error));
  return self->kind == SFUN_ACTUATOR && samples > 0
             ? miss_samples(self, ports, samples - ended, error)
             : ET_OK;
}

et_status sfun_keep_time(sfun_block *block, const sfun_ports *ports, et_error *error) {
  const double interval = ports->time - block->sample_start;
  if (!block->started) {
    block->started = true;
    block->sample_start = ports->time;
    return ET_OK;
  }
  if (!(interval > 0) || block->kind == SFUN_PROBE || block->kind == SFUN_CONTROLLER)
    return ET_OK;
  if (sfun_follows_frames(block->kind))
    return follow_frames(block, ports, interval, error);
  block->sample_start = ports->time;
  return check_clock(block, interval, error);
}

/* Without max_outage a controller needs both frames of its step, and waits for the second. */
static et_status await_pair(sfun_block *self, const et_bytes frames[2], bool *idle,
                            et_error *error) {
  const size_t count = self->ports.input_count;
  const int64_t leads[] = {sfun_frame_lead(frames[0], self->step),
                           sfun_frame_lead(frames[count - 1], self->step)};
  for (size_t i = 0; i < 2; i++) {
    if (leads[i] <= 0 && leads[1 - i] > 0)
      return ET_FAIL(error, ET_WRONG_STEP,
                     "No frame came in time on port %s for step %" PRIu64
                     ". The %s encryptor has no clock, or a slower one than the other encryptor; "
                     "or that wire delays or loses frames, which needs max_outage.",
                     self->ports.inputs[i].name, self->step, i ? "reference" : "sensor");
  }
  if (leads[0] > 0)
    return ET_FAIL(error, ET_WRONG_STEP,
                   "No frame came for step %" PRIu64 ". To ride out lost frames, set max_outage.",
                   self->step);
  *idle = leads[0] < 0 || leads[1] < 0;
  *self->engine->pairing = (leads[0] == 0 && leads[1] == -1) || (leads[0] == -1 && leads[1] == 0);
  return ET_OK;
}

static et_status relay(sfun_block *self, const sfun_ports *ports, bool *idle, et_error *error) {
  const et_buffer out = sfun_frame_output(ports);
  et_bytes frames[2] = {0};
  for (size_t i = 0; i < ports->input_count; i++)
    ET_TRY(sfun_read_frame(&frames[i], &ports->inputs[i], self->ports.inputs[i].name, error));
  if (self->kind != SFUN_CHANNEL && self->engine->traits.max_outage == 0)
    ET_TRY(await_pair(self, frames, idle, error));
  if (*idle)
    return ET_OK;
  const et_status status = self->engine->calls->relay(self->engine, out, frames, error);
  if (status != ET_DEADLINE)
    return status;
  warn_once(self, error); /* the actuator takes the safe action */
  memset(out.data, 0, out.size);
  return ET_OK;
}

static et_status apply(sfun_block *self, const sfun_ports *ports, const et_bytes *frame,
                       et_error *error) {
  et_health health = ET_FAULT;
  et_error cause;
  ET_TRY(
      self->kind == SFUN_ENCRYPTED
          ? self->engine->calls->control(self->engine, ports, &health, error)
          : self->engine->calls->actuate(self->engine, &ports->outputs[0], &health, frame, error));
  *(double *)ports->outputs[1].data = health;
  if (self->engine->calls->fault(self->engine, &cause) == ET_OK)
    return ET_OK;
  if (health == ET_STOPPED && self->halts)
    return ET_FAIL(error, cause.status, "%s", cause.message);
  warn_once(self, &cause);
  return ET_OK;
}

static et_status actuate(sfun_block *self, const sfun_ports *ports, bool *idle, et_error *error) {
  et_bytes frame;
  ET_TRY(sfun_read_frame(&frame, &ports->inputs[0], self->ports.inputs[0].name, error));
  if (self->engine->traits.max_outage > 0 || sfun_frame_lead(frame, self->step) >= 0)
    return apply(self, ports, &frame, error);
  /* The step's frame may yet come: at this instant, or through a delay if it is the first. */
  *idle = self->step == 0 || *self->engine->pairing;
  if (!*idle)
    return apply(self, ports, NULL, error);
  et_health unused = ET_FAULT;
  *(double *)ports->outputs[1].data = *self->engine->pairing ? ET_LATE : ET_FAULT;
  return self->step > 0
             ? ET_OK
             : self->engine->calls->actuate(self->engine, &ports->outputs[0], &unused, NULL, error);
}

et_status sfun_compute(sfun_block *block, const sfun_ports *ports, bool *idle, et_error *error) {
  if (block->kind == SFUN_ACTUATOR)
    return actuate(block, ports, idle, error);
  if (block->kind == SFUN_CONTROLLER || sfun_follows_frames(block->kind))
    return relay(block, ports, idle, error);
  return block->kind == SFUN_ENCRYPTED ? apply(block, ports, NULL, error)
                                       : block->engine->calls->sample(block->engine, ports, error);
}
