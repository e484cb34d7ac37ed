#include "live/memory.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/members.h"

static const char format[] = "enctrack-state";

void et_memory_print(et_text *text, const et_memory *memory) {
  et_text_print(text,
                "{\n  \"format\": \"%s\", \"version\": 1,\n  \"saved\": %.3f, \"manual\": %d,\n  "
                "\"values\": [",
                format, memory->saved, memory->manual);
  for (size_t i = 0; i < memory->count; i++)
    et_text_print(text, "%s%.16e", i ? ", " : "", memory->values[i]);
  et_text_print(text, "],\n  \"failed_keys\": [");
  for (size_t i = 0; i < memory->failed_key_count; i++)
    et_text_print(text, "%s\"%016" PRIx64 "\"", i ? ", " : "", memory->failed_keys[i]);
  et_text_print(text, "]\n}\n");
}

static const json_t *read_list(et_members *in, size_t *count, const char *name, size_t most) {
  const json_t *list = json_object_get(in->object, name);
  et_require(in, json_is_array(list) && json_array_size(list) <= most, name);
  *count = in->damaged ? 0 : json_array_size(list);
  return list;
}

static void read_members(et_members *in, et_memory *memory) {
  enum { DIGITS = 2 * sizeof(uint64_t) };
  memory->saved = json_number_value(json_object_get(in->object, "saved"));
  memory->manual = et_read_count(in, "manual", 0, 1);
  const json_t *values = read_list(in, &memory->count, "values", ET_MOST_REMEMBERED);
  for (size_t i = 0; i < memory->count; i++) {
    et_require(in, json_is_number(json_array_get(values, i)), "values");
    memory->values[i] = json_number_value(json_array_get(values, i));
  }
  const json_t *keys = read_list(in, &memory->failed_key_count, "failed_keys", ET_MOST_FAILED_KEYS);
  for (size_t i = 0; i < memory->failed_key_count; i++) {
    const char *digits = json_string_value(json_array_get(keys, i));
    et_require(in, digits && strspn(digits, "0123456789abcdef") == DIGITS && !digits[DIGITS],
               "failed_keys");
    memory->failed_keys[i] = digits ? strtoull(digits, NULL, 16) : 0;
  }
}

et_status et_memory_parse(et_memory *memory, const char *json, size_t size, et_error *error) {
  json_t *object = NULL;
  ET_TRY(et_json_parse(&object, json, size, error));
  et_members in = {object, NULL};
  const et_status status = et_json_check_format(object, format, 1, error);
  if (status == ET_OK)
    read_members(&in, memory);
  json_decref(object);
  return in.damaged ? ET_FAIL(error, ET_BAD_VALUE, "Its \"%s\" is damaged.", in.damaged) : status;
}

void et_remember_actuator(et_memory *memory, const et_live_actuator *actuator) {
  memory->count = actuator->knows_input ? actuator->length : 0;
  memcpy(memory->values, actuator->input, memory->count * sizeof(double));
  memory->manual = actuator->health == ET_MANUAL;
  memory->failed_key_count = actuator->failed_key_count;
  memcpy(memory->failed_keys, actuator->failed_keys, memory->failed_key_count * sizeof(uint64_t));
}

bool et_recall_actuator(et_live_actuator *actuator, const et_memory *memory) {
  const double oldest_input = 60;
  for (size_t i = 0; i < memory->failed_key_count; i++)
    et_live_actuator_condemn(actuator, memory->failed_keys[i]);
  if (memory->count == actuator->length && memory->manual)
    return et_live_actuator_assume(actuator, memory->values, NULL) == ET_OK &&
           et_live_actuator_manual(actuator, memory->values, NULL) == ET_OK;
  return actuator->party->config->zero_on_fault ||
         (memory->count == actuator->length &&
          fabs(actuator->station.now.system - memory->saved) < oldest_input &&
          et_live_actuator_assume(actuator, memory->values, NULL) == ET_OK);
}
