/* A stand-in for Simulink's engine, written from its documentation. */
#ifndef ET_TESTS_SFUN_HOST_H
#define ET_TESTS_SFUN_HOST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "adapter.h"
#include "simstruc.h"

enum { SENSOR, REFERENCE, CONTROLLER, ACTUATOR, BLOCKS };

/* Sets the parameters and the callbacks, as placing a block does. */
void place(SimStruct *S, int block, const char *model, const char *loop);

/* Compiles and starts it. `inherited` is the period that it gets if it has none of its own. */
void start(SimStruct *S, double inherited);
void initialise(SimStruct *S, int block, const char *model, const char *loop);
void wire(const SimStruct *from, SimStruct *to, int port);

/* Updates the four blocks, and moves their time on by a period. */
void end_sample(SimStruct blocks[BLOCKS]);
void finish(SimStruct *S);

#endif
