/* Keys, fresh or on disk. A secret never becomes an Octave value. */

#include "handles.h"

static et_status register_key(mex_call *call, size_t result, et_key **key) {
  const mex_object object = {.kind = MEX_KEY, .as.key = *key};
  *key = NULL;
  return mex_register(call, &call->out[result], object);
}

/* Takes a design, a folder to save in or "", and whether to replace its files. */
static et_status generate_keys(mex_call *call) {
  mex_object design;
  const char *folder = NULL;
  double force = 0;
  et_key *keys[ET_ROLE_COUNT];
  ET_TRY(mex_find(call, &design, call->in[0], MEX_DESIGN));
  ET_TRY(mex_read_text(call, &folder, call->in[1]));
  ET_TRY_AT(mex_read_scalar(call, &force, call->in[2]), &call->error, "force");
  ET_TRY(et_keys_generate(keys, design.as.design, &call->error));
  et_status status = *folder ? et_keys_save(keys, folder, force != 0, &call->error) : ET_OK;
  for (size_t role = 0; role < ET_ROLE_COUNT && status == ET_OK; role++)
    status = register_key(call, role, &keys[role]);
  et_keys_destroy(keys);
  return status;
}

/* Takes a design, a folder, and whether to replace its files. Returns a warning, or "". */
static et_status deploy(mex_call *call) {
  mex_object design;
  const char *folder = NULL;
  double force = 0;
  ET_TRY(mex_find(call, &design, call->in[0], MEX_DESIGN));
  ET_TRY(mex_read_text(call, &folder, call->in[1]));
  ET_TRY_AT(mex_read_scalar(call, &force, call->in[2]), &call->error, "force");
  const char *warning = et_deploy_warning(design.as.design);
  call->out[0] = mxCreateString(warning ? warning : "");
  return et_deploy(design.as.design, folder, force != 0, &call->error);
}

static et_status load_key(mex_call *call) {
  const char *path = NULL;
  const char *name = NULL;
  et_role role = ET_ROLE_COUNT;
  et_key *key = NULL;
  ET_TRY(mex_read_text(call, &path, call->in[0]));
  ET_TRY(mex_read_text(call, &name, call->in[1]));
  ET_TRY(et_find_role(&role, name, &call->error));
  ET_TRY(et_key_load(&key, path, role, &call->error));
  return register_key(call, 0, &key);
}

static et_status describe_key(mex_call *call) {
  mex_object key;
  ET_TRY(mex_find(call, &key, call->in[0], MEX_KEY));
  call->out[0] = mxCreateString(et_role_name(et_key_role(key.as.key)));
  call->out[1] = mxCreateString(et_key_cipher(key.as.key));
  return ET_OK;
}

const mex_command mex_key_commands[] = {{"keygen", 3, generate_keys},
                                        {"deploy", 3, deploy},
                                        {"load_key", 2, load_key},
                                        {"describe_key", 1, describe_key},
                                        {0}};
