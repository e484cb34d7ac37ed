/* Bytes from a short seed: the counter stream of AES-256, which the lattice ciphers draw from. */
#ifndef ET_CIPHER_LATTICE_STREAM_H
#define ET_CIPHER_LATTICE_STREAM_H

#include <openssl/types.h>

#include "support/fail.h"

enum { ET_SEED_BYTES = 32 };

/* Close it whatever the result. */
et_status et_stream_open(EVP_CIPHER_CTX **stream, et_error *error);
void et_stream_close(EVP_CIPHER_CTX *stream);

/* False if OpenSSL failed, which it does not once it has been opened. */
bool et_stream_fill(EVP_CIPHER_CTX *stream, void *bytes, size_t size,
                    const uint8_t seed[ET_SEED_BYTES]);

#endif
