#include "frame/pairing.h"

#include <stdlib.h>
#include <string.h>

bool et_store_init(et_frame_store *store, size_t length, size_t frame_bytes) {
  *store = (et_frame_store){calloc(length * frame_bytes + 1, 1), calloc(length, sizeof(uint64_t)),
                            length, frame_bytes};
  return store->frames && store->tags;
}

void et_store_clear(et_frame_store *store) {
  free(store->frames);
  free(store->tags);
}

void et_store_empty(et_frame_store *store) {
  for (size_t i = 0; i < store->length; i++)
    store->tags[i] = 0;
}

uint8_t *et_store_slot(const et_frame_store *store, uint64_t step) {
  return store->frames + step % store->length * store->frame_bytes;
}

et_bytes et_store_find(const et_frame_store *store, uint64_t step) {
  return store->tags[step % store->length] == step + 1
             ? (et_bytes){et_store_slot(store, step), store->frame_bytes}
             : (et_bytes){0};
}

void et_store_keep(et_frame_store *store, const uint8_t *frame) {
  const uint64_t step = et_frame_step(frame);
  if (store->tags[step % store->length] > step + 1)
    return;
  memcpy(et_store_slot(store, step), frame, store->frame_bytes);
  store->tags[step % store->length] = step + 1;
}

bool et_find_pair(et_bytes pair[2], const et_frame_store stores[2], uint64_t step) {
  for (size_t wire = 0; wire < 2; wire++)
    pair[wire] = et_store_find(&stores[wire], step);
  return pair[0].data && (pair[1].data || stores[1].frame_bytes == 0);
}

et_status et_pair_frames(et_bytes frames[2], et_frame_store stores[2], const et_wire wires[2],
                         uint64_t first, et_error *error) {
  uint64_t tags[2] = {0}; /* of the frames that are new */
  for (size_t wire = 0; wire < 2; wire++) {
    if (wires[wire].count == 0 || et_frame_is_blank(frames[wire]))
      continue;
    ET_TRY(et_frame_verify(&wires[wire], frames[wire], error));
    tags[wire] =
        et_frame_step(frames[wire].data) < first ? 0 : et_frame_step(frames[wire].data) + 1;
  }
  if (tags[0] && (tags[0] == tags[1] || wires[1].count == 0))
    return ET_OK;
  for (size_t wire = 0; wire < 2; wire++) {
    if (tags[wire])
      et_store_keep(&stores[wire], frames[wire].data);
  }
  const uint64_t candidates[] = {ET_MAX(tags[0], tags[1]), ET_MIN(tags[0], tags[1])};
  for (size_t i = 0; i < 2; i++) {
    if (candidates[i] && et_find_pair(frames, stores, candidates[i] - 1))
      return ET_OK;
  }
  frames[0] = frames[1] = (et_bytes){0};
  return ET_OK;
}

/* An actuator's marks count up from a random one. A mark far from the present one is that of an
 * actuator which has itself started again. */
static bool is_earlier(et_origin frame, et_origin present) {
  enum { RECENT_RUNS = 1 << 16 };
  return present.later && (!frame.later || present.run - frame.run < RECENT_RUNS);
}

et_status et_follow_run(et_run_follower *follower, bool *moved, et_bytes frames[2],
                        const et_wire wires[2], et_error *error) {
  bool foreign[2] = {false};
  et_run_follower found = *follower;
  for (size_t wire = 0; wire < 2; wire++) {
    if (wires[wire].count == 0 || frames[wire].size < ET_FRAME_HEADER ||
        et_frame_is_blank(frames[wire]))
      continue;
    const et_origin origin = et_frame_origin(frames[wire].data);
    if (found.known && et_same_run(origin, found.run))
      continue;
    if (found.known || origin.later)
      ET_TRY(et_frame_verify(&wires[wire], frames[wire], error));
    foreign[wire] = found.known && is_earlier(origin, found.run);
    if (foreign[wire])
      continue;
    found = (et_run_follower){true, origin};
    foreign[0] = wire == 1 && !et_frame_is_blank(frames[0]);
  }
  for (size_t wire = 0; wire < 2; wire++)
    frames[wire].size = foreign[wire] ? 0 : frames[wire].size;
  *moved = follower->known && !et_same_run(follower->run, found.run);
  *follower = found;
  return ET_OK;
}
