/* Takes the place of stream_openssl.c on Windows, whose own AES spares an FMU a copy of OpenSSL. */
#include <string.h>
#include <windows.h>

#include <bcrypt.h> /* needs windows.h first */

#include "cipher/lattice/stream.h"

enum { BLOCK = 16 };

et_status et_stream_open(et_stream_cipher **stream, et_error *error) {
  BCRYPT_ALG_HANDLE aes = NULL;
  const bool good =
      BCRYPT_SUCCESS(BCryptOpenAlgorithmProvider(&aes, BCRYPT_AES_ALGORITHM, NULL, 0)) &&
      BCRYPT_SUCCESS(BCryptSetProperty(aes, BCRYPT_CHAINING_MODE, (PUCHAR)BCRYPT_CHAIN_MODE_ECB,
                                       sizeof BCRYPT_CHAIN_MODE_ECB, 0));
  *stream = aes;
  return good ? ET_OK
              : ET_FAIL(error, ET_SYSTEM,
                        "Windows does not provide AES-256, which lwe and rlwe need.");
}

void et_stream_close(et_stream_cipher *stream) {
  if (stream)
    BCryptCloseAlgorithmProvider(stream, 0);
}

/* Windows has no counter mode, so this writes the counters and encrypts them in place. */
static bool encrypt_counters(BCRYPT_KEY_HANDLE key, uint8_t *bytes, uint64_t first, size_t blocks) {
  ULONG written = 0;
  for (size_t i = 0; i < blocks; i++) {
    const uint64_t big_endian[2] = {0, __builtin_bswap64(first + i)};
    memcpy(bytes + i * BLOCK, big_endian, BLOCK);
  }
  const ULONG size = (ULONG)(blocks * BLOCK);
  return size == 0 ||
         BCRYPT_SUCCESS(BCryptEncrypt(key, bytes, size, NULL, NULL, 0, bytes, size, &written, 0));
}

bool et_stream_fill(et_stream_cipher *stream, void *bytes, size_t size,
                    const uint8_t seed[ET_SEED_BYTES]) {
  BCRYPT_KEY_HANDLE key = NULL;
  uint8_t last[BLOCK] = {0};
  const size_t blocks = size / BLOCK;
  if (et_stream_fill_quickly(bytes, size, seed))
    return true;
  if (!BCRYPT_SUCCESS(
          BCryptGenerateSymmetricKey(stream, &key, NULL, 0, (PUCHAR)seed, ET_SEED_BYTES, 0)))
    return false;
  const bool good = encrypt_counters(key, bytes, 0, blocks) &&
                    encrypt_counters(key, last, blocks, size % BLOCK != 0);
  memcpy((uint8_t *)bytes + blocks * BLOCK, last, size % BLOCK);
  SecureZeroMemory(last, sizeof last);
  BCryptDestroyKey(key);
  return good;
}
