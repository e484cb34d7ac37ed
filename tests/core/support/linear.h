/* Plain linear systems in long doubles, which share no code with the library. */
#ifndef ET_TESTS_CORE_LINEAR_H
#define ET_TESTS_CORE_LINEAR_H

#include <stdbool.h>
#include <stddef.h>

enum { MOST_ORDER = 32 };

typedef struct linear {
  size_t states, inputs, outputs;
  long double A[MOST_ORDER][MOST_ORDER], B[MOST_ORDER][MOST_ORDER], C[MOST_ORDER][MOST_ORDER],
      D[MOST_ORDER][MOST_ORDER];
  long double x[MOST_ORDER];
} linear;

typedef struct plain_loop {
  linear plant, controller;
  enum { ON_ERROR, ON_BOTH, ON_OUTPUT } input;
  long double r[MOST_ORDER], y[MOST_ORDER], u[MOST_ORDER];
  long double limit; /* u is clamped to this size, with no anti-windup; 0 for none */
} plain_loop;

/* From a file in models/, without its ending. */
void plain_load(plain_loop *loop, const char *name);

/* Computes u from y and r, and advances the controller. */
void plain_control(plain_loop *loop);

/* Gives the controller the past that a held start assumes: y and r always as they are now, and its
 * output always u. `order` is that of its difference equation. It needs no limit. */
void plain_hold(plain_loop *loop, size_t order, const double *u);

/* The plant alone: measures y, and moves on under that u. */
void plain_sense(plain_loop *loop);
void plain_drive(plain_loop *loop, const double *u);

/* One sample of the closed loop. */
void plain_step(plain_loop *loop);

typedef struct benchmark_loop {
  const char *name;
  int steps;
} benchmark_loop;

enum { BENCHMARK_LOOPS = 7 };
extern const benchmark_loop benchmark_loops[BENCHMARK_LOOPS];

#endif
