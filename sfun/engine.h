/* The library's objects behind one block. They come from a design, or from a deployed folder,
 * for which the runtime is enough. */
#ifndef ET_SFUN_ENGINE_H
#define ET_SFUN_ENGINE_H

#include "adapter.h"
#include "enctrack/host.h"
#include "enctrack/runtime.h"

typedef struct sfun_engine sfun_engine;

typedef struct sfun_calls {
  /* For a block that has a clock, and the probe. */
  et_status (*sample)(sfun_engine *engine, const sfun_ports *ports, et_error *error);
  /* For a controller or a channel: frames in, a frame out. */
  et_status (*relay)(sfun_engine *engine, et_buffer out, const et_bytes in[2], et_error *error);
  /* `frame` is NULL if none came. */
  et_status (*actuate)(sfun_engine *engine, const sfun_port *input, et_health *health,
                       const et_bytes *frame, et_error *error);
  /* For the four blocks in one: reads the inputs, and writes u. */
  et_status (*control)(sfun_engine *engine, const sfun_ports *ports, et_health *health,
                       et_error *error);
  et_status (*fault)(const sfun_engine *engine, et_error *cause);
  /* The actuator gives its run, and an encryptor joins it. */
  et_status (*exchange_run)(sfun_engine *engine, et_run *run);
  /* `ports` is NULL unless the block has a clock. */
  et_status (*update)(sfun_engine *engine, const sfun_ports *ports, et_error *error);
  void (*reset)(sfun_engine *engine);
  void (*destroy)(sfun_engine *engine);
} sfun_calls;

struct sfun_engine {
  const sfun_calls *calls;
  et_sizes sizes;
  et_traits traits;
  bool *pairing; /* shared in a loop: its controller has one of this sample's two frames */
};

/* Both set `engine` whatever the result, for the caller to destroy. With `sizes_only` it serves
 * for its sizes and traits alone. */
et_status sfun_open_designed(sfun_engine **engine, const sfun_settings *settings, bool sizes_only,
                             et_error *error);
et_status sfun_open_deployed(sfun_engine **engine, const sfun_settings *settings, et_error *error);
et_status sfun_open_deployed_whole(sfun_engine **engine, const char *folder, et_error *error);

#endif
