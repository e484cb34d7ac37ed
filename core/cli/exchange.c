/* Single numbers under a Paillier key, for exchange with python-paillier. */
#include <string.h>

#include "cipher/key/file.h"
#include "command.h"
#include "output.h"
#include "support/read.h"

enum { VALUE, OUT, INSECURE, IN = OUT };

static bool is_integer(const char *text) { return text[strspn(text, "-0123456789 \t\r\n")] == 0; }

static et_status encrypt_number(const cli_arguments *arguments, et_error *error) {
  const char *value = arguments->values[VALUE];
  const char *path = arguments->values[OUT];
  const bool insecure = arguments->values[INSECURE];
  if (!value)
    return ET_FAIL(error, ET_BAD_VALUE, "encrypt needs --value NUMBER.");
  et_key *key = NULL;
  char *text = NULL;
  ET_TRY(et_key_load(&key, arguments->path, ET_ENCRYPTOR_KEY, error));
  et_status status = is_integer(value) && !path
                         ? et_paillier_convert(key, ET_ENCRYPTOR_KEY, insecure, &text, value, error)
                         : et_paillier_encrypt_json(key, &text, value, insecure, error);
  if (status == ET_OK && path && strcmp(path, "-") != 0)
    status = et_file_write(path, text, ET_FILE_REPLACE, error);
  else if (status == ET_OK)
    cli_print(stdout, "%s\n", text);
  et_text_destroy(text);
  et_key_destroy(key);
  return status;
}

/* python-paillier scales even a whole number by 16^32 in its file. */
static void warn_of_a_mantissa(const char *plaintext) {
  mpz_t number;
  if (mpz_init_set_str(number, plaintext, 10) == 0 && mpz_sgn(number) != 0 &&
      mpz_scan1(number, 0) >= 64)
    cli_print(stderr, "enctrack: warning: If this is the \"v\" of a ciphertext file, the result "
                      "lacks its factor 16^e. Pass the whole file with --in.\n");
  mpz_clear(number);
}

static et_status decrypt_text(const char *key_path, const char *ciphertext, et_error *error) {
  const bool whole_file = ciphertext[strspn(ciphertext, " \t\r\n")] == '{';
  et_key *key = NULL;
  char *text = NULL;
  ET_TRY(et_key_load(&key, key_path, ET_ACTUATOR_KEY, error));
  const et_status status =
      (whole_file ? et_paillier_decrypt_json : et_paillier_decrypt)(key, &text, ciphertext, error);
  if (status == ET_OK)
    cli_print(stdout, "%s\n", text);
  if (status == ET_OK && !whole_file)
    warn_of_a_mantissa(text);
  et_text_destroy(text);
  et_key_destroy(key);
  return status;
}

static et_status decrypt_number(const cli_arguments *arguments, et_error *error) {
  if (!arguments->values[VALUE] == !arguments->values[IN])
    return ET_FAIL(error, ET_BAD_VALUE, "decrypt needs one of --value INTEGER and --in FILE.");
  if (arguments->values[VALUE])
    return decrypt_text(arguments->path, arguments->values[VALUE], error);
  et_text content = {0};
  et_status status = et_read_file(&content, arguments->values[IN], error);
  if (status == ET_OK)
    status = decrypt_text(arguments->path, content.length ? content.data : "", error);
  et_text_clear(&content);
  return status;
}

const cli_command cli_encrypt = {
    "encrypt",
    "KEY",
    "Encrypt one number under a public Paillier key.",
    {[VALUE] = {"value", "NUMBER", "the plaintext; a whole one gives a bare integer"},
     [OUT] = {"out", "FILE", "write python-paillier's ciphertext file; - is the output"},
     [INSECURE] = {"insecure", NULL, "allow a key below 3072 bits"}},
    encrypt_number};

const cli_command cli_decrypt = {
    "decrypt",
    "KEY",
    "Decrypt one number with a private Paillier key.",
    {[VALUE] = {"value", "INTEGER", "the ciphertext, or the text of its file"},
     [IN] = {"in", "FILE", "python-paillier's ciphertext file"}},
    decrypt_number};
