/* One process of enctrack-party: its parties, with their connections, devices and files. */
#ifndef ET_PARTY_PROCESS_H
#define ET_PARTY_PROCESS_H

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

#include "device/port.h"
#include "live/encryptor.h"
#include "live/memory.h"
#include "net/socket.h"
#include "options.h"
#include "scribe.h"

typedef struct process process;

/* The party on one wire, whose device is the port of the same index. */
typedef struct member {
  process *process;
  const char *folder;
  et_station *station; /* NULL if another process has this party */
  et_socket *socket;

  scribe *disk;
  int lock;
  et_memory memory; /* as last saved */
  double next_save;

  et_party *reloaded;
  et_error reload_failure;
} member;

struct process {
  const party_options *options;
  const char *loop;
  member members[ET_WIRES];
  et_live_encryptor encryptors[2];
  et_live_actuator actuator;
  et_station *clock; /* any of the stations */

  et_port *ports[DEVICE_FLAGS];
  bool down[DEVICE_FLAGS];
  uint64_t bad_values[DEVICE_FLAGS];
  double quiet_until[DEVICE_FLAGS];
  bool reading_back;
  int doorbell;

  scribe *messages, *log, *metrics;
  int log_descriptor;
  double next_metrics;

  pthread_t loader;
  bool loading, load_again;
  atomic_bool loaded;
};

/* assembly.c. Opening checks everything, and writes nothing to the plant. Close it either way. */
et_status open_process(process *self, const party_options *options, et_error *error);
void close_process(process *self);
et_status open_folder(et_party **party, const process *self, const char *folder, et_error *error);
void say(const process *self, const char *format, ...) ET_PRINTF(2, 3);

/* events.c. It returns at SIGTERM or SIGINT, which the caller has blocked along with SIGHUP. */
et_status run_process(process *self, const sigset_t *signals, et_error *error);
et_instant read_clocks(void);

/* reload.c. Folders are read on a thread, since making blocks may take many ticks. */
void start_reload(process *self);
void finish_reload(process *self);

/* disk.c. `finally` saves whatever has changed at once. */
et_status open_memory(process *self, size_t wire, et_error *error);
void save_memory(process *self, size_t wire, bool finally);

/* watch.c. A row is that of the tick which has just ended. */
et_status open_log(process *self, et_error *error);
void log_tick(process *self);
void publish_metrics(process *self);

#endif
