/* What one block needs in order to run: its sizes and its numbers. A design produces it, and
 * party.json stores it. */
#ifndef ET_CONFIG_CONFIG_H
#define ET_CONFIG_CONFIG_H

#include "cipher/codec.h"

/* Each row: the first version of the file that has it, constant, name in the file. A table that
 * does not apply is empty. */
// clang-format off
#define ET_CONFIG_TABLES(X) \
  X(1, SAMPLE_TIME, "Ts") \
  X(1, FIRST_ZOOM, "l0") \
  /* An encryptor's. */ \
  X(1, RANGE, "range")                   /* a column: the largest size of each channel */ \
  X(1, MIXING, "reference_output")       /* E, where the block takes v and encrypts r = E v */ \
  X(1, EXOSYSTEM, "exosystem")           /* S, where it encrypts S (v - v_hat) */ \
  X(1, MARGIN, "rounding_margin")        /* the error that a sample may have, in units of l */ \
  X(1, RUNAWAY_SAMPLE, "absurd_sample")          /* from this size on, a sample must cause a fault */ \
  /* The actuator's. It unwraps around the predictor, and then u(k) = unit l value + recursion
   * [u(k-1) ...] + windup [e(k-1) ...], where e is what the limits cut. */ \
  X(1, PREDICTOR, "predictor") \
  X(1, GUARD, "guard_limit")             /* a larger residual is a fault */ \
  X(1, UNIT, "unit") \
  X(1, RECURSION, "recursion") \
  X(1, WINDUP, "windup") \
  X(1, LOWEST, "u_min") \
  X(1, HIGHEST, "u_max") \
  X(1, START, "u0") \
  X(2, BIAS, "bias") \
  X(2, STEP, "u_step")                   /* the most that u may change in a sample */ \
  X(2, MAX_AGE, "max_age") \
  X(2, DELAY, "network_delay")           /* which the default of max_age allows for */ \
  X(2, RESUME, "resume")                 /* 1 or absent, as is the next */ \
  X(2, TRACKS, "tracks")                 /* it has anti-windup, though no limits */
// clang-format on

#define ET_CONFIG_CONSTANT(version, constant, name) ET_CONFIG_##constant,
enum { ET_CONFIG_TABLES(ET_CONFIG_CONSTANT) ET_CONFIG_TABLE_COUNT };
#undef ET_CONFIG_CONSTANT

/* The numbers of the actuator's recursion. Files store the values of this enum and the next. */
typedef enum et_numbers {
  ET_EXACT_NUMBERS = 0,
  ET_DOUBLE_NUMBERS = 1,
  ET_WIDE_NUMBERS = 2
} et_numbers;

/* What an overflow most likely means, for its message. */
typedef enum et_overflow_kind {
  ET_BEYOND_BOUNDS = 0,     /* a signal has left the declared bounds */
  ET_RULE_LAGS = 1,         /* the restoration rule cannot follow the reference */
  ET_MODULUS_SMALL = 2,     /* q is too small */
  ET_RULED_OUT_BY_RANGE = 3 /* no accepted sample can cause one, so the cloud did, or u diverged */
} et_overflow_kind;

typedef struct et_config {
  et_duty duty;
  const et_law *law;
  et_mpq_matrix tables[ET_CONFIG_TABLE_COUNT];
  size_t references; /* the length of the reference's sample */
  bool takes_state;  /* that sample is called v, and not r */
  et_numbers numbers;
  et_overflow_kind overflow_kind;
  bool zero_on_fault;
  uint8_t key_id[ET_ID_BYTES]; /* of the key that a file was written for */
} et_config;

et_status et_config_allocate(et_config **config, et_duty duty, et_error *error);
void et_config_destroy(et_config *config);

/* The one entry of a table, or NULL. */
mpq_srcptr et_config_number(const et_config *config, size_t table);

/* Ts, or 0 if it has none. */
double et_config_sample_time(const et_config *config);

/* Of the actuator's: max_age, or else max_outage and the network's delay if it is `needed`, or else
 * UINT64_MAX. */
uint64_t et_config_max_age(const et_config *config, bool needed);
bool et_config_tracks(const et_config *config);

/* Refuses a loop that cannot have a second run, and says what would let it. `predictor_length` is 1
 * for the rule `centred`. */
et_status et_require_restart(const et_law *law, size_t predictor_length, et_error *error);
et_status et_config_require_restart(const et_config *config, et_error *error);

/* Refuses a config that cannot take over from an earlier one: for other signals, or another Ts. */
et_status et_config_check_successor(const et_config *config, const et_config *earlier,
                                    et_error *error);

/* The file has only that party's view of the law. Free the text with et_text_destroy. */
et_status et_config_json(const et_config *config, char **json, et_error *error);
et_status et_config_parse(et_config **config, const char *json, size_t size, et_error *error);

#endif
