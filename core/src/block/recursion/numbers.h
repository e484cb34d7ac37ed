/* The arithmetic of the actuator's recursion, once for each kind of number. */
#ifndef ET_BLOCK_RECURSION_NUMBERS_H
#define ET_BLOCK_RECURSION_NUMBERS_H

#include "block/clock.h"

typedef struct et_number et_number;

/* A kind puts this first in its own struct. */
typedef struct et_arithmetic_unit {
  const struct et_number_kind *kind;
  const et_config *config;
  size_t count, tap_count;
  void *numbers; /* `count` of them, which start as zeros */
} et_arithmetic_unit;

/* The taps from `first` up to `end`, each with the number that it multiplies. */
typedef struct et_products {
  size_t first, end;
  const et_number *const *operands; /* by tap */
} et_products;

typedef struct et_number_kind {
  size_t unit_size, number_size;
  bool (*open)(et_arithmetic_unit *unit, const mpq_srcptr *taps); /* false if out of memory */
  void (*close)(et_arithmetic_unit *unit);

  void (*copy)(et_number *to, const et_number *from);
  void (*add)(et_number *to, const et_number *a, const et_number *b);
  void (*subtract)(et_number *to, const et_number *a, const et_number *b);
  int (*compare)(const et_number *a, const et_number *b);
  void (*from_exact)(et_arithmetic_unit *unit, et_number *to, mpq_srcptr value);
  double (*to_double)(const et_arithmetic_unit *unit, const et_number *number);
  bool is_exact; /* a number is an mpq_t */

  /* to = s l value + the products. False if a double cannot hold that. */
  bool (*evaluate)(et_arithmetic_unit *unit, et_number *to, const et_clock *clock, mpz_srcptr value,
                   et_products products);
} et_number_kind;

extern const et_number_kind et_exact_numbers;
extern const et_number_kind et_double_numbers;
extern const et_number_kind et_wide_numbers;

#endif
