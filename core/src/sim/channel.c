/* Losses follow Gilbert's model: a chain of two states, of which one loses every frame. */
#include "enctrack/channel.h"

#include <stdlib.h>
#include <string.h>

#include "block/clock.h"
#include "design/output/encrypted.h"
#include "enctrack/limits.h"
#include "frame/frame.h"
#include "sim/chance.h"

enum { LOSS_STREAM = 2 }; /* after those of the plant's noise */

struct et_channel {
  et_channel_options options;
  double onset, persistence; /* the chance of a loss after a frame that passed, and after a loss */
  et_outages outages;
  size_t room;
  uint64_t step;
  unsigned wire;
  bool staged, losing, was_losing;
  uint8_t *frames; /* by step */
  size_t sizes[];
};

static et_status check_options(const et_channel_options *o, size_t largest_frame, et_error *error) {
  if (!(o->loss >= 0 && o->loss <= 1))
    return ET_FAIL(error, ET_BAD_VALUE, "loss is %g, but must be a chance from 0 to 1.", o->loss);
  if (o->burst != 0 && !(o->burst >= 1 && o->loss <= o->burst / (1 + o->burst)))
    return ET_FAIL(error, ET_BAD_VALUE,
                   "burst is %g, but with a loss of %g it must be at least %g.", o->burst, o->loss,
                   fmax(1, o->loss / (1 - o->loss)));
  if (o->delay > ET_MAX_DELAY || largest_frame > ET_MAX_FRAME_BYTES)
    return ET_FAIL(error, ET_TOO_LARGE,
                   "The limits of a channel are a delay of %d samples and frames of %d bytes.",
                   ET_MAX_DELAY, ET_MAX_FRAME_BYTES);
  return ET_OK;
}

et_status et_channel_create(et_channel **channel, size_t largest_frame,
                            const et_channel_options *options, et_error *error) {
  *channel = NULL;
  ET_TRY(check_options(options, largest_frame, error));
  et_channel *self = calloc(1, sizeof *self + (options->delay + 1) * sizeof(size_t));
  uint8_t *frames = calloc(options->delay ? (options->delay + 1) * largest_frame + 1 : 1, 1);
  if (!self || !frames) {
    free(self);
    free(frames);
    return ET_OUT_OF_MEMORY(error);
  }
  self->options = *options;
  self->onset =
      options->burst > 0 ? options->loss / options->burst / (1 - options->loss) : options->loss;
  self->persistence = options->burst > 0 ? 1 - 1 / options->burst : options->loss;
  self->room = largest_frame;
  self->frames = frames;
  *channel = self;
  return ET_OK;
}

et_status et_channel_add_outages(et_channel *channel, const et_design *design, et_error *error) {
  return et_copy_outages(&channel->outages, design, error);
}

et_status et_channel_output(et_channel *channel, et_bytes *arrived, et_bytes sent,
                            et_error *error) {
  const size_t slots = channel->options.delay + 1;
  const bool blank = et_frame_is_blank(sent);
  *arrived = (et_bytes){0};
  channel->staged = false;
  if (!blank && (sent.size > channel->room || sent.size < ET_FRAME_HEADER))
    return ET_FAIL(error, ET_BAD_FRAME,
                   "The %zu bytes on the channel are not a frame of this design.", sent.size);
  channel->wire = blank ? channel->wire : et_frame_kind(sent.data);
  channel->losing = et_chance(channel->options.seed, channel->step, channel->wire, LOSS_STREAM) <
                    (channel->was_losing ? channel->persistence : channel->onset);
  channel->staged = true;
  const bool down = et_link_is_down(&channel->outages, channel->step);
  sent = blank || down || channel->losing ? (et_bytes){0} : sent;
  if (slots == 1) {
    *arrived = sent;
    return ET_OK;
  }
  const size_t newest = channel->step % slots;
  const size_t oldest = (channel->step + 1) % slots;
  channel->sizes[newest] = sent.size;
  if (sent.size > 0)
    memcpy(channel->frames + newest * channel->room, sent.data, sent.size);
  if (channel->sizes[oldest] > 0 && !down)
    *arrived = (et_bytes){channel->frames + oldest * channel->room, channel->sizes[oldest]};
  return ET_OK;
}

et_status et_channel_update(et_channel *channel, et_error *error) {
  ET_TRY(et_require_output(channel->staged, error));
  channel->staged = false;
  channel->was_losing = channel->losing;
  channel->step++;
  return ET_OK;
}

void et_channel_reset(et_channel *channel) {
  channel->step = channel->wire = 0;
  channel->staged = channel->was_losing = false;
  memset(channel->sizes, 0, (channel->options.delay + 1) * sizeof(size_t));
}

void et_channel_destroy(et_channel *channel) {
  if (!channel)
    return;
  free(channel->frames);
  free(channel->outages.rows);
  free(channel);
}
