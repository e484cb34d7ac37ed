/* The cipher rlwe: its parameters, and its keys, which hold the encrypted taps. */
#include "cipher/lattice/rlwe/rlwe.h"

#include <sodium.h>

static et_status plan(et_cipher_plan *plan, et_error *error) {
  const et_law_shape *shape = &plan->needs.shape;
  if (__BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__)
    return ET_FAIL(error, ET_UNSUPPORTED, "rlwe needs a little-endian processor.");
  if (plan->needs.recursive)
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "rlwe is for the finite-memory form only, since it allows one product and a "
                   "recursion needs one at every step. Use that form, or the cipher joye-libert.");
  if (!et_choose_packing(&plan->packing, shape))
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "rlwe cannot hold %zu by %zu taps of %zu bits on signals of %zu bits with "
                   "max_outage = %zu: its key or its noise would be too large. Use a controller of "
                   "lower order, a larger s or l_min, a smaller max_outage, or another cipher.",
                   shape->inputs, (shape->channels[0] + shape->channels[1]) * shape->lags,
                   shape->tap_bits, shape->signal_bits, shape->outage);
  plan->carried_bits = shape->signal_bits;
  plan->dimension = ET_RLWE_DEGREE;
  plan->ciphertext_bits = ET_RLWE_MODULUS_BITS;
  plan->failure_log2 = plan->packing.failure_log2;
  return ET_OK;
}

static void generate(et_key *key) {
  et_random_bits(key->fields[ET_RLWE_LABEL], 8 * ET_SEED_BYTES);
  et_random_bits(key->fields[ET_RLWE_SECRET], 8 * ET_SEED_BYTES);
}

static bool is_consistent(const et_key *key) {
  return key->key_bits == 0 && mpz_sizeinbase(key->fields[ET_RLWE_LABEL], 2) <= 8 * ET_SEED_BYTES &&
         mpz_sizeinbase(key->fields[ET_RLWE_SECRET], 2) <= 8 * ET_SEED_BYTES;
}

static void draw_tap_noise(et_ring *ring, et_poly *poly, const et_packing *p) {
  const double limit = ET_TAP_NOISE_EXCESS * ET_LWE_SIGMA * (double)(UINT64_C(1) << p->plain_bits);
  uint8_t seed[ET_SEED_BYTES];
  double squares = 0;
  do {
    randombytes_buf(seed, sizeof seed);
    et_ring_noise(ring, poly, seed, p);
    squares = 0;
    for (size_t i = 0; i < p->each.degree; i++) {
      const double noise = (double)(int64_t)(poly->at[i] - ET_RLWE_PRIME);
      squares += noise * noise;
    }
    ET_MARK_PUBLIC(&squares, sizeof squares);
  } while (squares > limit * limit * (double)p->each.degree);
  sodium_memzero(seed, sizeof seed);
}

static void place_taps(et_poly *poly, const et_law *law, size_t set, size_t group, int16_t *digits,
                       mpz_ptr tap) {
  const et_packing *p = &law->plan->packing;
  const et_duty wire = group < p->groups[0] ? ET_SENSOR : ET_REFERENCE;
  group -= wire == ET_SENSOR ? 0 : p->groups[0];
  const size_t first_digit = set % p->tap_pieces * p->each.tap_digits;
  for (size_t i = 0; i < p->each.inputs * p->each.channels * p->each.lags; i++) {
    const size_t own[] = {i / p->each.lags / p->each.channels, i / p->each.lags % p->each.channels,
                          i % p->each.lags};
    const size_t input = set / p->tap_pieces * p->each.inputs + own[0];
    const size_t channel = et_group_channel(p, group) + own[1];
    const size_t lag = et_group_lag(p, group) + own[2];
    if (input >= law->inputs || channel >= et_duty_channels(law, wire) || lag > law->depth)
      continue;
    mpz_set(tap, mpq_numref(ET_ENTRY(&law->output, input,
                                     lag * law->signals + wire * law->outputs + channel)));
    et_split_digits(digits, p->tap_digits, p->each.digit_bits, tap);
    for (size_t d = 0; d < p->each.tap_digits && first_digit + d < p->tap_digits; d++)
      et_add_term(poly, p->each.degree, et_tap_place(p, d, own[0], own[1], own[2]),
                  digits[first_digit + d]);
  }
}

static et_status encrypt_taps(et_ring *ring, et_key *key, const et_law *law, et_error *error) {
  const et_packing *p = &law->plan->packing;
  const size_t groups = et_packed_groups(p);
  ET_TRY(et_ring_init(ring, key, true, error));
  ET_TRY(et_key_size_blob(key, ET_TAPS_BLOB, et_packed_tap_bytes(p), error));
  et_poly *polys = et_arena_take(&ring->arena, 2 * sizeof *polys);
  int16_t *digits = et_arena_take(&ring->arena, p->tap_digits * sizeof *digits);
  if (ring->arena.failed)
    return ET_OUT_OF_MEMORY(error);
  mpz_t tap;
  et_secret_init(tap);
  for (size_t i = 0; i < p->tap_sets * groups; i++) {
    draw_tap_noise(ring, &polys[0], p);
    place_taps(&polys[0], law, i / groups, i % groups, digits, tap);
    et_ring_tap_mask(ring, &polys[1], key, i);
    et_ring_cover(ring, &polys[1], p->each.degree);
    et_ring_seal(ring, key->blobs[ET_TAPS_BLOB].data + i * et_packed_bytes(p->each.degree),
                 &polys[0], &polys[1], p->each.degree);
  }
  et_secret_clear(tap);
  return ET_OK;
}

/* A keyed hash of the law, which only the holders of the key's secret can make or check. */
static void compute_binding(mpz_ptr binding, const et_key *key, const et_law *law) {
  uint8_t secret[crypto_generichash_KEYBYTES];
  uint8_t digest[crypto_generichash_BYTES];
  et_export(secret, sizeof secret, key->fields[ET_RLWE_SECRET]);
  crypto_generichash(digest, sizeof digest, law->digest, sizeof law->digest, secret, sizeof secret);
  sodium_memzero(secret, sizeof secret);
  et_import(binding, digest, sizeof digest);
}

static bool is_bound(const et_key *key, const et_law *law) {
  if (key->role == ET_CONTROLLER_KEY)
    return key->blobs[ET_TAPS_BLOB].size == et_packed_tap_bytes(&law->plan->packing);
  if (!et_law_has_taps(law))
    return true; /* a deployed party's file names its key */
  mpz_t binding;
  mpz_init(binding);
  compute_binding(binding, key, law);
  const bool bound = mpz_cmp(binding, key->fields[ET_RLWE_BINDING]) == 0;
  mpz_clear(binding);
  return bound;
}

static et_status bind(et_key *key, const et_law *law, et_error *error) {
  et_ring ring = {0};
  const et_status status = encrypt_taps(&ring, key, law, error);
  et_ring_clear(&ring);
  compute_binding(key->fields[ET_RLWE_BINDING], key, law);
  return status;
}

static size_t payload_bytes(const et_law *law, et_duty sender) {
  const et_packing *p = &law->plan->packing;
  if (et_encrypts(sender))
    return p->pieces * p->groups[sender] * (ET_SEED_BYTES + et_packed_bytes(p->each.degree));
  const size_t set_bytes = et_packed_bytes(p->result_degree) + ET_PACKED_BYTES;
  return p->pieces * (et_packed_groups(p) * ET_SEED_BYTES + p->tap_sets * set_bytes);
}

static et_status open_codec(et_codec *codec, const et_key *key, et_error *error) {
  et_rlwe_codec *self = (et_rlwe_codec *)codec;
  self->packing = &codec->law->plan->packing;
  et_secret_init(self->number);
  et_secret_init(self->other);
  if (codec->duty != ET_CLOUD && self->packing->stride == 0)
    return ET_FAIL(error, ET_BAD_VALUE, "This is the cloud's part, which serves no other party.");
  ET_TRY(et_ring_init(&self->ring, key, et_encrypts(codec->duty), error));
  if (codec->duty == ET_CLOUD)
    return et_rlwe_open_cloud(self, key, error);
  ET_TRY(codec->duty == ET_ACTUATOR ? et_rlwe_open_actuator(self, key, error)
                                    : et_rlwe_open_encryptor(self, error));
  ET_MARK_SECRET(self->ring.secret, sizeof *self->ring.secret);
  return ET_OK;
}

static void close_codec(et_codec *codec) {
  et_rlwe_codec *self = (et_rlwe_codec *)codec;
  et_integers_destroy(self->samples, 2 * self->span * et_duty_channels(codec->law, codec->duty));
  et_secret_clear(self->number);
  et_secret_clear(self->other);
  et_ring_clear(&self->ring);
}

/* The cloud keeps no state. */
static bool commit(et_codec *codec) {
  (void)codec;
  return true;
}
static void restart(et_codec *codec, uint64_t step) { (void)codec, (void)step; }

static const et_codec_calls calls = {.size = sizeof(et_rlwe_codec),
                                     .stateless_cloud = true,
                                     .payload_bytes = payload_bytes,
                                     .open = open_codec,
                                     .close = close_codec,
                                     .prepare = et_rlwe_prepare,
                                     .encrypt = et_rlwe_encrypt,
                                     .apply = et_rlwe_apply,
                                     .commit = commit,
                                     .restart = restart,
                                     .receive = et_rlwe_receive,
                                     .decrypt = et_rlwe_decrypt};

static const char *kernel_name(void) { return et_rlwe_kernel_at(0)->name; }

enum { AT_THE_PLANT = ET_ACTUATOR_ONLY | 1 << ET_ENCRYPTOR_KEY };

const et_cipher et_rlwe = {
    .name = "rlwe",
    .fields = {{"label", ET_EVERY_ROLE, false},
               {"secret", AT_THE_PLANT, false},
               {"binding", AT_THE_PLANT, false}},
    .facts = {"sizes and timing; not the gains, y, r or u",
              "u; and its key reads y, r and the gains from any one result", ET_WHOLE_PLANT_SIDE,
              ET_BELIEVED_TO_RESIST},
    .format_version = 2,
    .usual_outage = ET_USUAL_OUTAGE,
    .chooses_finite_memory = true,
    .layout = &et_rlwe_layout,
    .codec = &calls,
    .plan = plan,
    .generate = generate,
    .is_consistent = is_consistent,
    .bind = bind,
    .is_bound = is_bound,
    .kernel = kernel_name,
};
