/* The sensor and the reference: from a quantised sample to a frame. */
#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "block/inside.h"
#include "block/verifier.h"
#include "support/fork.h"
#include "support/integers.h"

struct et_encryptor {
  et_config *config;
  et_quantiser quantiser;
  et_wire wire;
  et_codec *codec;
  et_signer *signer; /* NULL without verify */
  et_membership membership;
  uint32_t mark;      /* drawn anew for each run that it joins */
  uint64_t joined_at; /* the step of its first sample in the run */
  mpz_ptr plaintexts;
  double runaway_sample;
  unsigned process; /* that drew the randomness which the codec holds */
  bool staged;
};

et_status et_check_column(const char *name, size_t rows, size_t columns, size_t length,
                          et_error *error) {
  if (rows == length && columns == 1)
    return ET_OK;
  return ET_FAIL(error, ET_BAD_SIZE, "%s is %zu by %zu, but this design needs %zu by 1.", name,
                 rows, columns, length);
}

static et_status set_up(et_encryptor *self, const et_key *key, et_error *error) {
  const et_config *config = self->config;
  mpq_srcptr runaway = et_config_number(config, ET_CONFIG_RUNAWAY_SAMPLE);
  ET_TRY(et_quantiser_init(&self->quantiser, config, error));
  self->wire = et_make_wire(config->duty, config->law, key);
  if (self->wire.count == 0)
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "The controller reads y alone (controller.input = output), so the loop has no "
                   "reference block.");
  ET_TRY(et_codec_create(&self->codec, config->law, key, config->duty, error));
  if (config->law->verify)
    ET_TRY(et_signer_create(&self->signer, config->law, key, &self->wire, error));
  self->plaintexts = et_integers_create(self->wire.count, et_working_bits(config->law));
  self->runaway_sample = runaway ? et_nearest_double(runaway) : INFINITY;
  self->process = et_process_generation();
  self->codec->calls->prepare(self->codec, false);
  return self->plaintexts ? ET_OK : ET_OUT_OF_MEMORY(error);
}

et_status et_encryptor_open(et_encryptor **encryptor, et_config *config, const et_key *key,
                            et_error *error) {
  et_encryptor *self = calloc(1, sizeof *self);
  *encryptor = NULL;
  if (!self) {
    et_config_destroy(config);
    return ET_OUT_OF_MEMORY(error);
  }
  self->config = config;
  const et_status status = set_up(self, key, error);
  if (status != ET_OK) {
    et_encryptor_destroy(self);
    return status;
  }
  *encryptor = self;
  return ET_OK;
}

/* An arbitrary value modulo q, which lands in the guard band like any other wrapped one. */
static void scramble(mpz_ptr value, const et_encryptor *self, size_t channel) {
  uint64_t seed[] = {self->quantiser.clock.step, channel, self->wire.sender + 1, 0};
  mpz_set_ui(value, 0);
  for (; seed[3] < (uint64_t)self->config->law->plan->needs.modulus_bits; seed[3] += 64) {
    mpz_mul_2exp(value, value, 64);
    et_add_word(value, XXH3_64bits(seed, sizeof seed), false);
  }
}

static et_status encrypt(et_encryptor *encryptor, et_buffer frame, et_sample sample,
                         et_error *error) {
  et_quantiser *quantiser = &encryptor->quantiser;
  const et_wire *wire = &encryptor->wire;
  et_codec *codec = encryptor->codec;
  const uint64_t step = quantiser->clock.step;
  ET_TRY(et_quantise_sample(quantiser, sample, error));
  et_integers_copy(encryptor->plaintexts, quantiser->integers, wire->count);
  for (size_t i = 0; isfinite(encryptor->runaway_sample) && i < wire->count; i++) {
    if (fabs(quantiser->signal[i]) >= encryptor->runaway_sample)
      scramble(&encryptor->plaintexts[i], encryptor, i);
  }
  /* After a fork, the parent has the same randomness, and two frames would give their difference
   * away. */
  if (encryptor->process != et_process_generation()) {
    encryptor->process = et_process_generation();
    codec->calls->prepare(codec, true);
  }
  mpz_srcptr tags = encryptor->signer
                        ? et_sign(encryptor->signer, frame.data, &encryptor->membership,
                                  encryptor->mark, step, quantiser->integers)
                        : NULL;
  codec->calls->encrypt(codec, frame.data + wire->payload_at, step, encryptor->plaintexts, tags);
  et_origin origin = et_origin_of(&encryptor->membership);
  origin.senders = (uint16_t)encryptor->mark;
  et_frame_seal(wire, frame.data, step, sample.doubles ? ET_FRAME_FROM_DOUBLES : 0, 0, origin);
  encryptor->staged = true;
  return ET_OK;
}

et_status et_encryptor_sample(et_encryptor *encryptor, et_buffer frame, et_sample sample,
                              size_t rows, size_t columns, et_error *error) {
  encryptor->staged = false;
  ET_TRY(et_check_column(et_sample_name(encryptor->config), rows, columns,
                         encryptor->quantiser.length, error));
  ET_TRY(et_frame_check_room(&encryptor->wire, frame, error));
  while (encryptor->quantiser.clock.step < encryptor->joined_at) {
    ET_TRY(encrypt(encryptor, frame, sample, error));
    ET_TRY(et_encryptor_update(encryptor, error));
  }
  return encrypt(encryptor, frame, sample, error);
}

et_status et_encryptor_check(et_encryptor *encryptor, const double *sample, et_error *error) {
  return et_quantise_sample(&encryptor->quantiser, (et_sample){sample, NULL}, error);
}

et_status et_encryptor_update(et_encryptor *encryptor, et_error *error) {
  ET_TRY(et_require_output(encryptor->staged, error));
  encryptor->staged = false;
  et_quantiser_advance(&encryptor->quantiser);
  encryptor->codec->calls->prepare(encryptor->codec, false);
  return ET_OK;
}

static void go_to_step_0(et_encryptor *self) {
  self->staged = false;
  self->codec->later_run = self->membership.run.held_start;
  et_quantiser_reset(&self->quantiser);
}

void et_encryptor_reset(et_encryptor *encryptor) {
  encryptor->joined_at = 0;
  et_membership_reset(&encryptor->membership);
  go_to_step_0(encryptor);
}

/* No actuator takes a first result past step max_outage, so earlier steps would be made in vain. */
void et_encryptor_join_run(et_encryptor *encryptor, const et_run *run) {
  et_membership *membership = &encryptor->membership;
  if (membership->handed && memcmp(membership->run.id, run->id, sizeof run->id) == 0)
    return;
  membership->handed = true;
  membership->run = *run;
  encryptor->mark = randombytes_random();
  encryptor->joined_at = run->step;
  go_to_step_0(encryptor);
  if (run->step > encryptor->config->law->outage)
    encryptor->quantiser.clock.step = run->step;
}

void et_encryptor_name_run(et_encryptor *encryptor, const char *name) {
  et_membership_name(&encryptor->membership, name);
  encryptor->codec->later_run = false;
}

void et_encryptor_destroy(et_encryptor *encryptor) {
  if (!encryptor)
    return;
  et_codec_destroy(encryptor->codec);
  et_signer_destroy(encryptor->signer);
  et_integers_destroy(encryptor->plaintexts, encryptor->wire.count);
  et_quantiser_clear(&encryptor->quantiser);
  et_config_destroy(encryptor->config);
  free(encryptor);
}

const et_quantiser *et_encryptor_quantiser(const et_encryptor *encryptor) {
  return &encryptor->quantiser;
}

void et_encryptor_accept_coarse_samples(et_encryptor *encryptor) {
  encryptor->quantiser.checks_precision = false;
}
