#include <limits.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "cipher/key/file.h"
#include "enctrack/file.h"
#include "enctrack/limits.h"
#include "support/choice.h"
#include "support/json.h"
#include "support/read.h"
#include "support/secret.h"
#include "support/system/system.h"

enum { FIELD_BYTES = ET_MAX_KEY_BITS / 8, LARGEST_FILE = ET_MAX_FILE_BYTES };

/* Jansson frees its strings unwiped. So the encoded values are read from the text itself, and
 * Jansson sees a copy in which every long value is blanked. */
static char *find_value(char *text, const char *name, size_t *length) {
  char quoted[32];
  et_format(quoted, sizeof quoted, "\"%s\"", name);
  char *at = strstr(text, quoted);
  if (!at)
    return NULL;
  at += strlen(quoted);
  at += strspn(at, " \t\r\n:");
  if (*at++ != '"')
    return NULL;
  *length = strcspn(at, "\"");
  return at;
}

static void blank(char *text, const char *name) {
  size_t length = 0;
  char *value = find_value(text, name, &length);
  if (value)
    memset(value, 'A', length);
}

static et_status parse_envelope(json_t **envelope, const et_text *file, et_error *error) {
  et_text copy = {0};
  et_text_append(&copy, file->data, file->length);
  if (copy.failed)
    return ET_OUT_OF_MEMORY(error);
  blank(copy.data, "transport");
  for (size_t i = 0; i < ET_KEY_BLOBS; i++)
    blank(copy.data, et_blob_fields[i].name);
  for (size_t c = 0; et_cipher_at(c); c++) {
    for (size_t i = 0; i < ET_KEY_FIELDS && et_cipher_at(c)->fields[i].name; i++)
      blank(copy.data, et_cipher_at(c)->fields[i].name);
  }
  const et_status status =
      et_json_parse(envelope, copy.data, copy.length, NULL); /* its message might quote a secret */
  et_text_clear(&copy);
  return status == ET_OK
             ? ET_OK
             : ET_FAIL(error, ET_BAD_KEY, "The key is damaged: it is not a JSON object.");
}

/* The number of bytes, or 0 if the value is absent or malformed. */
static size_t read_bytes(uint8_t *bytes, size_t room, char *text, const char *name) {
  size_t length = 0;
  size_t size = 0;
  const char *value = find_value(text, name, &length);
  return value && sodium_base642bin(bytes, room, value, length, "=", &size, NULL,
                                    sodium_base64_VARIANT_URLSAFE_NO_PADDING) == 0
             ? size
             : 0;
}

static void read_integer(mpz_ptr value, char *text, const char *name) {
  uint8_t bytes[FIELD_BYTES];
  const size_t size = read_bytes(bytes, sizeof bytes, text, name);
  mpz_import(value, size, 1, 1, 0, 0, bytes);
  sodium_memzero(bytes, sizeof bytes);
}

static et_status read_fields(et_key *key, char *text, et_error *error) {
  for (size_t i = 0; i < ET_KEY_FIELDS && key->cipher->fields[i].name; i++) {
    const et_key_field *field = &key->cipher->fields[i];
    const bool held = field->holders & (1U << key->role);
    read_integer(key->fields[i], text, field->name);
    if (!held && mpz_sgn(key->fields[i]) != 0)
      return ET_FAIL(error, ET_WRONG_KEY,
                     "The file holds the secret \"%s\", which the %s must not have.", field->name,
                     et_role_name(key->role));
    if (held && !field->optional && mpz_sgn(key->fields[i]) == 0)
      return ET_FAIL(error, ET_BAD_KEY,
                     "The key is damaged: \"%s\" is missing, too long or not base64url.",
                     field->name);
  }
  return ET_OK;
}

static et_status read_blobs(et_key *key, char *text, et_error *error) {
  for (size_t i = 0; i < ET_KEY_BLOBS; i++) {
    size_t length = 0;
    if (!find_value(text, et_blob_fields[i].name, &length))
      continue;
    if (!(et_blob_fields[i].holders & (1U << key->role)))
      return ET_FAIL(error, ET_WRONG_KEY, "The file holds \"%s\", which the %s must not have.",
                     et_blob_fields[i].name, et_role_name(key->role));
    ET_TRY(et_key_size_blob(key, i, length * 3 / 4, error));
    read_bytes(key->blobs[i].data, key->blobs[i].size, text, et_blob_fields[i].name);
  }
  return ET_OK;
}

static const char *member(const json_t *object, const char *name) {
  const char *text = json_string_value(json_object_get(object, name));
  return text ? text : "";
}

static const char *role_name(size_t index) { return et_role_name((et_role)index); }

et_status et_find_role(et_role *role, const char *name, et_error *error) {
  size_t index = 0;
  ET_TRY(et_find_choice(&index, role_name, name, error));
  *role = (et_role)index;
  return ET_OK;
}

static et_status read_own(et_key **key, const json_t *envelope, char *text, et_error *error) {
  size_t cipher = 0;
  et_role role = ET_ROLE_COUNT;
  ET_TRY(et_json_check_format(envelope, ET_KEY_FORMAT, ET_KEY_FILE_VERSION, error));
  if (et_find_choice(&cipher, et_cipher_name, member(envelope, "cipher"), NULL) != ET_OK ||
      et_find_role(&role, member(envelope, "role"), NULL) != ET_OK)
    return ET_FAIL(error, ET_BAD_KEY, "The key is damaged: its cipher or its role is unknown.");
  ET_TRY(et_key_allocate(key, et_cipher_at(cipher), role, error));
  et_key *self = *key;
  self->key_bits = (long)json_integer_value(json_object_get(envelope, "key_bits"));
  self->modulus_bits = (long)json_integer_value(json_object_get(envelope, "modulus_bits"));
  ET_TRY(read_fields(self, text, error));
  ET_TRY(read_blobs(self, text, error));
  read_bytes((uint8_t *)&self->transport, sizeof self->transport, text, "transport");
  mpz_t written;
  mpz_t computed;
  mpz_inits(written, computed, NULL);
  read_integer(written, text, "checksum");
  et_key_checksum(computed, self);
  const bool intact = mpz_cmp(written, computed) == 0;
  mpz_clears(written, computed, NULL);
  return intact ? ET_OK : ET_FAIL(error, ET_BAD_KEY, "The key is damaged: its checksum is wrong.");
}

static et_status read_python_paillier(et_key **key, const json_t *envelope, char *text,
                                      et_role wanted, et_error *error) {
  const json_t *nested = json_object_get(envelope, "pub");
  if (strcmp(member(nested ? nested : envelope, "alg"), "PAI-GN1") != 0)
    return ET_FAIL(error, ET_BAD_KEY, "The key's alg is not PAI-GN1.");
  const et_role public_role = wanted == ET_ACTUATOR_KEY ? ET_ENCRYPTOR_KEY : wanted;
  ET_TRY(et_key_allocate(key, &et_paillier, nested ? ET_ACTUATOR_KEY : public_role, error));
  ET_TRY(read_fields(*key, text, error));
  (*key)->key_bits = (long)mpz_sizeinbase((*key)->fields[0], 2);
  return ET_OK;
}

static et_status read_key(et_key **key, const et_text *file, et_role role, et_error *error) {
  if (file->length == 0 || file->length > LARGEST_FILE)
    return ET_FAIL(error, ET_BAD_KEY,
                   "The key is damaged: it is empty, or past the limit of %d bytes.", LARGEST_FILE);
  json_t *envelope = NULL;
  ET_TRY(parse_envelope(&envelope, file, error));
  const bool foreign =
      !json_object_get(envelope, "format") && strcmp(member(envelope, "kty"), "DAJ") == 0;
  const et_status status = foreign ? read_python_paillier(key, envelope, file->data, role, error)
                                   : read_own(key, envelope, file->data, error);
  json_decref(envelope);
  ET_TRY(status);
  ET_TRY(et_key_require_role(*key, role, error));
  if (!(*key)->cipher->is_consistent(*key))
    return ET_FAIL(error, ET_BAD_KEY, "The key is damaged: its numbers do not fit together.");
  et_key_identify(*key);
  return ET_OK;
}

et_status et_key_parse(et_key **key, const char *json, size_t size, et_role role, et_error *error) {
  et_text file = {0};
  *key = NULL;
  et_text_append(&file, json, size);
  const et_status status = read_key(key, &file, role, error);
  et_text_clear(&file);
  if (status != ET_OK) {
    et_key_destroy(*key);
    *key = NULL;
  }
  return status;
}

/* A folder from keygen holds the file itself, and one from deploy holds it in a party's folder. */
static void find_in_folder(char *file, size_t size, const char *folder, et_role role) {
  static const char *const parties[ET_ROLE_COUNT] = {"sensor", "cloud", "actuator"};
  unsigned mode = 0;
  et_format(file, size, "%s/%s/%s.key", folder, parties[role], et_role_name(role));
  const bool deployed = et_file_mode(&mode, file);
  et_format(file, size, "%s/%s.key", folder, et_role_name(role));
  if (deployed && !et_file_mode(&mode, file))
    et_format(file, size, "%s/%s/%s.key", folder, parties[role], et_role_name(role));
}

static et_status load_file(et_key **key, const char *path, et_role role, et_error *error) {
  et_text file = {0};
  et_status status = et_read_file(&file, path, error);
  if (status == ET_OK) {
    status = et_key_parse(key, file.data, file.length, role, error);
    if (status != ET_OK)
      et_locate_error(error, "%s", path);
  }
  et_text_clear(&file);
  return status;
}

/* Whoever has a whole deployment may run both encryptors from it. */
static void add_reference_pads(et_key *key, const char *deployment) {
  char path[PATH_MAX + 32];
  et_key *reference = NULL;
  et_format(path, sizeof path, "%s/reference/%s.key", deployment, et_role_name(key->role));
  if (load_file(&reference, path, key->role, NULL) == ET_OK &&
      memcmp(reference->id, key->id, sizeof key->id) == 0) {
    key->blobs[ET_REFERENCE_PADS_BLOB] = reference->blobs[ET_REFERENCE_PADS_BLOB];
    reference->blobs[ET_REFERENCE_PADS_BLOB] = (et_blob){0};
  }
  et_key_destroy(reference);
}

et_status et_key_load(et_key **key, const char *path, et_role role, et_error *error) {
  char in_folder[PATH_MAX + 32];
  *key = NULL;
  if (!et_role_name(role))
    return ET_FAIL(error, ET_BAD_VALUE, "There is no such role.");
  find_in_folder(in_folder, sizeof in_folder, path, role);
  const char *file = et_is_folder(path) ? in_folder : path;
  ET_TRY(load_file(key, file, role, error));
  if (file != path && et_key_has_pad_keys(*key) && et_pad_key(*key, ET_REFERENCE)->size == 0)
    add_reference_pads(*key, path);
  const char *slash = strrchr(file, '/');
  (*key)->folder = strdup(slash ? file : ".");
  if (slash && (*key)->folder)
    (*key)->folder[slash - file] = '\0';
  return ET_OK;
}
