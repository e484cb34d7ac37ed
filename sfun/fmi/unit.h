/* An instance of an FMU, whatever the version of FMI: a block of the adapter, and its clock. */
#ifndef ET_SFUN_FMI_UNIT_H
#define ET_SFUN_FMI_UNIT_H

#include "adapter.h"
#include "enctrack/host.h"

#ifdef _WIN32
#define FMU_API __declspec(dllexport)
#else
#define FMU_API __attribute__((visibility("default")))
#endif

/* The values of fmi2Status and fmi3Status. */
typedef enum fmu_status { FMU_OK, FMU_WARNING, FMU_DISCARD, FMU_ERROR } fmu_status;

typedef struct fmu_unit fmu_unit;

typedef struct fmu_logger {
  void (*log)(const struct fmu_logger *logger, fmu_status status, const char *message);
  void (*callback)(void); /* the importer's, which `log` casts back; or NULL */
  void *environment;
  char name[128];
} fmu_logger;

struct fmu_unit {
  fmu_logger logger;
  sfun_kind kind;
  sfun_block *block;
  sfun_ports ports;
  double start, time;
  uint64_t samples;  /* that have begun */
  bool sampling;     /* the last of them has not ended */
  bool inputs_moved; /* since the outputs were computed */
  int patience;      /* the rounds of this event for which it will still wait for a frame */
  bool failed;       /* only a reset goes on from here */
  bool uses_events, may_return_early;
};

/* NULL after a failure, which it has logged. */
fmu_unit *fmu_create(const fmu_logger *logger, const char *token, const char *resources);
void fmu_destroy(fmu_unit *unit);
fmu_status fmu_reset(fmu_unit *unit);

fmu_status fmu_fail(fmu_unit *unit, const char *format, ...) ET_PRINTF(2, 3);

/* `values` has room for `room` doubles or bytes, which the variables must fill exactly. */
fmu_status fmu_get(fmu_unit *unit, void *values, size_t room, bool doubles,
                   const uint32_t *references, size_t count);
fmu_status fmu_set(fmu_unit *unit, const void *values, size_t room, bool doubles,
                   const uint32_t *references, size_t count);

double fmu_next_sample(const fmu_unit *unit);

/* How far another time may be from that one, and still count as the same. */
double fmu_tolerance(const fmu_unit *unit, double time);

/* Whether that time is before the next sample, at it, or after it: -1, 0 or 1. */
int fmu_compare_to_sample(const fmu_unit *unit, double time);

/* Computes the outputs if a sample is due. `moved` says whether it did. */
fmu_status fmu_sample(fmu_unit *unit, bool *moved);
fmu_status fmu_end_sample(fmu_unit *unit);

/* The error for an importer that has gone to `time` without stopping at the next sample. */
fmu_status fmu_refuse_skip(fmu_unit *unit, double time);

#endif
