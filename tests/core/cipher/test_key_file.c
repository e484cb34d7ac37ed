#include <sodium.h>

#include "cipher/key/key.h"
#include "served.h"
#include "support/json.h"
#include "support/read.h"

static et_text read_key(const served *s, et_role role) {
  char path[64];
  et_text text = {0};
  et_format(path, sizeof path, "%s/%s.key", s->folder, et_role_name(role));
  OK(et_read_file(&text, path, &last_error));
  return text;
}

static bool same_key(const et_key *a, const et_key *b) {
  bool same = a->role == b->role && a->cipher == b->cipher && a->key_bits == b->key_bits &&
              a->modulus_bits == b->modulus_bits &&
              memcmp(&a->transport, &b->transport, sizeof a->transport) == 0;
  for (size_t i = 0; i < ET_KEY_FIELDS; i++)
    same &= mpz_cmp(a->fields[i], b->fields[i]) == 0;
  return same;
}

/* A Paillier file that loses its "format" is still one of python-paillier's, with no identity. */
static void assert_damage_shows(const et_key *key, const et_text *text) {
  enum { EDGE = 2000, STRIDE = 61 }; /* the middle of a long key is all digits, and is sampled */
  for (size_t at = 0; at<text->length; at += at> EDGE && at + EDGE < text->length ? STRIDE : 1) {
    et_key *read = NULL;
    text->data[at] ^= 1;
    const et_status status = et_key_parse(&read, text->data, text->length, key->role, &last_error);
    text->data[at] ^= 1;
    if (status == ET_OK && !same_key(read, key)) {
      assert_ptr_equal(key->cipher, &et_paillier);
      assert_true(at < strlen("{\n  \"format\""));
      assert_int_equal(mpz_cmp(read->fields[0], key->fields[0]), 0);
    }
    et_key_destroy(read);
  }
}

static void a_key_reads_back_whole_or_is_refused(void **state) {
  for (size_t i = 0; et_cipher_at(i); i++) {
    char settings[80];
    et_format(settings, sizeof settings, "cipher=%s|key_bits=512|insecure=1",
              et_cipher_at(i)->name);
    served *s = served_create(design_of("quadruple_tank", settings));
    for (et_role role = 0; role < ET_ROLE_COUNT; role++) {
      et_key *key = NULL;
      OK(et_key_load(&key, s->folder, role, &last_error));
      assert_true(same_key(key, s->keys[role]));
      et_key_destroy(key);
      et_text text = read_key(s, role);
      REFUSED(et_key_parse(&key, text.data, text.length, (role + 1) % ET_ROLE_COUNT, &last_error),
              ET_WRONG_KEY, et_role_name(role));
      REFUSED(et_key_parse(&key, text.data, text.length / 2, role, &last_error), ET_BAD_KEY,
              "damaged");
      assert_damage_shows(s->keys[role], &text);
      et_text_clear(&text);
    }
    served_destroy(s);
  }
}

static void decode(mpz_ptr value, const json_t *object, const char *name) {
  const char *text = json_string_value(json_object_get(object, name));
  uint8_t bytes[512];
  size_t size = 0;
  assert_non_null(text);
  assert_int_equal(sodium_base642bin(bytes, sizeof bytes, text, strlen(text), NULL, &size, NULL,
                                     sodium_base64_VARIANT_URLSAFE_NO_PADDING),
                   0);
  mpz_import(value, size, 1, 1, 0, 0, bytes);
}

/* The other side is Paillier's own formulas, on the numbers that python-paillier would read. */
static void ciphertexts_pass_both_ways_with_python_pailliers_format(void **state) {
  served *s = served_create(design_of("deadbeat", "cipher=paillier"));
  et_text text = read_key(s, ET_ACTUATOR_KEY);
  json_t *file = json_loads(text.data, 0, NULL);
  json_t *public = json_object_get(file, "pub");
  assert_string_equal(json_string_value(json_object_get(file, "kty")), "DAJ");
  assert_string_equal(json_string_value(json_object_get(public, "alg")), "PAI-GN1");
  mpz_t n, p, q, square, c;
  mpz_inits(n, p, q, square, c, NULL);
  decode(n, public, "n");
  decode(p, file, "p");
  decode(q, file, "q");
  mpz_mul(square, n, n);

  json_t *theirs =
      json_pack("{ss ss sO}", "kty", "DAJ", "alg", "PAI-GN1", "n", json_object_get(public, "n"));
  char *bare = json_dumps(theirs, 0);
  et_key *imported = NULL;
  OK(et_key_parse(&imported, bare, strlen(bare), ET_ENCRYPTOR_KEY, &last_error));
  const et_key *const encryptors[] = {imported, s->keys[ET_ENCRYPTOR_KEY]};
  mpz_sub_ui(p, p, 1);
  mpz_sub_ui(q, q, 1);
  mpz_lcm(p, p, q);
  mpz_invert(q, p, n);
  char *result = NULL;
  for (size_t i = 0; i < ET_COUNT(encryptors); i++) {
    OK(et_paillier_encrypt(encryptors[i], &result, "-41", &last_error));
    mpz_set_str(c, result, 10);
    et_text_destroy(result);
    mpz_powm(c, c, p, square);
    mpz_fdiv_q(c, c, n);
    mpz_mul(c, c, q);
    mpz_add_ui(c, c, 41);
    assert_true(mpz_divisible_p(c, n));
  }

  char digits[2000];
  mpz_add_ui(c, n, 1);
  mpz_powm_ui(c, c, 123456789, square);
  mpz_set_ui(q, 987654321);
  mpz_powm(q, q, n, square);
  mpz_mul(c, c, q);
  mpz_mod(c, c, square);
  OK(et_paillier_decrypt(s->keys[ET_ACTUATOR_KEY], &result, mpz_get_str(digits, 10, c),
                         &last_error));
  assert_string_equal(result, "123456789");
  et_text_destroy(result);
  mpz_clears(n, p, q, square, c, NULL);
  et_key_destroy(imported);
  free(bare);
  json_decref(theirs);
  json_decref(file);
  et_text_clear(&text);
  served_destroy(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_key_reads_back_whole_or_is_refused),
      cmocka_unit_test(ciphertexts_pass_both_ways_with_python_pailliers_format),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
