#include "block/verifier.h"

#include <stdlib.h>
#include <string.h>

#include "cipher/key/key.h"
#include "support/stock.h"

/* `nonces` is an encryptor's part of a frame that is `age` steps newer than `step`. */
static et_pad_label label_of(const et_membership *membership, et_duty wire, uint64_t step,
                             const uint8_t *nonces, size_t age) {
  et_pad_label label = {.wire = (uint8_t)wire};
  memcpy(label.run, membership->run.id, sizeof label.run);
  memcpy(label.stamp, nonces, sizeof label.stamp);
  et_put_little_endian(label.step, sizeof label.step, step);
  memcpy(label.nonce, nonces + ET_STAMP_BYTES + age * ET_NONCE_BYTES, sizeof label.nonce);
  return label;
}

static et_status require_pad_key(const et_key *key, et_duty encryptor, et_error *error) {
  if (et_pad_key(key, encryptor)->size == ET_TAG_SECRET_BYTES)
    return ET_OK;
  return ET_FAIL(error, ET_WRONG_KEY,
                 "This key lacks the %s's pad key. Take the one in the folder \"%s\", or load it "
                 "from the folder of the whole deployment.",
                 et_duty_name(encryptor), et_duty_name(encryptor));
}

struct et_signer {
  et_wire wire;
  et_tagger *tagger;
  mpz_ptr tags;
  uint64_t stamp;
  et_stock stock;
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
  ET_TRY(require_pad_key(key, wire->sender, error));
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

mpz_srcptr et_sign(et_signer *signer, uint8_t *frame, const et_membership *membership,
                   uint32_t sender, uint64_t step, mpz_srcptr values) {
  uint8_t *nonces = frame + signer->wire.nonces_at;
  if (membership->handed)
    signer->stamp = (uint64_t)sender << 32 | membership->run.mark;
  else if (step == 0)
    signer->stamp = et_system_nanoseconds();
  et_stock_take(&signer->stock, signer->nonces[step % signer->slots], ET_NONCE_BYTES);
  et_put_little_endian(nonces, ET_STAMP_BYTES, signer->stamp);
  for (size_t age = 0; age < signer->slots; age++)
    memcpy(nonces + ET_STAMP_BYTES + age * ET_NONCE_BYTES,
           signer->nonces[(step + signer->slots - age) % signer->slots], ET_NONCE_BYTES);
  const et_pad_label label = label_of(membership, signer->wire.sender, step, nonces, 0);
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
  for (size_t encryptor = 0; encryptor < self->wires; encryptor++)
    ET_TRY(require_pad_key(key, (et_duty)encryptor, error));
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

void et_verifier_reset(et_verifier *verifier, bool later_run) {
  et_evaluator_hold(verifier->pads, later_run);
  verifier->has_stamps = false;
  et_evaluator_restart(verifier->pads, 0);
}

static const uint8_t *nonces_of(const et_verifier *self, const uint8_t *frame, size_t wire) {
  return frame + self->wire.nonces_at + wire * self->wire.nonce_bytes;
}

bool et_stamps_show_run(const et_verifier *verifier, const et_membership *membership,
                        const uint8_t *frame) {
  bool shown = true;
  for (size_t wire = 0; wire < verifier->wires; wire++)
    shown &= et_get_little_endian(nonces_of(verifier, frame, wire), sizeof membership->run.mark) ==
             membership->run.mark;
  return shown;
}

/* A false stamp needs no check here, for it gives false pads. */
bool et_verifier_knows_stamps(et_verifier *verifier, const et_membership *membership,
                              const uint8_t *frame) {
  const bool by_clock = !membership->handed && !membership->named;
  for (size_t wire = 0; wire < verifier->wires; wire++) {
    const uint64_t stamp = et_get_little_endian(nonces_of(verifier, frame, wire), ET_STAMP_BYTES);
    if (verifier->has_stamps ? stamp != verifier->stamps[wire]
                             : by_clock && stamp < membership->began)
      return false;
    verifier->stamps[wire] = stamp;
  }
  return true;
}

bool et_verify_result(et_verifier *verifier, const et_membership *membership, const uint8_t *frame,
                      uint64_t step, mpz_srcptr values, mpz_srcptr tags) {
  const et_law *law = verifier->law;
  for (et_duty wire = ET_SENSOR; wire < verifier->wires; wire++) {
    const et_pad_label label = label_of(membership, wire, step, nonces_of(verifier, frame, wire),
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
