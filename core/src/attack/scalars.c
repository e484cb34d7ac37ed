/* Forgeries under the ciphers that encrypt one integer at a time. */
#include <string.h>

#include "attack/forgery.h"
#include "cipher/lattice/lwe/kernel.h"
#include "cipher/scalar/codec.h"

/* b gains 2^(Q - k), in the last block of each plane from there up. */
static void add_one_to_lwe(uint8_t *ciphertext, const et_cipher_plan *plan) {
  const size_t noise_bits = (size_t)(plan->ciphertext_bits - plan->needs.modulus_bits);
  const size_t planes = (size_t)(plan->ciphertext_bits + ET_LWE_LIMB_BITS - 1) / ET_LWE_LIMB_BITS;
  int64_t carry = INT64_C(1) << noise_bits % ET_LWE_LIMB_BITS;
  for (size_t plane = noise_bits / ET_LWE_LIMB_BITS; plane < planes; plane++) {
    int32_t limb = 0;
    uint8_t *at =
        ciphertext + ((size_t)plan->dimension * planes + plane * ET_LWE_LANES) * sizeof limb;
    memcpy(&limb, at, sizeof limb);
    carry = et_lwe_carry(&limb, carry + limb);
    memcpy(at, &limb, sizeof limb);
  }
}

/* Under Paillier and Joye-Libert, multiplying by a public ciphertext of 1 adds 1. */
static void add_one_to_number(uint8_t *ciphertext, const et_forger *forger) {
  enum { N, Y };
  const et_key *key = forger->key;
  const size_t size = forger->codec->law->plan->combined_bytes;
  mpz_t number;
  mpz_t work;
  mpz_inits(number, work, NULL);
  et_import(number, ciphertext, size);
  if (key->cipher == &et_paillier) {
    mpz_addmul(number, number, key->fields[N]);
    mpz_mul(work, key->fields[N], key->fields[N]);
  } else if (key->cipher == &et_joye_libert) {
    mpz_mul(number, number, key->fields[Y]);
    mpz_set(work, key->fields[N]);
  } else {
    mpz_add_ui(number, number, 1);
    mpz_set(work, forger->codec->modulus);
  }
  mpz_mod(number, number, work);
  et_export(ciphertext, size, number);
  mpz_clears(number, work, NULL);
}

static void set_first_tap(et_evaluator *evaluator, const et_law *law, bool falsified) {
  if (evaluator)
    mpz_add_ui(et_evaluator_taps(evaluator) + law->states,
               mpq_numref(ET_ENTRY(&law->output, 0, law->states)), falsified);
}

bool et_forge_scalars(const et_forger *forger, uint8_t *payload, size_t *results, uint64_t step,
                      const uint8_t *const samples[2]) {
  et_codec *codec = forger->codec;
  const et_scalar_state *state = (const et_scalar_state *)codec;
  if (forger->kind == ET_GAIN_ATTACK) {
    set_first_tap(state->values, codec->law, step >= forger->first_step);
    set_first_tap(state->tags, codec->law, step >= forger->first_step);
  }
  if (!codec->calls->apply(codec, payload, results, step, samples))
    return false;
  for (size_t age = 0;
       forger->kind == ET_OFFSET_ATTACK && age < *results && step >= forger->first_step + age;
       age++) {
    uint8_t *first = payload + age * state->own.record_bytes;
    if (forger->key->cipher == &et_lwe)
      add_one_to_lwe(first, codec->law->plan);
    else
      add_one_to_number(first, forger);
  }
  return true;
}
