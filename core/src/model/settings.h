/* The one table of model keys. */
#ifndef ET_MODEL_SETTINGS_H
#define ET_MODEL_SETTINGS_H

#include "cipher/cipher.h"
#include "enctrack/model.h"
#include "support/choice.h"

/* Each row: id, name, type, choices, least, most, help. */
// clang-format off
#define ET_SETTING_LIST(X) \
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
  X(FEEDBACK_POLES, "feedback_poles", VECTOR, NULL, 0, 0, "poles for A + B K, real or in complex pairs") \
  X(OBSERVER_POLES, "observer_poles", VECTOR, NULL, 0, 0, "poles for A - L C") \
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
  X(PLANT_C, "plant.C", MATRIX, NULL, 0, 0, "C of the simulated plant") \
  /* From here on, a key needs version 2 of the file. */ \
  X(RANGE, "range", VECTOR, NULL, 0, 0, "largest size of y and r, or one for each channel") \
  X(CONTROLLER_INPUT, "controller.input", CHOICE, et_input_name, 0, 0, "what your controller reads") \
  X(CONTROLLER_CONTINUOUS, "controller.continuous", FLAG, NULL, 0, 1, "sample your controller at Ts") \
  X(METHOD, "method", CHOICE, et_method_name, 0, 0, "how to sample it") \
  X(ANTI_WINDUP, "anti_windup", NUMBER, et_windup_name, 1, 0, "tracking time in seconds, or") \
  X(U0, "u0", VECTOR, NULL, 0, 0, "start from this u without a bump") \
  X(D, "D", MATRIX, NULL, 0, 0, "plant feedthrough: y = C x + D u") \
  X(PLANT_D, "plant.D", MATRIX, NULL, 0, 0, "D of the simulated plant") \
  X(CONTINUOUS, "continuous", FLAG, NULL, 0, 1, "sample the plant and S at Ts") \
  X(PLANT_CONTINUOUS, "plant.continuous", FLAG, NULL, 0, 1, "sample plant.A and plant.B alone") \
  X(INTERNAL_MODEL, "internal_model", FLAG, NULL, 0, 1, "give the designed controller integral action") \
  X(LQR_Q, "lqr.Q", MATRIX, NULL, 0, 0, "weight on the state, for K") \
  X(LQR_R, "lqr.R", MATRIX, NULL, 0, 0, "weight on the input") \
  X(KALMAN_Q, "kalman.Q", MATRIX, NULL, 0, 0, "covariance of the disturbance, for L") \
  X(KALMAN_R, "kalman.R", MATRIX, NULL, 0, 0, "covariance of the noise") \
  X(MAX_OUTAGE, "max_outage", INTEGER, NULL, 0, ET_MAX_OUTAGE, "samples with no new result to ride out") \
  X(NETWORK_LOSS, "network.loss", NUMBER, NULL, 0, 0, "simulated chance that a frame is lost") \
  X(NETWORK_BURST, "network.burst", NUMBER, NULL, 1, 0, "mean length of a run of losses") \
  X(NETWORK_DELAY, "network.delay", INTEGER, NULL, 0, ET_MAX_DELAY, "simulated delay on [u], in samples") \
  X(VERIFY, "verify", FLAG, NULL, 0, 1, "check every result before it reaches the plant") \
  X(ATTACK, "attack", CHOICE, et_attack_name, 0, 0, "how the simulated cloud cheats") \
  X(ATTACK_STEP, "attack_step", INTEGER, NULL, 0, INT64_MAX, "the step at which it starts")
// clang-format on

enum { ET_MODEL_VERSION = 2 };

#define ET_SETTING_CONSTANT(id, name, type, choice, least, most, help) ET_SETTING_##id,
typedef enum et_setting { ET_SETTING_LIST(ET_SETTING_CONSTANT) ET_SETTING_COUNT } et_setting;
#undef ET_SETTING_CONSTANT

typedef enum et_polynomial_kind { ET_CHARACTERISTIC, ET_MINIMAL } et_polynomial_kind;
typedef enum et_arithmetic { ET_EXACT, ET_DOUBLE } et_arithmetic;
typedef enum et_fault_action { ET_HOLD, ET_ZERO } et_fault_action;

typedef enum et_input { ET_ERROR_INPUT, ET_BOTH_INPUTS, ET_OUTPUT_INPUT } et_input;
typedef enum et_method { ET_TUSTIN, ET_ZERO_ORDER_HOLD } et_method;
typedef enum et_windup { ET_NO_ANTI_WINDUP, ET_DEADBEAT_ANTI_WINDUP } et_windup;

const char *et_input_name(size_t index);
const char *et_method_name(size_t index);
const char *et_windup_name(size_t index);
const char *et_attack_name(size_t index);
const char *et_polynomial_name(size_t index);
const char *et_arithmetic_name(size_t index);
const char *et_fault_action_name(size_t index);

/* In the order of the tables in design/. */
const char *et_form_name(size_t index);
const char *et_rule_name(size_t index);

const char *et_setting_name(et_setting id);
et_status et_find_setting(et_setting *id, const char *name, et_error *error);

#endif
