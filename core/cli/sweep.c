#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "command.h"
#include "output.h"

enum { STEPS = ET_AXIS_COUNT, CSV, EXACT, GAP };
enum { DEFAULT_STEPS = 1000 };

typedef struct sweep_job {
  const cli_arguments *arguments;
  et_matrix *axes[ET_AXIS_COUNT];
  et_sweep *sweep;
  bool with_gap;
} sweep_job;

static void print_number(FILE *stream, double value) {
  char text[ET_DOUBLE_TEXT_SIZE] = "";
  if (!isnan(value))
    et_format_double(text, value);
  cli_print(stream, "%s,", text);
}

static double count_or_nan(int64_t count) { return count < 0 ? NAN : (double)count; }

static void print_count(FILE *stream, int64_t count) { print_number(stream, count_or_nan(count)); }

static void print_axis(FILE *stream, const sweep_job *job, size_t index, et_axis axis) {
  char *text = job->axes[axis] ? et_matrix_entry_text(job->axes[axis],
                                                      et_sweep_position(job->sweep, index, axis), 0,
                                                      job->arguments->values[EXACT])
                               : NULL;
  if (text)
    cli_print(stream, "%s,", text);
  else
    print_number(stream, et_sweep_point(job->sweep, index)->values[axis]);
  et_text_destroy(text);
}

static void print_csv(FILE *stream, const sweep_job *job) {
  cli_print(stream,
            "gamma,s,status,modulus_bits,final_error,l0,certified,minimum_modulus_bits,"
            "peak_m,settling_step,reason%s\n",
            job->with_gap ? ",gap,mean_gap" : "");
  const et_point *point = NULL;
  for (size_t i = 0; !ferror(stream) && (point = et_sweep_point(job->sweep, i)); i++) {
    if (!point->finished)
      continue;
    print_axis(stream, job, i, ET_AXIS_GAMMA);
    print_axis(stream, job, i, ET_AXIS_SCALE);
    cli_print(stream, "%s,", et_status_identifier(point->status));
    print_axis(stream, job, i, ET_AXIS_MODULUS);
    print_number(stream, point->final_error);
    print_axis(stream, job, i, ET_AXIS_L0);
    print_count(stream, point->certified);
    print_count(stream, point->minimum_modulus_bits);
    print_number(stream, point->peak);
    print_count(stream, point->settling_step);
    cli_print(stream, "\"");
    for (const char *at = point->reason; *at; at++)
      cli_print(stream, *at == '"' ? "\"%c" : "%c", *at);
    cli_print(stream, "\"");
    for (size_t gap = 0; job->with_gap && gap < 2; gap++)
      cli_print(stream, isnan(point->gap) ? "," : ",%.6g", gap == 0 ? point->gap : point->mean_gap);
    cli_print(stream, "\n");
  }
}

static void print_readable(const et_sweep *sweep, bool with_gap) {
  cli_print(stdout, "%12s%12s%12s%12s%12s%12s%12s%12s%s  status\n", "gamma", "s", "l0", "q bits",
            "least bits", "peak |m|", "final error", "settles at",
            with_gap ? "         gap    mean gap" : "");
  const et_point *p = NULL;
  for (size_t i = 0; !ferror(stdout) && (p = et_sweep_point(sweep, i)); i++) {
    if (!p->finished)
      continue;
    const double cells[] = {p->values[ET_AXIS_GAMMA],
                            p->values[ET_AXIS_SCALE],
                            p->values[ET_AXIS_L0],
                            p->values[ET_AXIS_MODULUS],
                            count_or_nan(p->minimum_modulus_bits),
                            p->peak,
                            p->final_error,
                            count_or_nan(p->settling_step),
                            p->gap,
                            p->mean_gap};
    for (size_t c = 0; c < ET_COUNT(cells) - (with_gap ? 0 : 2); c++)
      cli_print(stdout, isnan(cells[c]) ? "           -" : "%12.5g", cells[c]);
    cli_print(stdout, "  %s\n", p->status == ET_OK ? "ok" : p->reason);
  }
}

/* The points of an interrupted sweep are kept, but never in the place of a whole table. */
static et_status keep_part(const sweep_job *job, const char *path, et_error *error) {
  char partial[PATH_MAX + 16];
  cli_table table;
  et_format(partial, sizeof partial, "%s.partial", path);
  ET_TRY(cli_table_open(&table, partial, error));
  print_csv(table.stream, job);
  ET_TRY(cli_table_close(&table, ET_OK, error));
  return ET_FAIL(error, ET_SYSTEM, "Interrupted. The finished points are in %s.", partial);
}

static et_status run_points(const sweep_job *job, const cli_table *table, et_error *error) {
  const double slice_seconds = 0.1;
  const size_t size = et_sweep_size(job->sweep);
  cli_progress progress = cli_progress_start("points", size);
  size_t done = 0;
  cli_catch_interrupts();
  while (done < size && !cli_interrupted()) {
    done = et_sweep_run(job->sweep, slice_seconds);
    cli_progress_show(&progress, done);
  }
  cli_progress_end(&progress);
  if (done < size && table->file)
    return keep_part(job, job->arguments->values[CSV], error);
  if (table->stream)
    print_csv(table->stream, job);
  else
    print_readable(job->sweep, job->with_gap);
  if (done < size)
    return ET_FAIL(error, ET_SYSTEM, "Interrupted after %zu of %zu points.", done, size);
  size_t good = 0;
  for (size_t i = 0; i < size; i++)
    good += et_sweep_point(job->sweep, i)->status == ET_OK;
  cli_print(stderr, "enctrack: %zu of %zu points are ok, run with cipher none (not encrypted).\n",
            good, size);
  return ET_OK;
}

static et_status create(sweep_job *job, et_error *error) {
  const char *const *values = job->arguments->values;
  uint64_t steps = DEFAULT_STEPS;
  ET_TRY(cli_count(&steps, "steps", values[STEPS], error));
  et_model *model = NULL;
  ET_TRY(cli_load_model(&model, job->arguments, error));
  et_status status = ET_OK;
  for (et_axis axis = 0; axis < ET_AXIS_COUNT && status == ET_OK; axis++) {
    if (values[axis] && strcmp(values[axis], "auto") == 0)
      status = et_model_set_text(model, et_axis_key(axis), NULL, error);
    else if (values[axis])
      status = et_list_parse(&job->axes[axis], values[axis], error);
    if (status != ET_OK)
      et_locate_error(error, "--%s", cli_sweep.options[axis].name);
  }
  if (status == ET_OK)
    status = et_sweep_create(&job->sweep, model, (const et_matrix *const *)job->axes, steps, error);
  job->with_gap = values[GAP] || et_model_get_number(model, "range", 0) > 0;
  if (status == ET_OK && job->with_gap)
    et_sweep_compare(job->sweep);
  et_model_destroy(model);
  return status;
}

static et_status run(const cli_arguments *arguments, et_error *error) {
  sweep_job job = {.arguments = arguments};
  cli_table table = {0};
  et_status status = create(&job, error);
  if (status == ET_OK)
    status = cli_table_open(&table, arguments->values[CSV], error);
  if (status == ET_OK)
    status = cli_table_close(&table, run_points(&job, &table, error), error);
  et_sweep_destroy(job.sweep);
  for (size_t axis = 0; axis < ET_AXIS_COUNT; axis++)
    et_matrix_destroy(job.axes[axis]);
  return status;
}

const cli_command cli_sweep = {
    "sweep",
    "MODEL",
    "Design and run the loop at every pair of gamma and s, unencrypted.",
    {[ET_AXIS_GAMMA] = {"gamma", "LIST", "such as 1/2,3/4 or 0.5:0.05:0.95"},
     [ET_AXIS_SCALE] = {"s", "LIST", "such as '2^(-32:4:-8)'"},
     [ET_AXIS_L0] = {"l0", "LIST", "first quantiser steps"},
     [ET_AXIS_MODULUS] = {"modulus-bits", "LIST", "such as 10:16; auto takes the certificate's"},
     [STEPS] = {"steps", "N", "samples at each point; 1000 by default"},
     [CSV] = {"csv", "FILE", "write a row for each point; - is stdout"},
     [EXACT] = {"exact", NULL, "write the listed values as fractions"},
     [GAP] = {"gap", NULL, "add the gap to the plain loop, as a model with range does"}},
    run};
