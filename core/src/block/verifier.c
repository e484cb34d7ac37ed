#include "block/verifier.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static uint64_t nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

void et_run_name(et_run *run, const char *name) {
  run->named = true;
  crypto_generichash(run->id, sizeof run->id, (const uint8_t *)name, strlen(name), NULL, 0);
}

void et_run_begin(et_run *run) {
  if (run->named)
    sodium_increment(run->id, sizeof run->id);
  run->began = nanoseconds();
}

/* `nonces` is an encryptor's part of a frame that is `age` steps newer than `step`. */
static et_pad_label label_of(const et_run *run, et_duty wire, uint64_t step, const uint8_t *nonces,
                             size_t age) {
  et_pad_label label = {.wire = (uint8_t)wire};
  memcpy(label.run, run->id, sizeof label.run);
  memcpy(label.stamp, nonces, sizeof label.stamp);
  et_put_little_endian(label.step, sizeof label.step, step);
  memcpy(label.nonce, nonces + ET_STAMP_BYTES + age * ET_NONCE_BYTES, sizeof label.nonce);
  return label;
}

struct et_signer {
  et_wire wire;
  et_tagger *tagger;
  mpz_ptr tags;
  uint64_t stamp;
  size_t slots;
  uint8_t nonces[][ET_NONCE_BYTES]; /* by step */
};

et_status et_signer_create(et_signer **signer, const et_law *law, const et_key *key,
                           const et_wire *wire, et_error *error) {
  const size_t bits = law->plan->needs.shape.tag_bits;
  et_signer *self = *signer = calloc(1, sizeof *self + (law->outage + 1) * ET_NONCE_BYTES);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  self->wire = *wire;
  self->slots = law->outage + 1;
  self->tags = et_integers_create(wire->count, 2 * (long)bits);
  return self->tags ? et_tagger_create(&self->tagger, key, bits, error) : ET_OUT_OF_MEMORY(error);
}

void et_signer_destroy(et_signer *signer) {
  if (!signer)
    return;
  et_tagger_destroy(signer->tagger);
  et_integers_destroy(signer->tags, signer->wire.count);
  free(signer);
}

mpz_srcptr et_sign(et_signer *signer, uint8_t *frame, const et_run *run, uint64_t step,
                   mpz_srcptr values) {
  uint8_t *nonces = frame + signer->wire.nonces_at;
  signer->stamp = step == 0 ? nanoseconds() : signer->stamp;
  randombytes_buf(signer->nonces[step % signer->slots], ET_NONCE_BYTES);
  et_put_little_endian(nonces, ET_STAMP_BYTES, signer->stamp);
  for (size_t age = 0; age < signer->slots; age++)
    memcpy(nonces + ET_STAMP_BYTES + age * ET_NONCE_BYTES,
           signer->nonces[(step + signer->slots - age) % signer->slots], ET_NONCE_BYTES);
  const et_pad_label label = label_of(run, signer->wire.sender, step, nonces, 0);
  et_make_pads(signer->tagger, signer->tags, signer->wire.count, &label);
  for (size_t i = 0; i < signer->wire.count; i++)
    et_make_tag(signer->tagger, &signer->tags[i], &values[i]);
  return signer->tags;
}

struct et_verifier {
  const et_law *law;
  et_wire wire;
  size_t wires;
  et_tagger *tagger;
  et_evaluator *pads; /* the law, applied to the pads */
  mpz_ptr sample_pads;
  bool has_stamps;
  uint64_t stamps[2];
};

et_status et_verifier_create(et_verifier **verifier, const et_law *law, const et_key *key,
                             const et_wire *wire, et_error *error) {
  const size_t bits = law->plan->needs.shape.tag_bits;
  et_engine *engine = NULL;
  et_verifier *self = *verifier = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  *self = (et_verifier){.law = law,
                        .wire = *wire,
                        .wires = law->signals > law->outputs ? 2 : 1,
                        .sample_pads = et_integers_create(law->signals, 2 * (long)bits)};
  if (!self->sample_pads)
    return ET_OUT_OF_MEMORY(error);
  ET_TRY(et_tagger_create(&self->tagger, key, bits, error));
  ET_TRY(et_plain_engine_create(&engine, et_tagger_prime(self->tagger), error));
  return et_evaluator_create(&self->pads, law, engine, law->sends_residual, error);
}

void et_verifier_destroy(et_verifier *verifier) {
  if (!verifier)
    return;
  et_tagger_destroy(verifier->tagger);
  et_evaluator_destroy(verifier->pads);
  et_integers_destroy(verifier->sample_pads, verifier->law->signals);
  free(verifier);
}

void et_verifier_reset(et_verifier *verifier) {
  verifier->has_stamps = false;
  et_evaluator_restart(verifier->pads, 0);
}

static const uint8_t *nonces_of(const et_verifier *self, const uint8_t *frame, size_t wire) {
  return frame + self->wire.nonces_at + wire * self->wire.nonce_bytes;
}

/* A false stamp needs no check here, for it gives false pads. */
bool et_verifier_knows_run(et_verifier *verifier, const et_run *run, const uint8_t *frame) {
  for (size_t wire = 0; wire < verifier->wires; wire++) {
    const uint64_t stamp = et_get_little_endian(nonces_of(verifier, frame, wire), ET_STAMP_BYTES);
    if (verifier->has_stamps ? stamp != verifier->stamps[wire] : !run->named && stamp < run->began)
      return false;
    verifier->stamps[wire] = stamp;
  }
  return true;
}

bool et_verify_result(et_verifier *verifier, const et_run *run, const uint8_t *frame, uint64_t step,
                      mpz_srcptr values, mpz_srcptr tags) {
  const et_law *law = verifier->law;
  for (et_duty wire = ET_SENSOR; wire < verifier->wires; wire++) {
    const et_pad_label label = label_of(run, wire, step, nonces_of(verifier, frame, wire),
                                        (size_t)(et_frame_step(frame) - step));
    et_make_pads(verifier->tagger, verifier->sample_pads + wire * law->outputs,
                 et_duty_channels(law, wire), &label);
  }
  et_evaluator_seek(verifier->pads, step);
  for (size_t i = 0; i < law->signals; i++)
    mpz_set(et_plain_value(et_evaluator_signal(verifier->pads, i)), &verifier->sample_pads[i]);
  et_evaluator_output(verifier->pads);
  bool holds = true;
  for (size_t i = 0; i < law->inputs; i++)
    holds &= et_tag_holds(verifier->tagger, &tags[i], &values[i],
                          et_plain_value(et_evaluator_result(verifier->pads, i, true)));
  return holds;
}

void et_verifier_commit(et_verifier *verifier) {
  verifier->has_stamps = true;
  et_evaluator_update(verifier->pads);
}
