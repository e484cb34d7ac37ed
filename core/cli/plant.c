/* The model's plant on the system's clock, in the place of hardware. */
#include <math.h>
#include <time.h>

#include "block/run.h"
#include "command.h"
#include "device/port.h"
#include "output.h"

enum { SINK, SOURCE, STEPS, CSV };

typedef struct stand_in {
  et_plant *plant;
  et_matrix *y, *u;
  et_port *ports[2];
  double period;
  double inputs[ET_MOST_CHANNELS], outputs[ET_MOST_CHANNELS];
  cli_table table;
} stand_in;

/* Until that share of a tick comes round again. A step of the system's time changes only one wait.
 */
static void sleep_until(const stand_in *self, double share) {
  const double wait =
      self->period - fmod(et_system_seconds() - share * self->period, self->period) + 1e-6;
  nanosleep(&(struct timespec){(time_t)wait, (long)(fmod(wait, 1) * 999999999)}, NULL);
}

static void hear_devices(stand_in *self) {
  et_port_news news;
  for (size_t i = 0; i < 2; i++) {
    if (!et_port_take(self->ports[i], &news))
      continue;
    if (news.change[0])
      cli_print(stderr, "enctrack: %s\n", news.change);
    for (size_t j = 0; news.reading.has_values && j < et_matrix_rows(self->u); j++)
      self->inputs[j] = news.reading.values[j];
  }
}

static void print_columns(const stand_in *self, bool header) {
  const et_matrix *const signals[] = {self->y, self->u};
  const double *const values[] = {self->outputs, self->inputs};
  FILE *stream = self->table.stream;
  if (!stream)
    return;
  cli_print(stream, header ? "time" : "%.6f", et_system_seconds());
  for (size_t s = 0; s < 2; s++) {
    for (size_t i = 0; i < et_matrix_rows(signals[s]); i++) {
      if (header)
        cli_print(stream, ",%c%zu", "yu"[s], i + 1);
      else
        cli_print(stream, ",%.12g", values[s][i]);
    }
  }
  cli_print(stream, "\n");
}

/* The u that it has at the end of a tick counts for all of that tick. */
static et_status run_ticks(stand_in *self, uint64_t steps, et_error *error) {
  const double poll_share = 0.75;
  print_columns(self, true);
  sleep_until(self, 0);
  for (uint64_t step = 0; step < steps && !cli_interrupted();) {
    const double began = et_seconds();
    ET_TRY(et_plant_set_input(self->plant, self->u, error));
    ET_TRY(et_plant_output(self->plant, self->y, error));
    et_matrix_get_doubles(self->y, self->outputs);
    et_port_write(self->ports[SINK], &(et_record){.values = self->outputs});
    print_columns(self, false);
    if (fmod(et_system_seconds(), self->period) < poll_share * self->period)
      sleep_until(self, poll_share);
    et_port_poll(self->ports[SOURCE]);
    if (et_seconds() - began < self->period)
      sleep_until(self, 0);
    hear_devices(self);
    ET_TRY(et_matrix_set_samples(self->u, self->inputs, error));
    const uint64_t end = step + (uint64_t)fmax(round((et_seconds() - began) / self->period), 1);
    for (; step < end; step++)
      ET_TRY(et_plant_update(self->plant, self->u, error));
  }
  return ET_OK;
}

static et_status set_up(stand_in *self, const et_design *design, const cli_arguments *arguments,
                        et_error *error) {
  const et_sizes sizes = et_design_sizes(design);
  self->period = et_design_traits(design).sample_time;
  if (self->period <= 0)
    return ET_FAIL(error, ET_MISSING_KEY, "A plant on a real clock needs the model's Ts.");
  ET_TRY(et_plant_create(&self->plant, design, error));
  ET_TRY(et_matrix_create(&self->y, sizes.outputs, 1, error));
  ET_TRY(et_matrix_create(&self->u, sizes.inputs, 1, error));
  ET_TRY(et_port_create(
      &self->ports[SINK], "--y", arguments->values[SINK],
      (et_device){.use = ET_WRITES_SAMPLES, .count = sizes.outputs, .period = self->period},
      error));
  ET_TRY(et_port_create(
      &self->ports[SOURCE], "--u", arguments->values[SOURCE],
      (et_device){.use = ET_READS_INPUTS, .count = sizes.inputs, .period = self->period}, error));
  ET_TRY(et_matrix_set_samples(self->u, self->inputs, error));
  ET_TRY(cli_table_open(&self->table, arguments->values[CSV], error));
  for (size_t i = 0; i < 2; i++)
    ET_TRY(et_port_start(self->ports[i], -1, false, error));
  return ET_OK;
}

static et_status run(const cli_arguments *arguments, et_error *error) {
  stand_in self = {0};
  et_design *design = NULL;
  uint64_t steps = (uint64_t)1 << 53;
  if (!arguments->values[SINK] || !arguments->values[SOURCE])
    return ET_FAIL(error, ET_BAD_VALUE, "plant needs --y SINK and --u SOURCE.");
  ET_TRY(cli_count(&steps, "steps", arguments->values[STEPS], error));
  ET_TRY(cli_load_design(&design, arguments, error));
  cli_catch_interrupts();
  et_status status = set_up(&self, design, arguments, error);
  if (status == ET_OK)
    status = run_ticks(&self, steps, error);
  for (size_t i = 0; i < 2; i++)
    et_port_destroy(self.ports[i]);
  et_matrix_destroy(self.y);
  et_matrix_destroy(self.u);
  et_plant_destroy(self.plant);
  et_design_destroy(design);
  return cli_table_close(&self.table, status, error);
}

const cli_command cli_plant = {
    "plant",
    "MODEL",
    "Run the model's plant on the system's clock, in the place of hardware.",
    {[SINK] = {"y", "SINK", "where it writes y at each tick; see enctrack-party --help"},
     [SOURCE] = {"u", "SOURCE", "where it reads u, which it holds in between"},
     [STEPS] = {"steps", "N", "stop after that many; by default at Ctrl-C"},
     [CSV] = {"csv", "FILE", "the time, y and u of each tick; - for stdout"}},
    run};
