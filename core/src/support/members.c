#include "support/members.h"

#include <sodium.h>
#include <string.h>

#include "enctrack/limits.h"

void et_require(et_members *in, bool condition, const char *name) {
  in->damaged = in->damaged || condition ? in->damaged : name;
}

long et_read_count(et_members *in, const char *name, long least, long most) {
  const json_t *json = json_object_get(in->object, name);
  const json_int_t value = json_integer_value(json);
  et_require(in, json_is_integer(json) && value >= least && value <= most, name);
  return in->damaged ? least : (long)value;
}

size_t et_read_size(et_members *in, const char *name, long least, long most) {
  return (size_t)et_read_count(in, name, least, most);
}

long et_read_optional_count(et_members *in, const char *name, long most) {
  return json_object_get(in->object, name) ? et_read_count(in, name, 0, most) : 0;
}

const char *et_read_text(const et_members *in, const char *name) {
  const char *text = json_string_value(json_object_get(in->object, name));
  return text ? text : "";
}

static bool read_fraction(mpq_ptr number, const json_t *json) {
  const char *text = json_string_value(json);
  if (!text || text[strspn(text, "-/0123456789")] || strlen(text) > ET_MAX_MODULUS_BITS)
    return false;
  if (mpq_set_str(number, text, 10) != 0 || mpz_sgn(mpq_denref(number)) <= 0) {
    mpq_set_ui(number, 0, 1);
    return false;
  }
  mpq_canonicalize(number);
  return true;
}

static bool read_rows(et_mpq_matrix *table, const json_t *json) {
  if (!json_is_array(json))
    return et_mpq_matrix_init(table, 1, 1) && read_fraction(table->entries, json);
  const size_t rows = json_array_size(json);
  const size_t columns = json_array_size(json_array_get(json, 0));
  if (rows * columns > ET_MAX_VALUES || !et_mpq_matrix_init(table, rows, columns))
    return false;
  for (size_t i = 0; i < rows * columns; i++) {
    const json_t *row = json_array_get(json, i / columns);
    if (json_array_size(row) != columns ||
        !read_fraction(&table->entries[i], json_array_get(row, i % columns)))
      return false;
  }
  return true;
}

void et_read_mpq_matrix(et_members *in, const char *name, et_mpq_matrix *table) {
  const json_t *json = json_object_get(in->object, name);
  et_require(in, !json || read_rows(table, json), name);
  if (!json || in->damaged)
    et_mpq_matrix_clear(table);
}

void et_read_hex(et_members *in, const char *name, uint8_t *bytes, size_t size) {
  const char *hex = et_read_text(in, name);
  et_require(in,
             strlen(hex) == 2 * size &&
                 sodium_hex2bin(bytes, size, hex, 2 * size, NULL, NULL, NULL) == 0,
             name);
}

void et_print_hex_member(et_text *text, const char *name, const uint8_t *bytes, size_t size) {
  et_text_print(text, ",\n  \"%s\": \"", name);
  for (size_t i = 0; i < size; i++)
    et_text_print(text, "%02x", bytes[i]);
  et_text_print(text, "\"");
}

void et_print_matrix_member(et_text *text, const char *name, const et_mpq_matrix *table) {
  et_text_print(text, ",\n  \"%s\": ", name);
  et_mpq_matrix_print(text, table);
}
