#include "design/law.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "enctrack/key_file.h"
#include "exact/convert.h"

et_status et_law_allocate(et_law **law, et_error *error) {
  *law = calloc(1, sizeof **law);
  if (!*law)
    return ET_OUT_OF_MEMORY(error);
  atomic_init(&(*law)->references, 1);
  return ET_OK;
}

const et_law *et_law_retain(const et_law *law) {
  atomic_fetch_add(&((et_law *)law)->references, 1);
  return law;
}

void et_law_release(const et_law *law) {
  et_law *owned = (et_law *)law;
  if (owned && atomic_fetch_sub(&owned->references, 1) == 1) {
    et_pool_clear(&owned->pool);
    free(owned);
  }
}

et_status et_key_check(const et_key *key, const et_law *law, et_error *error) {
  return et_key_suits(key, &law->plan.needs, error);
}

void et_law_set_matrices(et_law *law, const et_qmat *output, const et_qmat *update,
                         const et_qmat *residual) {
  law->output = et_copy(&law->pool, output);
  law->update = update ? et_copy(&law->pool, update) : et_zeros(&law->pool, 0, 0);
  law->residual = residual ? et_copy(&law->pool, residual) : et_identity(&law->pool, 1);
  law->states = law->update->r;
  law->control_depth = (output->c - law->states - (law->depth + 1) * law->signals) / law->inputs;
}

static void hash_text(crypto_generichash_state *state, const char *text) {
  crypto_generichash_update(state, (const unsigned char *)text, strlen(text) + 1);
}

void et_digest(uint8_t digest[ET_DIGEST_BYTES], const et_qmat *const *matrices, size_t count) {
  crypto_generichash_state state;
  crypto_generichash_init(&state, NULL, 0, ET_DIGEST_BYTES);
  for (size_t m = 0; m < count; m++) {
    for (slong i = 0; matrices[m] && i < matrices[m]->r; i++) {
      for (slong j = 0; j < matrices[m]->c; j++) {
        char *entry = fmpq_get_str(NULL, 16, ET_AT(matrices[m], i, j));
        hash_text(&state, entry);
        flint_free(entry);
      }
      hash_text(&state, ";");
    }
    hash_text(&state, "]");
  }
  crypto_generichash_final(&state, digest, ET_DIGEST_BYTES);
}

static void derive_id(et_law *law, et_pool *pool) {
  const et_cipher_needs *needs = &law->plan.needs;
  const slong settings[] = {law->outputs,        law->signals,        law->depth,
                            law->sends_residual, law->zoom.in_halves, law->zoom.floor,
                            needs->modulus_bits, needs->key_bits};
  et_qmat *row = et_zeros(pool, 1, ET_COUNT(settings) + 1);
  for (size_t i = 0; i < ET_COUNT(settings); i++)
    fmpq_set_si(ET_AT(row, 0, i), settings[i], 1);
  fmpq_set(ET_AT(row, 0, ET_COUNT(settings)), law->zoom.gamma);
  const et_qmat *const parts[] = {row, law->output, law->update, law->residual};
  uint8_t digest[ET_DIGEST_BYTES];
  et_digest(digest, parts, ET_COUNT(parts));
  crypto_generichash_state state;
  crypto_generichash_init(&state, NULL, 0, ET_DIGEST_BYTES);
  crypto_generichash_update(&state, digest, sizeof digest);
  crypto_generichash_update(&state, law->parties_digest, sizeof law->parties_digest);
  hash_text(&state, needs->cipher->name);
  crypto_generichash_final(&state, digest, sizeof digest);
  memcpy(law->id, digest, sizeof law->id);
}

/* Bits of the largest 1-norm and 2-norm of a row, with every tap at its largest shift. */
static void measure_gain(et_cipher_needs *needs, const et_law *law, et_pool *pool) {
  et_qmat *shifted = et_copy(pool, law->output);
  et_qmat *squares = et_zeros(pool, shifted->r, shifted->c);
  for (slong j = 0; j < shifted->c; j++) {
    const ulong shift = (ulong)et_zoom_largest_shift(&law->zoom, j / law->signals);
    for (slong i = 0; i < shifted->r; i++) {
      fmpq_mul_2exp(ET_AT(shifted, i, j), ET_AT(shifted, i, j), shift);
      fmpq_mul(ET_AT(squares, i, j), ET_AT(shifted, i, j), ET_AT(shifted, i, j));
    }
  }
  needs->gain_bits = (long)fmpq_height_bits(et_norm(pool, shifted));
  needs->spread_bits = ((long)fmpq_height_bits(et_norm(pool, squares)) + 1) / 2;
}

et_status et_law_seal(et_law *law, et_cipher_needs needs, et_error *error) {
  et_pool pool = {0};
  needs.recursive = !law->zoom.in_halves;
  if (!needs.recursive)
    measure_gain(&needs, law, &pool);
  const et_status status = et_plan_cipher(&law->plan, &needs, error);
  if (status == ET_OK)
    derive_id(law, &pool);
  et_pool_clear(&pool);
  return status;
}
