/* The one table of model keys. */
#ifndef ET_MODEL_KEYS_H
#define ET_MODEL_KEYS_H

#include "enctrack/model.h"

/* Each row: id, name, type, choices, least, most, help. */
// clang-format off
#define ET_KEY_LIST(X) \
  X(VERSION, "version", INTEGER, NULL, 1, ET_MODEL_VERSION, "format version of the model file") \
  X(NAME, "name", TEXT, NULL, 0, 0, "title for reports and plots") \
  X(SOURCE, "source", TEXT, NULL, 0, 0, "where the model comes from") \
  X(TS, "Ts", NUMBER, NULL, 1, 0, "sample time") \
  X(A, "A", MATRIX, NULL, 0, 0, "plant: x+ = A x + B u") \
  X(B, "B", MATRIX, NULL, 0, 0, "plant input matrix") \
  X(C, "C", MATRIX, NULL, 0, 0, "plant output: y = C x") \
  X(S, "S", MATRIX, NULL, 0, 0, "exosystem: v+ = S v") \
  X(E, "E", MATRIX, NULL, 0, 0, "reference: r = E v") \
  X(K, "K", MATRIX, NULL, 0, 0, "feedback gain, with A + B K stable") \
  X(L, "L", MATRIX, NULL, 0, 0, "observer gain, with A - L C stable") \
  X(FEEDBACK_POLES, "feedback_poles", VECTOR, NULL, 0, 0, "rational poles for A + B K") \
  X(OBSERVER_POLES, "observer_poles", VECTOR, NULL, 0, 0, "rational poles for A - L C") \
  X(X0, "x0", VECTOR, NULL, 0, 0, "initial state of the simulated plant") \
  X(V0, "v0", VECTOR, NULL, 0, 0, "initial state of the simulated exosystem") \
  X(FORM, "form", CHOICE, et_form_name, 0, 0, "shape of the controller") \
  X(RESTORE, "restore", CHOICE, et_rule_name, 0, 0, "how the actuator restores u") \
  X(POLYNOMIAL, "polynomial", CHOICE, et_polynomial_name, 0, 0, "polynomial of S that predicts") \
  X(CIPHER, "cipher", CHOICE, et_cipher_name, 0, 0, "encryption") \
  X(ARITHMETIC, "arithmetic", CHOICE, et_arithmetic_name, 0, 0, "numbers of the plant") \
  X(GAMMA, "gamma", NUMBER, NULL, 1, 0, "zoom factor a step") \
  X(SCALE, "s", NUMBER, NULL, 1, 0, "resolution of the coefficients") \
  X(L0, "l0", NUMBER, NULL, 1, 0, "first quantiser step") \
  X(L_MIN, "l_min", NUMBER, NULL, 0, 0, "floor of the quantiser step; 0 for none") \
  X(TOLERANCE, "tolerance", NUMBER, NULL, 1, 0, "wanted error, which chooses s and l_min") \
  X(MODULUS_BITS, "modulus_bits", INTEGER, NULL, 1, ET_MAX_MODULUS_BITS, "q = 2^this") \
  X(KEY_BITS, "key_bits", INTEGER, NULL, 16, ET_MAX_KEY_BITS, "size of N; 3072 when absent") \
  X(INSECURE, "insecure", FLAG, NULL, 0, 1, "allow keys below 128-bit security") \
  X(ON_FAULT, "on_fault", CHOICE, et_fault_action_name, 0, 0, "u after a fault") \
  X(U_MIN, "u_min", VECTOR, NULL, 0, 0, "lower input limits, or one for all") \
  X(U_MAX, "u_max", VECTOR, NULL, 0, 0, "upper input limits, or one for all") \
  X(NOISE, "noise", NUMBER, NULL, 0, 0, "simulated uniform noise on y") \
  X(DISTURBANCE, "disturbance", NUMBER, NULL, 0, 0, "simulated uniform disturbance on x") \
  X(SEED, "seed", INTEGER, NULL, 0, INT64_MAX, "seed of the noise and the disturbance") \
  X(SETPOINTS, "setpoints", MATRIX, NULL, 0, 0, "rows [k, v']: sets v at step k") \
  X(IMPULSES, "impulses", MATRIX, NULL, 0, 0, "rows [k, d']: adds d to x at step k") \
  X(BOUND_X0, "bounds.x0", NUMBER, NULL, 0, 0, "bound on the initial state") \
  X(BOUND_V0, "bounds.v0", NUMBER, NULL, 0, 0, "bound on the initial exosystem state") \
  X(BOUND_REFERENCE, "bounds.reference", NUMBER, NULL, 0, 0, "bound on v at all times") \
  X(BOUND_NOISE, "bounds.noise", NUMBER, NULL, 0, 0, "bound on the noise on y") \
  X(BOUND_DISTURBANCE, "bounds.disturbance", NUMBER, NULL, 0, 0, "bound on what is added to x") \
  X(BOUND_JUMP, "bounds.reference_jump", NUMBER, NULL, 0, 0, "bound on v+ - S v") \
  X(CONTROLLER_A, "controller.A", MATRIX, NULL, 0, 0, "own controller: z+ = A z + B [y; r]") \
  X(CONTROLLER_B, "controller.B", MATRIX, NULL, 0, 0, "its input matrix") \
  X(CONTROLLER_C, "controller.C", MATRIX, NULL, 0, 0, "its output: u = C z + D [y; r]") \
  X(CONTROLLER_D, "controller.D", MATRIX, NULL, 0, 0, "its feedthrough") \
  X(PLANT_A, "plant.A", MATRIX, NULL, 0, 0, "A of the simulated plant, if it differs") \
  X(PLANT_B, "plant.B", MATRIX, NULL, 0, 0, "B of the simulated plant") \
  X(PLANT_C, "plant.C", MATRIX, NULL, 0, 0, "C of the simulated plant")
// clang-format on

enum { ET_MODEL_VERSION = 1 };

#define ET_KEY_CONSTANT(id, name, type, choice, least, most, help) ET_KEY_##id,
typedef enum et_key_id { ET_KEY_LIST(ET_KEY_CONSTANT) ET_KEY_COUNT } et_key_id;
#undef ET_KEY_CONSTANT

typedef enum et_polynomial_kind { ET_CHARACTERISTIC, ET_MINIMAL } et_polynomial_kind;
typedef enum et_arithmetic { ET_EXACT, ET_DOUBLE } et_arithmetic;
typedef enum et_fault_action { ET_HOLD, ET_ZERO } et_fault_action;

const char *et_polynomial_name(size_t index);
const char *et_arithmetic_name(size_t index);
const char *et_fault_action_name(size_t index);

/* The tables of forms, rules and ciphers supply their own names. */
const char *et_form_name(size_t index);
const char *et_rule_name(size_t index);
const char *et_cipher_name(size_t index);

const char *et_key_name(et_key_id id);
et_status et_find_key(et_key_id *id, const char *name, et_error *error);

/* Ignores case, spaces, hyphens and underscores. */
et_status et_find_choice(size_t *index, const char *(*choice)(size_t), const char *text,
                         et_error *error);

#endif
