/* Making, marking and wiping secrets. */
#ifndef ET_SUPPORT_SECRET_H
#define ET_SUPPORT_SECRET_H

#include <gmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* In the taint build, valgrind reports any branch or address that depends on marked memory. */
#ifdef ET_TAINT_SECRETS
#include <valgrind/memcheck.h>
/* The taint test defines this, to learn which sources have marked a secret. */
void et_note_marking(const char *source);
#define ET_MARK_SECRET(memory, size)                                                               \
  (et_note_marking(__FILE__), (void)VALGRIND_MAKE_MEM_UNDEFINED(memory, size))
#define ET_MARK_PUBLIC(memory, size) ((void)VALGRIND_MAKE_MEM_DEFINED(memory, size))
#else
#define ET_MARK_SECRET(memory, size) ((void)(memory), (void)(size))
#define ET_MARK_PUBLIC(memory, size) ((void)(memory), (void)(size))
#endif

/* An integer with room for any value that a key leads to, so that GMP never moves it and leaves a
 * copy behind. Replacing GMP's allocator instead would crash Octave, which shares the library. */
void et_secret_init(mpz_ptr secret);
void et_secret_clear(mpz_ptr secret);

/* Uniform below 2^bits. */
void et_random_bits(mpz_ptr result, long bits);

/* A prime with its top two bits set that is `residue` modulo 2^low_bits. */
void et_random_prime_var(mpz_ptr prime, long bits, long low_bits, unsigned residue);

/* A value that fits, as `size` big-endian bytes. */
void et_export(uint8_t *bytes, size_t size, mpz_srcptr value);
/* And back, into just the limbs that they fill. Both are several times as fast as GMP's. */
void et_import_limbs(mp_limb_t *limbs, const uint8_t *bytes, size_t size);

void et_import(mpz_ptr value, const uint8_t *bytes, size_t size);

/* Memory that is wiped and freed together. Starts as {0}. */
typedef struct et_arena {
  struct et_arena_block *newest;
  bool failed;
} et_arena;

/* Zeros on a 64-byte boundary, or NULL with `failed` set. */
void *et_arena_take(et_arena *arena, size_t size);
void et_arena_clear(et_arena *arena);

#endif
