/* An rlwe encryptor: its last samples, at the present zoom, as digits in fresh ciphertexts. The
 * payload is a seed and a b for each piece and group. */
#include <string.h>

#include "cipher/lattice/rlwe/rlwe.h"

et_status et_rlwe_open_encryptor(et_rlwe_codec *self, et_error *error) {
  const et_law *law = self->codec.law;
  const size_t channels = et_duty_channels(law, self->codec.duty);
  et_arena *arena = &self->ring.arena;
  self->polynomials = self->packing->pieces * self->packing->groups[self->codec.duty];
  self->span = law->depth + 1 + law->outage;
  self->seeds = et_arena_take(arena, self->polynomials * sizeof *self->seeds);
  self->stock = et_arena_take(arena, sizeof *self->stock);
  self->masks = et_arena_take(arena, self->polynomials * sizeof(et_poly));
  self->noises = et_arena_take(arena, self->polynomials * sizeof(et_poly));
  self->digits =
      et_arena_take(arena, self->span * channels * self->packing->line_digits * sizeof(int16_t));
  self->digit_zooms = et_arena_take(arena, self->span * sizeof(long));
  self->samples = et_integers_create(2 * self->span * channels, et_working_bits(law));
  return arena->failed || !self->samples ? ET_OUT_OF_MEMORY(error) : ET_OK;
}

void et_rlwe_prepare(et_codec *codec, bool afresh) {
  et_rlwe_codec *self = (et_rlwe_codec *)codec;
  if (self->prepared && !afresh)
    return;
  for (size_t i = 0; i < self->polynomials; i++) {
    et_stock_take(self->stock, self->seeds[i], ET_SEED_BYTES);
    et_ring_noise(&self->ring, &self->noises[i], self->seeds[i], self->packing);
    do /* which also wipes the noise's seed */
      et_stock_take(self->stock, self->seeds[i], ET_SEED_BYTES);
    while (!et_ring_expand(&self->ring, &self->masks[i], self->seeds[i]));
    et_ring_cover(&self->ring, &self->masks[i], self->packing->each.degree);
  }
  self->prepared = true;
}

/* Makes the digits of one step's sample, if the zoom has moved since they were made. */
static void refresh_digits(et_rlwe_codec *self, uint64_t step, long halvings) {
  const et_law *law = self->codec.law;
  const et_packing *p = self->packing;
  const size_t channels = et_duty_channels(law, self->codec.duty);
  const size_t slot = step % self->span;
  if (self->digit_zooms[slot] == halvings)
    return;
  self->digit_zooms[slot] = halvings;
  const mp_bitcnt_t shift = (mp_bitcnt_t)(halvings - et_zoom_halvings(&law->zoom, step));
  for (size_t i = 0; i < channels; i++) {
    int16_t *line = self->digits + (slot * channels + i) * p->line_digits;
    mpz_mul_2exp(self->number, &self->samples[2 * slot * channels + i], shift);
    et_split_digits(line, p->value_digits, p->each.digit_bits, self->number);
    if (law->verify) {
      mpz_mul_2exp(self->number, &self->samples[(2 * slot + 1) * channels + i], shift);
      mpz_mod(self->number, self->number, self->codec.prime);
      et_split_digits(line + p->tag_start, p->line_digits - p->tag_start, p->each.digit_bits,
                      self->number);
    }
    ET_MARK_SECRET(line, p->line_digits * sizeof *line);
  }
}

static void place_samples(const et_rlwe_codec *self, et_poly *poly, uint64_t step, size_t piece,
                          size_t group) {
  const et_law *law = self->codec.law;
  const et_packing *p = self->packing;
  const size_t channels = et_duty_channels(law, self->codec.duty);
  const size_t first_channel = et_group_channel(p, group);
  const size_t first_digit = piece * p->piece_digits;
  const size_t digits = ET_MIN(p->piece_digits, p->line_digits - first_digit);
  const size_t stride = p->stride;
  const size_t newest = step % self->span;
  const size_t first_age = et_group_lag(p, group);
  for (size_t time = 0; time < p->times; time++) {
    const size_t age = first_age + p->times - 1 - time;
    if (age >= self->span || (age > step && !law->held_start && !self->codec.later_run))
      continue;
    const size_t back = ET_MIN(age, step);
    const size_t slot = newest >= back ? newest - back : newest + self->span - back;
    for (size_t c = 0; c < p->each.channels && first_channel + c < channels; c++) {
      const int16_t *line =
          self->digits + (slot * channels + first_channel + c) * p->line_digits + first_digit;
      uint64_t *place = poly->at + time * p->each.channels + c;
#pragma GCC unroll 4
      for (size_t d = 0; d < digits; d++)
        place[d * stride] += (uint64_t)(int64_t)line[d];
    }
  }
}

void et_rlwe_encrypt(et_codec *codec, uint8_t *payload, uint64_t step, mpz_srcptr values,
                     mpz_srcptr tags) {
  et_rlwe_codec *self = (et_rlwe_codec *)codec;
  const size_t channels = et_duty_channels(codec->law, codec->duty);
  const size_t groups = self->packing->groups[codec->duty];
  const size_t degree = self->packing->each.degree;
  const size_t slot = step % self->span;
  const long halvings = et_zoom_halvings(&codec->law->zoom, step);
  et_integers_copy(self->samples + 2 * slot * channels, values, channels);
  et_integers_copy(self->samples + (2 * slot + 1) * channels, tags,
                   codec->law->verify ? channels : 0);
  self->digit_zooms[slot] = -1;
  for (size_t age = 0; age < (halvings == self->last_halvings ? 1 : self->span) && age <= step;
       age++)
    refresh_digits(self, step - age, halvings);
  self->last_halvings = halvings;
  et_rlwe_prepare(codec, false);
  self->prepared = false;
  for (size_t i = 0; i < self->polynomials;
       i++, payload += ET_SEED_BYTES + et_packed_bytes(degree)) {
    place_samples(self, &self->noises[i], step, i / groups, i % groups);
    memcpy(payload, self->seeds[i], ET_SEED_BYTES);
    et_ring_seal(&self->ring, payload + ET_SEED_BYTES, &self->noises[i], &self->masks[i], degree);
  }
}
