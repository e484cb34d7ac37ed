#include "law/law.h"

#include <stdlib.h>
#include <string.h>

et_status et_law_allocate(et_law **law, et_error *error) {
  *law = calloc(1, sizeof **law);
  if (!*law)
    return ET_OUT_OF_MEMORY(error);
  atomic_init(&(*law)->owners, 1);
  mpq_init((*law)->zoom.gamma);
  return ET_OK;
}

const et_law *et_law_retain(const et_law *law) {
  atomic_fetch_add(&((et_law *)law)->owners, 1);
  return law;
}

void et_law_release(const et_law *law) {
  et_law *owned = (et_law *)law;
  if (!owned || atomic_fetch_sub(&owned->owners, 1) != 1)
    return;
  et_mpq_matrix_clear(&owned->output);
  et_mpq_matrix_clear(&owned->update);
  et_mpq_matrix_clear(&owned->residual);
  mpq_clear(owned->zoom.gamma);
  free(owned->plan);
  free(owned->hook_maker);
  free(owned);
}

bool et_law_has_taps(const et_law *law) { return law->output.rows > 0; }

void et_law_count_states(et_law *law) {
  law->states = law->update.rows;
  law->control_depth =
      (law->output.columns - law->states - (law->depth + 1) * law->signals) / law->inputs;
}

void et_hash_text(crypto_generichash_state *state, const char *text) {
  crypto_generichash_update(state, (const unsigned char *)text, strlen(text) + 1);
}

void et_digest(uint8_t digest[ET_DIGEST_BYTES], const et_mpq_matrix *tables, size_t count) {
  void (*release)(void *, size_t) = NULL;
  mp_get_memory_functions(NULL, NULL, &release);
  crypto_generichash_state state;
  crypto_generichash_init(&state, NULL, 0, ET_DIGEST_BYTES);
  for (const et_mpq_matrix *table = tables; table < tables + count; table++) {
    for (size_t i = 0; i < table->rows; i++) {
      for (size_t j = 0; j < table->columns; j++) {
        char *entry = mpq_get_str(NULL, 16, ET_ENTRY(table, i, j));
        et_hash_text(&state, entry);
        release(entry, strlen(entry) + 1);
      }
      et_hash_text(&state, ";");
    }
    et_hash_text(&state, "]");
  }
  crypto_generichash_final(&state, digest, ET_DIGEST_BYTES);
}
