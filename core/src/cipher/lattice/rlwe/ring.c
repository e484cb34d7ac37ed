/* The polynomials of rlwe that keys and parties have in common. */
#include <pthread.h>
#include <sodium.h>

#include "cipher/lattice/rlwe/rlwe.h"

static void expand_secret(et_ring *ring, const et_key *key, int32_t *ternary, bool negated) {
  static const char purpose[] = "rlwe secret";
  uint8_t stored[ET_SEED_BYTES];
  uint8_t seed[ET_SEED_BYTES];
  et_export(stored, sizeof stored, key->fields[ET_RLWE_SECRET]);
  crypto_generichash(seed, sizeof seed, (const uint8_t *)purpose, sizeof purpose, stored,
                     sizeof stored);
  et_expand_secret(ternary, ET_RLWE_DEGREE, seed);
  sodium_memzero(stored, sizeof stored);
  sodium_memzero(seed, sizeof seed);
  for (size_t i = 0; i < ET_RLWE_DEGREE; i++)
    ring->secret->value.at[i] =
        ET_RLWE_PRIME + (uint64_t)(int64_t)(negated ? -ternary[i] : ternary[i]);
  ring->kernel->forward(&ring->secret->value, ring->roots, ET_RLWE_DEGREE);
  ring->kernel->reduce(&ring->secret->value, NULL, ET_RLWE_DEGREE);
  et_finish_factor_var(ring->secret, ring->kernel);
}

/* One table for the process, so that many loops keep it in the cache. */
static et_roots shared_roots;
static void make_shared_roots(void) { et_make_roots(&shared_roots, et_rlwe_kernel_at(0)); }

et_status et_ring_init(et_ring *ring, const et_key *key, bool encrypts, et_error *error) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  ring->kernel = et_rlwe_kernel_at(0);
  ring->gaussian = et_make_gaussian();
  ET_TRY(et_stream_open(&ring->stream, error));
  pthread_once(&once, make_shared_roots);
  ring->roots = &shared_roots;
  if (key->role == ET_CONTROLLER_KEY)
    return ET_OK;
  ring->secret = et_arena_take(&ring->arena, sizeof *ring->secret);
  int32_t *ternary = et_arena_take(&ring->arena, ET_RLWE_DEGREE * sizeof *ternary);
  if (ring->arena.failed)
    return ET_OUT_OF_MEMORY(error);
  expand_secret(ring, key, ternary, encrypts);
  return ET_OK;
}

void et_ring_clear(et_ring *ring) {
  et_stream_close(ring->stream);
  et_arena_clear(&ring->arena);
}

/* Should OpenSSL fail, the result is a fault at the actuator, and never a leak. */
static void fill(et_ring *ring, et_poly *poly, size_t size, const uint8_t seed[ET_SEED_BYTES]) {
  if (!et_stream_fill(ring->stream, poly, size * sizeof *poly->at, seed))
    randombytes_buf(poly, sizeof *poly);
}

bool et_ring_expand(et_ring *ring, et_poly *poly, const uint8_t seed[ET_SEED_BYTES]) {
  fill(ring, poly, ET_RLWE_DEGREE, seed);
  return ring->kernel->make_uniform(poly);
}

void et_ring_tap_mask(et_ring *ring, et_poly *poly, const et_key *key, size_t index) {
  uint8_t label[ET_SEED_BYTES];
  uint8_t seed[ET_SEED_BYTES];
  uint64_t counters[] = {index, 0};
  et_export(label, sizeof label, key->fields[ET_RLWE_LABEL]);
  do {
    counters[1]++;
    crypto_generichash(seed, sizeof seed, (const uint8_t *)counters, sizeof counters, label,
                       sizeof label);
  } while (!et_ring_expand(ring, poly, seed));
}

void et_ring_noise(et_ring *ring, et_poly *poly, const uint8_t seed[ET_SEED_BYTES],
                   const et_packing *packing) {
  fill(ring, poly, packing->each.degree, seed);
  ET_MARK_SECRET(poly, sizeof *poly);
  if (packing->binomial)
    ring->kernel->make_binomial(poly, packing->plain_bits, packing->each.degree);
  else
    ring->kernel->make_gaussian(poly, &ring->gaussian, packing->plain_bits, packing->each.degree);
}

void et_ring_cover(et_ring *ring, et_poly *mask, size_t degree) {
  ring->kernel->multiply(mask, degree, mask, ring->secret, ET_RLWE_DEGREE, false);
}

void et_ring_seal(et_ring *ring, uint8_t *packed, et_poly *poly, const et_poly *cover,
                  size_t degree) {
  ring->kernel->forward(poly, ring->roots, degree);
  ring->kernel->reduce(poly, cover, degree);
  ring->kernel->pack(packed, poly, degree);
  ET_MARK_PUBLIC(packed, et_packed_bytes(degree));
}

void et_split_digits(int16_t *digits, size_t count, size_t bits, mpz_ptr number) {
  const mp_limb_t half = (mp_limb_t)1 << (bits - 1);
  mp_limb_t carry = 0;
  mpz_fdiv_r_2exp(number, number, count * bits);
  for (size_t i = 0; i < count; i++) {
    const mp_size_t limb = (mp_size_t)(i * bits / GMP_NUMB_BITS);
    const size_t first = i * bits % GMP_NUMB_BITS;
    const mp_limb_t window = mpz_getlimbn(number, limb) >> first |
                             mpz_getlimbn(number, limb + 1) << 1 << (GMP_NUMB_BITS - 1 - first);
    const mp_limb_t raised = (window & (2 * half - 1)) + carry + half;
    digits[i] = (int16_t)((raised & (2 * half - 1)) - half);
    carry = raised >> bits;
  }
}
