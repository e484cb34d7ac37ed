/* The benchmarks that `enctrack bench` does not cover. Nothing here passes or fails on a time. */
#ifndef ET_TESTS_BENCH_BENCH_H
#define ET_TESTS_BENCH_BENCH_H

#include "enctrack/host.h"
#include "served.h"
#include "support/workers.h"

/* The median of that many steps, in microseconds. It fails if a u was wrong. */
double median_step(et_loop *loop, size_t steps);

double heap_mebibytes(void);

void bench_designs(void);
void bench_ciphers(void);
void bench_network(void);
void bench_live(void);
void bench_fmu(void);
void bench_industry(void);

/* Gives the server a free port of the loopback interface. */
void move_to_loopback(served *s);
long resident_kibibytes(pid_t process);
void sort_times(double *times, size_t count);

#endif
