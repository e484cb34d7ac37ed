#include <errno.h>
#include <limits.h>
#include <sodium.h>
#include <string.h>

#include "cipher/key/file.h"
#include "enctrack/file.h"
#include "enctrack/limits.h"
#include "support/secret.h"
#include "support/system/system.h"
#include "support/text.h"

enum { FIELD_BYTES = ET_MAX_KEY_BITS / 8, BASE64 = sodium_base64_VARIANT_URLSAFE_NO_PADDING };

void et_key_checksum(mpz_ptr checksum, const et_key *key) {
  uint8_t bytes[FIELD_BYTES];
  crypto_generichash_state state;
  crypto_generichash_init(&state, NULL, 0, ET_CHECKSUM_BYTES);
  const int length = et_format((char *)bytes, sizeof bytes, "%d %s %ld %ld", key->role,
                               key->cipher->name, key->key_bits, key->modulus_bits);
  crypto_generichash_update(&state, bytes, (size_t)length);
  for (size_t i = 0; i < ET_KEY_FIELDS; i++) {
    et_export(bytes, sizeof bytes, key->fields[i]);
    crypto_generichash_update(&state, bytes, sizeof bytes);
  }
  crypto_generichash_update(&state, (const uint8_t *)&key->transport, sizeof key->transport);
  for (size_t i = 0; i < ET_KEY_BLOBS; i++)
    crypto_generichash_update(&state, key->blobs[i].data, key->blobs[i].size);
  const uint8_t whose_pads = key->blobs[ET_SENSOR_PADS_BLOB].size > 0;
  crypto_generichash_update(&state, &whose_pads, et_key_has_pad_keys(key));
  crypto_generichash_final(&state, bytes, ET_CHECKSUM_BYTES);
  mpz_import(checksum, ET_CHECKSUM_BYTES, 1, 1, 0, 0, bytes);
  sodium_memzero(bytes, sizeof bytes);
  sodium_memzero(&state, sizeof state);
}

static void print_bytes(et_text *text, const char *name, const uint8_t *bytes, size_t size) {
  enum { CHUNK = 3 * 256 }; /* whole groups of three bytes, so that the pieces join up */
  char encoded[sodium_base64_ENCODED_LEN(CHUNK, BASE64)];
  et_text_print(text, ",\n  \"%s\": \"", name);
  for (size_t done = 0; done < size; done += CHUNK) {
    sodium_bin2base64(encoded, sizeof encoded, bytes + done, ET_MIN(size - done, CHUNK), BASE64);
    et_text_append(text, encoded, strlen(encoded));
  }
  et_text_print(text, "\"");
  sodium_memzero(encoded, sizeof encoded);
}

static void print_integer(et_text *text, const char *name, mpz_srcptr value) {
  uint8_t bytes[FIELD_BYTES];
  size_t size = 0;
  mpz_export(bytes, &size, 1, 1, 0, 0, value);
  print_bytes(text, name, bytes, size);
  sodium_memzero(bytes, size);
}

static void print_fields(et_text *text, const et_key *key, bool public) {
  for (size_t i = 0; i < ET_KEY_FIELDS; i++) {
    const et_key_field *field = &key->cipher->fields[i];
    if (mpz_sgn(key->fields[i]) != 0 && (field->holders == ET_EVERY_ROLE) == public)
      print_integer(text, field->name, key->fields[i]);
  }
}

static int version_of(const et_key *key) {
  if (et_key_has_pad_keys(key))
    return 3;
  return key->blobs[ET_TAG_BLOB].size ? 2 : key->cipher->format_version;
}

/* A Paillier key file is also a key of python-paillier's, which nests the public key in the
 * private. */
static char *key_text(const et_key *key) {
  const bool paillier = key->cipher == &et_paillier;
  const bool nested = paillier && key->role == ET_ACTUATOR_KEY;
  et_text text = {0};
  et_text_print(&text,
                "{\n  \"format\": \"%s\", \"version\": %d,\n  \"role\": \"%s\", \"cipher\": "
                "\"%s\", \"key_bits\": %ld, \"modulus_bits\": %ld",
                ET_KEY_FORMAT, version_of(key), et_role_name(key->role), key->cipher->name,
                key->key_bits, key->modulus_bits);
  print_fields(&text, key, false);
  if (nested)
    et_text_print(&text,
                  ",\n  \"kty\": \"DAJ\", \"key_ops\": [\"decrypt\"], \"kid\": \"enctrack\"");
  if (paillier)
    et_text_print(&text,
                  ",\n  %s\"kty\": \"DAJ\", \"alg\": \"PAI-GN1\", \"key_ops\": [\"encrypt\"], "
                  "\"kid\": \"enctrack\"",
                  nested ? "\"pub\": {" : "");
  print_fields(&text, key, true);
  et_text_print(&text, "%s", nested ? "}" : "");
  print_bytes(&text, "transport", (const uint8_t *)&key->transport, sizeof key->transport);
  for (size_t i = 0; i < ET_KEY_BLOBS; i++) {
    if (key->blobs[i].size > 0)
      print_bytes(&text, et_blob_fields[i].name, key->blobs[i].data, key->blobs[i].size);
  }
  mpz_t checksum;
  mpz_init(checksum);
  et_key_checksum(checksum, key);
  print_integer(&text, "checksum", checksum);
  mpz_clear(checksum);
  et_text_print(&text, "\n}\n");
  return et_text_finish(&text);
}

et_status et_key_draft(et_file **file, const et_key *key, const char *folder, bool force,
                       et_error *error) {
  char path[PATH_MAX + 32];
  et_format(path, sizeof path, "%s/%s.key", folder, et_role_name(key->role));
  ET_TRY(et_file_create(file, path, ET_FILE_PRIVATE | (force ? ET_FILE_REPLACE : 0), error));
  char *text = key_text(key);
  if (!text)
    return ET_OUT_OF_MEMORY(error);
  const int cause = fputs(text, et_file_stream(*file)) < 0 ? errno : 0;
  et_text_destroy(text);
  return cause ? ET_FAIL(error, ET_WRITE_FAILED, "Cannot write %s: %s.", path, strerror(cause))
               : ET_OK;
}

/* All three are written before any takes its name, so a full disk leaves no mixed set. */
et_status et_keys_save(et_key *const keys[ET_ROLE_COUNT], const char *folder, bool force,
                       et_error *error) {
  if (!et_make_folder(folder))
    return ET_FAIL(error, ET_WRITE_FAILED, "Cannot make the folder %s: %s.", folder,
                   strerror(errno));
  et_file *files[ET_ROLE_COUNT] = {0};
  et_status status = ET_OK;
  for (int role = 0; role < ET_ROLE_COUNT && status == ET_OK; role++)
    status = et_key_draft(&files[role], keys[role], folder, force, error);
  for (int role = 0; role < ET_ROLE_COUNT && status == ET_OK; role++)
    status = et_file_commit(files[role], error);
  for (int role = 0; role < ET_ROLE_COUNT; role++)
    et_file_destroy(files[role]);
  return status;
}
