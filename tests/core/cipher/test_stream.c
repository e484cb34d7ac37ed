/* The code that is chosen for the processor gives the bytes of the libraries that it stands in for.
 */
#include <openssl/evp.h>
#include <xxhash.h>

#include "cipher/lattice/stream.h"
#include "frame/checksum.h"
#include "support.h"

enum { LONGEST = 1 << 17 };
static uint8_t zeros[LONGEST], ours[LONGEST], theirs[LONGEST];

static void the_stream_is_openssls_and_the_checksum_xxhashs(void **state) {
  static const size_t sizes[] = {16, 256, 1000, 16384, LONGEST};
  et_stream_cipher *stream = NULL;
  EVP_CIPHER_CTX *context = EVP_CIPHER_CTX_new();
  OK(et_stream_open(&stream, &last_error));
  for (size_t i = 0; i < ET_COUNT(sizes); i++) {
    uint8_t seed[ET_SEED_BYTES];
    int written = 0;
    memcpy(seed, theirs, sizeof seed);
    assert_true(EVP_EncryptInit_ex(context, EVP_aes_256_ctr(), NULL, seed, zeros));
    assert_true(EVP_EncryptUpdate(context, theirs, &written, zeros, (int)sizes[i]));
    assert_true(et_stream_fill(stream, ours, sizes[i], seed));
    assert_memory_equal(ours, theirs, sizes[i]);
    assert_int_equal(et_checksum(ours + 1, sizes[i] - 1), XXH3_64bits(theirs + 1, sizes[i] - 1));
  }
  EVP_CIPHER_CTX_free(context);
  et_stream_close(stream);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_stream_is_openssls_and_the_checksum_xxhashs)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
