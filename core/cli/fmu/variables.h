/* What the description of an FMU and its binary agree on. */
#ifndef ET_CLI_FMU_VARIABLES_H
#define ET_CLI_FMU_VARIABLES_H

/* The token, or GUID, is this, and then with colons between: the part, which is a party or the
 * whole controller; the bits of Ts in hexadecimal, since a cloud's folder lacks it; and a random
 * id, which names the folder among the resources that has the parties. */
#define FMU_TOKEN_START "enctrack-fmu-1:"
#define FMU_WHOLE "controller"

/* A value reference is a port's number times FMU_PORT_STRIDE, plus the entry. The inputs are
 * numbered from 0, and the outputs from FMU_FIRST_OUTPUT. A frame is one variable. */
enum {
  FMU_PORT_STRIDE = 1000,
  FMU_FIRST_OUTPUT = 4,
  FMU_TIME = 8 * FMU_PORT_STRIDE,
  FMU_TOKEN_BYTES = 96
};

#endif
