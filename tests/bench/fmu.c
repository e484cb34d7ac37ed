/* A step through the binary of an FMU, against the same step in C. */
#include <dlfcn.h>

#include "bench.h"
#include "fmi2.h"
#include "fmu/variables.h"

#define FIND(name) (__extension__(__typeof__(name) *) dlsym(library, #name))

enum { STEPS = 4000 };

void bench_fmu(void) {
  static const fmi2_callbacks callbacks = {0};
  static const uint32_t in[] = {0, FMU_PORT_STRIDE};
  static const uint32_t out = FMU_FIRST_OUTPUT * FMU_PORT_STRIDE;
  static double times[2][STEPS];
  char resources[] = "/tmp/enctrack-XXXXXX";
  char folder[64];
  et_model *model = NULL;
  et_design *design = NULL;
  et_encrypted *direct = NULL;
  void *library = dlopen(FMU_BINARY, RTLD_NOW);
  assert_true(library && mkdtemp(resources));
  et_format(folder, sizeof folder, "%s/id", resources);
  OK(et_model_load(&model, "models/tank_pi.json", &last_error));
  OK(et_design_create(&design, model, &last_error));
  OK(et_deploy(design, folder, false, &last_error));
  OK(et_encrypted_open(&direct, folder, &last_error));
  fmu_unit *unit =
      FIND(fmi2Instantiate)("", 0, FMU_TOKEN_START FMU_WHOLE ":0:id", resources, &callbacks, 0, 0);
  assert_non_null(unit);
  for (size_t k = 0; k < STEPS; k++) {
    const double samples[] = {(double)(k % 3), 1};
    double u[2];
    et_health health = ET_FAULT;
    fmi2_events events;
    const double start = et_seconds();
    OK(et_encrypted_sample(direct, &u[0], &health, &samples[0], &samples[1], &last_error));
    OK(et_encrypted_update(direct, &last_error));
    const double middle = et_seconds();
    FIND(fmi2SetTime)(unit, 0.1 * (double)k);
    FIND(fmi2SetReal)(unit, in, 2, samples);
    FIND(fmi2NewDiscreteStates)(unit, &events);
    FIND(fmi2EnterContinuousTimeMode)(unit);
    assert_int_equal(FIND(fmi2GetReal)(unit, &out, 1, &u[1]), FMU_OK);
    times[1][k] = 1e6 * (et_seconds() - middle);
    times[0][k] = 1e6 * (middle - start);
    assert_true(u[0] == u[1]);
  }
  sort_times(times[0], STEPS);
  sort_times(times[1], STEPS);
  printf("a step of tank_pi.json: %.1f us in C, %.1f us through the FMU, %.2f times\n",
         times[0][STEPS / 2], times[1][STEPS / 2], times[1][STEPS / 2] / times[0][STEPS / 2]);
  FIND(fmi2FreeInstance)(unit);
  et_encrypted_destroy(direct);
  et_design_destroy(design);
  et_model_destroy(model);
  remove_folder(resources);
}
