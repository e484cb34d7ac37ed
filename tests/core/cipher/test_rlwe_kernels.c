/* Every kernel set of the ring cipher, against FLINT and plain arithmetic. */
#include <flint/nmod_poly.h>
#include <flint/ulong_extras.h>

#include "cipher/lattice/rlwe/kernel.h"
#include "linear.h"
#include "support.h"

#define PRIME ET_RLWE_PRIME
enum { DEGREE = ET_RLWE_DEGREE };

static const et_rlwe_kernel *kernel;
static et_roots roots;

/* Below `bound`: the largest everywhere, in the second half, or here and there; or random. */
typedef enum pattern { LARGEST, HALF, EXTREMES, RANDOM, PATTERNS } pattern;

static void fill(et_poly *poly, uint64_t *seed, pattern kind, uint64_t bound) {
  for (size_t i = 0; i < DEGREE; i++) {
    const uint64_t high = (uint64_t)random_between(seed, 0, (1 << 27) - 1);
    const uint64_t word = high << 27 | (uint64_t)random_between(seed, 0, (1 << 27) - 1);
    const bool largest = kind == LARGEST || (kind == HALF ? i >= DEGREE / 2 : word >> 53);
    poly->at[i] = kind == RANDOM ? word % bound : (bound - 1) * largest;
  }
}

static uint64_t times(uint64_t a, uint64_t b) { return n_mulmod2(a % PRIME, b % PRIME, PRIME); }

static void forward(et_poly *poly, const et_roots *table, size_t size) {
  kernel->forward(poly, table, size);
  kernel->reduce(poly, NULL, size);
}

static void multiply_with_flint(et_poly *product, const et_poly factors[2]) {
  nmod_poly_t polys[2];
  for (size_t j = 0; j < 2; j++) {
    nmod_poly_init(polys[j], ET_RLWE_PRIME);
    for (slong i = 0; i < ET_RLWE_DEGREE; i++)
      nmod_poly_set_coeff_ui(polys[j], i, factors[j].at[i]);
  }
  nmod_poly_mul(polys[0], polys[0], polys[1]);
  for (slong i = 0; i < ET_RLWE_DEGREE; i++)
    product->at[i] = (nmod_poly_get_coeff_ui(polys[0], i) + ET_RLWE_PRIME -
                      nmod_poly_get_coeff_ui(polys[0], i + ET_RLWE_DEGREE)) %
                     ET_RLWE_PRIME;
  nmod_poly_clear(polys[0]);
  nmod_poly_clear(polys[1]);
}

static void a_product_is_flints_in_every_subring(void **state) {
  static et_factor factor;
  static et_poly factors[2], wanted, a, work;
  static uint8_t packed[ET_PACKED_BYTES];
  uint64_t seed = 15;
  for (pattern kind = 0; kind < PATTERNS; kind++) {
    fill(&factors[0], &seed, kind, PRIME);
    fill(&factors[1], &seed, kind, PRIME);
    multiply_with_flint(&wanted, factors);
    a = factors[0];
    factor.value = factors[1];
    forward(&a, &roots, DEGREE);
    forward(&factor.value, &roots, DEGREE);
    et_finish_factor_var(&factor, kernel);
    for (size_t fold = 1, size = DEGREE; size >= ET_SMALLEST_DEGREE; fold *= 2, size /= 2) {
      kernel->multiply(&work, size, &a, &factor, DEGREE, false);
      kernel->reduce(&work, NULL, size);
      kernel->pack(packed, &work, size);
      work = (et_poly){0};
      kernel->unpack(&work, packed, size);
      kernel->inverse(&work, &roots, size);
      for (size_t i = 0; i < size; i++)
        assert_int_equal(work.at[i], wanted.at[fold * i]);
      forward(&work, &roots, size);
      et_spread(&work, size);
      kernel->inverse(&work, &roots, DEGREE);
      for (size_t i = 0; i < DEGREE; i++)
        assert_int_equal(work.at[i], i % fold ? 0 : wanted.at[i]);
    }
  }
}

static void the_transforms_take_unreduced_numbers(void **state) {
  static et_poly start, work;
  uint64_t seed = 16;
  for (size_t size = ET_SMALLEST_DEGREE; size <= DEGREE; size *= 2) {
    for (pattern kind = 0; kind < 2 * PATTERNS; kind++) {
      const bool forward_first = kind < PATTERNS;
      fill(&start, &seed, kind % PATTERNS, (forward_first ? 4 : 2) * PRIME);
      work = start;
      (forward_first ? forward : kernel->inverse)(&work, &roots, size);
      (forward_first ? kernel->inverse : forward)(&work, &roots, size);
      for (size_t i = 0; i < size; i++) {
        assert_in_range(work.at[i], 0, PRIME - 1);
        assert_int_equal(times(work.at[i], DEGREE / size), start.at[i] % PRIME);
      }
    }
  }
}

static void assert_sums(size_t degree, size_t size, pattern kind, size_t terms) {
  static et_factor taps[2];
  static et_poly sample[2], sums[2], wanted;
  uint64_t seed = degree + size;
  for (size_t i = 0; i < 2; i++) {
    fill(&sample[i], &seed, kind, UINT64_C(1) << ET_RLWE_MODULUS_BITS);
    fill(&taps[i].value, &seed, kind, kind == EXTREMES ? PRIME / 2 + 1 : PRIME);
    et_finish_factor_var(&taps[i], kernel);
  }
  for (size_t term = 0; term < terms; term++) {
    kernel->multiply(&sums[0], size, &sample[1], &taps[1], degree, term > 0);
    kernel->cross(&sums[1], sample, taps, degree, term > 0);
  }
  kernel->reduce(&sums[0], NULL, size);
  kernel->reduce(&sums[1], &sample[0], DEGREE);
  wanted = (et_poly){0};
  for (size_t i = 0; i < DEGREE; i++) {
    const uint64_t a = sample[0].at[i];
    const uint64_t b = sample[1].at[i * degree / DEGREE];
    const uint64_t body = taps[1].value.at[i * degree / DEGREE];
    const uint64_t crossed = times(a, body) + times(b, taps[0].value.at[i]);
    assert_int_equal(sums[1].at[i], (times(crossed, terms) + a) % PRIME);
    wanted.at[i * size / DEGREE] += times(b, body);
  }
  for (size_t i = 0; i < size; i++)
    assert_int_equal(sums[0].at[i], times(wanted.at[i], terms));
}

static void the_clouds_sums_are_exact_up_to_their_room(void **state) {
  for (pattern kind = 0; kind < PATTERNS; kind++) {
    for (size_t degree = ET_SMALLEST_DEGREE; degree <= DEGREE; degree *= 2) {
      for (size_t size = ET_SMALLEST_DEGREE; size <= degree; size *= 2)
        assert_sums(degree, size, kind, size == ET_SMALLEST_DEGREE ? ET_RLWE_MOST_TERMS : 2);
    }
  }
}

/* Random words would never come near the last tails, or tie with one in their upper half. */
static void the_noise_is_the_gaussian_on_each_side_of_each_tail(void **state) {
  static const int64_t offsets[] = {-1, 0, 1, INT32_MAX, INT32_MIN, -(int64_t)UINT32_MAX};
  static et_poly uniform, noise;
  const et_gaussian gaussian = et_make_gaussian();
  uint64_t seed = 17;
  size_t at = 0;
  fill(&uniform, &seed, RANDOM, PRIME);
  for (size_t i = 0; i < DEGREE; i++)
    uniform.at[i] = uniform.at[i] * 0x9e3779b97f4a7c15U >> i % 64;
  for (size_t tail = 0; tail < ET_LWE_LARGEST_NOISE; tail++) {
    for (size_t i = 0; i < 2 * ET_COUNT(offsets); i++)
      uniform.at[at++] = (gaussian.tails[tail] + (uint64_t)offsets[i / 2]) << 1 | i % 2;
  }
  noise = uniform;
  kernel->make_gaussian(&noise, &gaussian, 17, DEGREE);
  for (size_t i = 0; i < DEGREE; i++)
    assert_int_equal(noise.at[i] - PRIME, et_sample_gaussian(&gaussian, uniform.at[i]) * (1 << 17));
}

static void the_binomial_counts_its_coins_alone(void **state) {
  static et_poly uniform, noise;
  for (size_t i = 0; i < DEGREE; i++)
    uniform.at[i] = i < 64    ? UINT64_MAX << i
                    : i < 128 ? UINT64_C(1) << i % 64
                              : i * 0x9e3779b97f4a7c15U;
  noise = uniform;
  kernel->make_binomial(&noise, 17, DEGREE);
  for (size_t i = 0; i < DEGREE; i++) {
    const int64_t heads = __builtin_popcountll(uniform.at[i] << (64 - 42));
    assert_int_equal(noise.at[i] - PRIME, (heads - 21) * (1 << 17));
  }
}

static void a_mask_is_refused_for_one_number_past_the_prime(void **state) {
  static et_poly mask;
  for (size_t place = 0; place < DEGREE; place += 89) {
    for (uint64_t excess = 0; excess < 2; excess++) {
      for (size_t i = 0; i < DEGREE; i++)
        mask.at[i] = (PRIME - 1 + excess * (i == place)) | i << ET_RLWE_MODULUS_BITS;
      assert_int_equal(kernel->make_uniform(&mask), excess == 0);
      assert_int_equal(mask.at[place], PRIME - 1 + excess);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_product_is_flints_in_every_subring),
      cmocka_unit_test(the_transforms_take_unreduced_numbers),
      cmocka_unit_test(the_clouds_sums_are_exact_up_to_their_room),
      cmocka_unit_test(the_noise_is_the_gaussian_on_each_side_of_each_tail),
      cmocka_unit_test(the_binomial_counts_its_coins_alone),
      cmocka_unit_test(a_mask_is_refused_for_one_number_past_the_prime),
  };
  int failed = 0;
  for (size_t i = 0; (kernel = et_rlwe_kernel_at(i)); i++) {
    print_message("%s\n", kernel->name);
    et_make_roots(&roots, kernel);
    failed += cmocka_run_group_tests(tests, NULL, NULL);
  }
  return failed;
}
