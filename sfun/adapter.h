/* The blocks with the life cycle of an S-function, for any block-diagram host. */
#ifndef ET_SFUN_ADAPTER_H
#define ET_SFUN_ADAPTER_H

#include "enctrack/channel.h"

typedef enum sfun_kind {
  SFUN_SENSOR,
  SFUN_REFERENCE,
  SFUN_CONTROLLER,
  SFUN_ACTUATOR,
  SFUN_PLANT,
  SFUN_EXOSYSTEM,
  SFUN_PROBE,
  SFUN_REMOTE,
  SFUN_CHANNEL,
  SFUN_ENCRYPTED, /* the first four in one */
  SFUN_KINDS
} sfun_kind;

enum { SFUN_MOST_PORTS = 4, SFUN_EXACT_BYTES = 4096 };

typedef struct sfun_settings {
  sfun_kind kind;
  const char *model; /* JSON, the path of a model file, or a folder from deploy */
  const char *loop;  /* blocks of one name and one design share their keys; a deployed one with NULL
                        is alone */
  const char *keys;  /* a folder from keygen, or "" for keys made for this run */
  const char *endpoint; /* of a remote controller */
  double deadline;
  size_t exact_bytes; /* room on a wire for each entry of an exact signal */
  size_t probe_entries;
  bool probe_subtracts;
  bool halts; /* an actuator that has stopped ends the simulation */
  et_channel_options channel;
  size_t channel_bytes;
  bool has_manual;  /* the four blocks in one get inputs for a switch and a manual u */
  bool reads_error; /* they take r - y, in the place of y and r */
} sfun_settings;

/* A wire carries doubles, or bytes: a frame, or an exact signal as packed text ended by a zero. */
typedef struct sfun_port {
  const char *name;
  bool is_double;
  size_t width;
  void *data;
} sfun_port;

typedef struct sfun_ports {
  size_t input_count, output_count;
  sfun_port inputs[SFUN_MOST_PORTS], outputs[SFUN_MOST_PORTS];
  double sample_time; /* the model's Ts, or 0 */
  double time;        /* of the host, in outputs and update */
} sfun_ports;

typedef struct sfun_block sfun_block;

/* Every message starts with the block's name. If it fails, `ports` still has the usual counts. */
ET_API et_status sfun_sizes(sfun_ports *ports, const sfun_settings *settings, et_error *error);
ET_API et_status sfun_start(sfun_block **block, const sfun_settings *settings, et_error *error);

/* What sfun_sizes gives, for a block that has started. */
ET_API sfun_ports sfun_block_ports(const sfun_block *block);

/* `ports` has the host's own sizes and buffers, which keep their content between calls. Outputs may
 * be asked for any number of times in a sample. A block whose frames are not yet new does nothing.
 */
ET_API et_status sfun_outputs(sfun_block *block, const sfun_ports *ports, et_error *error);
ET_API et_status sfun_update(sfun_block *block, const sfun_ports *ports, et_error *error);

/* What the user should be told now, or NULL. Each warning comes once in a run. */
ET_API const char *sfun_take_warning(sfun_block *block);

/* The samples that have ended since the start or the last reset. */
ET_API uint64_t sfun_steps(const sfun_block *block);
ET_API void sfun_reset(sfun_block *block);
ET_API void sfun_terminate(sfun_block *block);

ET_API const char *sfun_kind_name(sfun_kind kind);

#endif
