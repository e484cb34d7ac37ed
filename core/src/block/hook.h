/* The one place where a simulation can come between a controller and its results. A law that was
 * read from a file has no hook, and the runtime defines none. */
#ifndef ET_BLOCK_HOOK_H
#define ET_BLOCK_HOOK_H

#include "frame/frame.h"

typedef struct et_hook et_hook;

struct et_hook {
  /* In place of the codec's `apply`, with the whole control frame, which is not yet sealed. */
  bool (*apply)(et_hook *hook, uint8_t *control, size_t *results, uint64_t step,
                const uint8_t *const samples[2]);
  /* The last frame has become final; or, with NULL, the controller has started again. */
  void (*remember)(et_hook *hook, const uint8_t *control);
  void (*destroy)(et_hook *hook);
};

/* A law's maker gives each of its controllers a hook, which is to be destroyed whatever the result.
 */
typedef struct et_hook_maker {
  et_status (*create)(et_hook **hook, et_codec *codec, const et_key *key, et_error *error);
} et_hook_maker;

#endif
