/* Bytes from a short seed: the counter stream of AES-256, which the lattice ciphers draw from. */
#ifndef ET_CIPHER_LATTICE_STREAM_H
#define ET_CIPHER_LATTICE_STREAM_H

#include "support/fail.h"

enum { ET_SEED_BYTES = 32 };

/* The system's AES: OpenSSL's, or on Windows its own. */
typedef struct et_stream_cipher et_stream_cipher;

/* Close it whatever the result. */
et_status et_stream_open(et_stream_cipher **stream, et_error *error);
void et_stream_close(et_stream_cipher *stream);

/* False if the system's AES failed, which it does not once it has been opened. */
bool et_stream_fill(et_stream_cipher *stream, void *bytes, size_t size,
                    const uint8_t seed[ET_SEED_BYTES]);

/* The same on VAES, which is twice as fast, and which OpenSSL 3.0 does not use. It does a size that
 * is a multiple of 256 bytes. False if it has done nothing: the processor lacks VAES, or the
 * environment has ENCTRACK_NO_VAES. */
bool et_stream_fill_quickly(void *bytes, size_t size, const uint8_t seed[ET_SEED_BYTES]);

#endif
