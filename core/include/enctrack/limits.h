/* Input beyond these limits is refused before any memory is spent on it. */
#ifndef ENCTRACK_LIMITS_H
#define ENCTRACK_LIMITS_H

enum {
  ET_MAX_FILE_BYTES = 16 << 20,
  ET_MAX_NESTING = 16,
  ET_MAX_VALUES = 1 << 18,    /* in one file or matrix */
  ET_MAX_DIMENSION = 128,     /* states, inputs, outputs or exosystem states */
  ET_MAX_UNKNOWNS = 1024,     /* of the regulator equations, and states of a closed loop */
  ET_MAX_ROWS = 10000,        /* rows or columns of any matrix, such as a schedule */
  ET_MAX_DIGITS = 20000,      /* characters of one number */
  ET_MAX_EXPONENT = 10000,    /* after `e` or `^` */
  ET_MAX_NUMBER_BITS = 70000, /* of a numerator or a denominator */
  ET_MAX_MATRIX_BITS = 1 << 24,
  ET_MAX_KEY_BITS = 16384,
  ET_MAX_MODULUS_BITS = 1 << 20,
  ET_MAX_FRAME_BYTES = 64 << 20,
  ET_MAX_DELAY = 1000, /* samples, in a simulated channel */
  ET_MAX_OUTAGE = 1000,
  ET_MAX_LAGS = 4096, /* how far back a controller, or a plant's dead time, may reach */
  ET_MAX_AGE = 1000000,
  ET_MAX_SWEEP_POINTS = 1000000
};

#endif
