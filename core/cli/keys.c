/* The commands that make and use keys. */
#include "command.h"
#include "output.h"

enum { OUT, FORCE, IMPORT };
enum { VALUE };

et_status cli_load_key(et_key **key, const char *path, et_role role, const et_law *law,
                       et_error *error) {
  ET_TRY(et_key_load(key, path, role, error));
  ET_TRY_AT(et_key_check(*key, law, error), error, "%s", path);
  return ET_OK;
}

static et_status make_keys(et_key *keys[ET_ROLE_COUNT], const et_design *design, const char *import,
                           et_error *error) {
  if (!import)
    return et_keys_generate(keys, design, error);
  et_key *whole = NULL;
  et_status status = cli_load_key(&whole, import, ET_ACTUATOR_KEY, et_design_law(design), error);
  if (status == ET_OK)
    status = et_keys_derive(keys, whole, error);
  et_key_destroy(whole);
  return status;
}

static et_status keygen(const cli_arguments *arguments, et_error *error) {
  const char *folder = arguments->values[OUT];
  if (!folder)
    return ET_FAIL(error, ET_BAD_VALUE, "keygen needs --out DIR.");
  et_design *design = NULL;
  et_key *keys[ET_ROLE_COUNT] = {0};
  ET_TRY(cli_load_design(&design, arguments, error));
  et_status status = make_keys(keys, design, arguments->values[IMPORT], error);
  if (status == ET_OK)
    status = et_keys_save(keys, folder, arguments->values[FORCE], error);
  if (status == ET_FILE_EXISTS)
    et_set_error(error, status, "%s Pass --force to replace the keys.", error->message);
  for (int role = 0; status == ET_OK && role < ET_ROLE_COUNT; role++)
    cli_print(stdout, "%s/%s.key\n", folder, et_role_name((et_role)role));
  et_keys_destroy(keys);
  et_design_destroy(design);
  return status;
}

static et_status convert(const cli_arguments *arguments, et_role role, et_error *error) {
  const char *value = arguments->values[VALUE];
  if (!value)
    return ET_FAIL(error, ET_BAD_VALUE, "The command needs --value INTEGER.");
  et_key *key = NULL;
  char *text = NULL;
  ET_TRY(et_key_load(&key, arguments->path, role, error));
  const et_status status = (role == ET_ENCRYPTOR_KEY ? et_paillier_encrypt : et_paillier_decrypt)(
      key, &text, value, error);
  if (status == ET_OK)
    cli_print(stdout, "%s\n", text);
  et_text_destroy(text);
  et_key_destroy(key);
  return status;
}

static et_status encrypt_integer(const cli_arguments *arguments, et_error *error) {
  return convert(arguments, ET_ENCRYPTOR_KEY, error);
}
static et_status decrypt_integer(const cli_arguments *arguments, et_error *error) {
  return convert(arguments, ET_ACTUATOR_KEY, error);
}

const cli_command cli_keygen = {
    "keygen",
    "MODEL",
    "Make encryptor.key, controller.key and actuator.key.",
    {[OUT] = {"out", "DIR", "the folder for the three files"},
     [FORCE] = {"force", NULL, "replace keys that are there"},
     [IMPORT] = {"import", "FILE", "start from a private key of python-paillier's"}},
    keygen};

const cli_command cli_encrypt = {"encrypt",
                                 "KEY",
                                 "Encrypt one integer under a public Paillier key.",
                                 {[VALUE] = {"value", "INTEGER", "the plaintext"}},
                                 encrypt_integer};

const cli_command cli_decrypt = {"decrypt",
                                 "KEY",
                                 "Decrypt one integer with a private Paillier key.",
                                 {[VALUE] = {"value", "INTEGER", "the ciphertext"}},
                                 decrypt_integer};
