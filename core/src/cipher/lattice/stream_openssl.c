#include "cipher/lattice/stream.h"

#include <openssl/err.h>
#include <openssl/evp.h>

et_status et_stream_open(et_stream_cipher **stream, et_error *error) {
  EVP_CIPHER_CTX *context = EVP_CIPHER_CTX_new();
  *stream = (et_stream_cipher *)context;
  if (!*stream)
    return ET_OUT_OF_MEMORY(error);
  if (EVP_EncryptInit_ex(context, EVP_aes_256_ctr(), NULL, NULL, NULL))
    return ET_OK;
  const char *reason = ERR_reason_error_string(ERR_get_error());
  ERR_clear_error();
  return ET_FAIL(
      error, ET_SYSTEM,
      "OpenSSL does not provide AES-256-CTR (%s), which lwe and rlwe need. Check the providers in "
      "its configuration, OPENSSL_CONF, or use the cipher paillier or joye-libert.",
      reason ? reason : "no reason given");
}

void et_stream_close(et_stream_cipher *stream) { EVP_CIPHER_CTX_free((EVP_CIPHER_CTX *)stream); }

bool et_stream_fill(et_stream_cipher *stream, void *bytes, size_t size,
                    const uint8_t seed[ET_SEED_BYTES]) {
  static const uint8_t first_counter[16] = {0};
  static uint8_t zeros[1 << 14]; /* not const, which would put it in the program's file */
  EVP_CIPHER_CTX *context = (EVP_CIPHER_CTX *)stream;
  int written = 0;
  if (et_stream_fill_quickly(bytes, size, seed))
    return true;
  bool good = EVP_EncryptInit_ex(context, NULL, NULL, seed, first_counter);
  for (size_t at = 0; good && at < size; at += sizeof zeros)
    good = EVP_EncryptUpdate(context, (uint8_t *)bytes + at, &written, zeros,
                             (int)ET_MIN(sizeof zeros, size - at));
  return good;
}
