/* The exported controller, version 1. Its id is recomputed on reading, so an edit shows. */
#include "enctrack/law.h"

#include <sodium.h>
#include <string.h>

#include "design/law.h"
#include "enctrack/limits.h"
#include "exact/convert.h"
#include "model/json_matrix.h"
#include "model/keys.h"
#include "support/read.h"

static const char format[] = "enctrack-controller";
enum { VERSION = 1 };

static void print_hex(et_text *text, const char *name, const uint8_t *bytes, size_t size) {
  char hex[2 * ET_DIGEST_BYTES + 1];
  et_text_print(text, ",\n  \"%s\": \"%s\"", name, sodium_bin2hex(hex, sizeof hex, bytes, size));
}

static void print_matrix(et_text *text, const char *name, const et_qmat *matrix) {
  et_text_print(text, ",\n  \"%s\": ", name);
  et_print_json_rows(text, matrix);
}

et_status et_law_json(const et_law *law, char **json, et_error *error) {
  const et_cipher_needs *needs = &law->plan.needs;
  et_text text = {0};
  et_text_print(&text,
                "{\n  \"format\": \"%s\", \"version\": %d,\n  \"cipher\": \"%s\", "
                "\"modulus_bits\": %ld, \"key_bits\": %ld, \"insecure\": %d,\n",
                format, VERSION, needs->cipher->name, needs->modulus_bits, needs->key_bits,
                needs->insecure);
  et_text_print(&text,
                "  \"outputs\": %ld, \"references\": %ld, \"depth\": %ld, \"sends_residual\": "
                "%d,\n  \"zoom_in_halves\": %d, \"most_halvings\": %ld, \"gamma\": \"",
                law->outputs, law->signals - law->outputs, law->depth, law->sends_residual,
                law->zoom.in_halves, law->zoom.floor);
  et_print_fraction(&text, law->zoom.gamma);
  et_text_print(&text, "\"");
  print_matrix(&text, "output", law->output);
  print_matrix(&text, "update", law->update);
  print_matrix(&text, "residual", law->residual);
  print_hex(&text, "parties", law->parties_digest, sizeof law->parties_digest);
  print_hex(&text, "id", law->id, sizeof law->id);
  et_text_print(&text, "\n}\n");
  return et_text_deliver(&text, json, error);
}

/* Remembers the first member that is missing or out of range. */
typedef struct reader {
  const json_t *object;
  et_pool *pool;
  const char *damaged;
} reader;

static void require(reader *in, bool condition, const char *name) {
  in->damaged = in->damaged || condition ? in->damaged : name;
}

static slong read_count(reader *in, const char *name, slong least, slong most) {
  const json_t *json = json_object_get(in->object, name);
  const json_int_t value = json_integer_value(json);
  require(in, json_is_integer(json) && value >= least && value <= most, name);
  return in->damaged ? least : (slong)value;
}

static const et_qmat *read_matrix(reader *in, const char *name, bool integer) {
  et_qmat *matrix = NULL;
  bool flat = false;
  const bool read = et_json_matrix(in->pool, &matrix, &flat, json_object_get(in->object, name),
                                   name, NULL) == ET_OK;
  require(in, read && (!integer || fmpq_mat_is_integral(matrix)), name);
  return read && !fmpq_mat_is_empty(matrix) ? matrix : et_zeros(in->pool, 0, 0);
}

static void read_hex(reader *in, const char *name, uint8_t *bytes, size_t size) {
  const char *hex = json_string_value(json_object_get(in->object, name));
  require(in,
          hex && strlen(hex) == 2 * size &&
              sodium_hex2bin(bytes, size, hex, 2 * size, NULL, NULL, NULL) == 0,
          name);
}

static void read_matrices(reader *in, et_law *law, bool finite_memory) {
  const et_qmat *output = read_matrix(in, "output", true);
  const et_qmat *update = read_matrix(in, "update", true);
  const et_qmat *residual = read_matrix(in, "residual", true);
  const slong control_columns = output->c - update->r - (law->depth + 1) * law->signals;
  law->inputs = output->r;
  require(in,
          law->inputs >= 1 && law->inputs <= ET_MAX_DIMENSION && control_columns >= 0 &&
              control_columns % law->inputs == 0 && (!finite_memory || control_columns == 0),
          "output");
  require(in,
          update->r == 0 || (!finite_memory && update->c == update->r + law->signals + law->inputs),
          "update");
  require(in, residual->r == 1 && (residual->c - 1) * law->inputs <= control_columns, "residual");
  if (!in->damaged)
    et_law_set_matrices(law, output, update, residual);
}

static et_status read_law(et_law *law, reader *in, et_error *error) {
  if (!json_object_get(in->object, "format"))
    return ET_FAIL(error, ET_MISSING_KEY,
                   "This is not an exported controller: it names no format.");
  ET_TRY(et_json_check_format(in->object, format, VERSION, error));
  const char *cipher_name = json_string_value(json_object_get(in->object, "cipher"));
  size_t cipher = 0;
  ET_TRY_AT(et_find_choice(&cipher, et_cipher_name, cipher_name ? cipher_name : "", error), error,
            "cipher");
  et_cipher_needs needs = {.cipher = et_cipher_at(cipher)};
  const bool in_halves = read_count(in, "zoom_in_halves", 0, 1);
  const bool own_modulus = needs.cipher->fixes_modulus && !in_halves;
  needs.modulus_bits =
      read_count(in, "modulus_bits", !own_modulus, own_modulus ? 0 : ET_MAX_MODULUS_BITS);
  needs.key_bits = read_count(in, "key_bits", needs.cipher->has_key_bits ? 16 : 0, ET_MAX_KEY_BITS);
  needs.insecure = read_count(in, "insecure", 0, 1);
  law->outputs = read_count(in, "outputs", 1, ET_MAX_DIMENSION);
  law->signals = law->outputs + read_count(in, "references", 1, ET_MAX_DIMENSION);
  law->depth = read_count(in, "depth", 0, ET_MAX_UNKNOWNS);
  law->sends_residual = read_count(in, "sends_residual", 0, 1);
  const slong floor = read_count(in, "most_halvings", ET_NO_FLOOR, ET_MAX_EXPONENT);
  const et_qmat *gamma = read_matrix(in, "gamma", false);
  require(in,
          gamma->r == 1 && fmpq_sgn(ET_AT(gamma, 0, 0)) > 0 &&
              fmpq_cmp_ui(ET_AT(gamma, 0, 0), 1) <= 0,
          "gamma");
  read_matrices(in, law, in_halves);
  uint8_t id[ET_ID_BYTES];
  read_hex(in, "parties", law->parties_digest, sizeof law->parties_digest);
  read_hex(in, "id", id, sizeof id);
  if (in->damaged)
    return ET_FAIL(error, ET_BAD_VALUE, "The exported controller is damaged at \"%s\".",
                   in->damaged);
  law->zoom = et_make_zoom(&law->pool, ET_AT(gamma, 0, 0), in_halves, floor);
  ET_TRY(et_law_seal(law, needs, error));
  return memcmp(id, law->id, sizeof id) == 0 ? ET_OK
                                             : ET_FAIL(error, ET_BAD_VALUE,
                                                       "The exported controller was changed: it no "
                                                       "longer matches its id. Export it again.");
}

et_status et_law_parse(et_law **law, const char *json, size_t size, et_error *error) {
  json_t *object = NULL;
  *law = NULL;
  ET_TRY(et_json_parse(&object, json, size, error));
  et_pool pool = {0};
  reader in = {object, &pool, NULL};
  et_status status = et_law_allocate(law, error);
  if (status == ET_OK)
    status = read_law(*law, &in, error);
  et_pool_clear(&pool);
  json_decref(object);
  if (status != ET_OK) {
    et_law_release(*law);
    *law = NULL;
  }
  return status;
}

et_status et_law_load(et_law **law, const char *path, et_error *error) {
  et_text content = {0};
  *law = NULL;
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
