#include <pthread.h>
#include <unistd.h>

#include "bench.h"

enum { LOOPS = 100 };
static const double patient = 60;

typedef struct client {
  pthread_t thread;
  et_loop *loop;
  size_t steps;
} client;

static void *drive(void *context) {
  client *self = context;
  median_step(self->loop, self->steps);
  return NULL;
}

static void drive_all(client clients[LOOPS], size_t steps) {
  for (size_t i = 0; i < LOOPS; i++) {
    clients[i].steps = steps;
    assert_int_equal(pthread_create(&clients[i].thread, NULL, drive, &clients[i]), 0);
  }
  for (size_t i = 0; i < LOOPS; i++)
    pthread_join(clients[i].thread, NULL);
}

/* Steps a second, of all loops together. */
static double many_loops(const served *s, size_t steps) {
  client clients[LOOPS];
  for (size_t i = 0; i < LOOPS; i++)
    clients[i] = (client){.loop = served_loop(s, NULL, patient)};
  drive_all(clients, steps / 4); /* to connect, and to learn the round trip under load */
  const double start = et_seconds();
  drive_all(clients, steps);
  const double rate = (double)(LOOPS * steps) / (et_seconds() - start);
  for (size_t i = 0; i < LOOPS; i++)
    et_loop_destroy(clients[i].loop);
  return rate;
}

/* The system picks a free port, and the server then takes it. */
void move_to_loopback(served *s) {
  et_server *probe = NULL;
  OK(et_server_create(&probe, s->design->law, s->keys[ET_CONTROLLER_KEY],
                      &(et_server_options){.endpoint = "tcp://127.0.0.1:*"}, &last_error));
  et_format(s->endpoint, sizeof s->endpoint, "%s", et_server_endpoint(probe));
  et_server_destroy(probe);
}

long resident_kibibytes(pid_t process) {
  char text[128];
  et_format(text, sizeof text, "/proc/%d/statm", process);
  FILE *file = fopen(text, "r");
  assert_true(file);
  assert_true(fgets(text, sizeof text, file));
  assert_int_equal(fclose(file), 0);
  return strtol(strchr(text, ' '), NULL, 10) * (sysconf(_SC_PAGESIZE) / 1024);
}

static void short_sessions(void) {
  served *s = served_create(design_of("quadruple_tank", "cipher=rlwe"));
  et_rig rig = {0};
  served_start(s);
  OK(et_rig_init(&rig, s->design, s->keys, &(et_remote_options){s->endpoint, NULL, patient},
                 &last_error));
  printf("the server's memory, in KiB, after this many sessions of one step:");
  for (int session = 1; session <= 10000; session++) {
    et_remote_reset(rig.remote);
    rig_control(&rig);
    if (session == 100 || session % 5000 == 0)
      printf(" %d: %ld", session, resident_kibibytes(s->process));
  }
  printf("\n");
  et_rig_clear(&rig);
  served_destroy(s);
}

void bench_network(void) {
  short_sessions();
  static const struct {
    const char *model, *settings;
    size_t steps;
  } cases[] = {{"deadbeat", "cipher=joye-libert", 200},
               {"quadruple_tank", "cipher=lwe", 2000},
               {"quadruple_tank", "cipher=rlwe", 2000}};
  enum { CASES = ET_COUNT(cases), TURNS = 5 };
  served *servers[CASES];
  double rates[CASES] = {0};
  for (size_t i = 0; i < CASES; i++) {
    servers[i] = served_create(design_of(cases[i].model, cases[i].settings));
    move_to_loopback(servers[i]);
    served_start(servers[i]);
  }
  /* The cases take turns, so that the machine's own drift cancels. */
  for (size_t i = 0; i < (size_t)TURNS * CASES; i++)
    rates[i % CASES] += many_loops(servers[i % CASES], cases[i % CASES].steps / 25) / TURNS;
  for (size_t i = 0; i < CASES; i++) {
    et_loop *local = loop_of(design_of(cases[i].model, cases[i].settings));
    et_loop *remote = served_loop(servers[i], NULL, patient);
    const double here = median_step(local, cases[i].steps);
    const double there = median_step(remote, cases[i].steps);
    printf("%s, %s over loopback TCP\n  a step takes %.0f us in one process and %.0f us with the "
           "server: %.0f us more, ratio %.2f\n  %d loops at once: %.0f steps a second in all\n",
           cases[i].model, cases[i].settings, here, there, there - here, there / here, LOOPS,
           rates[i]);
    et_loop_destroy(local);
    et_loop_destroy(remote);
    served_destroy(servers[i]);
  }
  printf("%d loops run %.2f times as fast under rlwe as under lwe\n", LOOPS, rates[2] / rates[1]);
}
