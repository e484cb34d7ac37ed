/* party.json, version 1. Its checksum covers what was read, so an edit shows and a reformatting
 * does not. */
#include "party/part.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "enctrack/limits.h"
#include "party/law_file.h"
#include "support/choice.h"

#define TABLE_NAME(constant, name) name,
static const char *const table_names[] = {ET_PART_TABLES(TABLE_NAME)};

et_status et_part_allocate(et_part **part, et_duty duty, et_error *error) {
  *part = calloc(1, sizeof **part);
  if (!*part)
    return ET_OUT_OF_MEMORY(error);
  (*part)->duty = duty;
  return ET_OK;
}

void et_part_destroy(et_part *part) {
  if (!part)
    return;
  for (size_t i = 0; i < ET_PART_TABLE_COUNT; i++)
    et_table_clear(&part->tables[i]);
  et_law_release(part->law);
  free(part);
}

mpq_srcptr et_part_number(const et_part *part, size_t table) {
  return et_table_count(&part->tables[table]) == 1 ? part->tables[table].entries : NULL;
}

/* Under verify the actuator applies the law to the pads. */
static bool needs_taps(et_duty duty, bool verify) {
  return duty == ET_CLOUD || (duty == ET_ACTUATOR && verify);
}

static void print_content(et_text *text, const et_part *part, uint8_t checksum[ET_DIGEST_BYTES]) {
  const et_law_view plant_view =
      needs_taps(part->duty, part->law->verify) ? ET_WHOLE_LAW : ET_LAW_SIZES;
  et_text_print(text, "{\n  \"format\": \"%s\", \"version\": %d, \"party\": \"%s\"",
                ET_PARTY_FORMAT, ET_PARTY_VERSION, et_duty_name(part->duty));
  et_print_law(text, part->law, part->duty == ET_CLOUD ? et_cloud_view(part->law) : plant_view);
  if (part->duty != ET_CLOUD)
    et_text_print(text, ",\n  \"reference_length\": %zu, \"takes_state\": %d", part->references,
                  part->takes_state);
  if (part->duty == ET_ACTUATOR)
    et_text_print(text, ",\n  \"numbers\": %d, \"overflow_kind\": %d, \"zero_on_fault\": %d",
                  (int)part->numbers, (int)part->overflow_kind, part->zero_on_fault);
  for (size_t i = 0; i < ET_PART_TABLE_COUNT; i++) {
    if (et_table_count(&part->tables[i]) > 0)
      et_print_table_member(text, table_names[i], &part->tables[i]);
  }
  et_print_hex_member(text, "key_id", part->key_id, sizeof part->key_id);
  crypto_generichash(checksum, ET_DIGEST_BYTES, (const uint8_t *)text->data, text->length, NULL, 0);
}

et_status et_part_json(const et_part *part, char **json, et_error *error) {
  et_text text = {0};
  uint8_t checksum[ET_DIGEST_BYTES];
  print_content(&text, part, checksum);
  et_print_hex_member(&text, "checksum", checksum, sizeof checksum);
  et_text_print(&text, "\n}\n");
  return et_text_deliver(&text, json, error);
}

static void require_shape(et_members *in, const et_part *part, size_t table, size_t rows,
                          size_t columns, bool needed) {
  const et_table *found = &part->tables[table];
  et_require(
      in, et_table_count(found) == 0 ? !needed : found->rows == rows && found->columns == columns,
      table_names[table]);
}

static void require_positive(et_members *in, const et_part *part, size_t table, bool needed) {
  require_shape(in, part, table, 1, 1, needed);
  et_require(in, !et_part_number(part, table) || mpq_sgn(et_part_number(part, table)) > 0,
             table_names[table]);
}

static void check_encryptor(et_members *in, const et_part *part) {
  const et_law *law = part->law;
  const size_t channels = et_duty_channels(law, part->duty);
  const bool reference = part->duty == ET_REFERENCE;
  const bool mixes =
      reference && law->zoom.in_halves && et_table_count(&part->tables[ET_PART_MIXING]) > 0;
  require_shape(in, part, ET_PART_RANGE, channels, 1, false);
  require_shape(in, part, ET_PART_MIXING, mixes ? channels : 0, part->references, mixes);
  et_require(in, !reference || mixes || part->references == channels, "reference_length");
  require_shape(in, part, ET_PART_EXOSYSTEM, law->zoom.in_halves ? 0 : channels, channels,
                reference && !law->zoom.in_halves);
  require_positive(in, part, ET_PART_MARGIN, false);
  require_positive(in, part, ET_PART_ABSURD, false);
}

static void check_actuator(et_members *in, const et_part *part) {
  const et_law *law = part->law;
  const et_table *predictor = &part->tables[ET_PART_PREDICTOR];
  require_shape(in, part, ET_PART_PREDICTOR, 1, predictor->columns, true);
  et_require(in, !in->damaged && mpq_cmp_ui(predictor->entries, 1, 1) == 0, "predictor");
  require_shape(in, part, ET_PART_GUARD, 1, 1, false);
  require_positive(in, part, ET_PART_UNIT, true);
  for (size_t i = ET_PART_RECURSION; i <= ET_PART_WINDUP; i++)
    require_shape(in, part, i, law->inputs, part->tables[i].columns / law->inputs * law->inputs,
                  false);
  for (size_t i = ET_PART_LOWEST; i <= ET_PART_START; i++)
    require_shape(in, part, i, law->inputs, 1, false);
  et_require(in, part->numbers == ET_EXACT_NUMBERS || law->zoom.in_halves, "numbers");
  et_require(in, part->numbers != ET_WIDE_NUMBERS || law->zoom.floor != ET_NO_FLOOR, "numbers");
}

static void read_numbers(et_members *in, et_part *part) {
  for (size_t i = 0; i < ET_PART_TABLE_COUNT; i++)
    et_read_table(in, table_names[i], &part->tables[i]);
  et_read_hex(in, "key_id", part->key_id, sizeof part->key_id);
  require_positive(in, part, ET_PART_SAMPLE_TIME, false);
  part->references = part->law->signals - part->law->outputs;
  if (part->duty == ET_CLOUD)
    return;
  part->references = (size_t)et_read_count(in, "reference_length", 0, ET_MAX_DIMENSION);
  part->takes_state = et_read_count(in, "takes_state", 0, 1);
  require_positive(in, part, ET_PART_FIRST_ZOOM, true);
  if (part->duty != ET_ACTUATOR) {
    check_encryptor(in, part);
    return;
  }
  part->numbers = (et_numbers)et_read_count(in, "numbers", 0, ET_WIDE_NUMBERS);
  part->overflow_kind = (et_overflow_kind)et_read_count(in, "overflow_kind", 0, ET_NOT_THE_SIGNALS);
  part->zero_on_fault = et_read_count(in, "zero_on_fault", 0, 1);
  check_actuator(in, part);
}

static const char *duty_name(size_t index) { return et_duty_name((et_duty)index); }

static et_status read_part(et_part **part, et_members *in, et_error *error) {
  size_t duty = 0;
  et_law *law = NULL;
  ET_TRY(et_json_check_format(in->object, ET_PARTY_FORMAT, ET_PARTY_VERSION, error));
  ET_TRY_AT(et_find_choice(&duty, duty_name, et_read_text(in, "party"), error), error, "party");
  ET_TRY(et_part_allocate(part, (et_duty)duty, error));
  const bool with_taps = needs_taps((et_duty)duty, et_read_optional_count(in, "verify", 1));
  const et_status status = et_read_law(&law, in, duty == ET_CLOUD, with_taps, error);
  (*part)->law = law;
  ET_TRY(status);
  uint8_t written[ET_DIGEST_BYTES];
  uint8_t computed[ET_DIGEST_BYTES];
  read_numbers(in, *part);
  et_read_hex(in, "checksum", written, sizeof written);
  if (in->damaged)
    return ET_FAIL(error, ET_BAD_VALUE, "The party's file is damaged at \"%s\".", in->damaged);
  et_text text = {0};
  print_content(&text, *part, computed);
  et_text_clear(&text);
  return memcmp(written, computed, sizeof written) == 0
             ? ET_OK
             : ET_FAIL(error, ET_BAD_VALUE,
                       "The party's file was changed: it no longer matches its checksum. Change "
                       "the model, and deploy it again.");
}

et_status et_part_parse(et_part **part, const char *json, size_t size, et_error *error) {
  json_t *object = NULL;
  *part = NULL;
  ET_TRY(et_json_parse(&object, json, size, error));
  const et_status status = read_part(part, &(et_members){object, NULL}, error);
  json_decref(object);
  if (status != ET_OK) {
    et_part_destroy(*part);
    *part = NULL;
  }
  return status;
}
