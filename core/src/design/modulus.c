/* From the bound on the residual to q and the guard band. */
#include <math.h>

#include "design/design.h"
#include "enctrack/limits.h"
#include "exact/convert.h"

enum { HEADROOM_BITS = 8, GUARD_BITS = 16 };

enum { USUAL_OUTAGE = 8 };

static slong bits_for(const fmpq *bound) {
  return fmpq_cmp_ui(bound, 1) < 0 ? 1 : et_floor_log2(bound) + 2;
}

/* A bound from `range` is a proof for any plant, so it needs no headroom. */
static et_status choose_bits(et_design *design, et_cipher_needs *needs, et_error *error) {
  const slong given = et_model_integer(design->model, ET_SETTING_MODULUS_BITS, 0);
  const slong least = design->sizing_bound ? bits_for(design->sizing_bound) : 0;
  if (needs->cipher->fixes_modulus && design->form->recursive) {
    design->modulus_bits = needs->key_bits - 1;
    if (given)
      et_warn(design,
              "With %s the %s form wraps modulo N, so q = N, of %ld bits, and modulus_bits = %ld "
              "is not used. The cipher joye-libert has q = 2^modulus_bits.",
              needs->cipher->name, design->form->name, needs->key_bits, given);
    if (!given && least > design->modulus_bits)
      return ET_FAIL(error, ET_UNSUPPORTED,
                     "The certificate needs a modulus of %ld bits, but %s has q = N with key_bits "
                     "= %ld. Raise key_bits (the limit is %d), or use the finite-memory form.",
                     least, needs->cipher->name, needs->key_bits, ET_MAX_KEY_BITS);
    return ET_OK;
  }
  if (!given && !design->sizing_bound)
    return ET_FAIL(error, ET_NO_CERTIFICATE,
                   "No modulus can be certified: %s. Give modulus_bits to run it all the same.",
                   design->reason);
  design->modulus_bits = needs->modulus_bits =
      given ? given : least + (design->problem.range ? 0 : HEADROOM_BITS) + GUARD_BITS;
  if (design->modulus_bits > ET_MAX_MODULUS_BITS)
    return ET_FAIL(error, ET_TOO_LARGE,
                   "The certificate needs %ld modulus bits, past the limit of %d.",
                   design->modulus_bits, ET_MAX_MODULUS_BITS);
  return ET_OK;
}

static bool fits(const et_design *design, const fmpq *bound) {
  return bound && design->modulus_bits >= bits_for(bound);
}

/* A q that the design chose keeps its full band, even if the certificate then does not fit. */
static void place_guard_band(et_design *design, bool fixed_by_cipher) {
  const fmpq *full_band = et_power_of_two(&design->pool, design->modulus_bits - 1 - GUARD_BITS);
  if (fits(design, design->sizing_bound))
    design->guard_limit = et_larger(full_band, design->sizing_bound);
  else if (fixed_by_cipher && !design->sizing_bound && design->modulus_bits > 4 * GUARD_BITS)
    design->guard_limit = full_band;
  if (et_model_has(design->model, ET_SETTING_MODULUS_BITS) && fits(design, design->residual_bound))
    design->guard_limit = et_larger(design->guard_limit, design->residual_bound);
}

static void judge_certificate(et_design *design) {
  const fmpq *bound = design->residual_bound;
  design->minimum_bits = bound ? bits_for(bound) : 0;
  design->certified = bound && design->guard_limit && fmpq_cmp(bound, design->guard_limit) <= 0;
  if (design->certified)
    return;
  design->error_floor = design->error_per_reference = NAN;
  if (bound && et_model_has(design->model, ET_SETTING_MODULUS_BITS))
    et_format(design->reason, sizeof design->reason,
              "q has %ld bits, below the %ld modulus_bits that the certificate needs",
              design->modulus_bits, design->minimum_bits);
  else if (bound)
    et_format(design->reason, sizeof design->reason,
              "q was chosen for the model within its bounds, but impulses, the simulated plant or "
              "a growing reference go beyond them; modulus_bits = %ld covers those too",
              design->minimum_bits + GUARD_BITS);
  et_warn(design, "The modulus is not certified: %s.%s", design->reason,
          design->guard_limit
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

size_t et_outage_of(const et_model *model) {
  const bool expected = et_cipher_of(model).cipher->hides_taps ||
                        et_model_has_any(model, ET_SETTING_NETWORK_LOSS, ET_SETTING_NETWORK_DELAY);
  return (size_t)et_model_integer(model, ET_SETTING_MAX_OUTAGE, expected ? USUAL_OUTAGE : 0);
}

et_status et_choose_modulus(et_design *design, et_error *error) {
  et_cipher_needs needs = et_cipher_of(design->model);
  needs.shape.signal_bits = (size_t)design->signal_bits;
  /* Above what any usual gains need with range, so that their widths stay hidden. */
  needs.shape.usual_bits = design->problem.range ? 192 : 0;
  ET_TRY(choose_bits(design, &needs, error));
  place_guard_band(design, needs.modulus_bits == 0);
  judge_certificate(design);
  if (design->rounding_margin) /* so far for a residual of 1 */
    design->rounding_margin =
        et_times(&design->pool, design->rounding_margin,
                 design->guard_limit ? design->guard_limit
                                     : et_power_of_two(&design->pool, design->modulus_bits - 1));
  ET_TRY(et_law_seal(design->law, needs, error));
  if (needs.cipher->has_key_bits && needs.key_bits < ET_SECURE_KEY_BITS)
    et_warn(design, "A key of %ld bits is insecure.", needs.key_bits);
  else if (design->law->plan.weakness)
    et_warn(design, "The cipher is insecure: %s.", design->law->plan.weakness);
  return ET_OK;
}

double et_miss_chance_log2(const et_design *design) {
  if (!design->guard_limit)
    return 0;
  return fmin(fmax(et_log2(design->guard_limit), -1) + 1 - (double)design->modulus_bits, 0);
}
