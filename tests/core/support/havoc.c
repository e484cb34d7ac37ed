/* The controller is u = r - y, and y is minus the true time. So each u tells when its sample was
 * taken, whatever the actuator believes. The safe action is zero. */
#include "world.h"

typedef struct trial {
  world *w;
  uint64_t seed, outage, max_age;
  uint64_t last_write_tick, writes;
  bool unattended;
} trial;

static uint64_t true_tick(const world *w) { return w->slice / SLICES; }

static void step_and_check(trial *t) {
  world *w = t->w;
  const node *actuator = &w->nodes[ET_CONTROL_WIRE];
  const uint64_t tick = true_tick(w);
  const bool runs = actuator->alive && w->now >= actuator->stalled_until;
  w->y = -(double)(tick + 1);
  world_step(w);
  assert_true(w->writes - t->writes <= 1);
  if (!runs || w->writes > t->writes)
    t->last_write_tick = tick;
  assert_in_range(tick - t->last_write_tick, 0, 1);
  const bool wrote = w->writes > t->writes;
  t->writes = w->writes;
  /* The plant keeps the u of an actuator that is dead or stalled, until one writes again. */
  t->unattended = !runs || (t->unattended && !wrote);
  if (t->unattended)
    return;
  if (w->health == ET_FAULT) {
    assert_near(w->u, 0, 0);
    return;
  }
  const double age = (double)(tick + 1) - round(w->u);
  assert_near(w->u, round(w->u), 1e-4);
  assert_near(age, (double)t->max_age / 2, (double)t->max_age / 2);
  if (wrote)
    assert_int_equal(w->age, (uint64_t)age);
}

static void run_slices(trial *t, slong slices) {
  for (slong i = 0; i < slices; i++)
    step_and_check(t);
}

static void strike(trial *t) {
  world *w = t->w;
  const size_t which = (size_t)random_between(&t->seed, 0, NODES - 1);
  const slong span = 3 * (slong)t->outage * SLICES;
  assert_int_equal(w->actuator.failed_checks, 0);
  switch (random_between(&t->seed, 0, 5)) {
  case 0:
    world_kill(w, which);
    step_and_check(t);
    break;
  case 1:
    world_kill(w, which);
    step_and_check(t);
    world_start(w, which);
    break;
  case 2:
    w->nodes[which].cut = !w->nodes[which].cut;
    break;
  case 3:
    w->nodes[which].delay = (double)random_between(&t->seed, 0, span / 2) * TICK / SLICES;
    break;
  case 4:
    w->nodes[which].stalled_until =
        w->now + (double)random_between(&t->seed, 1, span) * TICK / SLICES;
    break;
  default:
    world_start(w, which);
  }
  run_slices(t, random_between(&t->seed, 0, span));
}

/* Returns the round trip, in slices. What is in flight arrives within it. */
static slong mend(trial *t) {
  world *w = t->w;
  const slong one_way =
      random_between(&t->seed, 0, ((slong)ET_MIN(t->outage, t->max_age) - 1) * SLICES / 2);
  for (size_t i = 0; i < NODES; i++) {
    world_start(w, i);
    w->nodes[i].cut = false;
    w->nodes[i].stalled_until = 0;
    w->nodes[i].delay = (double)one_way * TICK / SLICES;
  }
  for (size_t i = 0; i < w->in_flight; i++)
    w->flight[i].arrives = fmin(w->flight[i].arrives, w->now + w->nodes[0].delay);
  return 2 * one_way + 2;
}

void assert_safe_under_havoc(const char *cipher, uint64_t seed, int rounds) {
  trial t = {.seed = seed, .unattended = true};
  t.outage = (uint64_t)random_between(&t.seed, 2, 10);
  t.max_age = seed % 2 ? t.outage : (uint64_t)random_between(&t.seed, 1, 40);
  t.w = world_create(design_with(NULL,
                                 "controller.D=1|range=1e7|Ts=0.01|verify=true|on_fault=zero|key_"
                                 "bits=1024|insecure=true|cipher=%s|max_outage=%d|max_age=%d",
                                 cipher, (int)t.outage, (int)t.max_age));
  for (int round = 0; round < rounds; round++) {
    for (slong strikes = random_between(&t.seed, 1, 6); strikes > 0; strikes--)
      strike(&t);
    run_slices(&t, (2 * (slong)t.outage + 2) * SLICES + 2 * mend(&t));
    for (slong i = 0; i < 3 * (slong)t.outage * SLICES; i++) {
      if (t.w->health != ET_HEALTHY && t.w->health != ET_LATE)
        fail_msg("seed %d, round %d: no control after %ld further slices", (int)seed, round, i);
      step_and_check(&t);
    }
  }
  assert_int_equal(t.w->actuator.failed_checks, 0);
  world_destroy(t.w);
}
