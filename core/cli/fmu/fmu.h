/* What `enctrack fmu` writes. */
#ifndef ET_CLI_FMU_FMU_H
#define ET_CLI_FMU_FMU_H

#include "command.h"
#include "enctrack/runtime.h"
#include "fmu/variables.h"

typedef struct fmu_plan {
  int version;  /* of FMI */
  et_duty duty; /* ET_DUTY_COUNT for the whole controller */
  const char *name;
  char identifier[32], id[17];
  et_sizes sizes;
  double sample_time;
  const char *parties; /* a folder from deploy */
} fmu_plan;

/* modelDescription.xml. Free it with et_text_destroy. */
et_status fmu_describe(char **xml, const fmu_plan *plan, et_error *error);

/* `has_windows` says whether there was a binary for Windows to put in. */
et_status fmu_write(bool *has_windows, const fmu_plan *plan, const char *path, bool force,
                    et_error *error);

static inline bool fmu_holds(const fmu_plan *plan, et_duty duty) {
  return plan->duty == duty ||
         (plan->duty == ET_DUTY_COUNT && (duty != ET_REFERENCE || plan->sizes.reference_frame > 0));
}

#endif
