/* Forgeries under rlwe. The taps are hidden, but a cloud that guesses the layout can add a monomial
 * to a result, or a monomial times a sample. */
#include "attack/forgery.h"
#include "cipher/lattice/rlwe/rlwe.h"

typedef struct workspace {
  et_factor monomial;
  et_poly sample, sum;
} workspace;

/* Adds the monomial times `sample`, which is a whole transform, to a packed polynomial. */
static void add_product(uint8_t *packed, size_t size, workspace *w, const et_rlwe_kernel *kernel) {
  kernel->unpack(&w->sum, packed, size);
  kernel->multiply(&w->sum, size, &w->sample, &w->monomial, ET_RLWE_DEGREE, true);
  kernel->reduce(&w->sum, NULL, size);
  kernel->pack(packed, &w->sum, size);
}

static void forge(const et_forger *forger, workspace *w, uint8_t *payload, const uint8_t *sensed) {
  et_rlwe_codec *codec = (et_rlwe_codec *)forger->codec;
  const et_packing *p = codec->packing;
  const et_rlwe_kernel *kernel = codec->ring.kernel;
  const size_t degree = p->each.degree;
  const bool offset = forger->kind == ET_OFFSET_ATTACK;
  /* The place of the newest result's lowest digit, or of the first tap's. */
  et_add_term(&w->monomial.value, degree, et_tap_place(p, 0, 0, 0, offset ? p->times - 1 : 0), 1);
  kernel->forward(&w->monomial.value, codec->ring.roots, degree);
  kernel->reduce(&w->monomial.value, NULL, degree);
  et_spread(&w->monomial.value, degree);
  et_finish_factor_var(&w->monomial, kernel);
  payload += et_packed_groups(p) * ET_SEED_BYTES;
  if (offset) {
    for (size_t i = 0; i < ET_RLWE_DEGREE; i++)
      w->sample.at[i] = 1;
    add_product(payload, p->result_degree, w, kernel);
    return;
  }
  const et_codec_calls *calls = forger->codec->calls;
  for (size_t piece = 0; piece < p->pieces; piece++) {
    const uint8_t *seed =
        sensed + piece * calls->payload_bytes(forger->codec->law, ET_SENSOR) / p->pieces;
    uint8_t *result =
        payload + piece * calls->payload_bytes(forger->codec->law, ET_CLOUD) / p->pieces;
    kernel->unpack(&w->sample, seed + ET_SEED_BYTES, degree);
    et_spread(&w->sample, degree);
    add_product(result, p->result_degree, w, kernel);
    et_ring_expand(&codec->ring, &w->sample, seed);
    add_product(result + et_packed_bytes(p->result_degree), ET_RLWE_DEGREE, w, kernel);
  }
}

bool et_forge_polynomials(const et_forger *forger, uint8_t *payload, size_t *results, uint64_t step,
                          const uint8_t *const samples[2]) {
  if (!forger->codec->calls->apply(forger->codec, payload, results, step, samples))
    return false;
  if (step < forger->first_step)
    return true;
  et_arena arena = {0};
  workspace *w = et_arena_take(&arena, sizeof *w);
  if (w)
    forge(forger, w, payload, samples[ET_SENSOR]);
  const bool forged = w;
  et_arena_clear(&arena);
  return forged;
}
