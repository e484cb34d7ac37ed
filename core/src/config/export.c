/* The exported controller: the cloud's view of a law, as a file of its own. */
#include "enctrack/law.h"

#include <limits.h>
#include <string.h>

#include "config/law_file.h"
#include "enctrack/file.h"
#include "support/read.h"

enum { VERSION = 2 };

et_status et_law_json(const et_law *law, char **json, et_error *error) {
  const bool later = et_law_is_extended(law) || law->held_start || law->signals == law->outputs;
  et_text text = {0};
  *json = NULL;
  if (!et_law_has_taps(law) && et_cloud_view(law) == ET_WHOLE_LAW)
    return ET_FAIL(error, ET_BAD_VALUE, "Only the cloud's part has the coefficients to export.");
  et_text_print(&text, "{\n  \"format\": \"%s\", \"version\": %d", ET_LAW_FORMAT,
                later ? VERSION : 1);
  et_print_law(&text, law, et_cloud_view(law));
  et_text_print(&text, "\n}\n");
  return et_text_deliver(&text, json, error);
}

static et_status read_export(et_law **law, et_members *in, et_error *error) {
  if (!json_object_get(in->object, "format"))
    return ET_FAIL(error, ET_MISSING_KEY,
                   "This is not an exported controller: it names no format.");
  if (strcmp(et_read_text(in, "format"), ET_PARTY_FORMAT) != 0)
    ET_TRY(et_json_check_format(in->object, ET_LAW_FORMAT, VERSION, error));
  else if (strcmp(et_read_text(in, "party"), "cloud") == 0)
    ET_TRY(et_json_check_format(in->object, ET_PARTY_FORMAT, ET_PARTY_VERSION, error));
  else
    return ET_FAIL(
        error, ET_BAD_VALUE,
        "This is the part of a party at the plant. The cloud's is in the folder \"cloud\".");
  return et_read_law(law, in, true, true, error);
}

et_status et_law_parse(et_law **law, const char *json, size_t size, et_error *error) {
  json_t *object = NULL;
  *law = NULL;
  ET_TRY(et_json_parse(&object, json, size, error));
  const et_status status = read_export(law, &(et_members){object, NULL}, error);
  json_decref(object);
  if (status != ET_OK) {
    et_law_release(*law);
    *law = NULL;
  }
  return status;
}

et_status et_law_load(et_law **law, const char *path, et_error *error) {
  char in_folder[PATH_MAX + 32];
  et_text content = {0};
  *law = NULL;
  et_format(in_folder, sizeof in_folder, "%s/" ET_PARTY_FILE, path);
  path = et_is_folder(path) ? in_folder : path;
  et_status status = et_read_file(&content, path, error);
  if (status == ET_OK) {
    status = et_law_parse(law, content.data, content.length, error);
    if (status != ET_OK)
      et_locate_error(error, "%s", path);
  }
  et_text_clear(&content);
  return status;
}

void et_law_destroy(et_law *law) { et_law_release(law); }
