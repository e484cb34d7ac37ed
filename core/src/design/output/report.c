/* The fields of a design's report. */
#include "enctrack/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "design/form.h"
#include "exact/convert.h"
#include "exact/matrix.h"
#include "exact/spectrum.h"

enum { MOST_FIELDS = 112, BOUND_DIGITS = 8, ESTIMATE_DIGITS = 6 };

struct et_report {
  et_pool pool;
  size_t count;
  bool failed;
  et_field fields[MOST_FIELDS];
};

/* Takes over `text`, which may be NULL. */
static void add(et_report *report, const char *name, const char *label, et_field_type type,
                et_text *text, const et_qmat *value) {
  et_matrix *matrix = NULL;
  char *string = text ? et_text_finish(text) : NULL;
  report->failed |= (text && !string) || (value && et_matrix_wrap(&matrix, value, NULL) != ET_OK);
  report->fields[report->count++] = (et_field){name, label, type, string, matrix};
}

static void add_text(et_report *report, const char *name, const char *label, const char *string) {
  et_text text = {0};
  if (string)
    et_text_print(&text, "%s", string);
  add(report, name, label, ET_TEXT_FIELD, string ? &text : NULL, NULL);
}

static void add_scalar(et_report *report, const char *name, const char *label, et_field_type type,
                       const fmpq *value) {
  et_text text = {0};
  if (value && type == ET_FLAG_FIELD)
    et_text_print(&text, "%s", fmpq_is_zero(value) ? "false" : "true");
  else if (value && type == ET_BOUND_FIELD)
    et_print_decimal(&text, value, BOUND_DIGITS, ET_ROUND_AWAY);
  else if (value && type == ET_ESTIMATE_FIELD)
    et_print_decimal(&text, value, ESTIMATE_DIGITS, ET_ROUND_NEAREST);
  else if (value)
    et_print_fraction(&text, value);
  add(report, name, label, type, value ? &text : NULL,
      value ? et_scale(&report->pool, et_identity(&report->pool, 1), value) : NULL);
}

static void add_count(et_report *report, const char *name, const char *label, bool applies,
                      slong count) {
  add_scalar(report, name, label, ET_COUNT_FIELD,
             applies ? et_fraction(&report->pool, count, 1) : NULL);
}

static void add_estimate(et_report *report, const char *name, const char *label, double value) {
  fmpq *exact = isfinite(value) ? et_fraction(&report->pool, 0, 1) : NULL;
  if (exact)
    et_from_sample(exact, value);
  add_scalar(report, name, label, ET_ESTIMATE_FIELD, exact);
}

/* A number in JSON, as an estimate is, but never rounded down. */
static void add_upper_estimate(et_report *report, const char *name, const char *label,
                               double value) {
  const double step =
      value > 0 && isnormal(value) ? pow(10, floor(log10(value)) + 1 - ESTIMATE_DIGITS) : 0;
  add_estimate(report, name, label, step > 0 ? ceil(value / step) * step : value);
}

static void add_flag(et_report *report, const char *name, const char *label, bool value) {
  add_scalar(report, name, label, ET_FLAG_FIELD, et_fraction(&report->pool, value, 1));
}

static void add_row(et_report *report, const char *name, const char *label, const et_qmat *column) {
  add(report, name, label, ET_MATRIX_FIELD, NULL,
      column ? et_transpose(&report->pool, column) : NULL);
}

/* Two numbers for one channel are easily meant as its lowest and highest value. */
static void add_range_meaning(et_report *report, const et_design *design) {
  const et_qmat *given = design->model->values[ET_SETTING_RANGE].matrix;
  char meaning[ET_REASON_SIZE] = "";
  if (given && given->r == 2 && design->problem.outputs == 1)
    et_format(meaning, sizeof meaning,
              "|y| at most %s, and |r| at most %s; not a lowest and a highest value",
              et_show(ET_AT(given, 0, 0)).text, et_show(ET_AT(given, 1, 0)).text);
  add_text(report, "range_meaning", "  which means", meaning[0] ? meaning : NULL);
}

static void add_actuator(et_report *report, const et_design *design) {
  const et_problem *p = &design->problem;
  add_count(report, "integrators", "integrators in the controller", p->controller.D,
            design->filter.integrators);
  add_row(report, "bias", "bias", p->bias);
  add_row(report, "u_min", "u at least", p->u_min);
  add_row(report, "u_max", "u at most", p->u_max);
  add_row(report, "u_rate", "u changes in a second by at most",
          p->u_step
              ? et_divide(&report->pool, p->u_step, et_model_number(design->model, ET_SETTING_TS))
              : NULL);
  add_text(report, "anti_windup", "anti-windup", design->filter.anti_windup.rule);
  add(report, "tracking_time", "  tracking time of each input", ET_MATRIX_FIELD, NULL,
      design->filter.anti_windup.times);
}

static void add_choices(et_report *report, const et_design *design) {
  const et_problem *p = &design->problem;
  add_text(report, "name", "model", design->model->values[ET_SETTING_NAME].text);
  add_count(report, "states", "states", p->states > 0, p->states);
  add_count(report, "inputs", "inputs", true, p->inputs);
  add_count(report, "outputs", "outputs", true, p->outputs);
  add_count(report, "tracked", "  of which follow r", p->tracked < p->outputs, p->tracked);
  add_count(report, "references", "exosystem states", true, p->references);
  add_scalar(report, "Ts", "sample time", ET_NUMBER_FIELD,
             et_model_number(design->model, ET_SETTING_TS));
  add_text(report, "form", "form", et_form_name(design->approach.form_id));
  add_text(report, "restore", "restoration", et_rule_name(design->integer.restore));
  add_text(report, "arithmetic", "arithmetic",
           et_arithmetic_name(design->approach.exact ? ET_EXACT : ET_DOUBLE));
  add_scalar(report, "gamma", "gamma", ET_NUMBER_FIELD, design->integer.gamma);
  add_scalar(report, "s", "s", ET_NUMBER_FIELD, design->integer.scale);
  add_scalar(report, "l0", "l0", ET_NUMBER_FIELD, design->integer.first_zoom);
  add_scalar(report, "l_min", "l_min", ET_NUMBER_FIELD, design->integer.last_zoom);
  add_scalar(report, "l", "l: the sensor's resolution", ET_NUMBER_FIELD,
             p->range ? design->integer.last_zoom : NULL);
  add_row(report, "range", "range of each signal", p->range);
  add_range_meaning(report, design);
  add_estimate(report, "gain_error", "gain error: relative change by s",
               design->integer.loop.gain_error);
  add_scalar(report, "stable", "rounded loop is stable", ET_FLAG_FIELD,
             p->range && design->integer.loop.modelled ? et_fraction(&report->pool, 1, 1) : NULL);
  add_text(report, "analysis", "stability and lasting error",
           design->integer.loop.left_out
               ? "not analysed, since the closed loop is large; the certificate does not need them"
               : NULL);
  add_actuator(report, design);
  add_count(report, "max_outage", "outage ridden out, in samples", design->law->outage > 0,
            (slong)design->law->outage);
  const et_model *model = design->model;
  const slong usual_age =
      (slong)design->law->outage + et_model_integer(model, ET_SETTING_NETWORK_DELAY, 0);
  add_count(report, "max_age", "oldest sample behind u, in steps",
            design->law->verify || et_model_has(model, ET_SETTING_MAX_AGE),
            et_model_integer(model, ET_SETTING_MAX_AGE, usual_age));
  add_scalar(report, "resume", "starts again after an outage", ET_FLAG_FIELD,
             et_model_number(model, ET_SETTING_RESUME));
}

static void add_knowledge(et_report *report, const et_law *law) {
  const et_cipher_facts *facts = &law->plan->needs.cipher->facts;
  add_text(report, "quantum_security", "  against a quantum computer", facts->quantum_security);
  add_text(report, "cloud_learns", "the cloud learns", facts->cloud_learns);
  add_text(report, "actuator_learns", "the actuator learns", facts->actuator_learns);
  add_text(report, "key_holders", "who can decrypt", facts->key_holders);
  add_flag(report, "verify", "a cheating cloud is caught", law->verify);
  add_text(report, "cheating_cloud", "a cloud that cheats can",
           law->verify ? "withhold results, force restarts, and probe the key: replace the keys "
                         "after a failed check"
           : law->plan->dimension ? "set u, and recover the secret key"
                                  : "set u, and probe the signals");
}

static void add_cipher(et_report *report, const et_design *design) {
  const et_cipher_plan *plan = design->law->plan;
  const et_cipher_needs *needs = &plan->needs;
  const et_sizes sizes = et_design_sizes(design);
  char security[ET_REASON_SIZE] = "128 bits";
  if (needs->cipher == &et_no_cipher)
    et_format(security, sizeof security, "none: nothing is encrypted");
  else if (plan->weakness)
    et_format(security, sizeof security, "insecure: %s", plan->weakness);
  add_text(report, "cipher", "cipher", needs->cipher->name);
  add_text(report, "security", "security, against classical attacks", security);

  add_knowledge(report, design->law);
  add_count(report, "key_bits", "key bits", needs->key_bits, needs->key_bits);
  add_count(report, "lwe_dimension", "LWE dimension", plan->dimension, plan->dimension);
  add_count(report, "lwe_ciphertext_bits", "LWE ciphertext modulus bits", plan->dimension,
            plan->ciphertext_bits);
  add_estimate(report, "lwe_failure_log2", "log2 chance of a wrong decryption",
               plan->dimension ? plan->failure_log2 : NAN);
  add_count(report, "rlwe_digit_bits", "bits of a digit", plan->packing.pieces > 0,
            (slong)plan->packing.each.digit_bits);
  add_count(report, "rlwe_plain_bits", "plaintext modulus bits", plan->packing.pieces > 0,
            (slong)plan->packing.plain_bits);
  add_count(report, "bytes_per_step", "ciphertext bytes a step", true,
            (slong)(sizes.sensor_frame + sizes.reference_frame + sizes.control_frame));
}

static const char *certificate_assumes(const et_design *design) {
  if (!design->modulus.certified)
    return NULL;
  if (design->problem.range)
    return "nothing of the plant: a sample outside range is refused";
  return design->problem.covering.reference || design->approach.exact
             ? "a plant as modelled, with signals within bounds"
             : "a plant as modelled, with signals within bounds, for 2^20 steps";
}

static const char *error_assumes(const et_design *design) {
  if (isnan(et_lasting_error(design).floor))
    return NULL;
  return design->problem.controller.D || design->gains.internal_model
             ? "a plant as modelled, and no further set-point or impulse"
             : "a perfect model: another plant or a load leaves more, unless internal_model is set";
}

static void add_modulus(et_report *report, const et_design *design) {
  const et_cipher_needs *needs = &design->law->plan->needs;
  const et_form_family *family = et_family_of(design);
  const et_error_bound error = et_lasting_error(design);
  char modulus[ET_DOUBLE_TEXT_SIZE] = "N";
  if (needs->modulus_bits)
    et_format(modulus, sizeof modulus, "2^%ld", needs->modulus_bits);
  add_text(report, "modulus", "q", modulus);
  add_count(report, "modulus_bits", "modulus bits", true,
            needs->modulus_bits ? needs->modulus_bits : needs->key_bits);
  add_flag(report, "certified", "certified", design->modulus.certified);
  add_text(report, "certificate_assumes", "  which assumes", certificate_assumes(design));
  add_scalar(report, "reference_bound", "  and |v| at most", ET_BOUND_FIELD,
             design->modulus.certified ? design->claims.certificate.reference_bound : NULL);
  add_text(report, "reason", "not certified because",
           design->modulus.certified ? NULL : design->modulus.reason);
  add_scalar(report, "residual_bound", "certificate: residual at most", ET_BOUND_FIELD,
             design->claims.certificate.residual_bound);
  add_count(report, "minimum_modulus_bits", "certificate: least modulus bits",
            design->claims.certificate.residual_bound, design->modulus.minimum_bits);
  add_scalar(report, "paper_modulus_bound", "Theorem 1: q above", ET_BOUND_FIELD,
             family->theorem_modulus && design->claims.certificate.residual_bound
                 ? family->theorem_modulus(&report->pool, design)
                 : NULL);
  add_scalar(report, "guard_limit", "fault when the residual passes", ET_BOUND_FIELD,
             design->modulus.guard_limit);
  add_estimate(report, "miss_chance_log2", "log2 chance that a wrap is missed",
               et_miss_chance_log2(design));
  const slong lifetime =
      family->double_precision_steps ? family->double_precision_steps(design) : -1;
  add_count(report, "double_precision_steps", "steps that a plant in doubles lasts", lifetime >= 0,
            lifetime);
  add_upper_estimate(report, "error_floor", "lasting error at most", error.floor);
  add_text(report, "error_assumes", "  which assumes", error_assumes(design));
  add_scalar(report, "error_reference_bound", "  and |v| at most", ET_BOUND_FIELD,
             isnan(error.floor) ? NULL : error.reference_bound);
  add_upper_estimate(report, "error_per_reference", "lasting error for each unit of |v|",
                     error.per_reference);
}

static void add_matrices(et_report *report, const et_design *design) {
  const et_gains *g = &design->gains;
  add_estimate(report, "rho_feedback", "rho(A + B K)",
               g->feedback ? et_spectral_radius(g->closed_loop) : NAN);
  add_estimate(report, "rho_observer", "rho(A - L C)",
               g->feedback ? et_spectral_radius(g->estimator) : NAN);
  add(report, "K", "K", ET_MATRIX_FIELD, NULL, g->feedback);
  add(report, "K_internal", "gain on the internal model", ET_MATRIX_FIELD, NULL, g->internal_gain);
  add(report, "L", "L", ET_MATRIX_FIELD, NULL, g->observer);
  add(report, "Gamma", "Gamma", ET_MATRIX_FIELD, NULL, g->state_map);
  add(report, "V", "V", ET_MATRIX_FIELD, NULL, g->input_map);
  add(report, "M", "M = V - K Gamma", ET_MATRIX_FIELD, NULL, g->feedforward);
  for (size_t i = 0; i < design->notes.reported_count; i++)
    add(report, design->notes.reported[i].name, design->notes.reported[i].label, ET_MATRIX_FIELD,
        NULL, design->notes.reported[i].matrix);
  add(report, "admissible_pairs", "admissible [gamma s]", ET_MATRIX_FIELD, NULL,
      design->approach.form->admissible_pairs
          ? design->approach.form->admissible_pairs(&report->pool, design)
          : NULL);
}

et_status et_report_create(et_report **report, const et_design *design, et_error *error) {
  et_report *self = calloc(1, sizeof *self);
  *report = NULL;
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  add_choices(self, design);
  add_cipher(self, design);
  add_modulus(self, design);
  add_matrices(self, design);
  et_pool_clear(&self->pool);
  if (self->failed) {
    et_report_destroy(self);
    return ET_OUT_OF_MEMORY(error);
  }
  *report = self;
  return ET_OK;
}

void et_report_destroy(et_report *report) {
  for (size_t i = 0; report && i < report->count; i++) {
    et_text_destroy((char *)report->fields[i].text);
    et_matrix_destroy((et_matrix *)report->fields[i].value);
  }
  free(report);
}

const et_field *et_report_field(const et_report *report, size_t index) {
  return index < report->count ? &report->fields[index] : NULL;
}

const et_field *et_report_find(const et_report *report, const char *name) {
  for (size_t i = 0; i < report->count; i++) {
    if (strcmp(report->fields[i].name, name) == 0)
      return &report->fields[i];
  }
  return NULL;
}
