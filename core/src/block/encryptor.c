/* The sensor, a = Q(y/l), and the reference: b = Q(S (v - v_hat)/l), or Q(v/l) in finite-memory. */
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <xxhash.h>

#include "block/inside.h"
#include "block/integers.h"
#include "cipher/key.h"
#include "exact/convert.h"
#include "exact/matrix.h"
#include "net/frame.h"

enum { ZOOM_NUMERATOR, ZOOM_DENOMINATOR, DIVISOR, SCRATCH, REGISTERS };

struct et_encryptor {
  et_clock clock;
  et_wire wire;
  et_engine *engine;
  mpz_ptr plaintexts, registers;
  bool checks_precision;
  bool binary_zoom; /* l0 is 2^zoom_exponent */
  slong zoom_exponent;
  double absurd_sample;
  et_pool pool;
  et_qmat *estimate, *next_estimate; /* v_hat, in the recursive forms */
  et_qmat *expected, *next_expected; /* S v(k-1) */
};

/* A loop that diverges reaches samples whose low bits are all zero. They would vanish modulo q, and
 * an actuator that heals itself would take what is left for a good residual. */
static double find_absurd_sample(et_pool *pool, const et_design *design) {
  const et_problem *p = &design->problem;
  if (design->form->recursive || design->predictor->c > 1 || !design->guard_limit ||
      !p->bounds.reference)
    return INFINITY;
  const double expected =
      et_to_double(p->bounds.reference) * (1 + et_to_double(et_norm(pool, p->E))) +
      et_to_double(et_times(pool, et_norm(pool, p->C), p->bounds.x0));
  return fmax(0x1p20 * expected,
              scalbln(et_to_double(design->last_zoom), design->modulus_bits - 1));
}

static et_status create(et_encryptor **encryptor, et_frame_kind kind, const et_design *design,
                        const et_key *key, et_error *error) {
  *encryptor = NULL;
  ET_TRY(et_key_require_role(key, ET_ENCRYPTOR_KEY, error));
  et_encryptor *self = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  et_clock_init(&self->clock, design);
  self->wire = et_make_wire(kind, design->law, key);
  self->plaintexts = et_integers_create(self->wire.count, et_working_bits(design->law));
  self->registers = et_integers_create(REGISTERS, et_working_bits(design->law));
  const et_status status =
      self->plaintexts && self->registers
          ? et_engine_create(&self->engine, &design->law->plan, key, self->wire.count, error)
          : ET_OUT_OF_MEMORY(error);
  if (status != ET_OK) {
    et_encryptor_destroy(self);
    return status;
  }
  fmpq_get_mpz_frac(&self->registers[ZOOM_NUMERATOR], &self->registers[ZOOM_DENOMINATOR],
                    self->clock.base);
  self->zoom_exponent = et_floor_log2(design->first_zoom);
  self->binary_zoom =
      fmpq_equal(design->first_zoom, et_power_of_two(&self->pool, self->zoom_exponent));
  et_qmat **const vectors[] = {&self->estimate, &self->next_estimate, &self->expected,
                               &self->next_expected};
  for (size_t i = 0; i < ET_COUNT(vectors); i++)
    *vectors[i] = et_zeros(&self->pool, (slong)self->wire.count, 1);
  /* With a full guard band the actuator notices a lost lock, and only when it does harm. */
  self->checks_precision = design->form->recursive && et_miss_chance_log2(design) > -15;
  self->absurd_sample = find_absurd_sample(&self->pool, design);
  self->engine->cipher->prepare(self->engine);
  *encryptor = self;
  return ET_OK;
}

et_status et_sensor_create(et_encryptor **sensor, const et_design *design, const et_key *key,
                           et_error *error) {
  return create(sensor, ET_SENSOR_FRAME, design, key, error);
}

et_status et_reference_create(et_encryptor **reference, const et_design *design, const et_key *key,
                              et_error *error) {
  return create(reference, ET_REFERENCE_FRAME, design, key, error);
}

/* et_quantise for a double and a zoom in halves, without allocating. */
static void quantise_double(et_encryptor *self, mpz_ptr result, double sample) {
  /* Scaling by a power of two is exact, or so small that it rounds to zero anyway. */
  const double scaled = scalbln(sample, self->clock.halvings - self->zoom_exponent);
  if (self->binary_zoom && isfinite(scaled)) {
    mpz_set_d(result, round(scaled));
    return;
  }
  mpz_ptr divisor = &self->registers[DIVISOR];
  int exponent = 0;
  mpz_mul_si(result, &self->registers[ZOOM_DENOMINATOR],
             (long)ldexp(frexp(fabs(sample), &exponent), DBL_MANT_DIG));
  const slong shift = exponent - DBL_MANT_DIG + self->clock.halvings;
  mpz_mul_2exp(result, result, (mp_bitcnt_t)FLINT_MAX(shift, 0) + 1);
  mpz_mul_2exp(divisor, &self->registers[ZOOM_NUMERATOR], (mp_bitcnt_t)FLINT_MAX(-shift, 0));
  mpz_add(result, result, divisor);
  mpz_tdiv_q(result, result, divisor);
  mpz_tdiv_q_2exp(result, result, 1);
  if (sample < 0)
    mpz_neg(result, result);
}

/* How far the sample may be from the signal that the design assumes. */
static const fmpq *sample_error(et_pool *pool, const et_encryptor *self, const et_matrix *sample,
                                const et_qmat *value) {
  enum { SPARE_BITS = 8 }; /* a double that ends in this many zeros was most likely not rounded */
  if (self->wire.kind == ET_REFERENCE_FRAME && self->clock.step > 0)
    return et_norm(pool, et_sub(pool, value, self->expected));
  double largest = 0;
  for (slong i = 0; sample->sampled && i < value->r; i++) {
    int exponent = 0;
    if (fmod(ldexp(frexp(sample->samples[i], &exponent), DBL_MANT_DIG), 1 << SPARE_BITS) != 0)
      largest = fmax(largest, ldexp(0.5, exponent - DBL_MANT_DIG));
  }
  fmpq *error = et_fraction(pool, 0, 1);
  et_from_sample(error, largest);
  return error;
}

static et_status quantise_exactly(et_encryptor *self, et_pool *pool, const et_matrix *sample,
                                  et_error *error) {
  const et_design *design = self->clock.design;
  const et_qmat *value = et_matrix_value(pool, sample);
  const fmpq *zoom = et_clock_zoom(pool, &self->clock);
  const fmpq *deviation = self->checks_precision ? sample_error(pool, self, sample, value) : NULL;
  if (deviation && fmpq_cmp(deviation, et_times(pool, design->rounding_margin, zoom)) > 0)
    return ET_FAIL(error, ET_LOST_LOCK,
                   "Lost lock at step %" PRIu64
                   ": %s by %.3g, and the zoom is at l = %s, so m could overflow unnoticed. The %s "
                   "form needs ever more precise samples of a reference that follows S. Use exact "
                   "signals, or the finite-memory form.",
                   self->clock.step,
                   self->wire.kind == ET_SENSOR_FRAME ? "y in doubles is rounded"
                                                      : "v is off the exosystem's path",
                   et_to_double(deviation), et_show(zoom).text, design->form->name);
  const bool differential = self->wire.kind == ET_REFERENCE_FRAME && design->form->recursive;
  const et_qmat *predicted = differential ? et_mul(pool, design->problem.S, self->estimate) : NULL;
  if (differential)
    fmpq_mat_set(self->next_expected, et_mul(pool, design->problem.S, value));
  const et_qmat *quantised =
      et_quantise(pool, differential ? et_sub(pool, self->next_expected, predicted) : value, zoom);
  if (differential)
    fmpq_mat_add(self->next_estimate, predicted, et_scale(pool, quantised, zoom));
  for (slong i = 0; i < quantised->r; i++)
    fmpz_get_mpz(&self->plaintexts[i], fmpq_numref(ET_AT(quantised, i, 0)));
  return ET_OK;
}

/* An arbitrary value modulo q, which lands in the guard band like any other wrapped one. */
static mpz_srcptr scrambled(et_encryptor *self, size_t channel) {
  mpz_ptr value = &self->registers[SCRATCH];
  uint64_t seed[] = {self->clock.step, channel, self->wire.kind, 0};
  mpz_set_ui(value, 0);
  for (; seed[3] < (uint64_t)self->clock.design->modulus_bits; seed[3] += 64) {
    mpz_mul_2exp(value, value, 64);
    mpz_add_ui(value, value, XXH3_64bits(seed, sizeof seed));
  }
  return value;
}

et_status et_encryptor_output(et_encryptor *encryptor, et_buffer frame, const et_matrix *sample,
                              et_error *error) {
  const et_wire *wire = &encryptor->wire;
  encryptor->clock.staged = false;
  ET_TRY(et_check_signal(sample, wire->kind == ET_SENSOR_FRAME ? "y" : "v", (slong)wire->count,
                         error));
  ET_TRY(et_frame_check_room(wire, frame, error));
  if (sample->sampled && !encryptor->clock.design->form->recursive) {
    for (size_t i = 0; i < wire->count; i++)
      quantise_double(encryptor, &encryptor->plaintexts[i], sample->samples[i]);
  } else {
    et_pool pool = {0};
    const et_status status = quantise_exactly(encryptor, &pool, sample, error);
    et_pool_clear(&pool);
    ET_TRY(status);
  }
  for (size_t i = 0; i < wire->count; i++) {
    const bool absurd = isfinite(encryptor->absurd_sample) &&
                        fabs(et_matrix_double(sample, (slong)i)) >= encryptor->absurd_sample;
    encryptor->engine->cipher->encrypt(encryptor->engine, frame.data + et_frame_offset(wire, i),
                                       absurd ? scrambled(encryptor, i)
                                              : &encryptor->plaintexts[i]);
  }
  et_frame_seal(wire, frame.data, encryptor->clock.step,
                sample->sampled ? ET_FRAME_FROM_DOUBLES : 0);
  encryptor->clock.staged = true;
  return ET_OK;
}

et_status et_encryptor_update(et_encryptor *encryptor, et_error *error) {
  ET_TRY(et_require_output(encryptor->clock.staged, error));
  fmpq_mat_swap(encryptor->estimate, encryptor->next_estimate);
  fmpq_mat_swap(encryptor->expected, encryptor->next_expected);
  et_clock_advance(&encryptor->clock);
  encryptor->engine->cipher->prepare(encryptor->engine);
  return ET_OK;
}

void et_encryptor_reset(et_encryptor *encryptor) {
  fmpq_mat_zero(encryptor->estimate);
  et_clock_reset(&encryptor->clock);
}

void et_encryptor_destroy(et_encryptor *encryptor) {
  if (!encryptor)
    return;
  et_engine_destroy(encryptor->engine);
  et_integers_destroy(encryptor->plaintexts, encryptor->wire.count);
  et_integers_destroy(encryptor->registers, REGISTERS);
  et_pool_clear(&encryptor->pool);
  et_clock_clear(&encryptor->clock);
  free(encryptor);
}

mpz_srcptr et_encryptor_plaintexts(const et_encryptor *encryptor) { return encryptor->plaintexts; }
void et_encryptor_accept_coarse_samples(et_encryptor *encryptor) {
  encryptor->checks_precision = false;
}
