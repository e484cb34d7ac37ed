/* Times the blocks of a real closed loop, and then the baseline on the same samples. */
#ifndef ET_CLI_TIMING_H
#define ET_CLI_TIMING_H

#include "enctrack/enctrack.h"

enum {
  CLI_SENSOR,
  CLI_REFERENCE,
  CLI_CONTROLLER,
  CLI_ACTUATOR,
  CLI_STEP,
  CLI_LATENCY,
  CLI_BASELINE,
  CLI_SPANS
};

typedef struct cli_spread {
  double median, p99, worst; /* microseconds */
} cli_spread;

typedef struct cli_timing {
  uint64_t steps;
  cli_spread spans[CLI_SPANS];
  double keygen_ms, setup_ms;
  long peak_memory_kib; /* of the process, before the baseline runs */
} cli_timing;

/* With `steps` zero, it runs for about two seconds. */
et_status cli_time_loop(cli_timing *timing, const et_design *design, uint64_t steps,
                        et_error *error);

#endif
