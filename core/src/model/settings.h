/* The one table of a model's settings, which users call its keys. */
#ifndef ET_MODEL_SETTINGS_H
#define ET_MODEL_SETTINGS_H

#include "cipher/cipher.h"
#include "enctrack/model.h"
#include "support/choice.h"

/* Each row: the first version of the file that has it, id, name, type, choices, least, most, help.
 */
// clang-format off
#define ET_SETTING_LIST(X) \
  X(1, VERSION, "version", INTEGER, NULL, 1, ET_MODEL_VERSION, "format version of the model file") \
  X(1, NAME, "name", TEXT, NULL, 0, 0, "title for reports and plots") \
  X(1, SOURCE, "source", TEXT, NULL, 0, 0, "where the model comes from") \
  X(1, TS, "Ts", NUMBER, NULL, 1, 0, "sample time") \
  X(1, A, "A", MATRIX, NULL, 0, 0, "plant: x+ = A x + B u") \
  X(1, B, "B", MATRIX, NULL, 0, 0, "plant input matrix") \
  X(1, C, "C", MATRIX, NULL, 0, 0, "plant output: y = C x") \
  X(1, S, "S", MATRIX, NULL, 0, 0, "exosystem: v+ = S v") \
  X(1, E, "E", MATRIX, NULL, 0, 0, "reference: r = E v") \
  X(1, K, "K", MATRIX, NULL, 0, 0, "feedback gain, with A + B K stable") \
  X(1, L, "L", MATRIX, NULL, 0, 0, "observer gain, with A - L C stable") \
  X(1, FEEDBACK_POLES, "feedback_poles", VECTOR, NULL, 0, 0, "poles for A + B K, real or in complex pairs") \
  X(1, OBSERVER_POLES, "observer_poles", VECTOR, NULL, 0, 0, "poles for A - L C") \
  X(1, X0, "x0", VECTOR, NULL, 0, 0, "initial state of the simulated plant") \
  X(1, V0, "v0", VECTOR, NULL, 0, 0, "initial state of the simulated exosystem") \
  X(1, FORM, "form", CHOICE, et_form_name, 0, 0, "shape of the controller") \
  X(1, RESTORE, "restore", CHOICE, et_rule_name, 0, 0, "how the actuator restores u") \
  X(1, POLYNOMIAL, "polynomial", CHOICE, et_polynomial_name, 0, 0, "polynomial of S that predicts") \
  X(1, CIPHER, "cipher", CHOICE, et_cipher_name, 0, 0, "encryption") \
  X(1, ARITHMETIC, "arithmetic", CHOICE, et_arithmetic_name, 0, 0, "numbers of the plant") \
  X(1, GAMMA, "gamma", NUMBER, NULL, 1, 0, "zoom factor a step") \
  X(1, SCALE, "s", NUMBER, NULL, 1, 0, "resolution of the coefficients") \
  X(1, L0, "l0", NUMBER, NULL, 1, 0, "first quantiser step") \
  X(1, L_MIN, "l_min", NUMBER, NULL, 0, 0, "floor of the quantiser step; 0 for none") \
  X(1, TOLERANCE, "tolerance", NUMBER, NULL, 1, 0, "wanted error, which chooses s and l_min") \
  X(1, MODULUS_BITS, "modulus_bits", INTEGER, NULL, 1, ET_MAX_MODULUS_BITS, "q = 2^this") \
  X(1, KEY_BITS, "key_bits", INTEGER, NULL, 16, ET_MAX_KEY_BITS, "size of N; 3072 when absent") \
  X(1, INSECURE, "insecure", FLAG, NULL, 0, 1, "allow keys below 128-bit security") \
  X(1, ON_FAULT, "on_fault", CHOICE, et_fault_action_name, 0, 0, "u after a fault") \
  X(1, U_MIN, "u_min", VECTOR, NULL, 0, 0, "lower input limits, or one for all") \
  X(1, U_MAX, "u_max", VECTOR, NULL, 0, 0, "upper input limits, or one for all") \
  X(1, NOISE, "noise", NUMBER, NULL, 0, 0, "simulated uniform noise on y") \
  X(1, DISTURBANCE, "disturbance", NUMBER, NULL, 0, 0, "simulated uniform disturbance on x") \
  X(1, SEED, "seed", INTEGER, NULL, 0, INT64_MAX, "seed of the noise and the disturbance") \
  X(1, SETPOINTS, "setpoints", MATRIX, NULL, 0, 0, "rows [k, v']: sets v at step k") \
  X(1, IMPULSES, "impulses", MATRIX, NULL, 0, 0, "rows [k, d']: adds d to x at step k") \
  X(1, BOUND_X0, "bounds.x0", NUMBER, NULL, 0, 0, "bound on the initial state") \
  X(1, BOUND_V0, "bounds.v0", NUMBER, NULL, 0, 0, "bound on the initial exosystem state") \
  X(1, BOUND_REFERENCE, "bounds.reference", NUMBER, NULL, 0, 0, "bound on v at all times") \
  X(1, BOUND_NOISE, "bounds.noise", NUMBER, NULL, 0, 0, "bound on the noise on y") \
  X(1, BOUND_DISTURBANCE, "bounds.disturbance", NUMBER, NULL, 0, 0, "bound on what is added to x") \
  X(1, BOUND_JUMP, "bounds.reference_jump", NUMBER, NULL, 0, 0, "bound on v+ - S v") \
  X(1, CONTROLLER_A, "controller.A", MATRIX, NULL, 0, 0, "own controller: z+ = A z + B [y; r]") \
  X(1, CONTROLLER_B, "controller.B", MATRIX, NULL, 0, 0, "its input matrix") \
  X(1, CONTROLLER_C, "controller.C", MATRIX, NULL, 0, 0, "its output: u = C z + D [y; r]") \
  X(1, CONTROLLER_D, "controller.D", MATRIX, NULL, 0, 0, "its feedthrough") \
  X(1, PLANT_A, "plant.A", MATRIX, NULL, 0, 0, "A of the simulated plant, if it differs") \
  X(1, PLANT_B, "plant.B", MATRIX, NULL, 0, 0, "B of the simulated plant") \
  X(1, PLANT_C, "plant.C", MATRIX, NULL, 0, 0, "C of the simulated plant") \
  X(2, RANGE, "range", VECTOR, NULL, 0, 0, "largest size of y and r, or one for each channel") \
  X(2, CONTROLLER_INPUT, "controller.input", CHOICE, et_input_name, 0, 0, "what your controller reads") \
  X(2, CONTROLLER_CONTINUOUS, "controller.continuous", FLAG, NULL, 0, 1, "sample your controller at Ts") \
  X(2, METHOD, "method", CHOICE, et_method_name, 0, 0, "how to sample it") \
  X(2, ANTI_WINDUP, "anti_windup", NUMBER, et_windup_name, 1, 0, "tracking time in seconds, one for each input, or") \
  X(2, U0, "u0", VECTOR, NULL, 0, 0, "start from this u without a bump") \
  X(2, D, "D", MATRIX, NULL, 0, 0, "plant feedthrough: y = C x + D u") \
  X(2, PLANT_D, "plant.D", MATRIX, NULL, 0, 0, "D of the simulated plant") \
  X(2, CONTINUOUS, "continuous", FLAG, NULL, 0, 1, "sample the plant and S at Ts") \
  X(2, PLANT_CONTINUOUS, "plant.continuous", FLAG, NULL, 0, 1, "sample plant.A and plant.B alone") \
  X(2, INTERNAL_MODEL, "internal_model", FLAG, NULL, 0, 1, "give the designed controller integral action") \
  X(2, LQR_Q, "lqr.Q", MATRIX, NULL, 0, 0, "weight on the state, for K") \
  X(2, LQR_R, "lqr.R", MATRIX, NULL, 0, 0, "weight on the input") \
  X(2, KALMAN_Q, "kalman.Q", MATRIX, NULL, 0, 0, "covariance of the disturbance, for L") \
  X(2, KALMAN_R, "kalman.R", MATRIX, NULL, 0, 0, "covariance of the noise") \
  X(2, MAX_OUTAGE, "max_outage", INTEGER, NULL, 0, ET_MAX_OUTAGE, "samples with no new result to ride out") \
  X(2, NETWORK_LOSS, "network.loss", NUMBER, NULL, 0, 0, "simulated chance that a frame is lost") \
  X(2, NETWORK_BURST, "network.burst", NUMBER, NULL, 1, 0, "mean length of a run of losses") \
  X(2, NETWORK_DELAY, "network.delay", INTEGER, NULL, 0, ET_MAX_DELAY, "simulated delay on [u], in samples") \
  X(2, VERIFY, "verify", FLAG, NULL, 0, 1, "check every result before it reaches the plant") \
  X(2, ATTACK, "attack", CHOICE, et_attack_name, 0, 0, "how the simulated cloud cheats") \
  X(2, ATTACK_STEP, "attack_step", INTEGER, NULL, 0, INT64_MAX, "the step at which it starts") \
  X(3, MAX_AGE, "max_age", INTEGER, NULL, 0, ET_MAX_AGE, "most steps by which the sample behind u may be old") \
  X(3, RESUME, "resume", FLAG, NULL, 0, 1, "begin a new run where the loop would stop") \
  X(3, NETWORK_OUTAGES, "network.outages", MATRIX, NULL, 0, 0, "rows [k, n]: all wires are cut for n samples from step k") \
  X(3, CONTROLLER_NUM, "controller.num", VECTOR, NULL, 0, 0, "your controller as a fraction on r - y, highest power first") \
  X(3, CONTROLLER_DEN, "controller.den", VECTOR, NULL, 0, 0, "its denominator") \
  X(3, KP, "controller.Kp", VECTOR, NULL, 0, 0, "your controller as a parallel PID; a list gives one for each loop") \
  X(3, KI, "controller.Ki", VECTOR, NULL, 0, 0, "its integral gain") \
  X(3, KD, "controller.Kd", VECTOR, NULL, 0, 0, "its derivative gain") \
  X(3, TF, "controller.Tf", VECTOR, NULL, 0, 0, "the time constant of the derivative's filter") \
  X(3, WEIGHTS, "controller.weights", MATRIX, NULL, 0, 0, "[b c]: the shares of r in the P and D terms") \
  X(3, CONTROLLER_REFERENCES, "controller.references", INTEGER, NULL, 1, ET_MAX_DIMENSION, "length of r, if it is shorter than y") \
  X(3, CONTROLLER_DELAY, "controller.delay", NUMBER, NULL, 0, 0, "its dead time: seconds if continuous, else samples") \
  X(3, PLANT_NUM, "plant.num", VECTOR, NULL, 0, 0, "the simulated plant as a fraction") \
  X(3, PLANT_DEN, "plant.den", VECTOR, NULL, 0, 0, "its denominator") \
  X(3, PLANT_DELAY, "plant.delay", NUMBER, NULL, 0, 0, "its dead time: seconds if continuous, else samples") \
  X(3, BIAS, "bias", VECTOR, NULL, 0, 0, "added to u before the limits") \
  X(3, U_RATE, "u_rate", VECTOR, NULL, 0, 0, "the most that u may change in a second")
// clang-format on

enum { ET_MODEL_VERSION = 3 };

#define ET_SETTING_CONSTANT(version, id, name, type, choice, least, most, help) ET_SETTING_##id,
typedef enum et_setting { ET_SETTING_LIST(ET_SETTING_CONSTANT) ET_SETTING_COUNT } et_setting;
#undef ET_SETTING_CONSTANT

/* Each list of choices gives an enum and the function that names its members. */
// clang-format off
#define ET_FORMS(X) X(ET_STATE_SPACE, "state-space") X(ET_NILPOTENT, "nilpotent") \
  X(ET_AUTOREGRESSIVE, "autoregressive") X(ET_FINITE_MEMORY, "finite-memory")
#define ET_RULES(X) X(ET_HISTORY, "history") X(ET_RESIDUAL, "residual") X(ET_PREVIOUS, "previous") \
  X(ET_CENTRED, "centred")
#define ET_POLYNOMIALS(X) X(ET_CHARACTERISTIC, "characteristic") X(ET_MINIMAL, "minimal")
#define ET_ARITHMETICS(X) X(ET_EXACT, "exact") X(ET_DOUBLE, "double")
#define ET_FAULT_ACTIONS(X) X(ET_HOLD, "hold") X(ET_ZERO, "zero")
#define ET_INPUTS(X) X(ET_ERROR_INPUT, "error") X(ET_BOTH_INPUTS, "both") X(ET_OUTPUT_INPUT, "output")
#define ET_METHODS(X) X(ET_TUSTIN, "tustin") X(ET_ZERO_ORDER_HOLD, "zoh")
#define ET_WINDUPS(X) X(ET_NO_ANTI_WINDUP, "none") X(ET_DEADBEAT_ANTI_WINDUP, "deadbeat")
#define ET_ATTACKS(X) X(ET_NO_ATTACK, "none") X(ET_OFFSET_ATTACK, "offset") \
  X(ET_GAIN_ATTACK, "gain") X(ET_REPLAY_ATTACK, "replay")

#define ET_CHOICE_LISTS(X) \
  X(ET_FORMS, et_form_id, et_form_name) \
  X(ET_RULES, et_rule_id, et_rule_name) \
  X(ET_POLYNOMIALS, et_polynomial_kind, et_polynomial_name) \
  X(ET_ARITHMETICS, et_arithmetic, et_arithmetic_name) \
  X(ET_FAULT_ACTIONS, et_fault_action, et_fault_action_name) \
  X(ET_INPUTS, et_input, et_input_name) \
  X(ET_METHODS, et_method, et_method_name) \
  X(ET_WINDUPS, et_windup, et_windup_name) \
  X(ET_ATTACKS, et_attack, et_attack_name)

#define ET_CHOICE_CONSTANT(constant, name) constant,
// NOLINTBEGIN(bugprone-macro-parentheses): a type's name takes none
#define ET_DECLARE_CHOICES(list, type, function) \
  typedef enum type { list(ET_CHOICE_CONSTANT) } type; const char *function(size_t index);
// NOLINTEND(bugprone-macro-parentheses)
ET_CHOICE_LISTS(ET_DECLARE_CHOICES)
// clang-format on

int et_setting_version(et_setting id);
const char *et_setting_name(et_setting id);
et_status et_find_setting(et_setting *id, const char *name, et_error *error);

/* Says that there is no such key, and which one is likely meant. */
et_status et_refuse_setting(const char *name, et_error *error);

#endif
