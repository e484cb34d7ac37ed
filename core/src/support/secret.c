#include "support/secret.h"

#include <sodium.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

#include "enctrack/limits.h"
#include "support/system/system.h"

enum { ALIGNMENT = 64 };

void et_secret_init(mpz_ptr secret) { mpz_init2(secret, 3 * ET_MAX_KEY_BITS + 8 * GMP_NUMB_BITS); }

void et_secret_clear(mpz_ptr secret) {
  sodium_memzero(secret->_mp_d, (size_t)secret->_mp_alloc * sizeof(mp_limb_t));
  mpz_clear(secret);
}

void et_random_bits(mpz_ptr result, long bits) {
  const mp_size_t limbs = (bits + GMP_NUMB_BITS - 1) / GMP_NUMB_BITS;
  randombytes_buf(mpz_limbs_write(result, limbs), (size_t)limbs * sizeof(mp_limb_t));
  mpz_limbs_finish(result, limbs);
  mpz_fdiv_r_2exp(result, result, (mp_bitcnt_t)bits);
}

void et_random_prime_var(mpz_ptr prime, long bits, long low_bits, unsigned residue) {
  enum { REPETITIONS = 32 }; /* Baillie-PSW, then eight rounds of Miller-Rabin */
  do {
    et_random_bits(prime, bits - low_bits);
    mpz_mul_2exp(prime, prime, (mp_bitcnt_t)low_bits);
    mpz_add_ui(prime, prime, residue);
    mpz_setbit(prime, (mp_bitcnt_t)bits - 1);
    mpz_setbit(prime, (mp_bitcnt_t)bits - 2);
  } while (!mpz_probab_prime_p(prime, REPETITIONS));
}

void et_export(uint8_t *bytes, size_t size, mpz_srcptr value) {
  mp_limb_t limb = 0;
  for (size_t i = 0; i < size; i++, limb >>= 8) {
    if (i % sizeof limb == 0)
      limb = mpz_getlimbn(value, (mp_size_t)(i / sizeof limb));
    bytes[size - 1 - i] = (uint8_t)limb;
  }
}

void et_import_limbs(mp_limb_t *limbs, const uint8_t *bytes, size_t size) {
  mp_limb_t limb = 0;
  for (size_t left = size; left-- > 0; bytes++) {
    limb = limb << 8 | *bytes;
    if (left % sizeof limb == 0) {
      limbs[left / sizeof limb] = limb;
      limb = 0;
    }
  }
}

void et_import(mpz_ptr value, const uint8_t *bytes, size_t size) {
  const mp_size_t limbs = (mp_size_t)((size + sizeof(mp_limb_t) - 1) / sizeof(mp_limb_t));
  et_import_limbs(mpz_limbs_write(value, limbs), bytes, size);
  mpz_limbs_finish(value, limbs);
}

struct et_arena_block {
  struct et_arena_block *older;
  size_t size;
  alignas(ALIGNMENT) unsigned char data[];
};

void *et_arena_take(et_arena *arena, size_t size) {
  const size_t padded = (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  struct et_arena_block *block = et_aligned_take(ALIGNMENT, sizeof *block + padded);
  if (!block) {
    arena->failed = true;
    return NULL;
  }
  block->older = arena->newest;
  block->size = padded;
  arena->newest = block;
  return memset(block->data, 0, padded);
}

void et_arena_clear(et_arena *arena) {
  while (arena->newest) {
    struct et_arena_block *block = arena->newest;
    arena->newest = block->older;
    sodium_memzero(block->data, block->size);
    et_aligned_release(block);
  }
}
