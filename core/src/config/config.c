/* party.json, in the first version that has all its members. Its checksum covers what was read, so
 * an edit shows and a reformatting does not. */
#include "config/config.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "config/law_file.h"
#include "enctrack/limits.h"
#include "support/choice.h"

#define TABLE_NAME(version, constant, name) name,
static const char *const table_names[] = {ET_CONFIG_TABLES(TABLE_NAME)};

#define TABLE_VERSION(version, constant, name) version,
static const int table_versions[] = {ET_CONFIG_TABLES(TABLE_VERSION)};

et_status et_config_allocate(et_config **config, et_duty duty, et_error *error) {
  *config = calloc(1, sizeof **config);
  if (!*config)
    return ET_OUT_OF_MEMORY(error);
  (*config)->duty = duty;
  return ET_OK;
}

void et_config_destroy(et_config *config) {
  if (!config)
    return;
  for (size_t i = 0; i < ET_CONFIG_TABLE_COUNT; i++)
    et_mpq_matrix_clear(&config->tables[i]);
  et_law_release(config->law);
  free(config);
}

mpq_srcptr et_config_number(const et_config *config, size_t table) {
  return et_mpq_matrix_count(&config->tables[table]) == 1 ? config->tables[table].entries : NULL;
}

static uint64_t count_or(const et_config *config, size_t table, uint64_t absent) {
  mpq_srcptr count = et_config_number(config, table);
  return count ? (uint64_t)et_nearest_double(count) : absent;
}

uint64_t et_config_max_age(const et_config *config, bool needed) {
  return count_or(config, ET_CONFIG_MAX_AGE,
                  needed ? config->law->outage + count_or(config, ET_CONFIG_DELAY, 0) : UINT64_MAX);
}

bool et_config_tracks(const et_config *config) {
  return config->tables[ET_CONFIG_LOWEST].rows > 0 || config->tables[ET_CONFIG_HIGHEST].rows > 0 ||
         et_config_number(config, ET_CONFIG_TRACKS);
}

et_status et_require_restart(const et_law *law, size_t predictor_length, et_error *error) {
  const char *obstacle = predictor_length != 1 ? "its restore is not centred" : NULL;
  obstacle = mpq_cmp_ui(law->zoom.gamma, 1, 1) != 0 ? "its gamma is below 1" : obstacle;
  obstacle = !law->zoom.by_halving ? "its form is not finite-memory" : obstacle;
  return obstacle ? ET_FAIL(error, ET_UNSUPPORTED,
                            "This loop cannot start again without a reset, since %s. That needs "
                            "form = finite-memory, restore = centred and gamma = 1, which are the "
                            "defaults once the model has \"range\", the largest size of y and r.",
                            obstacle)
                  : ET_OK;
}

et_status et_config_require_restart(const et_config *config, et_error *error) {
  return et_require_restart(config->law, config->tables[ET_CONFIG_PREDICTOR].columns, error);
}

double et_config_sample_time(const et_config *config) {
  mpq_srcptr sample_time = et_config_number(config, ET_CONFIG_SAMPLE_TIME);
  return sample_time ? et_nearest_double(sample_time) : 0;
}

et_status et_config_check_successor(const et_config *config, const et_config *earlier,
                                    et_error *error) {
  if (config->law->outputs != earlier->law->outputs || config->references != earlier->references ||
      config->law->inputs != earlier->law->inputs)
    return ET_FAIL(error, ET_BAD_SIZE,
                   "The new design has %zu measured, %zu reference and %zu driven signals, but the "
                   "running one has %zu, %zu and %zu.",
                   config->law->outputs, config->references, config->law->inputs,
                   earlier->law->outputs, earlier->references, earlier->law->inputs);
  if (et_config_sample_time(config) != et_config_sample_time(earlier))
    return ET_FAIL(error, ET_BAD_VALUE,
                   "The new design has Ts = %.15g, but the running one has %.15g.",
                   et_config_sample_time(config), et_config_sample_time(earlier));
  return ET_OK;
}

static int version_of(const et_config *config) {
  int version = config->duty != ET_CLOUD && config->law->plan->needs.shape.gap_end > 0 ? 2 : 1;
  for (size_t i = 0; i < ET_CONFIG_TABLE_COUNT; i++)
    version =
        et_mpq_matrix_count(&config->tables[i]) > 0 ? ET_MAX(version, table_versions[i]) : version;
  return version;
}

/* Under verify the actuator applies the law to the pads. */
static bool needs_taps(et_duty duty, bool verify) {
  return duty == ET_CLOUD || (duty == ET_ACTUATOR && verify);
}

static void print_content(et_text *text, const et_config *config,
                          uint8_t checksum[ET_DIGEST_BYTES]) {
  const et_law_view plant_view =
      needs_taps(config->duty, config->law->verify) ? ET_WHOLE_LAW : ET_LAW_SIZES;
  et_text_print(text, "{\n  \"format\": \"%s\", \"version\": %d, \"party\": \"%s\"",
                ET_PARTY_FORMAT, version_of(config), et_duty_name(config->duty));
  et_print_law(text, config->law,
               config->duty == ET_CLOUD ? et_cloud_view(config->law) : plant_view);
  if (config->duty != ET_CLOUD)
    et_text_print(text, ",\n  \"reference_length\": %zu, \"takes_state\": %d", config->references,
                  config->takes_state);
  if (config->duty == ET_ACTUATOR)
    et_text_print(text, ",\n  \"numbers\": %d, \"overflow_kind\": %d, \"zero_on_fault\": %d",
                  (int)config->numbers, (int)config->overflow_kind, config->zero_on_fault);
  for (size_t i = 0; i < ET_CONFIG_TABLE_COUNT; i++) {
    if (et_mpq_matrix_count(&config->tables[i]) > 0)
      et_print_matrix_member(text, table_names[i], &config->tables[i]);
  }
  et_print_hex_member(text, "key_id", config->key_id, sizeof config->key_id);
  crypto_generichash(checksum, ET_DIGEST_BYTES, (const uint8_t *)text->data, text->length, NULL, 0);
}

et_status et_config_json(const et_config *config, char **json, et_error *error) {
  et_text text = {0};
  uint8_t checksum[ET_DIGEST_BYTES];
  print_content(&text, config, checksum);
  et_print_hex_member(&text, "checksum", checksum, sizeof checksum);
  et_text_print(&text, "\n}\n");
  return et_text_deliver(&text, json, error);
}

static void require_shape(et_members *in, const et_config *config, size_t table, size_t rows,
                          size_t columns, bool needed) {
  const et_mpq_matrix *found = &config->tables[table];
  et_require(in,
             et_mpq_matrix_count(found) == 0 ? !needed
                                             : found->rows == rows && found->columns == columns,
             table_names[table]);
}

static void require_positive(et_members *in, const et_config *config, size_t table, bool needed) {
  require_shape(in, config, table, 1, 1, needed);
  et_require(in, !et_config_number(config, table) || mpq_sgn(et_config_number(config, table)) > 0,
             table_names[table]);
}

static void require_count(et_members *in, const et_config *config, size_t table, unsigned most) {
  mpq_srcptr count = et_config_number(config, table);
  require_shape(in, config, table, 1, 1, false);
  et_require(in, !count || (mpq_sgn(count) >= 0 && mpq_cmp_ui(count, most, 1) <= 0),
             table_names[table]);
}

static void check_encryptor(et_members *in, const et_config *config) {
  const et_law *law = config->law;
  const size_t channels = et_duty_channels(law, config->duty);
  const bool reference = config->duty == ET_REFERENCE;
  const bool mixes = reference && law->zoom.by_halving &&
                     et_mpq_matrix_count(&config->tables[ET_CONFIG_MIXING]) > 0;
  require_shape(in, config, ET_CONFIG_RANGE, channels, 1, false);
  require_shape(in, config, ET_CONFIG_MIXING, mixes ? channels : 0, config->references, mixes);
  et_require(in, !reference || mixes || config->references == channels, "reference_length");
  require_shape(in, config, ET_CONFIG_EXOSYSTEM, law->zoom.by_halving ? 0 : channels, channels,
                reference && !law->zoom.by_halving);
  require_positive(in, config, ET_CONFIG_MARGIN, false);
  require_positive(in, config, ET_CONFIG_RUNAWAY_SAMPLE, false);
}

static void check_actuator(et_members *in, const et_config *config) {
  const et_law *law = config->law;
  const et_mpq_matrix *predictor = &config->tables[ET_CONFIG_PREDICTOR];
  require_shape(in, config, ET_CONFIG_PREDICTOR, 1, predictor->columns, true);
  et_require(in, !in->damaged && mpq_cmp_ui(predictor->entries, 1, 1) == 0, "predictor");
  require_shape(in, config, ET_CONFIG_GUARD, 1, 1, false);
  require_positive(in, config, ET_CONFIG_UNIT, true);
  static const size_t taps[] = {ET_CONFIG_RECURSION, ET_CONFIG_WINDUP};
  static const size_t columns[] = {ET_CONFIG_LOWEST, ET_CONFIG_HIGHEST, ET_CONFIG_START,
                                   ET_CONFIG_BIAS, ET_CONFIG_STEP};
  for (size_t i = 0; i < ET_COUNT(taps); i++)
    require_shape(in, config, taps[i], law->inputs,
                  config->tables[taps[i]].columns / law->inputs * law->inputs, false);
  for (size_t i = 0; i < ET_COUNT(columns); i++)
    require_shape(in, config, columns[i], law->inputs, 1, false);
  require_count(in, config, ET_CONFIG_MAX_AGE, ET_MAX_AGE);
  require_count(in, config, ET_CONFIG_DELAY, ET_MAX_DELAY);
  et_require(in,
             !et_config_number(config, ET_CONFIG_RESUME) ||
                 et_config_require_restart(config, NULL) == ET_OK,
             "resume");
  et_require(in, config->numbers == ET_EXACT_NUMBERS || law->zoom.by_halving, "numbers");
  et_require(in, config->numbers != ET_WIDE_NUMBERS || law->zoom.floor != ET_NO_FLOOR, "numbers");
}

static void read_numbers(et_members *in, et_config *config) {
  for (size_t i = 0; i < ET_CONFIG_TABLE_COUNT; i++)
    et_read_mpq_matrix(in, table_names[i], &config->tables[i]);
  et_read_hex(in, "key_id", config->key_id, sizeof config->key_id);
  require_positive(in, config, ET_CONFIG_SAMPLE_TIME, false);
  config->references = config->law->signals - config->law->outputs;
  if (config->duty == ET_CLOUD)
    return;
  config->references = (size_t)et_read_count(in, "reference_length", 0, ET_MAX_DIMENSION);
  config->takes_state = et_read_count(in, "takes_state", 0, 1);
  require_positive(in, config, ET_CONFIG_FIRST_ZOOM, true);
  if (config->duty != ET_ACTUATOR) {
    check_encryptor(in, config);
    return;
  }
  config->numbers = (et_numbers)et_read_count(in, "numbers", 0, ET_WIDE_NUMBERS);
  config->overflow_kind =
      (et_overflow_kind)et_read_count(in, "overflow_kind", 0, ET_RULED_OUT_BY_RANGE);
  config->zero_on_fault = et_read_count(in, "zero_on_fault", 0, 1);
  check_actuator(in, config);
}

static const char *duty_name(size_t index) { return et_duty_name((et_duty)index); }

static et_status read_config(et_config **config, et_members *in, et_error *error) {
  size_t duty = 0;
  et_law *law = NULL;
  ET_TRY(et_json_check_format(in->object, ET_PARTY_FORMAT, ET_PARTY_VERSION, error));
  ET_TRY_AT(et_find_choice(&duty, duty_name, et_read_text(in, "party"), error), error, "party");
  ET_TRY(et_config_allocate(config, (et_duty)duty, error));
  const bool with_taps = needs_taps((et_duty)duty, et_read_optional_count(in, "verify", 1));
  const et_status status = et_read_law(&law, in, duty == ET_CLOUD, with_taps, error);
  (*config)->law = law;
  ET_TRY(status);
  uint8_t written[ET_DIGEST_BYTES];
  uint8_t computed[ET_DIGEST_BYTES];
  read_numbers(in, *config);
  et_read_hex(in, "checksum", written, sizeof written);
  if (in->damaged)
    return ET_FAIL(error, ET_BAD_VALUE, "The party's file is damaged at \"%s\".", in->damaged);
  et_text text = {0};
  print_content(&text, *config, computed);
  et_text_clear(&text);
  return memcmp(written, computed, sizeof written) == 0
             ? ET_OK
             : ET_FAIL(error, ET_BAD_VALUE,
                       "The party's file was changed: it no longer matches its checksum. Change "
                       "the model, and deploy it again.");
}

et_status et_config_parse(et_config **config, const char *json, size_t size, et_error *error) {
  json_t *object = NULL;
  *config = NULL;
  ET_TRY(et_json_parse(&object, json, size, error));
  const et_status status = read_config(config, &(et_members){object, NULL}, error);
  json_decref(object);
  if (status != ET_OK) {
    et_config_destroy(*config);
    *config = NULL;
  }
  return status;
}
