/* A cloud that forges no ciphertext, but drops, delays, repeats and reorders frames, also across
 * runs and between two loops that share their keys. If it `splices`, it also joins the start of one
 * result to the end of another, under a good checksum. */
#include "block/inside.h"
#include "frame/frame.h"
#include "separate.h"

enum { LOOPS = 2, KEPT = 48, MAX_AGE = 4, REMEMBERED = 64 };

typedef struct moved_loop {
  separate blocks;
  et_buffer kept[3][KEPT];
  et_run run;
  double errors[REMEMBERED], sums[REMEMBERED]; /* by step of the run: e, and the sum of earlier e */
  double start;                                /* the u that the run began from, or NaN */
  double last_input;
  slong weather, weather_left, lag;
} moved_loop;

typedef struct mover {
  moved_loop loops[LOOPS];
  bool splices, zeroes;
  uint64_t seed, now;
  uint64_t applied, safe, runs, failures;
} mover;

enum { CALM, LOSSY, DELAYED, SLOW, CUT, SHUFFLED, WEATHERS };

static bool happens(mover *m, slong one_in) { return random_between(&m->seed, 1, one_in) == 1; }

static et_bytes deliver(mover *m, size_t index, size_t wire) {
  moved_loop *loop = &m->loops[index];
  memcpy(loop->kept[wire][m->now % KEPT].data, loop->blocks.frames[wire].data,
         loop->blocks.frames[wire].size);
  slong lag = loop->weather == DELAYED || loop->weather == SLOW ? loop->lag : 0;
  lag = wire == ET_CLOUD ? lag : 0;
  if (loop->weather == CUT || (loop->weather == LOSSY && happens(m, 4)))
    return (et_bytes){0};
  if (loop->weather == SHUFFLED && happens(m, 3)) {
    lag = random_between(&m->seed, 0, happens(m, 2) ? 3 : KEPT - 1);
    loop = &m->loops[m->splices && happens(m, 3) ? 1 - index : index];
  }
  return et_bytes_of(loop->kept[wire][(m->now + KEPT - (uint64_t)lag) % KEPT]);
}

static et_bytes splice(mover *m, moved_loop *loop, et_bytes control) {
  const et_buffer spliced = loop->blocks.frames[ET_CLOUD];
  const et_buffer other =
      m->loops[happens(m, 2)].kept[ET_CLOUD][random_between(&m->seed, 0, KEPT - 1)];
  const size_t cuts[] = {ET_FRAME_HEADER, ET_FRAME_HEADER + 16,
                         (size_t)random_between(&m->seed, ET_FRAME_HEADER, (slong)spliced.size)};
  const size_t cut = cuts[random_between(&m->seed, 0, 2)];
  if (!control.data || et_frame_is_blank(control))
    return control;
  memcpy(spliced.data, control.data, cut);
  memcpy(spliced.data + cut, other.data + cut, spliced.size - cut);
  et_put_checksum(spliced.data, spliced.size);
  return et_bytes_of(spliced);
}

/* The plain PI of PI_SETTINGS, for the sample of that step. */
static double plain_input(const moved_loop *loop, uint64_t step, double first_error) {
  const double bumpless = loop->run.held_start ? loop->start - (2 - 0.125) * first_error : 0;
  return 2 * loop->errors[step % REMEMBERED] + loop->sums[step % REMEMBERED] / 8 + bumpless;
}

static void check_input(mover *m, moved_loop *loop, et_health health, uint64_t results,
                        double first_error) {
  const uint64_t step = loop->run.step;
  const double u = loop->blocks.u;
  if (results > 0 && isnan(loop->start))
    loop->start = loop->last_input;
  if (health == ET_FAULT || health == ET_STOPPED) {
    assert_near(u, m->zeroes ? 0 : loop->last_input, 0);
    m->safe++;
  } else if (results == 0) { /* rest, or the hold after a planned restart */
    assert_int_equal(health, ET_LATE);
    assert_near(u, loop->last_input, 0);
    assert_in_range(step, 0, loop->run.held_start ? 2 * 3 - 1 : MAX_AGE - 1);
  } else {
    assert_in_range(step + 1 - results, health == ET_LATE, health == ET_LATE ? MAX_AGE : 0);
    assert_near(u, plain_input(loop, results - 1, first_error), 1e-9 * (1 + fabs(u)));
    m->applied++;
  }
  loop->last_input = u;
}

static void change_weather(mover *m, moved_loop *loop) {
  loop->lag += loop->weather == SLOW && m->now % 2 && loop->lag < KEPT - 1;
  if (loop->weather_left-- > 0)
    return;
  loop->weather = happens(m, 3) ? CALM : random_between(&m->seed, 0, WEATHERS - 1);
  loop->weather_left = random_between(&m->seed, 1, 30);
  loop->lag = loop->weather == DELAYED ? random_between(&m->seed, 1, 6) : 0;
}

static void start_afresh(moved_loop *loop) {
  et_encryptor_reset(loop->blocks.encryptors[0]);
  et_encryptor_reset(loop->blocks.encryptors[1]);
  et_controller_reset(loop->blocks.cloud);
  et_actuator_reset(loop->blocks.actuator);
  loop->last_input = 0;
}

static void take_step(mover *m, size_t index, double *first_error) {
  moved_loop *loop = &m->loops[index];
  change_weather(m, loop);
  if (happens(m, 150))
    OK(et_actuator_restart(loop->blocks.actuator, NULL, 0, &last_error));
  else if (happens(m, 400))
    start_afresh(loop);
  loop->run = hand_over(&loop->blocks);
  const uint64_t step = loop->run.step;
  const double y = (double)random_between(&m->seed, -9000, 9000) / 1000;
  const double r = (double)random_between(&m->seed, -9000, 9000) / 1000;
  loop->errors[step % REMEMBERED] = r - y;
  loop->sums[step % REMEMBERED] =
      step ? loop->sums[(step - 1) % REMEMBERED] + loop->errors[(step - 1) % REMEMBERED] : 0;
  if (step == 0) {
    *first_error = r - y;
    loop->start = NAN;
    m->runs++;
  }
  sense(&loop->blocks, y, r);
  const et_bytes sensed = deliver(m, index, ET_SENSOR);
  compute(&loop->blocks, sensed, deliver(m, index, ET_REFERENCE));
  et_bytes control = deliver(m, index, ET_CLOUD);
  control = m->splices && happens(m, 200) ? splice(m, loop, control) : control;
  et_health health = ET_FAULT;
  OK(et_actuator_output(loop->blocks.actuator, loop->blocks.signal, &health, control, &last_error));
  et_matrix_get_doubles(loop->blocks.signal, &loop->blocks.u);
  check_input(m, loop, health, et_actuator_results(loop->blocks.actuator), *first_error);
  OK(et_actuator_update(loop->blocks.actuator, &last_error));
  if (health != ET_STOPPED)
    return;
  assert_true(m->splices);
  REFUSED(et_actuator_fault(loop->blocks.actuator, &last_error), ET_NOT_VERIFIED, "failed verify");
  m->failures++;
  start_afresh(loop);
}

void assert_safe_under_a_moving_cloud(const char *settings, bool splices, uint64_t seed,
                                      uint64_t steps) {
  mover m = {.splices = splices, .zeroes = seed % 2, .seed = seed};
  double first_errors[LOOPS] = {0};
  et_design *design =
      design_with(NULL, PI_SETTINGS "|resume=true|max_outage=3|max_age=%d|on_fault=%s|%s", MAX_AGE,
                  m.zeroes ? "zero" : "hold", settings);
  et_key *keys[ET_ROLE_COUNT];
  OK(et_keys_generate(keys, design, &last_error));
  for (moved_loop *loop = m.loops; loop < m.loops + LOOPS; loop++) {
    loop->blocks = separate_create(design, keys);
    for (size_t i = 0; i < 3 * KEPT; i++)
      loop->kept[i % 3][i / 3] = copy_of(loop->blocks.frames[i % 3]);
  }
  for (; m.now < steps / LOOPS; m.now++) {
    for (size_t index = 0; index < LOOPS; index++)
      take_step(&m, index, &first_errors[index]);
  }
  print_message("%s: %lu applied, %lu safe, %lu runs, %lu failed checks\n", settings, m.applied,
                m.safe, m.runs, m.failures);
  assert_in_range(m.applied, steps / 4, steps);
  assert_in_range(m.safe, steps / 20, steps);
  assert_in_range(m.runs, steps / 200, steps);
  for (moved_loop *loop = m.loops; loop < m.loops + LOOPS; loop++) {
    separate_destroy(&loop->blocks);
    for (size_t i = 0; i < 3 * KEPT; i++)
      test_free(loop->kept[i % 3][i / 3].data);
  }
  et_keys_destroy(keys);
  et_design_destroy(design);
}
