#include "host.h"

void enctrack_sensor(SimStruct *S);
void enctrack_reference(SimStruct *S);
void enctrack_controller(SimStruct *S);
void enctrack_actuator(SimStruct *S);

void place(SimStruct *S, int block, const char *model, const char *loop) {
  void (*const functions[])(SimStruct *) = {enctrack_sensor, enctrack_reference,
                                            enctrack_controller, enctrack_actuator};
  *S = (SimStruct){.parameters = {{model, 0}, {loop, 0}, {"", 0}}, .given_parameters = 3};
  functions[block](S);
}

void start(SimStruct *S, double inherited) {
  S->sizes(S);
  if (S->error)
    return;
  assert_int_equal(S->wanted_parameters, S->given_parameters);
  S->times(S);
  S->period = S->period == INHERITED_SAMPLE_TIME ? inherited : S->period;
  S->widths(S);
  if (S->error)
    return;
  S->pointers = calloc((size_t)S->pointer_count, sizeof(void *));
  for (int i = 0; i < S->output_count; i++)
    S->outputs[i].signal = calloc((size_t)S->outputs[i].width, sizeof(double));
  S->start(S);
  S->conditions(S);
}

void initialise(SimStruct *S, int block, const char *model, const char *loop) {
  place(S, block, model, loop);
  start(S, 1);
}

void wire(const SimStruct *from, SimStruct *to, int port) {
  assert_int_equal(from->outputs[0].width, to->inputs[port].width);
  assert_int_equal(to->inputs[port].type, SS_UINT8);
  assert_true(to->inputs[port].feedthrough);
  to->inputs[port].signal = from->outputs[0].signal;
}

void end_sample(SimStruct blocks[BLOCKS]) {
  for (int i = 0; i < BLOCKS; i++) {
    blocks[i].update(&blocks[i], 0);
    blocks[i].time += blocks[i].period;
  }
}

void finish(SimStruct *S) {
  S->terminate(S);
  for (int i = 0; i < S->output_count; i++)
    free(S->outputs[i].signal);
  free(S->pointers);
}
