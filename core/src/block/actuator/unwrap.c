#include "block/actuator/unwrap.h"

enum { LIMIT, PERIOD, RESIDUAL, REGISTERS };

bool et_unwrapper_init(et_unwrapper *unwrapper, const et_config *config) {
  const et_mpq_matrix *predictor = &config->tables[ET_CONFIG_PREDICTOR];
  mpq_srcptr guard = et_config_number(config, ET_CONFIG_GUARD);
  long bits = et_working_bits(config->law);
  for (size_t j = 0; j < predictor->columns; j++)
    bits += (long)mpz_sizeinbase(mpq_numref(&predictor->entries[j]), 2);
  const size_t channels = config->law->inputs;
  const size_t order = predictor->columns - 1;
  *unwrapper = (et_unwrapper){channels,
                              order,
                              guard,
                              et_integers_create(order + 1, 0),
                              et_integers_create((order + 1) * channels, bits),
                              et_integers_create(channels, bits),
                              et_integers_create(channels, bits),
                              et_integers_create(REGISTERS, bits)};
  if (!unwrapper->weights || !unwrapper->values || !unwrapper->numerators ||
      !unwrapper->predictions || !unwrapper->registers)
    return false;
  mpz_ptr denominator = unwrapper->weights;
  mpz_set_ui(denominator, 1);
  for (size_t j = 1; j <= order; j++)
    mpz_lcm(denominator, denominator, mpq_denref(&predictor->entries[j]));
  for (size_t j = 1; j <= order; j++) {
    mpz_divexact(&unwrapper->weights[j], denominator, mpq_denref(&predictor->entries[j]));
    mpz_mul(&unwrapper->weights[j], &unwrapper->weights[j], mpq_numref(&predictor->entries[j]));
  }
  if (guard) {
    mpz_mul(&unwrapper->registers[LIMIT], mpq_numref(guard), denominator);
    mpz_fdiv_q(&unwrapper->registers[LIMIT], &unwrapper->registers[LIMIT], mpq_denref(guard));
  }
  return true;
}

void et_unwrapper_clear(et_unwrapper *unwrapper) {
  et_integers_destroy(unwrapper->weights, unwrapper->order + 1);
  et_integers_destroy(unwrapper->values, (unwrapper->order + 1) * unwrapper->channels);
  et_integers_destroy(unwrapper->numerators, unwrapper->channels);
  et_integers_destroy(unwrapper->predictions, unwrapper->channels);
  et_integers_destroy(unwrapper->registers, REGISTERS);
}

void et_unwrapper_reset(et_unwrapper *unwrapper) {
  et_integers_zero(unwrapper->values, (unwrapper->order + 1) * unwrapper->channels);
}

void et_unwrapper_copy(et_unwrapper *unwrapper, const et_unwrapper *source) {
  et_integers_copy(unwrapper->values, source->values, (source->order + 1) * source->channels);
  et_integers_copy(unwrapper->predictions, source->predictions, source->channels);
}

void et_predict(et_unwrapper *unwrapper, const et_clock *clock) {
  mpz_ptr shifted = &unwrapper->registers[RESIDUAL];
  for (size_t i = 0; i < unwrapper->channels; i++) {
    mpz_set_ui(&unwrapper->numerators[i], 0);
    for (size_t lag = 1; lag <= unwrapper->order && lag <= clock->step; lag++) {
      const long shift = et_zoom_shift(clock->zoom, clock->step, lag);
      mpz_mul_2exp(shifted, &unwrapper->values[lag * unwrapper->channels + i], (mp_bitcnt_t)shift);
      mpz_submul(&unwrapper->numerators[i], &unwrapper->weights[lag], shifted);
    }
    mpz_fdiv_q(&unwrapper->predictions[i], &unwrapper->numerators[i], unwrapper->weights);
  }
}

/* wrap(d, g) = g + the representative of d - g in [-q/2, q/2), all times g's denominator. */
bool et_unwrap(et_unwrapper *unwrapper, mpz_srcptr modulus) {
  mpz_ptr period = &unwrapper->registers[PERIOD];
  mpz_ptr residual = &unwrapper->registers[RESIDUAL];
  bool in_range = true;
  mpz_mul(period, modulus, unwrapper->weights);
  for (size_t i = 0; i < unwrapper->channels; i++) {
    mpz_ptr value = &unwrapper->values[i];
    mpz_mul(residual, value, unwrapper->weights);
    mpz_sub(residual, residual, &unwrapper->numerators[i]);
    et_centre(residual, residual, period);
    in_range &= !unwrapper->guarded || mpz_cmpabs(residual, &unwrapper->registers[LIMIT]) <= 0;
    mpz_add(residual, residual, &unwrapper->numerators[i]);
    mpz_divexact(value, residual, unwrapper->weights);
  }
  return in_range;
}

void et_unwrapper_advance(et_unwrapper *unwrapper) {
  for (size_t i = unwrapper->order * unwrapper->channels; i-- > 0;)
    mpz_set(&unwrapper->values[i + unwrapper->channels], &unwrapper->values[i]);
}
