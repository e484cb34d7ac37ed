/* Every file is written before any takes its name, so a full disk leaves no mixed set. */
#include "enctrack/deploy.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "cipher/key/file.h"
#include "config/law_file.h"
#include "design/design.h"
#include "party/party.h"
#include "support/system/system.h"

enum { PATH_SIZE = PATH_MAX + 64 };

static et_status make_folder(const char *path, et_error *error) {
  if (et_make_folder(path))
    return ET_OK;
  return ET_FAIL(error, ET_WRITE_FAILED, "Cannot make the folder %s: %s.", path, strerror(errno));
}

static et_status draft_config(et_file **file, const et_design *design, et_duty duty,
                              const et_key *key, const char *path, bool force, et_error *error) {
  et_config *config = NULL;
  char *json = NULL;
  ET_TRY(et_file_create(file, path, ET_FILE_PRIVATE | (force ? ET_FILE_REPLACE : 0), error));
  ET_TRY(et_design_config(&config, design, duty, error));
  memcpy(config->key_id, key->id, ET_ID_BYTES);
  et_status status = et_config_json(config, &json, error);
  if (status == ET_OK && fputs(json, et_file_stream(*file)) < 0)
    status = ET_FAIL(error, ET_WRITE_FAILED, "Cannot write %s: %s.", path, strerror(errno));
  et_text_destroy(json);
  et_config_destroy(config);
  return status;
}

static et_status draft_party(et_file *files[2], const et_design *design, et_duty duty,
                             const et_key *key, const char *folder, bool force, et_error *error) {
  char path[PATH_SIZE];
  et_format(path, sizeof path, "%s/%s", folder, et_duty_name(duty));
  ET_TRY(make_folder(path, error));
  et_key own = *key; /* a view, without the other encryptor's pad key */
  if (et_encrypts(duty))
    own.blobs[et_pad_blob(duty == ET_SENSOR ? ET_REFERENCE : ET_SENSOR)] = (et_blob){0};
  const et_status status = et_key_draft(&files[0], &own, path, force, error);
  sodium_memzero(&own, sizeof own);
  ET_TRY(status);
  et_format(path, sizeof path, "%s/%s/" ET_PARTY_FILE, folder, et_duty_name(duty));
  return draft_config(&files[1], design, duty, key, path, force, error);
}

/* What an earlier deployment left there would not fit the new keys. */
static void remove_reference(const char *folder) {
  static const char *const names[] = {ET_PARTY_FILE, "encryptor.key"};
  char path[PATH_SIZE];
  for (size_t i = 0; i < ET_COUNT(names); i++) {
    et_format(path, sizeof path, "%s/%s/%s", folder, et_duty_name(ET_REFERENCE), names[i]);
    unlink(path);
  }
  et_format(path, sizeof path, "%s/%s", folder, et_duty_name(ET_REFERENCE));
  rmdir(path);
}

/* Gives the new key the identity that the party in that folder has on the network. */
static et_status succeed_party(et_key *key, const et_design *design, et_duty duty,
                               const char *folder, et_error *error) {
  char path[PATH_SIZE];
  et_config *configs[2] = {0};
  et_key *earlier = NULL;
  et_format(path, sizeof path, "%s/%s", folder, et_duty_name(duty));
  et_status status = et_load_config(&configs[0], path, error);
  if (status == ET_OK)
    status = et_design_config(&configs[1], design, duty, error);
  if (status == ET_OK && duty != ET_CLOUD)
    status = et_config_check_successor(configs[1], configs[0], error);
  if (status == ET_OK)
    status = et_key_load(&earlier, path, et_duty_role(duty), error);
  if (status == ET_OK)
    key->transport = earlier->transport;
  et_key_destroy(earlier);
  et_config_destroy(configs[0]);
  et_config_destroy(configs[1]);
  return status;
}

static et_status deploy(const et_design *design, const char *folder, bool force, bool updates,
                        et_error *error) {
  et_key *keys[ET_ROLE_COUNT];
  et_file *files[2 * ET_DUTY_COUNT] = {0};
  ET_TRY(updates ? ET_OK : make_folder(folder, error));
  et_status status = et_keys_generate(keys, design, error);
  if (status == ET_OK && design->law->verify)
    status = et_keys_add_pad_keys(keys, error);
  for (et_duty duty = ET_SENSOR; updates && duty < ET_DUTY_COUNT && status == ET_OK; duty++) {
    if (et_duty_channels(design->law, duty) > 0)
      status = succeed_party(keys[et_duty_role(duty)], design, duty, folder, error);
  }
  for (et_duty duty = ET_SENSOR; duty < ET_DUTY_COUNT && status == ET_OK; duty++) {
    if (et_duty_channels(design->law, duty) > 0)
      status = draft_party(&files[2 * duty], design, duty, keys[et_duty_role(duty)], folder, force,
                           error);
  }
  for (size_t i = 0; i < ET_COUNT(files) && status == ET_OK; i++)
    status = files[i] ? et_file_commit(files[i], error) : ET_OK;
  if (status == ET_OK && force && !files[2 * ET_REFERENCE])
    remove_reference(folder);
  for (size_t i = 0; i < ET_COUNT(files); i++)
    et_file_destroy(files[i]);
  et_keys_destroy(keys);
  return status;
}

et_status et_deploy(const et_design *design, const char *folder, bool force, et_error *error) {
  return deploy(design, folder, force, false, error);
}

et_status et_deploy_update(const et_design *design, const char *folder, et_error *error) {
  return deploy(design, folder, true, true, error);
}

const char *et_deploy_warning(const et_design *design) {
  return design->law->verify
             ? NULL
             : "verify is off, so whoever controls the cloud can set u to any value, and by "
               "watching how the loop reacts can learn its signals and, under lwe and rlwe, its "
               "secret key. Set verify unless you trust the cloud.";
}
