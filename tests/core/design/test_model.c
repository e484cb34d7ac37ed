#include <iconv.h>
#include <locale.h>

#include "support.h"

static const char clean[] = "{\"name\": \"Caf\xc3\xa9\", \"A\": [[0, 1], [0.5, 0]], \"B\": [[0], "
                            "[1]], \"C\": [[1, 0]], \"S\": [[1]], \"cipher\": \"paillier\", "
                            "\"restore\": \"centred\", \"form\": \"finite-memory\"}";

static char *filled_in(const char *json, size_t size) {
  et_model *model = NULL;
  et_design *design = NULL;
  et_report *report = NULL;
  char *text = NULL;
  OK(et_model_parse(&model, json, size, &last_error));
  OK(et_design_create(&design, model, &last_error));
  OK(et_report_create(&report, design, &last_error));
  OK(et_report_json(report, &text, &last_error));
  et_report_destroy(report);
  et_design_destroy(design);
  et_model_destroy(model);
  return text;
}

static void assert_reads_like_the_clean_file(const char *json, size_t size) {
  char *wanted = filled_in(clean, strlen(clean));
  char *found = filled_in(json, size);
  assert_string_equal(found, wanted);
  et_text_destroy(wanted);
  et_text_destroy(found);
}

static et_status parse(const char *json) {
  et_model *model = NULL;
  et_design *design = NULL;
  et_status status = et_model_parse(&model, json, strlen(json), &last_error);
  if (status == ET_OK)
    status = et_design_create(&design, model, &last_error);
  et_design_destroy(design);
  et_model_destroy(model);
  return status;
}

static void every_encoding_gives_the_same_design(void **state) {
  static const char *const encodings[] = {"UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32",
                                          "WINDOWS-1252"};
  for (size_t i = 0; i < ET_COUNT(encodings); i++) {
    char encoded[2048];
    char *in = (char *)clean;
    char *out = encoded;
    size_t left = strlen(clean);
    size_t room = sizeof encoded;
    iconv_t converter = iconv_open(encodings[i], "UTF-8");
    assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
    iconv_close(converter);
    assert_reads_like_the_clean_file(encoded, sizeof encoded - room);
  }
}

static void a_character_that_ends_like_a_backslash_is_no_escape(void **state) {
  static const char shift_jis[] =
      "{\"name\": \"\x95\x5c\", \"A\": 0.5, \"B\": 1, \"C\": 1, \"S\": 1}";
  char *report = filled_in(shift_jis, strlen(shift_jis));
  assert_non_null(strstr(report, "\"name\": \"\xe8\xa1\xa8\""));
  et_text_destroy(report);
  REFUSED(parse("{\"name\": \"Caf\xe9\",\n\"A\": ?}"), ET_BAD_SYNTAX, "Line 2");
}

static void a_file_as_people_type_it_gives_the_same_design(void **state) {
  static const char typed[] = "\xef\xbb\xbf// a comment with a \" quote\r\n{\"name\": "
                              "\"Caf\xc3\xa9\", # another\r\n \"A\": \"[0 1; 1/2 0]\", /* and\r\n "
                              "one more */ \"B\": [0, 1,], \"C\": [\"1\", 0], \"S\": 1,\r\n"
                              "\"cipher\": \"Paillier\", \"restore\": \"centered\", \"form\": "
                              "\"Finite Memory\", \"K\": null,}\r\n";
  assert_reads_like_the_clean_file(typed, strlen(typed));
}

static void errors_name_the_key_or_the_line(void **state) {
  REFUSED(parse("{\"gama\": 1}"), ET_UNKNOWN_KEY, "nearest is \"gamma\"");
  REFUSED(parse("{\"bounds\": {\"nois\": 1}}"), ET_UNKNOWN_KEY, "\"bounds.noise\"");
  REFUSED(parse("{\n\"A\": 1,\n\"A\": 2}"), ET_BAD_SYNTAX, "Line 3");
  REFUSED(parse("{\n\"A\": [[NaN]]}"), ET_BAD_SYNTAX, "Line 2");
  REFUSED(parse("{\"A\": [[1, \"nan\"]]}"), ET_BAD_VALUE, "A(1,2)");
  REFUSED(parse("{\"A\": [[1, 2], [3]]}"), ET_BAD_SIZE, "Row 2 of A");
  REFUSED(parse("{\"A\": [1, 2, 3, 4], \"B\": [1, 1], \"C\": [1, 1], \"S\": 1}"), ET_BAD_SIZE,
          "list of rows");
  REFUSED(parse("{\"A\": 1, \"B\": 1, \"C\": 1}"), ET_MISSING_KEY, "no S");
  REFUSED(parse("{\"cipher\": \"rsa\"}"), ET_BAD_VALUE, "paillier, joye-libert");
  REFUSED(parse("{\"gamma\": -0.5}"), ET_BAD_VALUE, "must be positive");
  REFUSED(parse("{\"modulus_bits\": 10.5}"), ET_BAD_VALUE, "whole number");
  REFUSED(parse("{\"novelty\": 1, \"version\": 99}"), ET_BAD_VALUE, "version");
  REFUSED(design_status("paper", "B=[1 2 3]"), ET_BAD_SIZE, "B is 1 by 3, but must be 2 by any");
  REFUSED(design_status("quadruple_tank", "setpoints=[5 1 1; 5 2 2]"), ET_BAD_VALUE,
          "Row 2 of setpoints");
}

static void input_past_a_limit_is_refused(void **state) {
  REFUSED(parse("{\"A\": [[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]}"), ET_TOO_LARGE, "nest");
  REFUSED(parse("{\"key_bits\": 1000000}"), ET_BAD_VALUE, "limit of 16384");
  et_text text = {0};
  et_text_print(&text, "{\"A\": 0, \"C\": 1, \"S\": 1, \"B\": [");
  for (int i = 0; i <= ET_MAX_DIMENSION; i++)
    et_text_print(&text, "1,");
  et_text_print(&text, "]}");
  REFUSED(parse(text.data), ET_TOO_LARGE, "dimension of 129");
  et_text_clear(&text);
  et_model *model = NULL;
  REFUSED(et_model_load(&model, "/dev/zero", &last_error), ET_TOO_LARGE, "16 MiB");
}

static void too_many_values_are_refused_before_they_are_parsed(void **state) {
  et_text text = {0};
  et_text_print(&text, "{\"A\": [");
  for (int i = 0; i < ET_MAX_VALUES; i++)
    et_text_append(&text, "0,", 2);
  REFUSED(parse(text.data), ET_TOO_LARGE, "limit of 262144"); /* and not for its missing end */
  et_text_clear(&text);
  enum { SIDE = 2 * ET_MAX_DIMENSION + 1 };
  et_text_print(&text, "{\"A\": \"[");
  for (int i = 1; i <= SIDE * SIDE; i++)
    et_text_append(&text, i % SIDE ? "x " : "x;", 2);
  et_text_print(&text, "]\"}");
  REFUSED(parse(text.data), ET_TOO_LARGE, "257 by 257"); /* and not for its entries */
  et_text_clear(&text);
}

static void a_saved_design_reads_back_as_the_same_design(void **state) {
  static const char *const cases[][2] = {
      {"deadbeat", "K=|L=|gamma=|s=|modulus_bits=|name=a \"b\"\n"},
      {"dc_motor", "K=|L=|s=|l_min=|u_max=9|bounds.noise=1e-6|plant.B=[0.001; 2; 0.2]"}};
  for (size_t i = 0; i < ET_COUNT(cases); i++) {
    et_design *design = design_of(cases[i][0], cases[i][1]);
    et_design *again = NULL;
    et_model *model = NULL;
    char *json = NULL;
    OK(et_design_json(design, &json, &last_error));
    OK(et_model_parse(&model, json, strlen(json), &last_error));
    assert_true(et_model_has(model, ET_SETTING_K));
    assert_true(et_model_has(model, ET_SETTING_MODULUS_BITS));
    OK(et_design_create(&again, model, &last_error));
    assert_memory_equal(design->law->id, again->law->id, ET_ID_BYTES);
    assert_same_inputs(design, again, 3);
    et_model_destroy(model);
    et_text_destroy(json);
  }
}

int main(void) {
  if (!setlocale(LC_ALL, "")) /* as a host would; one test runs this with a decimal comma */
    print_message("The environment's locale is not installed.\n");
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_encoding_gives_the_same_design),
      cmocka_unit_test(a_character_that_ends_like_a_backslash_is_no_escape),
      cmocka_unit_test(a_file_as_people_type_it_gives_the_same_design),
      cmocka_unit_test(errors_name_the_key_or_the_line),
      cmocka_unit_test(input_past_a_limit_is_refused),
      cmocka_unit_test(too_many_values_are_refused_before_they_are_parsed),
      cmocka_unit_test(a_saved_design_reads_back_as_the_same_design),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
