/* An rlwe result: how the cloud makes it, and how the actuator reads it. For each piece, the
 * payload has the seeds of all groups, and then two polynomials for each set of taps, the first one
 * folded. */
#include <string.h>

#include "cipher/lattice/rlwe/rlwe.h"
#include "support/integers.h"

static et_status take_room(et_rlwe_codec *self, size_t sums, et_error *error) {
  const et_packing *p = self->packing;
  self->taps =
      et_arena_take(&self->ring.arena, p->tap_sets * et_packed_groups(p) * sizeof *self->taps);
  self->work = et_arena_take(&self->ring.arena, 2 * sizeof(et_poly));
  self->sums = et_arena_take(&self->ring.arena, sums * sizeof(et_poly));
  return self->ring.arena.failed ? ET_OUT_OF_MEMORY(error) : ET_OK;
}

et_status et_rlwe_open_cloud(et_rlwe_codec *self, const et_key *key, et_error *error) {
  const et_packing *p = self->packing;
  ET_TRY(take_room(self, 2 * p->tap_sets, error));
  for (size_t i = 0; i < p->tap_sets * et_packed_groups(p); i++) {
    et_factor *taps = self->taps[i];
    et_ring_tap_mask(&self->ring, &taps[0].value, key, i);
    self->ring.kernel->unpack(&taps[1].value,
                              key->blobs[ET_TAPS_BLOB].data + i * et_packed_bytes(p->each.degree),
                              p->each.degree);
    self->ring.kernel->reduce(&taps[1].value, NULL, p->each.degree);
    et_finish_factor_var(&taps[0], self->ring.kernel);
    et_finish_factor_var(&taps[1], self->ring.kernel);
  }
  return ET_OK;
}

bool et_rlwe_apply(et_codec *codec, uint8_t *payload, size_t *results, uint64_t step,
                   const uint8_t *const samples[2]) {
  et_rlwe_codec *self = (et_rlwe_codec *)codec;
  const et_packing *p = self->packing;
  const et_rlwe_kernel *kernel = self->ring.kernel;
  const size_t groups = et_packed_groups(p);
  const uint8_t *at[] = {samples[0], samples[1]};
  et_poly *a = &self->work[0];
  et_poly *b = &self->work[1];
  for (size_t piece = 0; piece < p->pieces; piece++) {
    for (size_t group = 0; group < groups; group++, payload += ET_SEED_BYTES) {
      const uint8_t **sample = &at[group >= p->groups[0]];
      if (!et_ring_expand(&self->ring, a, *sample))
        return false;
      memcpy(payload, *sample, ET_SEED_BYTES);
      kernel->unpack(b, *sample + ET_SEED_BYTES, p->each.degree);
      *sample += ET_SEED_BYTES + et_packed_bytes(p->each.degree);
      for (size_t set = 0; set < p->tap_sets; set++) {
        const et_factor *taps = self->taps[set * groups + group];
        kernel->multiply(&self->sums[2 * set], p->result_degree, b, &taps[1], p->each.degree,
                         group > 0);
        kernel->cross(&self->sums[2 * set + 1], self->work, taps, p->each.degree, group > 0);
      }
    }
    for (size_t i = 0; i < 2 * p->tap_sets; i++) {
      const size_t size = i % 2 ? ET_RLWE_DEGREE : p->result_degree;
      kernel->reduce(&self->sums[i], NULL, size);
      kernel->pack(payload, &self->sums[i], size);
      payload += et_packed_bytes(size);
    }
  }
  *results = (size_t)ET_MIN(step, codec->law->outage) + 1;
  return true;
}

/* In a subring of degree n, folding adds up k = 2048/n neighbours. The cloud's term b B has k equal
 * ones, so it arrives multiplied by k. The actuator's two terms get the same factor here, and the
 * inverse transform divides the sum by it. */
static void match_folded_scale(const et_rlwe_codec *self, et_factor *factor) {
  const size_t k = ET_RLWE_DEGREE / self->packing->each.degree;
  for (size_t i = 0; i < ET_RLWE_DEGREE; i++)
    factor->value.at[i] = k * factor->value.at[i] % ET_RLWE_PRIME;
  et_finish_factor_var(factor, self->ring.kernel);
}

et_status et_rlwe_open_actuator(et_rlwe_codec *self, const et_key *key, et_error *error) {
  const et_packing *p = self->packing;
  const et_rlwe_kernel *kernel = self->ring.kernel;
  ET_TRY(take_room(self, p->pieces * p->tap_sets, error));
  for (size_t i = 0; i < p->tap_sets * et_packed_groups(p); i++) {
    et_ring_tap_mask(&self->ring, &self->work[0], key, i);
    kernel->multiply(&self->work[1], p->each.degree, self->work, self->ring.secret, ET_RLWE_DEGREE,
                     false);
    kernel->reduce(&self->work[1], NULL, p->each.degree);
    et_spread(&self->work[1], p->each.degree);
    kernel->multiply(&self->taps[i]->value, ET_RLWE_DEGREE, &self->work[1], self->ring.secret,
                     ET_RLWE_DEGREE, false);
    match_folded_scale(self, self->taps[i]);
    ET_MARK_SECRET(self->taps[i], sizeof(et_factor));
  }
  match_folded_scale(self, self->ring.secret);
  return ET_OK;
}

bool et_rlwe_receive(et_codec *codec, const uint8_t *payload, uint64_t step) {
  et_rlwe_codec *self = (et_rlwe_codec *)codec;
  const et_packing *p = self->packing;
  const et_rlwe_kernel *kernel = self->ring.kernel;
  const size_t groups = et_packed_groups(p);
  const size_t first_bytes = et_packed_bytes(p->result_degree);
  const size_t set_bytes = first_bytes + ET_PACKED_BYTES;
  self->step = step;
  for (et_poly *phases = self->sums; phases < self->sums + p->pieces * p->tap_sets;
       phases += p->tap_sets) {
    const uint8_t *seeds = payload;
    payload += groups * ET_SEED_BYTES;
    for (size_t set = 0; set < p->tap_sets; set++) {
      kernel->unpack(self->work, payload + set * set_bytes + first_bytes, ET_RLWE_DEGREE);
      kernel->multiply(&phases[set], p->result_degree, self->work, self->ring.secret,
                       ET_RLWE_DEGREE, false);
    }
    for (size_t group = 0; group < groups; group++) {
      if (!et_ring_expand(&self->ring, self->work, seeds + group * ET_SEED_BYTES))
        return false;
      for (size_t set = 0; set < p->tap_sets; set++)
        kernel->multiply(&phases[set], p->result_degree, self->work,
                         self->taps[set * groups + group], ET_RLWE_DEGREE, true);
    }
    for (size_t set = 0; set < p->tap_sets; set++, payload += set_bytes) {
      kernel->unpack(self->work, payload, p->result_degree);
      kernel->reduce(&phases[set], self->work, p->result_degree);
      kernel->inverse(&phases[set], self->ring.roots, p->result_degree);
    }
  }
  return true;
}

/* Centred modulo Q and then modulo t. The noise stays secret, for enough of it would give away s.
 */
static int64_t plain_coefficient(uint64_t phase, size_t plain_bits) {
  phase -= ET_RLWE_PRIME & (uint64_t)((int64_t)(ET_RLWE_PRIME / 2 - phase) >> 63);
  int64_t plain = (int64_t)(phase << (64 - plain_bits)) >> (64 - plain_bits);
  ET_MARK_PUBLIC(&plain, sizeof plain);
  return plain;
}

/* The sum for one digit of the whole line, from the pieces that overlap there. */
static int64_t digit_sum(const et_rlwe_codec *self, size_t set, size_t digit, size_t place) {
  const et_packing *p = self->packing;
  const int dropped = __builtin_ctzll(p->each.degree) - __builtin_ctzll(p->result_degree);
  int64_t sum = 0;
  for (size_t piece = 0; piece < p->pieces && piece * p->piece_digits <= digit; piece++) {
    const size_t own = digit - piece * p->piece_digits;
    if (own < p->piece_digits + p->each.tap_digits - 1)
      sum += plain_coefficient(
          self->sums[piece * p->tap_sets + set].at[(own * p->stride + place) >> dropped],
          p->plain_bits);
  }
  return sum;
}

/* The number whose digit sums lie from `first` up to `end`, by Horner's rule. */
static void recombine(et_rlwe_codec *self, mpz_ptr total, size_t input, size_t age, size_t first,
                      size_t end) {
  const et_packing *p = self->packing;
  const size_t bits = p->each.digit_bits;
  const size_t place = (size_t)et_tap_place(p, 0, input % p->each.inputs, 0, p->times - 1 - age);
  const size_t at_once = 32 / bits; /* so many sums fit one word */
  mpz_set_ui(total, 0);
  for (size_t piece = 0; piece < p->tap_pieces; piece++) {
    const size_t set = input / p->each.inputs * p->tap_pieces + piece;
    mpz_set_ui(self->number, 0);
    for (size_t digit = end; digit > first;) {
      const size_t count = ET_MIN(at_once, digit - first);
      int64_t word = 0;
      for (size_t i = 0; i < count; i++)
        word = word * (INT64_C(1) << bits) + digit_sum(self, set, --digit, place);
      mpz_mul_2exp(self->number, self->number, count * bits);
      et_add_word(self->number, (uint64_t)(word < 0 ? -word : word), word < 0);
    }
    mpz_mul_2exp(self->number, self->number, piece * p->each.tap_digits * bits);
    mpz_add(total, total, self->number);
  }
}

/* The results are at the zoom of the payload's step, so an earlier one is shifted back. */
bool et_rlwe_decrypt(et_codec *codec, mpz_ptr values, mpz_ptr tags, size_t age, mpz_srcptr hints) {
  (void)hints;
  et_rlwe_codec *self = (et_rlwe_codec *)codec;
  const et_packing *p = self->packing;
  const et_law *law = codec->law;
  const long shift = et_zoom_shift(&law->zoom, self->step, age);
  for (size_t i = 0; i < law->inputs; i++) {
    recombine(self, self->other, i, age, 0, p->tag_start);
    mpz_fdiv_q_2exp(self->other, self->other, (mp_bitcnt_t)shift);
    mpz_fdiv_r_2exp(&values[i], self->other, (mp_bitcnt_t)law->plan->needs.modulus_bits);
    if (!law->verify)
      continue;
    recombine(self, self->other, i, age, p->tag_start, p->line_digits + p->each.tap_digits - 1);
    for (long halving = 0; halving < shift; halving++) {
      mpz_addmul_ui(self->other, codec->prime, (unsigned)mpz_odd_p(self->other));
      mpz_fdiv_q_2exp(self->other, self->other, 1);
    }
    mpz_mod(&tags[i], self->other, codec->prime);
  }
  return true;
}
