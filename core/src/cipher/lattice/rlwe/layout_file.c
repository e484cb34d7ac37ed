/* The layout of an rlwe law as members of a file, and the id that follows from it. */
#include <string.h>

#include "cipher/lattice/rlwe/rlwe.h"
#include "enctrack/limits.h"

static void identify(et_law *law) {
  const et_packing *packing = &law->plan->packing;
  char sizes[ET_MESSAGE_SIZE];
  uint8_t digest[ET_DIGEST_BYTES];
  const int length =
      et_format(sizes, sizeof sizes, "%s %zu %zu %zu %zu %d %zu %zu %zu %zu %zu %zu",
                law->plan->needs.cipher->name, law->outputs, law->signals, law->inputs, law->outage,
                law->verify, packing->groups[0], packing->groups[1], packing->pieces,
                packing->tap_sets, packing->each.degree, packing->result_degree);
  crypto_generichash(digest, sizeof digest, (const uint8_t *)sizes, (size_t)length, NULL, 0);
  memcpy(law->id, digest, ET_ID_BYTES);
}

static void print(et_text *text, const et_law *law) {
  const et_law_shape *shape = &law->plan->needs.shape;
  const et_packing_choice *each = &law->plan->packing.each;
  et_text_print(
      text,
      ",\n  \"signal_bits\": %zu, \"tap_bits\": %zu, \"digit_bits\": %zu, \"packed_channels\": "
      "%zu,\n  \"packed_lags\": %zu, \"packed_inputs\": %zu, \"packed_tap_digits\": %zu, "
      "\"degree\": %zu",
      shape->signal_bits, shape->tap_bits, each->digit_bits, each->channels, each->lags,
      each->inputs, each->tap_digits, each->degree);
  if (shape->gap_end > 0)
    et_text_print(text, ", \"gap_start\": %zu, \"gap_end\": %zu", shape->gap_start, shape->gap_end);
}

static void read_shape(et_members *in, et_law_shape *shape) {
  shape->signal_bits = et_read_size(in, "signal_bits", 1, 2 * ET_MAX_MODULUS_BITS);
  shape->tap_bits = et_read_size(in, "tap_bits", 1, 4 * ET_MAX_MODULUS_BITS);
  shape->gap_end = (size_t)et_read_optional_count(in, "gap_end", (long)shape->lags - 1);
  shape->gap_start = (size_t)et_read_optional_count(in, "gap_start", (long)shape->gap_end);
}

/* The layout is the file's, whatever this release would choose. */
static void read_packing(et_members *in, et_law *law) {
  static const char *const names[] = {"digit_bits",    "packed_channels",   "packed_lags",
                                      "packed_inputs", "packed_tap_digits", "degree"};
  size_t sizes[ET_COUNT(names)];
  for (size_t i = 0; i < ET_COUNT(names); i++)
    sizes[i] = et_read_size(in, names[i], 1, ET_RLWE_DEGREE);
  const et_packing_choice each = {sizes[0], sizes[1], sizes[2], sizes[3], sizes[4], sizes[5]};
  et_require(in, !in->damaged && et_lay_out(&law->plan->packing, &law->plan->needs.shape, each),
             names[0]);
  if (!in->damaged)
    identify(law);
}

static void print_for_cloud(et_text *text, const et_law *law) {
  const et_packing *p = &law->plan->packing;
  et_text_print(
      text,
      ",\n  \"cipher\": \"%s\", \"outputs\": %zu, \"references\": %zu, \"inputs\": %zu,\n  "
      "\"sensor_groups\": %zu, \"reference_groups\": %zu, \"pieces\": %zu, \"tap_sets\": %zu,\n  "
      "\"degree\": %zu, \"result_degree\": %zu",
      law->plan->needs.cipher->name, law->outputs, law->signals - law->outputs, law->inputs,
      p->groups[0], p->groups[1], p->pieces, p->tap_sets, p->each.degree, p->result_degree);
}

static void read_for_cloud(et_members *in, et_law *law) {
  const bool has_reference = law->signals > law->outputs;
  et_packing *p = &law->plan->packing;
  law->inputs = et_read_size(in, "inputs", 1, ET_MAX_DIMENSION);
  p->groups[0] = et_read_size(in, "sensor_groups", 1, ET_MAX_VALUES);
  p->groups[1] =
      et_read_size(in, "reference_groups", has_reference, has_reference ? ET_MAX_VALUES : 0);
  p->pieces = et_read_size(in, "pieces", 1, ET_MAX_VALUES);
  p->tap_sets = et_read_size(in, "tap_sets", 1, ET_MAX_VALUES);
  p->each.degree = et_read_size(in, "degree", ET_SMALLEST_DEGREE, ET_RLWE_DEGREE);
  p->result_degree = et_read_size(in, "result_degree", ET_SMALLEST_DEGREE, ET_RLWE_DEGREE);
  et_require(in, !in->damaged && et_packing_is_moderate(p), "tap_sets");
  identify(law);
}

const et_layout_calls et_rlwe_layout = {print,           read_shape,     read_packing,
                                        print_for_cloud, read_for_cloud, identify};
