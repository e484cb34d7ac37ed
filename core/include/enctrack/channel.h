/* A simulated link for one ciphertext wire, which loses and delays frames. It is used as a block
 * is. */
#ifndef ENCTRACK_CHANNEL_H
#define ENCTRACK_CHANNEL_H

#include "enctrack/block.h"

typedef struct et_channel et_channel;

typedef struct et_channel_options {
  double loss;   /* the share of frames that are lost */
  double burst;  /* the mean length of a run of losses; 0 for losses that are independent */
  size_t delay;  /* in samples */
  uint64_t seed; /* with one seed, each of the three wires still loses other frames */
} et_channel_options;

/* `largest_frame` is in bytes; see et_design_sizes. */
ET_API et_status et_channel_create(et_channel **channel, size_t largest_frame,
                                   const et_channel_options *options, et_error *error);

/* Has it also lose every frame during the model's network.outages. */
ET_API et_status et_channel_add_outages(et_channel *channel, const et_design *design,
                                        et_error *error);

/* `arrived` is what was sent `delay` samples ago, or {0}. It lives until the next call on the
 * channel, and with no delay as long as `sent`. */
ET_API et_status et_channel_output(et_channel *channel, et_bytes *arrived, et_bytes sent,
                                   et_error *error);
ET_API et_status et_channel_update(et_channel *channel, et_error *error);
ET_API void et_channel_reset(et_channel *channel);
ET_API void et_channel_destroy(et_channel *channel);

#endif
