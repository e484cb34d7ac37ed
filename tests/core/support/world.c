#include "world.h"

static const et_duty duties[NODES] = {ET_SENSOR, ET_REFERENCE, ET_ACTUATOR, ET_CLOUD};

static et_instant instant_of(const world *w, size_t which) {
  const double epoch = 1.8e9 + TICK / (2 * SLICES);
  return (et_instant){epoch + w->now + w->nodes[which].clock_error, 100 + w->now};
}

static void post(world *w, size_t from, size_t to, et_bytes bytes) {
  const node *party = &w->nodes[ET_MIN(from, to)];
  if (party->cut || w->nodes[SERVER].cut || w->in_flight == MOST_IN_FLIGHT)
    return;
  packet *sent = &w->flight[w->in_flight++];
  *sent = (packet){from, to, w->now + party->delay, {malloc(bytes.size), bytes.size}};
  memcpy(sent->bytes.data, bytes.data, bytes.size);
  if (from == SERVER && w->tamper)
    w->tamper(w, sent);
}

static void send_to_server(void *context, et_bytes message) {
  const node *sender = context;
  world *w = sender->world;
  w->frames_sent += sender == w->nodes && message.data[4] == ET_STREAMED;
  post(w, (size_t)(sender - w->nodes), SERVER, message);
}

static void send_to_party(void *context, const et_peer *peer, et_bytes message) {
  post(context, SERVER, peer->address[0], message);
}

static void stay(void *context) {}

static void keep_text(void *context, const char *text) {
  et_text_print(&((node *)context)->world->said, "%s\n", text);
}

static void keep_input(void *context, const double *input, et_health health, uint64_t age) {
  world *w = ((node *)context)->world;
  w->u = input[0];
  w->health = health;
  w->age = age;
  w->writes++;
}

static et_party *open_party(const world *w, size_t which) {
  char folder[96];
  et_party *party = NULL;
  et_format(folder, sizeof folder, "%s/%s", w->deployment->folder, et_duty_name(duties[which]));
  OK(et_party_open(&party, folder, &last_error));
  return party;
}

void world_reload(world *w, size_t which) {
  et_party *party = open_party(w, which);
  if (which == SERVER) {
    OK(et_hub_add_keys(&w->hub, party->law, party->key, &last_error));
    et_party_destroy(party);
  } else if (which == ET_CONTROL_WIRE) {
    OK(et_live_actuator_add_keys(&w->actuator, party, &last_error));
  } else {
    OK(et_live_encryptor_add_keys(&w->encryptors[which], party, &last_error));
  }
}

void world_start(world *w, size_t which) {
  node *started = &w->nodes[which];
  const et_live_host host = {started, send_to_server, stay, keep_text, keep_input};
  if (started->alive)
    return;
  started->world = w;
  started->alive = true;
  started->wake_at = started->stalled_until = 0;
  if (which == SERVER) {
    w->hub = (et_hub){.sink = send_to_party, .context = w, .most_sessions = 4};
    world_reload(w, SERVER);
  } else if (which == ET_CONTROL_WIRE) {
    OK(et_live_actuator_init(&w->actuator, open_party(w, which), "", host, instant_of(w, which),
                             &last_error));
  } else {
    OK(et_live_encryptor_init(&w->encryptors[which], open_party(w, which), "", host,
                              instant_of(w, which), &last_error));
  }
}

void world_kill(world *w, size_t which) {
  if (!w->nodes[which].alive)
    return;
  w->nodes[which].alive = false;
  if (which == SERVER)
    et_hub_clear(&w->hub);
  else if (which == ET_CONTROL_WIRE)
    et_live_actuator_clear(&w->actuator);
  else
    et_live_encryptor_clear(&w->encryptors[which]);
}

world *world_create(et_design *design) {
  world *w = calloc(1, sizeof *w);
  assert_non_null(w);
  w->deployment = served_create(design);
  w->u = NAN;
  w->health = ET_FAULT;
  served_deploy(w->deployment);
  for (size_t i = 0; i < NODES; i++)
    world_start(w, i);
  return w;
}

void world_destroy(world *w) {
  for (size_t i = 0; i < NODES; i++)
    world_kill(w, i);
  for (size_t i = 0; i < w->in_flight; i++)
    free(w->flight[i].bytes.data);
  served_destroy(w->deployment);
  et_text_clear(&w->said);
  free(w);
}

/* The first packet for that node that has arrived. The caller frees its bytes. */
static bool take_packet(world *w, size_t to, packet *taken) {
  for (size_t i = 0; i < w->in_flight; i++) {
    if (w->flight[i].to != to || w->flight[i].arrives > w->now + 1e-9)
      continue;
    *taken = w->flight[i];
    memmove(&w->flight[i], &w->flight[i + 1], (--w->in_flight - i) * sizeof *taken);
    return true;
  }
  return false;
}

static void wake(world *w, size_t which) {
  if (which == ET_CONTROL_WIRE) {
    et_live_actuator_wake(&w->actuator, instant_of(w, which));
    return;
  }
  const double sample = which == ET_SENSOR_WIRE ? w->y : w->r;
  if (et_live_encryptor_wake(&w->encryptors[which], instant_of(w, which)) && !isnan(sample) &&
      !(which == ET_SENSOR_WIRE && w->pushes))
    et_live_encryptor_sample(&w->encryptors[which], &sample, 0, &last_error);
}

static void hear(world *w, size_t which, const packet *arrived) {
  const et_bytes bytes = et_bytes_of(arrived->bytes);
  const et_peer peer = {{(uint8_t)arrived->from}, 1, et_duty_role(duties[arrived->from])};
  if (which == SERVER)
    et_hub_admit(&w->hub, &peer, bytes, w->now);
  else if (which == ET_CONTROL_WIRE)
    et_live_actuator_hear(&w->actuator, bytes);
  else
    et_live_encryptor_hear(&w->encryptors[which], bytes);
}

static void act(world *w, size_t which) {
  if (which == SERVER)
    et_hub_run(&w->hub);
  else
    w->nodes[which].wake_at =
        w->now + (which == ET_CONTROL_WIRE ? et_live_actuator_act(&w->actuator)
                                           : et_live_encryptor_act(&w->encryptors[which]));
}

/* A node runs only when a packet has come or it has asked to, as a process does. */
static void run_node(world *w, size_t which) {
  const node *self = &w->nodes[which];
  packet arrived;
  if (self->alive && w->now < self->stalled_until)
    return;
  bool has_packet = take_packet(w, which, &arrived);
  const bool runs = self->alive && (has_packet || w->now >= self->wake_at);
  if (runs && which != SERVER)
    wake(w, which);
  for (; has_packet; has_packet = take_packet(w, which, &arrived)) {
    if (runs)
      hear(w, which, &arrived);
    free(arrived.bytes.data);
  }
  if (runs)
    act(w, which);
}

void world_step(world *w) {
  static const size_t order[] = {ET_SENSOR_WIRE, ET_REFERENCE_WIRE, SERVER, ET_CONTROL_WIRE};
  for (size_t i = 0; i < NODES; i++)
    run_node(w, order[i]);
  w->now = (double)++w->slice * TICK / SLICES;
}

void world_run(world *w, uint64_t ticks) {
  for (uint64_t i = 0; i < ticks * SLICES; i++)
    world_step(w);
}

void world_push(world *w, double y) {
  wake(w, ET_SENSOR_WIRE);
  et_live_encryptor_sample(&w->encryptors[ET_SENSOR_WIRE], &y, 0, &last_error);
  act(w, ET_SENSOR_WIRE);
}

bool world_said(const world *w, const char *words) {
  return w->said.data && strstr(w->said.data, words);
}
