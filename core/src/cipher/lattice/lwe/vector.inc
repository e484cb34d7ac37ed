/* One kernel for any vector width. The includer defines NAMED(name), TARGET, BYTES, and
 * MULTIPLY(a, b), the product of the signed low halves of 64-bit lanes. */

typedef int64_t NAMED(wide) __attribute__((vector_size(BYTES)));
typedef uint64_t NAMED(bits) __attribute__((vector_size(BYTES)));
#define WIDE NAMED(wide)
#define UPPER(a) ((WIDE)((NAMED(bits))(a) >> ET_LWE_LIMB_BITS))
#define LIMBS (BYTES / sizeof(int32_t))
#define PARTS (ET_LWE_LANES / LIMBS)

TARGET static void NAMED(combine)(int32_t *sum, const int32_t *const *terms, const int32_t *digits,
                                  size_t count, et_lwe_shape shape) {
  typedef int32_t narrow __attribute__((vector_size(BYTES)));
  for (size_t block = 0, at = 0; block < shape.blocks; block++) {
    WIDE even[PARTS] = {{0}};
    WIDE odd[PARTS] = {{0}};
    for (size_t plane = 0; plane < shape.planes; plane++, at += ET_LWE_LANES) {
      for (size_t term = 0; term < count; term++) {
        const WIDE digit = (WIDE)((narrow){0} + digits[term]);
        for (size_t part = 0; part < PARTS; part++) {
          WIDE limbs;
          memcpy(&limbs, terms[term] + at + part * LIMBS, BYTES);
          even[part] += MULTIPLY(limbs, digit);
          odd[part] += MULTIPLY(UPPER(limbs), digit);
        }
      }
      for (size_t part = 0; part < PARTS; part++) {
        const WIDE limbs =
            (even[part] & UINT32_MAX) | (WIDE)((NAMED(bits))odd[part] << ET_LWE_LIMB_BITS);
        memcpy(sum + at + part * LIMBS, &limbs, BYTES);
        even[part] = (even[part] + INT64_C(0x80000000)) >> ET_LWE_LIMB_BITS;
        odd[part] = (odd[part] + INT64_C(0x80000000)) >> ET_LWE_LIMB_BITS;
      }
    }
  }
}

TARGET static void NAMED(dot)(int64_t *products, const uint8_t *vector, const int32_t *secret,
                              et_lwe_shape shape) {
  for (size_t plane = 0; plane < shape.planes; plane++) {
    WIDE total = {0};
    for (size_t block = 0; block < shape.blocks; block++) {
      for (size_t part = 0; part < PARTS; part++) {
        WIDE limbs;
        WIDE signs;
        memcpy(&limbs, vector + ((block * shape.planes + plane) * PARTS + part) * BYTES, BYTES);
        memcpy(&signs, secret + block * ET_LWE_LANES + part * LIMBS, BYTES);
        total += MULTIPLY(limbs, signs) + MULTIPLY(UPPER(limbs), UPPER(signs));
      }
    }
    products[plane] = 0;
    for (size_t lane = 0; lane < BYTES / sizeof(int64_t); lane++)
      products[plane] += total[lane];
  }
}

#undef WIDE
#undef UPPER
#undef LIMBS
#undef PARTS
#undef NAMED
#undef TARGET
#undef BYTES
#undef MULTIPLY
