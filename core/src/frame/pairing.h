/* Frames kept by their step, and the newest step for which both encryptors' frames have come. */
#ifndef ET_FRAME_PAIRING_H
#define ET_FRAME_PAIRING_H

#include "frame/frame.h"

/* A slot's tag is its step plus one, or zero while it is empty. Starts from {0}. */
typedef struct et_frame_store {
  uint8_t *frames;
  uint64_t *tags;
  size_t length, frame_bytes;
} et_frame_store;

/* False if out of memory. Clear it either way. */
bool et_store_init(et_frame_store *store, size_t length, size_t frame_bytes);
void et_store_clear(et_frame_store *store);
void et_store_empty(et_frame_store *store);

/* Where that step's frame goes, and the frame if it is held, or else {0}. */
uint8_t *et_store_slot(const et_frame_store *store, uint64_t step);
et_bytes et_store_find(const et_frame_store *store, uint64_t step);

/* Keeps a verified frame, unless its slot has a newer one. */
void et_store_keep(et_frame_store *store, const uint8_t *frame);

/* Whether both of a step's frames are held. A wire of zero bytes needs none. */
bool et_find_pair(et_bytes pair[2], const et_frame_store stores[2], uint64_t step);

/* Checks the frames that came, of which either may be blank, and keeps those that must wait. Then
 * replaces them by the newest pair from `first` on that they complete, or by {0}. */
et_status et_pair_frames(et_bytes frames[2], et_frame_store stores[2], const et_wire wires[2],
                         uint64_t first, et_error *error);

/* The newest run that the encryptors' frames have shown. Starts from {0}. */
typedef struct et_run_follower {
  bool known;
  et_origin run;
} et_run_follower;

/* Empties a frame of an earlier run, and sets `moved` if a frame begins a newer one. */
et_status et_follow_run(et_run_follower *follower, bool *moved, et_bytes frames[2],
                        const et_wire wires[2], et_error *error);

#endif
