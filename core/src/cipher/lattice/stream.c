#include "cipher/lattice/stream.h"

#include <openssl/err.h>
#include <openssl/evp.h>

et_status et_stream_open(EVP_CIPHER_CTX **stream, et_error *error) {
  *stream = EVP_CIPHER_CTX_new();
  if (!*stream)
    return ET_OUT_OF_MEMORY(error);
  if (EVP_EncryptInit_ex(*stream, EVP_aes_256_ctr(), NULL, NULL, NULL))
    return ET_OK;
  const char *reason = ERR_reason_error_string(ERR_get_error());
  ERR_clear_error();
  return ET_FAIL(
      error, ET_SYSTEM,
      "OpenSSL does not provide AES-256-CTR (%s), which lwe and rlwe need. Check the providers in "
      "its configuration, OPENSSL_CONF, or use the cipher paillier or joye-libert.",
      reason ? reason : "no reason given");
}

void et_stream_close(EVP_CIPHER_CTX *stream) { EVP_CIPHER_CTX_free(stream); }

bool et_stream_fill(EVP_CIPHER_CTX *stream, void *bytes, size_t size,
                    const uint8_t seed[ET_SEED_BYTES]) {
  static const uint8_t first_counter[16] = {0};
  static uint8_t zeros[1 << 14]; /* not const, which would put it in the program's file */
  int written = 0;
  bool good = EVP_EncryptInit_ex(stream, NULL, NULL, seed, first_counter);
  for (size_t at = 0; good && at < size; at += sizeof zeros)
    good = EVP_EncryptUpdate(stream, (uint8_t *)bytes + at, &written, zeros,
                             (int)ET_MIN(sizeof zeros, size - at));
  return good;
}
