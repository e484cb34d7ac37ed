/* The least importer, for Linux and for Windows. It closes a loop around x+ = (x + u)/2, twice with
 * a reset between, and prints the bits of each u. A second instance runs on other samples
 * meanwhile. Usage: importer BINARY TOKEN RESOURCES_URI TS STEPS SETPOINT */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fmi2.h"
#include "fmu/variables.h"

#ifdef _WIN32
#include <windows.h>
#define LOAD(path) LoadLibraryA(path)
#define FIND(library, name) GetProcAddress(library, name)
#else
#include <dlfcn.h>
#define LOAD(path) dlopen(path, RTLD_NOW)
#define FIND(library, name) dlsym(library, name)
#endif
#define CALL(name) (__extension__(__typeof__(name) *)(void (*)(void)) FIND(library, #name))

static void *library;

static void print_message(void *environment, const char *name, fmu_status status,
                          const char *category, const char *format, ...) {
  (void)environment, (void)status;
  (void)fprintf(stderr, "%s, %s: %s\n", name, category, format);
}

static void check(fmu_status status) {
  if (status > FMU_WARNING)
    exit(3);
}

static void sample(double outputs[2], fmu_unit *unit, double time, double y, double r) {
  static const uint32_t in[] = {0, FMU_PORT_STRIDE};
  static const uint32_t out[] = {FMU_FIRST_OUTPUT * FMU_PORT_STRIDE,
                                 (FMU_FIRST_OUTPUT + 1) * FMU_PORT_STRIDE};
  fmi2_events events;
  check(CALL(fmi2SetTime)(unit, time));
  check(CALL(fmi2SetReal)(unit, in, 2, (const double[]){y, r}));
  check(CALL(fmi2NewDiscreteStates)(unit, &events));
  check(CALL(fmi2EnterContinuousTimeMode)(unit));
  check(CALL(fmi2GetReal)(unit, out, 2, outputs));
}

int main(int argc, char **argv) {
  static const fmi2_callbacks callbacks = {.log = print_message};
  if (argc != 7 || !(library = LOAD(argv[1])))
    return 2;
  fmu_unit *unit = CALL(fmi2Instantiate)("first", 0, argv[2], argv[3], &callbacks, 0, 0);
  fmu_unit *other = CALL(fmi2Instantiate)("second", 0, argv[2], argv[3], &callbacks, 0, 0);
  if (!unit || !other)
    return 1;
  const double period = strtod(argv[4], NULL);
  const long steps = strtol(argv[5], NULL, 10);
  for (long run = 0; run < 2; run++) {
    double x = 0;
    for (long k = 0; k < steps; k++) {
      double outputs[2];
      uint64_t bits = 0;
      sample(outputs, other, (double)(run * steps + k) * period, 0.25, 0.25);
      sample(outputs, unit, (double)k * period, x, strtod(argv[6], NULL));
      memcpy(&bits, outputs, sizeof bits);
      printf("%016" PRIx64 " %d\n", bits, (int)outputs[1]);
      x = (x + outputs[0]) / 2;
    }
    check(CALL(fmi2Reset)(unit));
  }
  CALL(fmi2FreeInstance)(unit);
  CALL(fmi2FreeInstance)(other);
  return 0;
}
