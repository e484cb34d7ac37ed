/* Polynomials modulo X^2048 + 1 and a prime Q of 50 bits, for each instruction set.
 *
 * All kernels give the same numbers, and none branches on a coefficient or indexes by one. After
 * `forward`, a product of polynomials is pointwise. */
#ifndef ET_CIPHER_LATTICE_RLWE_KERNEL_H
#define ET_CIPHER_LATTICE_RLWE_KERNEL_H

#include <stdalign.h>

#include "cipher/lattice/rlwe/packing.h"
#include "cipher/lattice/sample.h"

#define ET_RLWE_PRIME ((UINT64_C(1) << ET_RLWE_MODULUS_BITS) - 16383)

typedef struct et_poly {
  alignas(64) uint64_t at[ET_RLWE_DEGREE];
} et_poly;

/* A fixed multiplier, and a kernel's own form of it: about value/Q, which spares a division
 * (Shoup), or the value as a double. */
typedef struct et_factor {
  et_poly value, quotient;
} et_factor;

/* The powers of a 4096th root of 1 and their inverses, in bit-reversed order. The first inverse,
 * which no butterfly uses, is 1/2048. */
typedef struct et_roots {
  et_factor forward, inverse;
} et_roots;

/* Results are below Q, except sums, which need `reduce`. `size` is a power of two from
 * ET_SMALLEST_DEGREE to ET_RLWE_DEGREE: that of a polynomial in Y = X^(2048/size), which uses the
 * start of an et_poly. */
typedef struct et_rlwe_kernel {
  const char *name;
  uint64_t (*quotient_var)(uint64_t value);
  void (*forward)(et_poly *poly, const et_roots *roots, size_t size); /* from below 4 Q; a sum */
  void (*inverse)(et_poly *poly, const et_roots *roots, size_t size); /* from below 2 Q */
  /* The product of two polynomials of that degree, with an `a` below 2^50, folded to `size`: in
   * the whole transform, neighbours are added until so many are left. That is 2048/size times the
   * transform of the terms in Y, a factor that `inverse` removes. It replaces the sum, or `adds` to
   * it. A sum is not reduced, and has room for ET_RLWE_MOST_TERMS. It may be `a`. */
  void (*multiply)(et_poly *sum, size_t size, const et_poly *a, const et_factor *b, size_t degree,
                   bool adds);
  /* Likewise the cloud's a B + b A, whole, for {a, b} and {A, B}. b and B have that degree. */
  void (*cross)(et_poly *sum, const et_poly sample[2], const et_factor taps[2], size_t degree,
                bool adds);
  void (*reduce)(et_poly *sum, const et_poly *term, size_t size); /* adds the term, unless NULL */
  /* Cuts random words to 50 bits. False if one is not below Q, as in one polynomial of 2^25. */
  bool (*make_uniform)(et_poly *poly);
  /* Both turn random words into Q + 2^shift e. The first takes e from the bits that are set among a
   * word's lowest ET_BINOMIAL_COINS, less half of those, and the second from et_sample_gaussian. */
  void (*make_binomial)(et_poly *poly, size_t shift, size_t size);
  void (*make_gaussian)(et_poly *poly, const et_gaussian *gaussian, size_t shift, size_t size);
  void (*pack)(uint8_t *bytes, const et_poly *poly, size_t size);
  /* To below 2^50, whatever the bytes. */
  void (*unpack)(et_poly *poly, const uint8_t *bytes, size_t size);
} et_rlwe_kernel;

/* Those that this processor can run, the fastest first and the portable one last; then NULL. */
const et_rlwe_kernel *et_rlwe_kernel_at(size_t index);

void et_make_roots(et_roots *roots, const et_rlwe_kernel *kernel);

/* Turns a transform of that degree into the whole transform of the same polynomial. */
void et_spread(et_poly *poly, size_t degree);

/* Fills in the quotients for a value below Q. */
void et_finish_factor_var(et_factor *factor, const et_rlwe_kernel *kernel);

#endif
