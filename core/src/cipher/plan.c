#include "cipher/plan.h"

#include <stdlib.h>
#include <string.h>

#include "cipher/codec.h"
#include "cipher/tag.h"
#include "enctrack/limits.h"

et_status et_law_create(et_law **law, const et_cipher *cipher, et_error *error) {
  ET_TRY(et_law_allocate(law, error));
  (*law)->plan = calloc(1, sizeof *(*law)->plan);
  if (!(*law)->plan)
    return ET_OUT_OF_MEMORY(error);
  (*law)->plan->needs.cipher = cipher;
  return ET_OK;
}

bool et_law_is_extended(const et_law *law) {
  return law->outage > 0 || law->verify || law->plan->needs.cipher->format_version > 1;
}

long et_working_bits(const et_law *law) {
  enum { DOUBLE_RANGE_BITS = 2200 };
  return 2 * ET_MAX(law->plan->needs.modulus_bits, law->plan->needs.key_bits) + DOUBLE_RANGE_BITS;
}

/* Settings that version 1 lacks count only where they are used, so its ids stay as they are. */
static et_status derive_id(et_law *law, et_error *error) {
  const et_cipher_needs *needs = &law->plan->needs;
  const long settings[] = {(long)law->outputs,  (long)law->signals,   (long)law->depth,
                           law->sends_residual, law->zoom.by_halving, law->zoom.floor,
                           needs->modulus_bits, needs->key_bits};
  et_mpq_matrix tables[] = {{0}, law->output, law->update, law->residual};
  if (!et_mpq_matrix_init(&tables[0], 1, ET_COUNT(settings) + 1))
    return ET_OUT_OF_MEMORY(error);
  for (size_t i = 0; i < ET_COUNT(settings); i++)
    mpq_set_si(&tables[0].entries[i], (int)settings[i], 1);
  mpq_set(&tables[0].entries[ET_COUNT(settings)], law->zoom.gamma);
  et_digest(law->digest, tables, ET_COUNT(tables));
  et_mpq_matrix_clear(&tables[0]);
  crypto_generichash_state state;
  crypto_generichash_init(&state, NULL, 0, ET_DIGEST_BYTES);
  crypto_generichash_update(&state, law->digest, sizeof law->digest);
  crypto_generichash_update(&state, law->parties_digest, sizeof law->parties_digest);
  et_hash_text(&state, needs->cipher->name);
  if (et_law_is_extended(law) || law->held_start) {
    char later[ET_MESSAGE_SIZE];
    et_format(later, sizeof later, "%zu %d %d %zu", law->outage, law->verify, law->held_start,
              law->plan->carried_bits);
    et_hash_text(&state, later);
  }
  crypto_generichash_final(&state, law->digest, sizeof law->digest);
  memcpy(law->id, law->digest, sizeof law->id);
  if (needs->cipher->layout)
    needs->cipher->layout->identify(law);
  return ET_OK;
}

/* Bits of the largest tap, and of the largest 1-norm and 2-norm of a row with every tap at its
 * largest shift. */
static void measure_taps(et_cipher_needs *needs, const et_law *law) {
  mpz_t tap;
  mpz_t sum;
  mpz_t squares;
  mpz_inits(tap, sum, squares, NULL);
  needs->gain_bits = needs->spread_bits = 0;
  needs->shape.tap_bits = 0;
  for (size_t i = 0; i < law->output.rows; i++) {
    mpz_set_ui(sum, 0);
    mpz_set_ui(squares, 0);
    for (size_t j = 0; j < law->output.columns; j++) {
      mpz_abs(tap, mpq_numref(ET_ENTRY(&law->output, i, j)));
      needs->shape.tap_bits = ET_MAX(needs->shape.tap_bits, mpz_sizeinbase(tap, 2));
      mpz_mul_2exp(tap, tap, (mp_bitcnt_t)et_zoom_largest_shift(&law->zoom, j / law->signals));
      mpz_add(sum, sum, tap);
      mpz_addmul(squares, tap, tap);
    }
    needs->gain_bits = ET_MAX(needs->gain_bits, (long)mpz_sizeinbase(sum, 2));
    needs->spread_bits = ET_MAX(needs->spread_bits, ((long)mpz_sizeinbase(squares, 2) + 1) / 2);
  }
  mpz_clears(tap, sum, squares, NULL);
}

/* The longest stretch of lags with no tap, as a dead time leaves. A law that release 0.2 could have
 * keeps its layout. */
static void find_gap(et_law_shape *shape, const et_law *law) {
  enum { SHORTEST_GAP = 64 };
  shape->gap_start = shape->gap_end = 0;
  for (size_t lag = 0, start = 0; law->depth > ET_MAX_DIMENSION && lag <= law->depth; lag++) {
    bool used = lag == law->depth;
    for (size_t i = 0; i < law->inputs * law->signals; i++)
      used |= mpq_sgn(ET_ENTRY(&law->output, i / law->signals,
                               lag * law->signals + i % law->signals)) != 0;
    if (used && lag - start > ET_MAX(shape->gap_end - shape->gap_start, SHORTEST_GAP)) {
      shape->gap_start = start;
      shape->gap_end = lag;
    }
    start = used ? lag + 1 : start;
  }
}

et_status et_law_plan(et_law *law, et_cipher_needs needs, et_error *error) {
  et_law_shape *shape = &needs.shape;
  needs.recursive = !law->zoom.by_halving;
  shape->channels[0] = law->outputs;
  shape->channels[1] = law->signals - law->outputs;
  shape->inputs = law->inputs;
  shape->lags = law->depth + 1;
  shape->outage = law->outage;
  shape->tag_bits = law->verify ? et_tag_bits(&needs) : 0;
  if (law->verify && shape->tag_bits == 0)
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "verify has no prime for a q of %ld bits. Use a smaller q.", needs.modulus_bits);
  /* An earlier result comes shifted to the present zoom, and must keep its top bits. */
  const size_t wrapped =
      (size_t)(needs.modulus_bits + et_zoom_largest_shift(&law->zoom, law->outage));
  if (shape->signal_bits == 0 || shape->signal_bits > wrapped)
    shape->signal_bits = wrapped;
  ET_TRY(et_plan_cipher(law->plan, &needs, error));
  const size_t bytes = needs.cipher->codec->payload_bytes(law, ET_CLOUD);
  if (law->outage > 0 && bytes > ET_MAX_FRAME_BYTES)
    return ET_FAIL(error, ET_TOO_LARGE,
                   "With max_outage = %zu, a frame of %s would have %zu bytes, past the limit of "
                   "%d. Lower it, or use rlwe.",
                   law->outage, needs.cipher->name, bytes, ET_MAX_FRAME_BYTES);
  return ET_OK;
}

et_status et_law_seal(et_law *law, et_cipher_needs needs, et_error *error) {
  if (law->zoom.by_halving) {
    measure_taps(&needs, law);
    find_gap(&needs.shape, law);
  }
  ET_TRY(et_law_plan(law, needs, error));
  return derive_id(law, error);
}
