#include "timing.h"

#include <stdlib.h>
#include <sys/resource.h>

#include "baseline.h"
#include "block/inside.h"
#include "design/design.h"
#include "enctrack/host.h"
#include "output.h"
#include "sim/rig.h"
#include "support/integers.h"

enum { BASELINE_STEPS = 9, LEAST_STEPS = 100, USUAL_STEPS = 5000, MOST_STEPS = 1000000 };

typedef struct stopwatch {
  const et_design *design;
  et_rig rig;
  size_t room, width;
  double *seconds; /* `room` for each span */
  mpz_ptr record;  /* [a; b; decrypted values] of the first steps, `width` a step */
} stopwatch;

static double lap(double *last) {
  const double before = *last;
  *last = et_seconds();
  return *last - before;
}

static void record(stopwatch *self, size_t step) {
  const et_law *law = self->design->law;
  mpz_ptr at = self->record + step * self->width;
  et_integers_copy(at, et_encryptor_quantiser(self->rig.blocks->sensor)->integers, law->outputs);
  if (self->rig.blocks->reference)
    et_integers_copy(at + law->outputs,
                     et_encryptor_quantiser(self->rig.blocks->reference)->integers,
                     law->signals - law->outputs);
  et_integers_copy(at + law->signals, et_actuator_values(self->rig.blocks->actuator), law->inputs);
}

static et_status time_step(stopwatch *self, size_t step, et_error *error) {
  et_rig *rig = &self->rig;
  double spent[CLI_SPANS] = {0};
  et_health health = ET_FAULT;
  ET_TRY(et_plant_set_input(rig->plant, rig->u, error));
  ET_TRY(et_plant_output(rig->plant, rig->y, error));
  ET_TRY(et_plant_output(rig->exosystem, rig->v, error));
  double last = et_seconds();
  if (rig->blocks->reference)
    ET_TRY(
        et_encryptor_output(rig->blocks->reference, rig->blocks->reference_frame, rig->v, error));
  spent[CLI_REFERENCE] = lap(&last);
  ET_TRY(et_encryptor_output(rig->blocks->sensor, rig->blocks->sensor_frame, rig->y, error));
  spent[CLI_SENSOR] = lap(&last);
  ET_TRY(et_rig_control(rig, error));
  spent[CLI_CONTROLLER] = lap(&last);
  ET_TRY(et_actuator_output(rig->blocks->actuator, rig->u, &health,
                            et_bytes_of(rig->blocks->control_frame), error));
  spent[CLI_ACTUATOR] = lap(&last);
  spent[CLI_LATENCY] = spent[CLI_SENSOR] + spent[CLI_CONTROLLER] + spent[CLI_ACTUATOR];
  ET_TRY(et_actuator_fault(rig->blocks->actuator, error));
  if (step < BASELINE_STEPS)
    record(self, step);
  lap(&last);
  if (rig->blocks->reference)
    ET_TRY(et_encryptor_update(rig->blocks->reference, error));
  spent[CLI_REFERENCE] += lap(&last);
  ET_TRY(et_encryptor_update(rig->blocks->sensor, error));
  spent[CLI_SENSOR] += lap(&last);
  ET_TRY(et_controller_update(rig->blocks->controller, error));
  spent[CLI_CONTROLLER] += lap(&last);
  ET_TRY(et_actuator_update(rig->blocks->actuator, error));
  spent[CLI_ACTUATOR] += lap(&last);
  for (size_t span = 0; span < CLI_BASELINE; span++) {
    spent[CLI_STEP] += span < CLI_STEP ? spent[span] : 0;
    self->seconds[span * self->room + step] = spent[span];
  }
  ET_TRY(et_plant_update(rig->plant, rig->u, error));
  return et_plant_update(rig->exosystem, NULL, error);
}

/* A baseline that got other values would not be the same controller. */
static et_status time_baseline(stopwatch *self, size_t steps, et_error *error) {
  const et_law *law = self->design->law;
  const mp_bitcnt_t bits = (mp_bitcnt_t)FLINT_MIN(self->design->modulus.bits, 1024);
  cli_baseline *baseline = NULL;
  mpz_ptr values = self->record + BASELINE_STEPS * self->width;
  et_status status = cli_baseline_create(&baseline, law, error);
  for (size_t step = 0; step < steps && status == ET_OK; step++) {
    mpz_srcptr recorded = self->record + step * self->width;
    double last = et_seconds();
    cli_baseline_step(baseline, values, recorded);
    self->seconds[CLI_BASELINE * self->room + step] = lap(&last);
    for (size_t i = 0; i < law->inputs; i++) {
      if (!mpz_congruent_2exp_p(&values[i], &recorded[law->signals + i], bits))
        status = ET_FAIL(error, ET_OVERFLOW,
                         "At step %zu the values no longer fit the baseline's 3072-bit key.", step);
    }
  }
  cli_baseline_destroy(baseline);
  return status;
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static cli_spread spread_of(double *seconds, size_t count) {
  qsort(seconds, count, sizeof *seconds, ascending);
  return (cli_spread){1e6 * seconds[count / 2], 1e6 * seconds[(99 * count + 99) / 100 - 1],
                      1e6 * seconds[count - 1]};
}

static et_status start(stopwatch *self, cli_timing *timing, et_error *error) {
  et_key *keys[ET_ROLE_COUNT];
  double last = et_seconds();
  ET_TRY(et_keys_generate(keys, self->design, error));
  timing->keygen_ms = 1e3 * lap(&last);
  const et_status status = et_rig_init(&self->rig, self->design, keys, NULL, error);
  timing->setup_ms = 1e3 * lap(&last);
  et_keys_destroy(keys);
  return status;
}

static et_status measure(stopwatch *self, cli_timing *timing, bool timed, et_error *error) {
  const double usual_seconds = 2;
  ET_TRY(start(self, timing, error));
  cli_progress progress = cli_progress_start("steps", timed ? LEAST_STEPS : self->room);
  size_t steps = 0;
  for (; steps < self->room; steps++) {
    if (timed && steps >= LEAST_STEPS && et_seconds() > progress.started + usual_seconds)
      break;
    ET_TRY(time_step(self, steps, error));
    if (steps < progress.total)
      cli_progress_show(&progress, steps);
  }
  cli_progress_end(&progress);
  struct rusage usage;
  timing->peak_memory_kib = getrusage(RUSAGE_SELF, &usage) == 0 ? usage.ru_maxrss : 0;
  timing->steps = steps;
  const size_t baseline_steps = FLINT_MIN(steps, BASELINE_STEPS);
  ET_TRY(time_baseline(self, baseline_steps, error));
  for (size_t span = 0; span < CLI_SPANS; span++)
    timing->spans[span] =
        spread_of(self->seconds + span * self->room, span == CLI_BASELINE ? baseline_steps : steps);
  return ET_OK;
}

et_status cli_time_loop(cli_timing *timing, const et_design *design, uint64_t steps,
                        et_error *error) {
  if (steps > MOST_STEPS)
    return ET_FAIL(error, ET_TOO_LARGE, "The steps are past the limit of %d.", MOST_STEPS);
  if (et_model_has_group(design->model, "network.") || design->law->hook_maker)
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "bench times the blocks alone. Leave out the network and attack keys.");
  stopwatch self = {.design = design,
                    .room = steps ? (size_t)steps : USUAL_STEPS,
                    .width = (size_t)(design->law->signals + design->law->inputs)};
  const size_t integers = (BASELINE_STEPS + 1) * self.width;
  self.seconds = calloc(CLI_SPANS * self.room, sizeof(double));
  self.record = et_integers_create(integers, 64);
  const et_status status = self.seconds && self.record ? measure(&self, timing, steps == 0, error)
                                                       : ET_OUT_OF_MEMORY(error);
  et_rig_clear(&self.rig);
  et_integers_destroy(self.record, integers);
  free(self.seconds);
  return status;
}
