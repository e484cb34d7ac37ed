#include "block/unwrap.h"

#include "block/integers.h"

enum { LIMIT, PERIOD, RESIDUAL, REGISTERS };

bool et_unwrapper_init(et_unwrapper *unwrapper, const et_design *design) {
  et_pool pool = {0};
  const et_qmat *weights =
      et_divide(&pool, design->predictor, et_content(&pool, design->predictor));
  const long bits = et_working_bits(design->law) + (long)fmpq_height_bits(et_norm(&pool, weights));
  const size_t channels = (size_t)design->law->inputs;
  const size_t order = (size_t)weights->c - 1;
  *unwrapper = (et_unwrapper){channels,
                              order,
                              et_integers_create(order + 1, bits),
                              et_integers_create((order + 1) * channels, bits),
                              et_integers_create(channels, bits),
                              et_integers_create(channels, bits),
                              et_integers_create(REGISTERS, bits)};
  const bool ready = unwrapper->weights && unwrapper->values && unwrapper->numerators &&
                     unwrapper->predictions && unwrapper->registers;
  for (size_t j = 0; ready && j <= order; j++)
    fmpz_get_mpz(&unwrapper->weights[j], fmpq_numref(ET_AT(weights, 0, (slong)j)));
  if (ready && design->guard_limit) {
    fmpq *limit = et_times(&pool, design->guard_limit, ET_AT(weights, 0, 0));
    fmpz_fdiv_q(fmpq_numref(limit), fmpq_numref(limit), fmpq_denref(limit));
    fmpz_get_mpz(&unwrapper->registers[LIMIT], fmpq_numref(limit));
  }
  et_pool_clear(&pool);
  return ready;
}

void et_unwrapper_clear(et_unwrapper *unwrapper) {
  et_integers_destroy(unwrapper->weights, unwrapper->order + 1);
  et_integers_destroy(unwrapper->values, (unwrapper->order + 1) * unwrapper->channels);
  et_integers_destroy(unwrapper->numerators, unwrapper->channels);
  et_integers_destroy(unwrapper->predictions, unwrapper->channels);
  et_integers_destroy(unwrapper->registers, REGISTERS);
}

void et_unwrapper_reset(et_unwrapper *unwrapper) {
  for (size_t i = 0; i < (unwrapper->order + 1) * unwrapper->channels; i++)
    mpz_set_ui(&unwrapper->values[i], 0);
}

void et_predict(et_unwrapper *unwrapper, const et_clock *clock) {
  const et_zoom *zoom = &clock->design->law->zoom;
  mpz_ptr shifted = &unwrapper->registers[RESIDUAL];
  for (size_t i = 0; i < unwrapper->channels; i++) {
    mpz_set_ui(&unwrapper->numerators[i], 0);
    for (size_t lag = 1; lag <= unwrapper->order && lag <= clock->step; lag++) {
      const slong shift =
          zoom->in_halves ? clock->halvings - et_zoom_halvings(zoom, clock->step - lag) : 0;
      mpz_mul_2exp(shifted, &unwrapper->values[lag * unwrapper->channels + i], (mp_bitcnt_t)shift);
      mpz_submul(&unwrapper->numerators[i], &unwrapper->weights[lag], shifted);
    }
    mpz_fdiv_q(&unwrapper->predictions[i], &unwrapper->numerators[i], unwrapper->weights);
  }
}

/* wrap(d, g) = g + the representative of d - g in [-q/2, q/2), all times g's denominator. */
bool et_unwrap(et_unwrapper *unwrapper, const et_design *design, mpz_srcptr modulus) {
  mpz_ptr period = &unwrapper->registers[PERIOD];
  mpz_ptr residual = &unwrapper->registers[RESIDUAL];
  bool in_range = true;
  mpz_mul(period, modulus, unwrapper->weights);
  for (size_t i = 0; i < unwrapper->channels; i++) {
    mpz_ptr value = &unwrapper->values[i];
    mpz_mul(residual, value, unwrapper->weights);
    mpz_sub(residual, residual, &unwrapper->numerators[i]);
    et_centre(residual, residual, period);
    in_range &= !design->guard_limit || mpz_cmpabs(residual, &unwrapper->registers[LIMIT]) <= 0;
    mpz_add(residual, residual, &unwrapper->numerators[i]);
    mpz_divexact(value, residual, unwrapper->weights);
  }
  return in_range;
}

void et_unwrapper_advance(et_unwrapper *unwrapper) {
  for (size_t i = unwrapper->order * unwrapper->channels; i-- > 0;)
    mpz_set(&unwrapper->values[i + unwrapper->channels], &unwrapper->values[i]);
}
