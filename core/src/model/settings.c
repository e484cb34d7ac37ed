#include "model/settings.h"

#include <string.h>

#include "enctrack/limits.h"
#include "support/fail.h"

#define KEY_ROW(version, id, name, type, choice, least, most, help)                                \
  {name, ET_##type##_KEY, help, choice, least, most},
static const et_model_key keys[] = {ET_SETTING_LIST(KEY_ROW)};

const et_model_key *et_model_key_at(size_t index) {
  return index < ET_COUNT(keys) ? &keys[index] : NULL;
}

const char *et_setting_name(et_setting id) { return keys[id].name; }

#define VERSION_OF(version, id, name, type, choice, least, most, help) version,
int et_setting_version(et_setting id) {
  static const int versions[] = {ET_SETTING_LIST(VERSION_OF)};
  return versions[id];
}

#define CHOICE_NAME(constant, name) name,
#define DEFINE_CHOICES(list, type, function)                                                       \
  const char *function(size_t index) {                                                             \
    static const char *const names[] = {list(CHOICE_NAME)};                                        \
    return index < ET_COUNT(names) ? names[index] : NULL;                                          \
  }
ET_CHOICE_LISTS(DEFINE_CHOICES)

et_status et_find_setting(et_setting *id, const char *name, et_error *error) {
  name = strcmp(name, "controller") == 0 ? keys[ET_SETTING_CONTROLLER_D].name
                                         : name; /* a static gain */
  for (size_t i = 0; i < ET_COUNT(keys); i++) {
    if (strcmp(name, keys[i].name) == 0) {
      *id = (et_setting)i;
      return ET_OK;
    }
  }
  return error ? et_refuse_setting(name, error) : ET_UNKNOWN_KEY;
}
