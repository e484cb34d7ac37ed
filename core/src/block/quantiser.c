#include "block/quantiser.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

const char *et_sample_name(const et_config *config) {
  if (config->duty == ET_SENSOR)
    return "y";
  return config->takes_state ? "v" : "r";
}

et_status et_quantiser_init(et_quantiser *quantiser, const et_config *config, et_error *error) {
  const size_t channels = et_duty_channels(config->law, config->duty);
  *quantiser =
      (et_quantiser){.config = config,
                     .length = config->duty == ET_SENSOR ? channels : config->references,
                     .channels = channels,
                     .integers = et_integers_create(channels, et_working_bits(config->law)),
                     .divisor = et_integers_create(1, et_working_bits(config->law)),
                     .signal = calloc(channels + 1, sizeof(double)),
                     .range = et_mpq_matrix_doubles(&config->tables[ET_CONFIG_RANGE]),
                     .mixing = et_mpq_matrix_doubles(&config->tables[ET_CONFIG_MIXING]),
                     .checks_precision = et_config_number(config, ET_CONFIG_MARGIN)};
  et_clock_init(&quantiser->clock, config);
  mpz_srcptr top = mpq_numref(quantiser->clock.base);
  mpz_srcptr bottom = mpq_denref(quantiser->clock.base);
  quantiser->binary_zoom = mpz_popcount(top) == 1 && mpz_popcount(bottom) == 1;
  quantiser->zoom_exponent = (long)mpz_sizeinbase(top, 2) - (long)mpz_sizeinbase(bottom, 2);
  bool ready = quantiser->integers && quantiser->divisor && quantiser->signal && quantiser->range &&
               quantiser->mixing && et_mpq_matrix_init(&quantiser->value, quantiser->length, 1);
  et_mpq_matrix *const vectors[] = {&quantiser->mixed, &quantiser->estimate,
                                    &quantiser->next_estimate, &quantiser->expected,
                                    &quantiser->next_expected};
  for (size_t i = 0; i < ET_COUNT(vectors); i++)
    ready = ready && et_mpq_matrix_init(vectors[i], channels, 1);
  return ready ? ET_OK : ET_OUT_OF_MEMORY(error);
}

void et_quantiser_clear(et_quantiser *quantiser) {
  et_mpq_matrix *const vectors[] = {&quantiser->value,    &quantiser->mixed,
                                    &quantiser->estimate, &quantiser->next_estimate,
                                    &quantiser->expected, &quantiser->next_expected};
  for (size_t i = 0; i < ET_COUNT(vectors); i++)
    et_mpq_matrix_clear(vectors[i]);
  et_integers_destroy(quantiser->integers, quantiser->channels);
  et_integers_destroy(quantiser->divisor, 1);
  free(quantiser->signal);
  free(quantiser->range);
  free(quantiser->mixing);
  et_clock_clear(&quantiser->clock);
}

void et_quantiser_reset(et_quantiser *quantiser) {
  et_mpq_matrix_zero(&quantiser->estimate);
  et_clock_reset(&quantiser->clock);
}

static void swap(et_mpq_matrix *a, et_mpq_matrix *b) {
  const et_mpq_matrix old = *a;
  *a = *b;
  *b = old;
}

void et_quantiser_advance(et_quantiser *quantiser) {
  swap(&quantiser->estimate, &quantiser->next_estimate);
  swap(&quantiser->expected, &quantiser->next_expected);
  et_clock_advance(&quantiser->clock);
}

static bool has(const et_quantiser *self, size_t table) {
  return et_mpq_matrix_count(&self->config->tables[table]) > 0;
}

static et_status check_range(const et_quantiser *self, et_error *error) {
  for (size_t i = 0; has(self, ET_CONFIG_RANGE) && i < self->channels; i++) {
    if (!(fabs(self->signal[i]) <= self->range[i]))
      return ET_FAIL(error, ET_OUT_OF_RANGE,
                     "At step %" PRIu64 ", %s%zu = %.*g is outside its range of %.15g. Raise the "
                     "key \"range\" to the largest size that y and r can reach.",
                     self->clock.step,
                     has(self, ET_CONFIG_MIXING) ? "r" : et_sample_name(self->config), i + 1,
                     fabs(self->signal[i]) < 1.001 * self->range[i] ? DBL_DECIMAL_DIG : 6,
                     self->signal[i], self->range[i]);
  }
  return ET_OK;
}

/* et_round_quotient for a double and a zoom by halving, without allocating. */
static void quantise_double(const et_quantiser *self, mpz_ptr result, double sample) {
  /* Scaling by a power of two is exact, or so small that it rounds to zero anyway. */
  const double scaled = scalbln(sample, self->clock.halvings - self->zoom_exponent);
  if (self->binary_zoom && isfinite(scaled)) {
    mpz_set_d(result, round(scaled));
    return;
  }
  int exponent = 0;
  mpz_set_d(result, ldexp(frexp(fabs(sample), &exponent), DBL_MANT_DIG));
  mpz_mul(result, result, mpq_denref(self->clock.base));
  const long shift = exponent - DBL_MANT_DIG + self->clock.halvings;
  mpz_mul_2exp(result, result, (mp_bitcnt_t)ET_MAX(shift, 0) + 1);
  mpz_mul_2exp(self->divisor, mpq_numref(self->clock.base), (mp_bitcnt_t)ET_MAX(-shift, 0));
  mpz_add(result, result, self->divisor);
  mpz_tdiv_q(result, result, self->divisor);
  mpz_tdiv_q_2exp(result, result, 1);
  if (sample < 0)
    mpz_neg(result, result);
}

static et_status quantise_doubles(const et_quantiser *self, const double *sample, et_error *error) {
  const bool mixes = has(self, ET_CONFIG_MIXING);
  for (size_t i = 0; i < self->channels; i++) {
    self->signal[i] = mixes ? 0 : sample[i];
    for (size_t j = 0; mixes && j < self->length; j++)
      self->signal[i] += self->mixing[i * self->length + j] * sample[j];
    if (!isfinite(self->signal[i]))
      return ET_FAIL(error, ET_DIVERGED,
                     "At step %" PRIu64 ", r = E v is past the range of a double.",
                     self->clock.step);
  }
  ET_TRY(check_range(self, error));
  for (size_t i = 0; i < self->channels; i++)
    quantise_double(self, &self->integers[i], self->signal[i]);
  return ET_OK;
}

/* How far an entry may be from the signal that the design assumes. */
static void find_deviation(mpq_ptr deviation, const et_quantiser *self, et_sample sample,
                           size_t i) {
  enum { SPARE_BITS = 8 }; /* a double that ends in this many zeros was most likely not rounded */
  int exponent = 0;
  mpq_set_ui(deviation, 0, 1);
  if (self->config->duty == ET_REFERENCE && self->clock.step > 0)
    mpq_sub(deviation, &self->mixed.entries[i], &self->expected.entries[i]);
  else if (sample.doubles &&
           fmod(ldexp(frexp(sample.doubles[i], &exponent), DBL_MANT_DIG), 1 << SPARE_BITS) != 0)
    mpq_set_d(deviation, ldexp(0.5, exponent - DBL_MANT_DIG));
  mpq_abs(deviation, deviation);
}

static et_status check_precision(const et_quantiser *self, et_sample sample, mpq_srcptr zoom,
                                 et_error *error) {
  mpq_t allowed;
  mpq_t deviation;
  mpq_inits(allowed, deviation, NULL);
  mpq_mul(allowed, et_config_number(self->config, ET_CONFIG_MARGIN), zoom);
  bool precise = true;
  for (size_t i = 0; precise && i < self->channels; i++) {
    find_deviation(deviation, self, sample, i);
    precise = mpq_cmp(deviation, allowed) <= 0;
  }
  if (!precise)
    et_set_error(error, ET_LOST_LOCK,
                 "Lost lock at step %" PRIu64
                 ": %s by %.3g, and the zoom is at l = 2^%.4g, so m could overflow unnoticed. A "
                 "recursive form needs ever more precise samples of a reference that follows S. "
                 "Use exact signals, or the finite-memory form.",
                 self->clock.step,
                 self->config->duty == ET_SENSOR ? "y in doubles is rounded"
                                                 : "v is off the exosystem's path",
                 et_nearest_double(deviation), et_rational_log2(zoom));
  mpq_clears(allowed, deviation, NULL);
  return precise ? ET_OK : ET_LOST_LOCK;
}

/* The paper's equation (5): v_hat+ = S v_hat + l b. */
static void quantise_difference(et_quantiser *self, mpq_srcptr zoom) {
  const et_mpq_matrix *S = &self->config->tables[ET_CONFIG_EXOSYSTEM];
  et_mpq_matrix_zero(&self->next_expected);
  et_mpq_matrix_zero(&self->next_estimate);
  et_mpq_matrix_add_product(self->next_expected.entries, S, self->mixed.entries);
  et_mpq_matrix_add_product(self->next_estimate.entries, S, self->estimate.entries);
  for (size_t i = 0; i < self->channels; i++) {
    mpq_ptr work = &self->mixed.entries[i];
    mpq_sub(work, &self->next_expected.entries[i], &self->next_estimate.entries[i]);
    et_round_quotient(&self->integers[i], work, zoom);
    mpq_set_z(work, &self->integers[i]);
    mpq_mul(work, work, zoom);
    mpq_add(&self->next_estimate.entries[i], &self->next_estimate.entries[i], work);
  }
}

static et_status quantise_exactly(et_quantiser *self, et_sample sample, mpq_srcptr zoom,
                                  et_error *error) {
  const bool mixes = has(self, ET_CONFIG_MIXING);
  mpq_ptr value = mixes ? self->value.entries : self->mixed.entries;
  for (size_t i = 0; i < self->length; i++) {
    if (sample.doubles)
      mpq_set_d(&value[i], sample.doubles[i]);
    else
      mpq_set(&value[i], &sample.exact[i]);
  }
  if (mixes) {
    et_mpq_matrix_zero(&self->mixed);
    et_mpq_matrix_add_product(self->mixed.entries, &self->config->tables[ET_CONFIG_MIXING], value);
  }
  for (size_t i = 0; self->clock.zoom->by_halving && i < self->channels; i++)
    self->signal[i] = et_nearest_double(&self->mixed.entries[i]);
  ET_TRY(check_range(self, error));
  if (self->checks_precision)
    ET_TRY(check_precision(self, sample, zoom, error));
  if (has(self, ET_CONFIG_EXOSYSTEM)) {
    quantise_difference(self, zoom);
    return ET_OK;
  }
  for (size_t i = 0; i < self->channels; i++)
    et_round_quotient(&self->integers[i], &self->mixed.entries[i], zoom);
  return ET_OK;
}

et_status et_quantise_sample(et_quantiser *quantiser, et_sample sample, et_error *error) {
  for (size_t i = 0; sample.doubles && i < quantiser->length; i++) {
    if (!isfinite(sample.doubles[i]))
      return ET_FAIL(error, ET_BAD_VALUE, "At step %" PRIu64 ", %s%zu is not finite.",
                     quantiser->clock.step, et_sample_name(quantiser->config), i + 1);
  }
  if (sample.doubles && quantiser->clock.zoom->by_halving)
    return quantise_doubles(quantiser, sample.doubles, error);
  mpq_t zoom;
  mpq_init(zoom);
  et_clock_zoom(zoom, &quantiser->clock);
  const et_status status = quantise_exactly(quantiser, sample, zoom, error);
  mpq_clear(zoom);
  return status;
}
