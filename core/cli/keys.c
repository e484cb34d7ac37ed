/* The commands that make keys. */
#include "command.h"
#include "output.h"

enum { OUT, FORCE, IMPORT, UPDATE = IMPORT };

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
  ET_TRY(et_key_load(&whole, import, ET_ACTUATOR_KEY, error));
  const et_status status = et_keys_import(keys, et_design_law(design), whole, error);
  if (status != ET_OK)
    et_locate_error(error, "%s", import);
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

static et_status deploy(const cli_arguments *arguments, et_error *error) {
  const char *folder = arguments->values[OUT];
  if (!folder)
    return ET_FAIL(error, ET_BAD_VALUE, "deploy needs --out DIR.");
  et_design *design = NULL;
  ET_TRY(cli_load_design(&design, arguments, error));
  const et_status status = arguments->values[UPDATE]
                               ? et_deploy_update(design, folder, error)
                               : et_deploy(design, folder, arguments->values[FORCE], error);
  if (status == ET_FILE_EXISTS)
    et_set_error(error, status,
                 "%s Pass --update to give a running loop new gains and keys, or --force to "
                 "replace the deployment.",
                 error->message);
  if (status == ET_OK && et_deploy_warning(design))
    cli_print(stderr, "enctrack: warning: %s\n", et_deploy_warning(design));
  for (et_duty duty = ET_SENSOR; status == ET_OK && duty < ET_DUTY_COUNT; duty++) {
    if (duty != ET_REFERENCE || et_design_sizes(design).reference_frame > 0)
      cli_print(stdout, "%s/%s\n", folder, et_duty_name(duty));
  }
  et_design_destroy(design);
  return status;
}

const cli_command cli_keygen = {
    "keygen",
    "MODEL",
    "Make encryptor.key, controller.key and actuator.key.",
    {[OUT] = {"out", "DIR", "the folder for the three files"},
     [FORCE] = {"force", NULL, "replace keys that are there"},
     [IMPORT] = {"import", "FILE", "start from a private key of python-paillier's"}},
    keygen};

const cli_command cli_deploy = {
    "deploy",
    "MODEL",
    "Write a folder for each party, with its own key and numbers alone.",
    {[OUT] = {"out", "DIR", "the folder for sensor, reference, cloud and actuator"},
     [FORCE] = {"force", NULL, "replace a deployment that is there"},
     [UPDATE] = {"update", NULL,
                 "new gains and keys for it, which running parties take on SIGHUP"}},
    deploy};
