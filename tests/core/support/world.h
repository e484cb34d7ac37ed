/* The three parties on a real clock and their server, with a simulated time and network. */
#ifndef ET_TESTS_WORLD_H
#define ET_TESTS_WORLD_H

#include "live/encryptor.h"
#include "live/memory.h"
#include "net/hub.h"
#include "served.h"

/* A node is a wire's party, or the server. Time passes in slices of a tick. */
enum { SERVER = ET_WIRES, NODES, SLICES = 16, MOST_IN_FLIGHT = 4096 };
#define TICK 0.01

typedef struct world world;

typedef struct node {
  world *world;
  bool alive, cut;
  double stalled_until, wake_at;
  double clock_error;
  double delay; /* one way, between it and the server */
} node;

typedef struct packet {
  size_t from, to;
  double arrives;
  et_buffer bytes;
} packet;

struct world {
  served *deployment;
  uint64_t slice;
  double now;
  node nodes[NODES];
  et_live_encryptor encryptors[2];
  et_live_actuator actuator;
  et_hub hub;
  packet flight[MOST_IN_FLIGHT];
  size_t in_flight;
  void (*tamper)(world *w, packet *sent); /* sees what the server sends */

  double y, r; /* a NaN y is no sample */
  bool pushes; /* the test gives the samples; else y is polled at each tick */
  double u;    /* as last written, with its status and age */
  et_health health;
  uint64_t age, writes, frames_sent;
  et_text said;
};

/* Deploys a design at Ts = TICK, which it takes over, and starts all four. */
world *world_create(et_design *design);
void world_destroy(world *w);

void world_start(world *w, size_t which);
void world_kill(world *w, size_t which);

/* What SIGHUP does. */
void world_reload(world *w, size_t which);

void world_step(world *w);
void world_run(world *w, uint64_t ticks);
void world_push(world *w, double y);

bool world_said(const world *w, const char *words);

/* Kills, restarts, delays, stalls and cuts at random, in that many rounds; see havoc.c. */
void assert_safe_under_havoc(const char *cipher, uint64_t seed, int rounds);

#endif
