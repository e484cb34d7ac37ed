#include "linear.h"

#include <jansson.h>

#include "support.h"

const benchmark_loop benchmark_loops[BENCHMARK_LOOPS] = {
    {"loops/cruise_pi", 1000},  {"loops/mixed_sensitivity", 3000}, {"loops/motor_pid", 2000},
    {"loops/reactor_pi", 1000}, {"loops/slow_pid", 3000},          {"loops/stage_notches", 8000},
    {"loops/wood_berry", 400}};

static void read_rows(long double to[MOST_ORDER][MOST_ORDER], const json_t *rows) {
  assert_true(json_array_size(rows) <= MOST_ORDER);
  for (size_t i = 0; i < json_array_size(rows); i++) {
    for (size_t j = 0; j < json_array_size(json_array_get(rows, i)); j++)
      to[i][j] = json_number_value(json_array_get(json_array_get(rows, i), j));
  }
}

static void read_system(linear *system, const json_t *object) {
  system->states = json_array_size(json_object_get(object, "A"));
  system->inputs = json_array_size(json_array_get(json_object_get(object, "B"), 0));
  system->outputs = json_array_size(json_object_get(object, "C"));
  read_rows(system->A, json_object_get(object, "A"));
  read_rows(system->B, json_object_get(object, "B"));
  read_rows(system->C, json_object_get(object, "C"));
  read_rows(system->D, json_object_get(object, "D"));
}

void plain_load(plain_loop *loop, const char *name) {
  char path[128];
  et_format(path, sizeof path, "models/%s.json", name);
  json_t *model = json_load_file(path, 0, NULL);
  assert_non_null(model);
  *loop = (plain_loop){0};
  read_system(&loop->plant, json_object_get(model, "plant"));
  read_system(&loop->controller, json_object_get(model, "controller"));
  loop->input = loop->controller.inputs == loop->plant.outputs ? ON_ERROR : ON_BOTH;
  for (size_t i = 0; i < loop->plant.outputs; i++)
    loop->r[i] = json_number_value(json_array_get(json_object_get(model, "v0"), i));
  for (size_t i = 0; i < loop->plant.states; i++)
    loop->plant.x[i] = json_number_value(json_array_get(json_object_get(model, "x0"), i));
  json_decref(model);
}

static long double dot(const long double *a, const long double *b, size_t count) {
  long double sum = 0;
  for (size_t i = 0; i < count; i++)
    sum += a[i] * b[i];
  return sum;
}

static void advance(linear *s, const long double *input) {
  long double next[MOST_ORDER] = {0};
  for (size_t i = 0; i < s->states; i++)
    next[i] = dot(s->A[i], s->x, s->states) + dot(s->B[i], input, s->inputs);
  memcpy(s->x, next, sizeof next);
}

void plain_control(plain_loop *loop) {
  linear *c = &loop->controller;
  long double input[MOST_ORDER] = {0};
  for (size_t i = 0; i < loop->plant.outputs; i++) {
    input[i] = loop->input == ON_ERROR ? loop->r[i] - loop->y[i] : loop->y[i];
    input[loop->plant.outputs + i] = loop->r[i];
  }
  for (size_t i = 0; i < c->outputs; i++) {
    loop->u[i] = dot(c->C[i], c->x, c->states) + dot(c->D[i], input, c->inputs);
    if (loop->limit > 0)
      loop->u[i] = fmaxl(-loop->limit, fminl(loop->limit, loop->u[i]));
  }
  advance(c, input);
}

void plain_step(plain_loop *loop) {
  plain_sense(loop);
  plain_control(loop);
  advance(&loop->plant, loop->u);
}

/* Least squares by Gram-Schmidt. Columns that add nothing get a weight of zero. */
static void solve(long double *x, long double columns[][MOST_ORDER], long double *wanted,
                  size_t count) {
  long double weights[MOST_ORDER][MOST_ORDER] = {{0}}; /* of each column, over the original ones */
  for (size_t j = 0; j < count; j++) {
    const long double size = dot(columns[j], columns[j], MOST_ORDER);
    weights[j][j] = 1;
    for (size_t pass = 0; pass < 2 * j; pass++) {
      const size_t i = pass % j;
      const long double share = dot(columns[j], columns[i], MOST_ORDER);
      for (size_t k = 0; k < MOST_ORDER; k++) {
        columns[j][k] -= share * columns[i][k];
        weights[j][k] -= share * weights[i][k];
      }
    }
    const long double left = dot(columns[j], columns[j], MOST_ORDER);
    const long double scale = left > 1e-32L * size ? 1 / sqrtl(left) : 0;
    for (size_t k = 0; k < MOST_ORDER; k++) {
      columns[j][k] *= scale;
      weights[j][k] *= scale;
    }
    const long double share = dot(columns[j], wanted, MOST_ORDER);
    for (size_t k = 0; k < MOST_ORDER; k++) {
      wanted[k] -= share * columns[j][k];
      x[k] += share * weights[j][k];
    }
  }
}

/* Finds the state of `order` samples ago from which the outputs would all have been u. */
void plain_hold(plain_loop *loop, size_t order, const double *u) {
  linear *c = &loop->controller;
  long double columns[MOST_ORDER][MOST_ORDER] = {{0}};
  long double wanted[MOST_ORDER] = {0};
  long double start[MOST_ORDER] = {0};
  assert_in_range(order * c->outputs, 0, MOST_ORDER);
  for (size_t j = 0; j < c->states; j++) {
    linear unforced = *c;
    memset(unforced.x, 0, sizeof unforced.x);
    unforced.x[j] = 1;
    for (size_t k = 0; k < order; k++, advance(&unforced, start)) {
      for (size_t i = 0; i < c->outputs; i++)
        columns[j][k * c->outputs + i] = dot(c->C[i], unforced.x, c->states);
    }
  }
  memset(c->x, 0, sizeof c->x);
  for (size_t k = 0; k < order; k++) {
    plain_control(loop);
    for (size_t i = 0; i < c->outputs; i++)
      wanted[k * c->outputs + i] = u[i] - loop->u[i];
  }
  solve(start, columns, wanted, c->states);
  memcpy(c->x, start, sizeof start);
  for (size_t k = 0; k < order; k++)
    plain_control(loop);
}

void plain_sense(plain_loop *loop) {
  for (size_t i = 0; i < loop->plant.outputs; i++)
    loop->y[i] = dot(loop->plant.C[i], loop->plant.x, loop->plant.states);
}

void plain_drive(plain_loop *loop, const double *u) {
  long double input[MOST_ORDER] = {0};
  for (size_t i = 0; i < loop->plant.inputs; i++)
    input[i] = u[i];
  advance(&loop->plant, input);
}
