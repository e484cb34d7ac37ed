#include "cipher/scalar/codec.h"

#include <string.h>

#include "cipher/key/key.h"

static et_record_layout layout_of(const et_law *law, et_duty duty) {
  et_record_layout l = {et_duty_channels(law, duty),
                        et_encrypts(duty) ? law->plan->fresh_bytes : law->plan->combined_bytes,
                        (law->plan->needs.shape.tag_bits + 7) / 8, 0};
  l.record_bytes = l.count * (l.ciphertext_bytes + l.tag_bytes);
  return l;
}

static size_t tag_offset(const et_record_layout *l, size_t channel) {
  return l->count * l->ciphertext_bytes + channel * l->tag_bytes;
}

static size_t payload_bytes(const et_law *law, et_duty sender) {
  return (law->outage + 1) * layout_of(law, sender).record_bytes;
}

static et_status open_cloud(et_scalar_state *self, et_error *error) {
  const et_law *law = self->codec.law;
  et_engine *plain = NULL;
  self->threads = 0;
  ET_TRY(et_evaluator_create(&self->values, law, self->engines[0], law->sends_residual, error));
  if (!law->verify)
    return ET_OK;
  ET_TRY(et_plain_engine_create(&plain, self->codec.prime, error));
  return et_evaluator_create(&self->tags, law, plain, law->sends_residual, error);
}

static et_status open_codec(et_codec *codec, const et_key *key, et_error *error) {
  et_scalar_state *self = (et_scalar_state *)codec;
  const et_law *law = codec->law;
  const bool decrypts = codec->duty == ET_ACTUATOR;
  if (codec->duty == ET_CLOUD && !et_law_has_taps(law))
    return ET_FAIL(error, ET_BAD_VALUE,
                   "A controller needs the cloud's part, which has the coefficients.");
  self->own = layout_of(law, codec->duty);
  self->slots =
      2 * law->outage + 1; /* what the cloud stages never displaces what it has committed */
  if (!decrypts && law->outage > 0)
    self->records = et_arena_take(&self->arena, self->slots * self->own.record_bytes);
  if (self->arena.failed)
    return ET_OUT_OF_MEMORY(error);
  self->threads = decrypts && key->cipher->slow_decryption ? et_usable_cores(self->own.count) : 1;
  for (size_t i = 0; i < self->threads; i++)
    ET_TRY(et_engine_create(&self->engines[i], law->plan, key,
                            et_encrypts(codec->duty) ? self->own.count : 0, error));
  mpz_set(codec->modulus, self->engines[0]->modulus);
  if (self->threads > 1)
    ET_TRY(et_workers_create(&self->workers, self->threads, NULL, error));
  return codec->duty == ET_CLOUD ? open_cloud(self, error) : ET_OK;
}

static void close_codec(et_codec *codec) {
  et_scalar_state *self = (et_scalar_state *)codec;
  et_workers_destroy(self->workers);
  for (size_t i = 0; i < self->threads; i++)
    et_engine_destroy(self->engines[i]);
  et_evaluator_destroy(self->values);
  et_evaluator_destroy(self->tags);
  et_arena_clear(&self->arena);
}

/* Where a step's record is made: in the payload itself, if no later one needs it. */
static uint8_t *record_of(const et_scalar_state *self, uint8_t *payload, uint64_t step) {
  return self->records ? self->records + step % self->slots * self->own.record_bytes : payload;
}

static void send_records(const et_scalar_state *self, uint8_t *payload, uint64_t step,
                         size_t count) {
  const size_t size = self->own.record_bytes;
  for (size_t age = 0; self->records && age <= self->codec.law->outage; age++) {
    if (age < count)
      memcpy(payload + age * size, record_of(self, payload, step - age), size);
    else
      memset(payload + age * size, 0, size);
  }
}

static void prepare(et_codec *codec, bool afresh) {
  et_engine *engine = ((et_scalar_state *)codec)->engines[0];
  engine->stocked = afresh ? 0 : engine->stocked;
  engine->cipher->prepare(engine);
}

static void encrypt(et_codec *codec, uint8_t *payload, uint64_t step, mpz_srcptr values,
                    mpz_srcptr tags) {
  const et_scalar_state *self = (et_scalar_state *)codec;
  et_engine *engine = self->engines[0];
  uint8_t *record = record_of(self, payload, step);
  for (size_t i = 0; i < self->own.count; i++) {
    engine->cipher->encrypt(engine, record + i * self->own.ciphertext_bytes, &values[i]);
    if (codec->law->verify)
      et_export(record + tag_offset(&self->own, i), self->own.tag_bytes, &tags[i]);
  }
  send_records(self, payload, step, (size_t)step + 1);
}

static bool load_samples(const et_scalar_state *self, const uint8_t *const samples[2], size_t age) {
  et_engine *engine = self->engines[0];
  size_t signal = 0;
  for (et_duty wire = ET_SENSOR; wire <= ET_REFERENCE; wire++) {
    const et_record_layout l = layout_of(self->codec.law, wire);
    for (size_t i = 0; i < l.count; i++, signal++) {
      const uint8_t *record = samples[wire] + age * l.record_bytes;
      if (!engine->cipher->load(engine, et_evaluator_signal(self->values, signal),
                                record + i * l.ciphertext_bytes))
        return false;
      if (self->tags)
        et_import(et_plain_value(et_evaluator_signal(self->tags, signal)),
                  record + tag_offset(&l, i), l.tag_bytes);
    }
  }
  return true;
}

static bool run_step(const et_scalar_state *self, uint8_t *record, uint64_t step,
                     const uint8_t *const samples[2], size_t age) {
  et_engine *engine = self->engines[0];
  et_evaluator_seek(self->values, step);
  if (self->tags)
    et_evaluator_seek(self->tags, step);
  if (!load_samples(self, samples, age) || !et_evaluator_output(self->values))
    return false;
  if (self->tags)
    et_evaluator_output(self->tags);
  for (size_t i = 0; i < self->own.count; i++) {
    engine->cipher->store(engine, record + i * self->own.ciphertext_bytes,
                          et_evaluator_result(self->values, i, true));
    if (self->tags)
      et_export(record + tag_offset(&self->own, i), self->own.tag_bytes,
                et_plain_value(et_evaluator_result(self->tags, i, true)));
  }

  return true;
}

static void restart(et_codec *codec, uint64_t step) {
  et_scalar_state *self = (et_scalar_state *)codec;
  self->next = step;
  self->first_right = step == 0 ? 0 : step + codec->law->depth;
  et_evaluator_restart(self->values, step);
  if (self->tags)
    et_evaluator_restart(self->tags, step);
}

static bool apply(et_codec *codec, uint8_t *payload, size_t *results, uint64_t step,
                  const uint8_t *const samples[2]) {
  et_scalar_state *self = (et_scalar_state *)codec;
  const size_t outage = codec->law->outage;
  et_evaluator_hold(self->values, codec->later_run);
  if (self->tags)
    et_evaluator_hold(self->tags, codec->later_run);
  if (step > self->next + outage)
    restart(codec, step - outage);
  for (uint64_t k = self->next; k <= step; k++) {
    if (!run_step(self, record_of(self, payload, k), k, samples, (size_t)(step - k)))
      return false;
  }
  *results = step < self->first_right || step < self->next
                 ? 0
                 : (size_t)ET_MIN(step - self->first_right, outage) + 1;
  send_records(self, payload, step, *results);
  return true;
}

static bool commit(et_codec *codec) {
  et_scalar_state *self = (et_scalar_state *)codec;
  if (!et_evaluator_update(self->values))
    return false;
  self->next = et_evaluator_step(self->values);
  return !self->tags || et_evaluator_update(self->tags);
}

static bool receive(et_codec *codec, const uint8_t *payload, uint64_t step) {
  (void)step;
  ((et_scalar_state *)codec)->payload = payload;
  return true;
}

static void decrypt_share(void *context, size_t worker) {
  et_scalar_state *self = context;
  et_engine *engine = self->engines[worker];
  self->decrypted[worker] = true;
  for (size_t i = worker; i < self->own.count; i += self->threads)
    self->decrypted[worker] &=
        engine->cipher->decrypt(engine, &self->plaintexts[i],
                                self->record + i * self->own.ciphertext_bytes, &self->hints[i]);
}

static bool decrypt(et_codec *codec, mpz_ptr values, mpz_ptr tags, size_t age, mpz_srcptr hints) {
  et_scalar_state *self = (et_scalar_state *)codec;
  self->record = self->payload + age * self->own.record_bytes;
  self->plaintexts = values;
  self->hints = hints;
  if (self->workers)
    et_workers_run(self->workers, decrypt_share, self);
  else
    decrypt_share(self, 0);
  for (size_t i = 0; codec->law->verify && i < self->own.count; i++)
    et_import(&tags[i], self->record + tag_offset(&self->own, i), self->own.tag_bytes);
  return !memchr(self->decrypted, false, self->threads);
}

const et_codec_calls et_scalar_codec = {.size = sizeof(et_scalar_state),
                                        .payload_bytes = payload_bytes,
                                        .open = open_codec,
                                        .close = close_codec,
                                        .prepare = prepare,
                                        .encrypt = encrypt,
                                        .apply = apply,
                                        .commit = commit,
                                        .restart = restart,
                                        .receive = receive,
                                        .decrypt = decrypt};
