#include "cipher/lattice/rlwe/packing.h"

#include <math.h>

#include "cipher/lattice/sample.h"

enum { NARROWEST = 2, WIDEST = 9, SIGN_BITS = 2 /* of room, for digits that are centred */ };
enum { MOST_POLYNOMIALS = 900 }; /* of taps, or in a frame: a key file must stay below 16 MiB */
_Static_assert(MOST_POLYNOMIALS + 2 <= ET_RLWE_MOST_TERMS, "the actuator adds two to the groups");
static const double allowed_failure_log2 = -64;

static size_t parts(size_t whole, size_t part) { return (whole + part - 1) / part; }

static size_t used_lags(const et_law_shape *shape) {
  return shape->lags - (shape->gap_end - shape->gap_start);
}

size_t et_packed_groups(const et_packing *packing) {
  return packing->groups[0] + packing->groups[1];
}

size_t et_packed_tap_bytes(const et_packing *packing) {
  return et_packed_groups(packing) * packing->tap_sets * et_packed_bytes(packing->each.degree);
}

bool et_packing_is_moderate(const et_packing *packing) {
  const size_t groups = et_packed_groups(packing);
  return ET_RLWE_DEGREE % packing->each.degree == 0 &&
         packing->result_degree >= ET_SMALLEST_DEGREE &&
         packing->each.degree % packing->result_degree == 0 &&
         groups * packing->tap_sets <= MOST_POLYNOMIALS &&
         groups * packing->pieces <= MOST_POLYNOMIALS &&
         packing->tap_sets * packing->pieces <= MOST_POLYNOMIALS;
}

/* A result is the sum over the groups of (m + t e) F, where F = tap + t e' is fixed with the key.
 * For that F, t e F is subgaussian with the parameter t sigma |F|, and m F is at most |m| |F|. */
static void bound_noise(et_packing *p, double sigma) {
  const double t = ldexp(1, (int)p->plain_bits);
  const double digit = ldexp(1, (int)p->each.digit_bits - 1);
  const double root = sqrt((double)(p->each.degree * et_packed_groups(p)));
  const double tap_norm = root * (ET_TAP_NOISE_EXCESS * ET_LWE_SIGMA * t + digit);
  const double room = ldexp(0.499, ET_RLWE_MODULUS_BITS) - root * digit * tap_norm;
  const double spreads = fmax(room, 0) / (t * sigma * tap_norm);
  p->noise = t * t * sigma * sigma * root;
  p->failure_log2 = log2((double)(2 * ET_RLWE_DEGREE * p->pieces * p->tap_sets)) -
                    spreads * spreads / 2 / log(2.0);
}

bool et_lay_out(et_packing *packing, const et_law_shape *shape, et_packing_choice each) {
  const size_t bits = each.digit_bits;
  if (bits < NARROWEST || bits > WIDEST)
    return false;
  et_packing p = {.each = each, .times = each.lags + shape->outage};
  p.stride = each.inputs * p.times * each.channels;
  if (p.stride == 0 || each.tap_digits == 0 || each.degree / p.stride < each.tap_digits)
    return false;
  const size_t tag_digits = shape->tag_bits ? parts(shape->tag_bits + SIGN_BITS, bits) : 0;
  p.value_digits = parts(shape->signal_bits, bits);
  p.tap_digits = parts(shape->tap_bits + SIGN_BITS, bits);
  p.tag_start = p.value_digits + each.tap_digits - 1;
  p.line_digits = tag_digits ? p.tag_start + tag_digits : p.value_digits;
  p.piece_digits = ET_MIN(each.degree / p.stride - each.tap_digits + 1, p.line_digits);
  p.result_degree = ET_MAX(each.degree >> __builtin_ctzll(each.channels), ET_SMALLEST_DEGREE);
  p.near_groups = parts(shape->gap_start, each.lags);
  p.far_lag = shape->gap_end;
  p.lag_groups = p.near_groups + parts(shape->lags - p.far_lag, each.lags);
  if (p.near_groups * each.lags > p.far_lag)
    return false;
  p.tap_pieces = parts(p.tap_digits, each.tap_digits);
  for (size_t wire = 0; wire < 2; wire++)
    p.groups[wire] = parts(shape->channels[wire], each.channels) * p.lag_groups;
  p.pieces = parts(p.line_digits, p.piece_digits);
  p.tap_sets = parts(shape->inputs, each.inputs) * p.tap_pieces;
  const size_t run = ET_MAX(p.value_digits, tag_digits); /* the gap keeps the two apart */
  const size_t overlap = ET_MIN(p.piece_digits, each.tap_digits);
  const size_t terms =
      (shape->channels[0] + shape->channels[1]) * used_lags(shape) * ET_MIN(run, overlap);
  const size_t largest_sum = terms << 2 * (bits - 1);
  while (largest_sum >> p.plain_bits > 0)
    p.plain_bits++;
  p.plain_bits++; /* the sign */
  /* A layout is part of a design's id, so the Gaussian alone decides which are allowed. */
  bound_noise(&p, sqrt(ET_BINOMIAL_COINS / 4.0));
  p.binomial = p.failure_log2 < allowed_failure_log2;
  if (!p.binomial)
    bound_noise(&p, ET_LWE_SIGMA);
  *packing = p;
  return p.failure_log2 < allowed_failure_log2 && et_packing_is_moderate(&p);
}

/* In pointwise products. A polynomial on a wire costs about six, with its transform. */
static size_t cost(const et_packing *p) {
  const size_t groups = et_packed_groups(p);
  return p->pieces * (6 * (groups + p->tap_sets) + groups * p->tap_sets);
}

/* The next smaller part that cuts `whole` evenly, or 0. */
static size_t smaller_part(size_t whole, size_t part) {
  return part <= 1 ? 0 : parts(whole, parts(whole, part - 1));
}

static void try_digits(et_packing *best, const et_law_shape *shape, et_packing_choice each) {
  for (each.digit_bits = WIDEST; each.digit_bits >= NARROWEST; each.digit_bits--) {
    const size_t digits = parts(shape->tap_bits + SIGN_BITS, each.digit_bits);
    for (each.tap_digits = digits; each.tap_digits > 0;
         each.tap_digits = smaller_part(digits, each.tap_digits)) {
      et_packing candidate;
      if (et_lay_out(&candidate, shape, each) &&
          (best->pieces == 0 || cost(&candidate) < cost(best)))
        *best = candidate;
    }
  }
}

static bool choose_at_degree(et_packing *packing, const et_law_shape *shape, size_t degree) {
  const size_t channels = ET_MAX(shape->channels[0], shape->channels[1]);
  const size_t longest = ET_MAX(shape->gap_start, shape->lags - shape->gap_end);
  et_packing_choice each = {.degree = degree};
  *packing = (et_packing){0};
  for (each.channels = channels; each.channels > 0;
       each.channels = smaller_part(channels, each.channels)) {
    for (each.lags = longest; each.lags > 0; each.lags = smaller_part(longest, each.lags)) {
      for (each.inputs = shape->inputs; each.inputs > 0;
           each.inputs = smaller_part(shape->inputs, each.inputs))
        try_digits(packing, shape, each);
    }
  }
  return packing->pieces > 0;
}

/* The cloud sees the degree, so the widths of the gains count only coarsely. */
static size_t usual_places(const et_law_shape *shape) {
  enum { COARSE_BITS = 96, USUAL_DIGIT = 6 };
  const size_t bits = ET_MAX(shape->signal_bits + shape->tap_bits, shape->usual_bits);
  const size_t digits = parts(bits, COARSE_BITS) * COARSE_BITS / USUAL_DIGIT;
  return (shape->tag_bits ? 2 : 1) * digits * shape->inputs * (used_lags(shape) + shape->outage) *
         ET_MAX(shape->channels[0], shape->channels[1]);
}

bool et_choose_packing(et_packing *packing, const et_law_shape *shape) {
  if (!choose_at_degree(packing, shape, ET_RLWE_DEGREE))
    return false;
  for (size_t degree = ET_RLWE_DEGREE / 2;
       degree >= ET_MAX(usual_places(shape), ET_SMALLEST_DEGREE); degree /= 2) {
    et_packing lower;
    if (choose_at_degree(&lower, shape, degree) && cost(&lower) <= cost(packing))
      *packing = lower;
  }
  return true;
}
