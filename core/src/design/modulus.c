/* From the bound on the residual to q and the guard band. */
#include <math.h>

#include "design/form.h"
#include "enctrack/limits.h"
#include "exact/convert.h"

enum { HEADROOM_BITS = 8, GUARD_BITS = 16 };

static slong bits_for(const fmpq *bound) {
  return fmpq_cmp_ui(bound, 1) < 0 ? 1 : et_floor_log2(bound) + 2;
}

/* A bound from `range` is a proof for any plant, so it needs no headroom. */
static et_status choose_bits(et_modulus_choice *modulus, const et_stage *stage) {
  const et_design *design = stage->design;
  et_cipher_needs *needs = &modulus->needs;
  const slong given = et_model_integer(design->model, ET_SETTING_MODULUS_BITS, 0);
  const slong least = design->claims.certificate.sizing_bound
                          ? bits_for(design->claims.certificate.sizing_bound)
                          : 0;
  if (et_wraps_at_key(design, needs->cipher)) {
    modulus->bits = needs->key_bits - 1;
    if (given)
      et_warn(stage->notes,
              "With %s the %s form wraps modulo N, so q = N, of %ld bits, and modulus_bits = %ld "
              "is not used. The cipher joye-libert has q = 2^modulus_bits.",
              needs->cipher->name, et_form_name(design->approach.form_id), needs->key_bits, given);
    if (!given && least > modulus->bits)
      return ET_FAIL(stage->error, ET_UNSUPPORTED,
                     "The certificate needs a modulus of %ld bits, but %s has q = N with key_bits "
                     "= %ld. Raise key_bits (the limit is %d), or use the finite-memory form.",
                     least, needs->cipher->name, needs->key_bits, ET_MAX_KEY_BITS);
    return ET_OK;
  }
  if (!given && !design->claims.certificate.sizing_bound)
    return ET_FAIL(stage->error, ET_NO_CERTIFICATE,
                   "No modulus can be certified: %s. Give modulus_bits to run it all the same.",
                   design->claims.certificate.obstacle);
  modulus->bits = needs->modulus_bits =
      given ? given : least + (design->problem.range ? 0 : HEADROOM_BITS) + GUARD_BITS;
  if (modulus->bits > ET_MAX_MODULUS_BITS)
    return ET_FAIL(stage->error, ET_TOO_LARGE,
                   "The certificate needs %ld modulus bits, past the limit of %d.", modulus->bits,
                   ET_MAX_MODULUS_BITS);
  return ET_OK;
}

static bool fits(const et_modulus_choice *modulus, const fmpq *bound) {
  return bound && modulus->bits >= bits_for(bound);
}

/* A q that the design chose keeps its full band, even if the certificate then does not fit. */
static void place_guard_band(et_modulus_choice *modulus, const et_stage *stage) {
  const et_design *design = stage->design;
  const bool fixed_by_cipher = modulus->needs.modulus_bits == 0;
  const fmpq *full_band = et_power_of_two(stage->pool, modulus->bits - 1 - GUARD_BITS);
  if (fits(modulus, design->claims.certificate.sizing_bound))
    modulus->guard_limit = et_larger(full_band, design->claims.certificate.sizing_bound);
  else if (fixed_by_cipher && !design->claims.certificate.sizing_bound &&
           modulus->bits > 4 * GUARD_BITS)
    modulus->guard_limit = full_band;
  if (et_model_has(design->model, ET_SETTING_MODULUS_BITS) &&
      fits(modulus, design->claims.certificate.residual_bound))
    modulus->guard_limit =
        et_larger(modulus->guard_limit, design->claims.certificate.residual_bound);
}

static void judge_certificate(et_modulus_choice *modulus, const et_stage *stage) {
  const et_design *design = stage->design;
  const fmpq *bound = design->claims.certificate.residual_bound;
  modulus->minimum_bits = bound ? bits_for(bound) : 0;
  modulus->certified = bound && modulus->guard_limit && fmpq_cmp(bound, modulus->guard_limit) <= 0;
  if (modulus->certified)
    return;

  if (bound && et_model_has(design->model, ET_SETTING_MODULUS_BITS))
    et_format(modulus->reason, sizeof modulus->reason,
              "q has %ld bits, below the %ld modulus_bits that the certificate needs",
              modulus->bits, modulus->minimum_bits);
  else if (bound)
    et_format(modulus->reason, sizeof modulus->reason,
              "q was chosen for the model within its bounds, but impulses, the simulated plant or "
              "a growing reference go beyond them; modulus_bits = %ld covers those too",
              modulus->minimum_bits + GUARD_BITS);
  else
    et_format(modulus->reason, sizeof modulus->reason, "%s", design->claims.certificate.obstacle);
  et_warn(stage->notes, "The modulus is not certified: %s.%s", modulus->reason,
          modulus->guard_limit
              ? ""
              : " There is no guard band, so the actuator cannot notice an overflow.");
}

et_cipher_needs et_cipher_of(const et_model *model) {
  const et_cipher *usual = et_model_has(model, ET_SETTING_RANGE) ? &et_rlwe : &et_paillier;
  return (et_cipher_needs){
      .cipher = et_model_has(model, ET_SETTING_CIPHER)
                    ? et_cipher_at((size_t)et_model_integer(model, ET_SETTING_CIPHER, 0))
                    : usual,
      .key_bits = et_model_integer(model, ET_SETTING_KEY_BITS, ET_SECURE_KEY_BITS),
      .insecure = et_model_integer(model, ET_SETTING_INSECURE, 0)};
}

const char *et_model_cipher(const et_model *model) { return et_cipher_of(model).cipher->name; }

size_t et_outage_of(const et_model *model) {
  const size_t usual =
      et_model_has_group(model, "network.") || et_model_integer(model, ET_SETTING_RESUME, false)
          ? ET_USUAL_OUTAGE
          : et_cipher_of(model).cipher->usual_outage;
  return (size_t)et_model_integer(model, ET_SETTING_MAX_OUTAGE, (slong)usual);
}

bool et_wraps_at_key(const et_design *design, const et_cipher *cipher) {
  return cipher->fixes_modulus && et_family_of(design)->feeds_back;
}

et_status et_choose_modulus(et_modulus_choice *modulus, const et_stage *stage) {
  const et_design *design = stage->design;
  const et_certificate *certificate = &design->claims.certificate;
  modulus->needs = et_cipher_of(design->model);
  modulus->needs.shape.signal_bits = (size_t)certificate->signal_bits;
  /* Above what any usual gains need with range, so that their widths stay hidden. */
  modulus->needs.shape.usual_bits = design->problem.range ? 192 : 0;
  ET_TRY(choose_bits(modulus, stage));
  place_guard_band(modulus, stage);
  judge_certificate(modulus, stage);
  const fmpq *largest_accepted =
      modulus->guard_limit ? modulus->guard_limit : et_power_of_two(stage->pool, modulus->bits - 1);
  if (certificate->sample_sensitivity)
    modulus->rounding_margin =
        et_over(stage->pool, largest_accepted, certificate->sample_sensitivity);
  return ET_OK;
}

double et_miss_chance_log2(const et_design *design) {
  const et_modulus_choice *modulus = &design->modulus;
  if (!modulus->guard_limit)
    return 0;
  return fmin(fmax(et_log2(modulus->guard_limit), -1) + 1 - (double)modulus->bits, 0);
}

et_error_bound et_lasting_error(const et_design *design) {
  return design->modulus.certified ? design->claims.error : (et_error_bound){NAN, NAN, NULL};
}
