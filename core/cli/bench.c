#include <inttypes.h>

#include "command.h"
#include "design/design.h"
#include "output.h"
#include "timing.h"

enum { JSON, STEPS };

static const struct {
  const char *name, *label;
} spans[CLI_SPANS] = {{"sensor", "sensor"},
                      {"reference", "reference"},
                      {"controller", "controller"},
                      {"actuator", "actuator"},
                      {"step", "whole step, with precomputation"},
                      {"latency", "sensor to actuator, without it"},
                      {"baseline_step", "step on textbook Paillier"}};

static double speedup(const cli_timing *timing) {
  return timing->spans[CLI_BASELINE].median / timing->spans[CLI_STEP].median;
}

static void print_json(const cli_timing *timing, const et_design *design) {
  const et_sizes sizes = et_design_sizes(design);
  cli_print(stdout, "{\n  \"cipher\": \"%s\",\n  \"steps\": %" PRIu64 ",\n",
            design->law->plan->needs.cipher->name, timing->steps);
  for (size_t i = 0; i < CLI_SPANS; i++)
    cli_print(stdout, "  \"%s_us\": %.2f, \"%s_p99_us\": %.2f, \"%s_worst_us\": %.2f,\n",
              spans[i].name, timing->spans[i].median, spans[i].name, timing->spans[i].p99,
              spans[i].name, timing->spans[i].worst);
  cli_print(stdout, "  \"sensor_bytes\": %zu, \"reference_bytes\": %zu, \"control_bytes\": %zu,\n",
            sizes.sensor_frame, sizes.reference_frame, sizes.control_frame);
  cli_print(stdout,
            "  \"keygen_ms\": %.3f, \"setup_ms\": %.3f, \"peak_memory_kib\": %ld,\n"
            "  \"speedup\": %.2f\n}\n",
            timing->keygen_ms, timing->setup_ms, timing->peak_memory_kib, speedup(timing));
}

static void print_readable(const cli_timing *timing, const et_design *design) {
  const et_cipher *cipher = design->law->plan->needs.cipher;
  const et_sizes sizes = et_design_sizes(design);
  cli_print(stdout, "%" PRIu64 " steps under %s%s", timing->steps, cipher->name,
            cipher == &et_no_cipher ? " (nothing is encrypted)" : "");
  if (cipher->kernel)
    cli_print(stdout, " (%s)", cipher->kernel());
  cli_print(stdout, "\n%-32s%12s%12s%12s\n", "microseconds", "median", "99%", "worst");
  for (size_t i = 0; i < CLI_SPANS; i++)
    cli_print(stdout, "%-32s%12.1f%12.1f%12.1f\n", spans[i].label, timing->spans[i].median,
              timing->spans[i].p99, timing->spans[i].worst);
  cli_print(stdout, "baseline / step   %.1f\n", speedup(timing));
  cli_print(stdout, "bytes a step      %zu sensor, %zu reference, %zu control\n",
            sizes.sensor_frame, sizes.reference_frame, sizes.control_frame);
  cli_print(stdout, "key generation    %.1f ms, and %.1f ms to set up the blocks\n",
            timing->keygen_ms, timing->setup_ms);
  cli_print(stdout, "peak memory       %ld KiB\n", timing->peak_memory_kib);
}

static et_status run(const cli_arguments *arguments, et_error *error) {
  uint64_t steps = 0;
  et_design *design = NULL;
  cli_timing timing;
  ET_TRY(cli_count(&steps, "steps", arguments->values[STEPS], error));
  ET_TRY(cli_load_design(&design, arguments, error));
  const et_status status = cli_time_loop(&timing, design, steps, error);
  if (status == ET_OK)
    (arguments->values[JSON] ? print_json : print_readable)(&timing, design);
  et_design_destroy(design);
  return status;
}

const cli_command cli_bench = {
    "bench",
    "MODEL",
    "Time each block, beside the same controller on textbook Paillier.",
    {[JSON] = {"json", NULL, "print the figures as JSON"},
     [STEPS] = {"steps", "N", "samples to time; about two seconds' worth by default"}},
    run};
