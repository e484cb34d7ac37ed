/* python-paillier's ciphertext file. Its mantissa lies within N/3 of zero, and anything between
 * the two ends is an overflow. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cipher/key/file.h"
#include "exact/convert.h"
#include "exact/parse.h"
#include "support/json.h"
#include "support/text.h"

enum { USUAL_EXPONENT = -32, LARGEST_EXPONENT = 4096, LEAST_MANTISSA_BITS = 64 };

typedef struct numbers {
  mpq_t value, trial;
  mpz_t mantissa, digits, work;
  char *integer;
} numbers;

static void open_numbers(numbers *n) {
  mpq_inits(n->value, n->trial, NULL);
  mpz_inits(n->mantissa, n->digits, n->work, NULL);
  n->integer = NULL;
}

static void close_numbers(numbers *n) {
  mpq_clears(n->value, n->trial, NULL);
  mpz_clears(n->mantissa, n->digits, n->work, NULL);
  et_text_destroy(n->integer);
}

static void append_integer(et_text *text, mpz_srcptr number) {
  char *digits = malloc(mpz_sizeinbase(number, 10) + 2);
  text->failed |= !digits;
  if (digits)
    et_text_print(text, "%s", mpz_get_str(digits, 10, number));
  et_text_destroy(digits);
}

static void times_power(mpq_ptr result, mpq_srcptr value, long exponent) {
  (exponent < 0 ? mpq_div_2exp : mpq_mul_2exp)(result, value, (mp_bitcnt_t)(4 * labs(exponent)));
}

static void round_to(mpz_ptr result, mpq_srcptr value) {
  mpz_mul_2exp(result, mpq_numref(value), 1);
  mpz_fdiv_q(result, result, mpq_denref(value));
  mpz_add_ui(result, result, 1);
  mpz_fdiv_q_2exp(result, result, 1);
}

static bool mantissa_fits(numbers *n, const et_key *key) {
  mpz_fdiv_q_ui(n->work, key->fields[0], 3);
  return mpz_cmpabs(n->mantissa, n->work) < 0;
}

static et_status read_value(mpq_ptr value, const char *text, et_error *error) {
  et_pool pool = {0};
  et_qmat *matrix = NULL;
  et_status status = et_parse_matrix(&pool, &matrix, text, error);
  if (status == ET_OK && matrix->r * matrix->c != 1)
    status = ET_FAIL(error, ET_BAD_VALUE, "\"%.40s\" is not one number.", text);
  if (status == ET_OK)
    fmpq_get_mpq(value, ET_AT(matrix, 0, 0));
  et_pool_clear(&pool);
  return status;
}

static et_status encrypt_number(numbers *n, const et_key *key, char **json, bool insecure,
                                et_error *error) {
  const long size =
      (long)mpz_sizeinbase(mpq_numref(n->value), 2) - (long)mpz_sizeinbase(mpq_denref(n->value), 2);
  const long exponent = ET_MIN(USUAL_EXPONENT, (size - LEAST_MANTISSA_BITS) / 4 - 1);
  times_power(n->trial, n->value, -exponent);
  round_to(n->mantissa, n->trial);
  et_text text = {0};
  char *mantissa = NULL;
  append_integer(&text, n->mantissa);
  ET_TRY(et_text_deliver(&text, &mantissa, error));
  const et_status status =
      et_paillier_convert(key, ET_ENCRYPTOR_KEY, insecure, &n->integer, mantissa, error);
  et_text_destroy(mantissa);
  ET_TRY(status);
  if (exponent < -LARGEST_EXPONENT || !mantissa_fits(n, key))
    return ET_FAIL(error, ET_BAD_VALUE, "The number is too large or too small for this key.");
  et_text file = {0};
  et_text_print(&file, "{\"v\": \"%s\", \"e\": %ld}", n->integer, exponent);
  return et_text_deliver(&file, json, error);
}

et_status et_paillier_encrypt_json(const et_key *encryptor, char **json, const char *number,
                                   bool insecure, et_error *error) {
  numbers n;
  *json = NULL;
  open_numbers(&n);
  et_status status = read_value(n.value, number, error);
  if (status == ET_OK)
    status = encrypt_number(&n, encryptor, json, insecure, error);
  close_numbers(&n);
  return status;
}

/* The fewest decimal places that give the mantissa back, or the double that the value is. */
static size_t shorten(numbers *n, long exponent) {
  const double nearest = et_nearest_double(n->value);
  mpq_set_d(n->trial, isfinite(nearest) ? nearest : 0);
  const bool is_double = mpq_equal(n->trial, n->value);
  for (size_t places = 0;; places++) {
    mpz_ui_pow_ui(n->work, 10, places);
    mpq_set_z(n->trial, n->work);
    mpq_mul(n->trial, n->trial, n->value);
    round_to(n->digits, n->trial);
    mpq_set_num(n->trial, n->digits);
    mpq_set_den(n->trial, n->work);
    mpq_canonicalize(n->trial);
    if (is_double ? et_nearest_double(n->trial) == nearest : mpq_equal(n->trial, n->value))
      return places;
    times_power(n->trial, n->trial, -exponent);
    round_to(n->work, n->trial);
    if (!is_double && exponent <= USUAL_EXPONENT && mpz_cmp(n->work, n->mantissa) == 0)
      return places;
  }
}

static et_status decrypt_number(numbers *n, const et_key *key, char **number, const json_t *root,
                                et_error *error) {
  const char *ciphertext = json_string_value(json_object_get(root, "v"));
  const json_t *member = json_object_get(root, "e");
  const long exponent = (long)json_integer_value(member);
  if (!ciphertext || !json_is_integer(member) || exponent < -LARGEST_EXPONENT ||
      exponent > LARGEST_EXPONENT)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "A ciphertext file has \"v\", a decimal integer in quotes, and \"e\", a whole "
                   "exponent within %d of zero.",
                   LARGEST_EXPONENT);
  ET_TRY(et_paillier_decrypt(key, &n->integer, ciphertext, error));
  mpz_set_str(n->mantissa, n->integer, 10);
  if (!mantissa_fits(n, key))
    return ET_FAIL(error, ET_BAD_VALUE,
                   "The mantissa has overflowed, or the ciphertext is of another key.");
  mpq_set_z(n->value, n->mantissa);
  times_power(n->value, n->value, exponent);
  const size_t places = shorten(n, exponent);
  et_text text = {0};
  et_text_print(&text, "%s", mpz_sgn(n->digits) < 0 ? "-" : "");
  mpz_abs(n->digits, n->digits);
  mpz_ui_pow_ui(n->work, 10, places);
  mpz_tdiv_qr(n->mantissa, n->digits, n->digits, n->work);
  append_integer(&text, n->mantissa);
  if (places > 0) { /* a leading 1 keeps the zeros, and then becomes the point */
    const size_t point = text.length;
    mpz_add(n->digits, n->digits, n->work);
    append_integer(&text, n->digits);
    if (text.length > point)
      text.data[point] = '.';
  }
  return et_text_deliver(&text, number, error);
}

et_status et_paillier_decrypt_json(const et_key *actuator, char **number, const char *json,
                                   et_error *error) {
  json_t *root = NULL;
  numbers n;
  *number = NULL;
  ET_TRY(et_json_parse(&root, json, strlen(json), error));
  open_numbers(&n);
  const et_status status = decrypt_number(&n, actuator, number, root, error);
  close_numbers(&n);
  json_decref(root);
  return status;
}
