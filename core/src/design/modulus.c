/* From the bound on the residual to q and the guard band. */
#include <math.h>

#include "design/design.h"
#include "enctrack/limits.h"
#include "exact/convert.h"

enum { HEADROOM_BITS = 8, GUARD_BITS = 16 };

static et_status choose_bits(et_design *design, et_cipher_needs *needs, et_error *error) {
  const slong given = et_model_integer(design->model, ET_KEY_MODULUS_BITS, 0);
  if (needs->cipher->fixes_modulus && design->form->recursive) {
    design->modulus_bits = needs->key_bits - 1;
    if (given)
      et_warn(design,
              "With %s the %s form wraps modulo N, so q = N, of %ld bits, and modulus_bits = %ld "
              "is not used. The cipher joye-libert has q = 2^modulus_bits.",
              needs->cipher->name, design->form->name, needs->key_bits, given);
    if (!given && design->minimum_bits > design->modulus_bits)
      return ET_FAIL(error, ET_UNSUPPORTED,
                     "The certificate needs a modulus of %ld bits, but %s has q = N with key_bits "
                     "= %ld. Raise key_bits (the limit is %d), or use the finite-memory form.",
                     design->minimum_bits, needs->cipher->name, needs->key_bits, ET_MAX_KEY_BITS);
    return ET_OK;
  }
  if (!given && !design->residual_bound)
    return ET_FAIL(error, ET_NO_CERTIFICATE,
                   "No modulus can be certified: %s. Give modulus_bits to run it all the same.",
                   design->reason);
  design->modulus_bits = needs->modulus_bits =
      given ? given : design->minimum_bits + HEADROOM_BITS + GUARD_BITS;
  if (design->modulus_bits > ET_MAX_MODULUS_BITS)
    return ET_FAIL(error, ET_TOO_LARGE,
                   "The certificate needs %ld modulus bits, past the limit of %d.",
                   design->modulus_bits, ET_MAX_MODULUS_BITS);
  return ET_OK;
}

static void place_guard_band(et_design *design, bool fixed_by_cipher) {
  const fmpq *full_band = et_power_of_two(&design->pool, design->modulus_bits - 1 - GUARD_BITS);
  if (design->certified)
    design->guard_limit =
        fmpq_cmp(full_band, design->residual_bound) > 0 ? full_band : design->residual_bound;
  else if (fixed_by_cipher && !design->residual_bound && design->modulus_bits > 4 * GUARD_BITS)
    design->guard_limit = full_band;
}

et_cipher_needs et_cipher_of(const et_model *model) {
  return (et_cipher_needs){.cipher =
                               et_cipher_at((size_t)et_model_integer(model, ET_KEY_CIPHER, 0)),
                           .key_bits = et_model_integer(model, ET_KEY_KEY_BITS, ET_SECURE_KEY_BITS),
                           .insecure = et_model_integer(model, ET_KEY_INSECURE, 0)};
}

et_status et_choose_modulus(et_design *design, et_error *error) {
  et_cipher_needs needs = et_cipher_of(design->model);
  const fmpq *bound = design->residual_bound;
  if (bound)
    design->minimum_bits = fmpq_cmp_ui(bound, 1) < 0 ? 1 : et_floor_log2(bound) + 2;
  ET_TRY(choose_bits(design, &needs, error));
  design->certified = bound && design->modulus_bits >= design->minimum_bits;
  if (bound && !design->certified)
    et_format(design->reason, sizeof design->reason,
              "q has %ld bits, below the %ld modulus_bits that the certificate needs",
              design->modulus_bits, design->minimum_bits);
  place_guard_band(design, needs.modulus_bits == 0);
  if (!design->certified)
    et_warn(design, "The modulus is not certified: %s.%s", design->reason,
            design->guard_limit
                ? ""
                : " There is no guard band, so the actuator cannot notice an overflow.");
  if (design->rounding_margin) /* so far for a residual of 1 */
    design->rounding_margin =
        et_times(&design->pool, design->rounding_margin,
                 design->guard_limit ? design->guard_limit
                                     : et_power_of_two(&design->pool, design->modulus_bits - 1));
  ET_TRY(et_law_seal(design->law, needs, error));
  if (needs.cipher->has_key_bits && needs.key_bits < ET_SECURE_KEY_BITS)
    et_warn(design, "A key of %ld bits is insecure.", needs.key_bits);
  return ET_OK;
}

double et_miss_chance_log2(const et_design *design) {
  if (!design->guard_limit)
    return 0;
  return fmin(fmax(et_log2(design->guard_limit), -1) + 1 - (double)design->modulus_bits, 0);
}
