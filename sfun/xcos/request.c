/* Questions from Scilab code, through call(), which needs no gateway and passes only numbers. */
#include <stdlib.h>
#include <string.h>

#include "designs.h"
#include "xcos.h"

enum { MOST_WORDS = 256 };

typedef struct request {
  const char *words[MOST_WORDS];
  size_t count;
  const double *numbers;
  size_t left;
  char *long_answer; /* the library's */
  char short_answer[ET_MESSAGE_SIZE];
} request;

static size_t as_size(double number) { return number >= 0 && number < 0x1p40 ? (size_t)number : 0; }

et_status xcos_settings(sfun_settings *settings, const char *const texts[XCOS_TEXTS],
                        const double numbers[XCOS_NUMBERS], et_error *error) {
  if (!(numbers[0] >= 0 && numbers[0] < SFUN_KINDS))
    return ET_FAIL(error, ET_BAD_VALUE, "This block is from a later release of enctrack.");
  *settings = (sfun_settings){
      .kind = (sfun_kind)numbers[0],
      .model = texts[0],
      .loop = texts[1],
      .keys = texts[2],
      .endpoint = texts[3],
      .exact_bytes = as_size(numbers[1]),
      .probe_entries = as_size(numbers[2]),
      .probe_subtracts = numbers[3] != 0,
      .halts = numbers[4] != 0,
      .deadline = numbers[5],
      .has_manual = numbers[10] != 0,
      .reads_error = numbers[11] != 0,
      .channel = {numbers[6], numbers[7], as_size(numbers[8]), as_size(numbers[9])}};
  return ET_OK;
}

/* An empty text stands for the next matrix among the numbers: its rows, its columns, its entries.
 */
static et_status set_key(et_model *model, request *in, const char *key, const char *text,
                         et_error *error) {
  if (*text)
    return et_model_set_text(model, key, text, error);
  const size_t rows = in->left >= 2 ? as_size(in->numbers[0]) : 0;
  const size_t columns = in->left >= 2 ? as_size(in->numbers[1]) : 0;
  et_matrix *matrix = NULL;
  ET_TRY_AT(et_matrix_create(&matrix, rows, columns, error), error, "%s", key);
  const size_t used = 2 + rows * columns;
  et_status status = used <= in->left ? et_matrix_set_numbers(matrix, in->numbers + 2, error)
                                      : ET_FAIL(error, ET_BAD_SIZE, "The value is missing.");
  if (status != ET_OK)
    et_locate_error(error, "%s", key);
  else
    status = et_model_set_matrix(model, key, matrix, error);
  in->numbers += status == ET_OK ? used : 0;
  in->left -= status == ET_OK ? used : 0;
  et_matrix_destroy(matrix);
  return status;
}

static et_status amend_model(request *in, et_error *error) {
  et_model *model = NULL;
  et_status status = sfun_read_model(&model, in->words[1], error);
  for (size_t i = 2; status == ET_OK && i + 1 < in->count; i += 2)
    status = set_key(model, in, in->words[i], in->words[i + 1], error);
  if (status == ET_OK)
    status = et_model_json(model, &in->long_answer, error);
  et_model_destroy(model);
  return status;
}

/* Ts, as Scilab code. The plant's size and matrices are not needed to place a block. */
static et_status sample_time(request *in, et_error *error) {
  et_model *model = NULL;
  ET_TRY(sfun_read_model(&model, in->words[1], error));
  et_format(in->short_answer, sizeof in->short_answer, "%.17g",
            et_model_get_number(model, "Ts", 1));
  et_model_destroy(model);
  return ET_OK;
}

/* What the design is doing, or nothing once it has ended. */
static et_status prepare_design(request *in, et_error *error) {
  const char *stage = NULL;
  ET_TRY(sfun_design_prepare(&stage, in->words[1], 0.25, error));
  et_format(in->short_answer, sizeof in->short_answer, "%s", stage ? stage : "");
  return ET_OK;
}

/* Its report, one of its warnings, or the bytes of its three wires as Scilab code. */
static et_status describe_design(request *in, et_error *error) {
  const et_design *design = NULL;
  et_report *report = NULL;
  et_status status = ET_OK;
  ET_TRY(sfun_design_take(&design, in->words[1], error));
  if (strcmp(in->words[0], "wires") == 0) {
    const et_sizes n = et_design_sizes(design);
    et_format(in->short_answer, sizeof in->short_answer, "[%zu %zu %zu]", n.sensor_frame,
              n.reference_frame, n.control_frame);
  } else if (strcmp(in->words[0], "warning") == 0) {
    const char *warning = et_design_warning(design, in->left ? as_size(in->numbers[0]) : 0);
    et_format(in->short_answer, sizeof in->short_answer, "%s", warning ? warning : "");
  } else {
    status = et_report_create(&report, design, error);
    status = status == ET_OK ? et_report_text(report, &in->long_answer, error) : status;
  }
  et_report_destroy(report);
  sfun_design_return(design);
  return status;
}

/* A row [width, is_double, the number of inputs] for each output, as Scilab code. */
static et_status output_sizes(request *in, et_error *error) {
  sfun_settings settings;
  sfun_ports ports;
  ET_TRY(xcos_settings(&settings, in->words + 1, in->numbers, error));
  ET_TRY(sfun_sizes(&ports, &settings, error));
  for (size_t i = 0, used = 0; i < ports.output_count; i++)
    used +=
        (size_t)et_format(in->short_answer + used, sizeof in->short_answer - used, "%s%zu %d %zu%s",
                          i ? "; " : "[", ports.outputs[i].width, ports.outputs[i].is_double,
                          ports.input_count, i + 1 == ports.output_count ? "]" : "");
  return ET_OK;
}

static et_status answer_request(request *in, et_error *error) {
  const char *verb = in->count >= 2 ? in->words[0] : "";
  if (strcmp(verb, "model") == 0)
    return amend_model(in, error);
  if (strcmp(verb, "period") == 0)
    return sample_time(in, error);
  if (strcmp(verb, "prepare") == 0)
    return prepare_design(in, error);
  if (strcmp(verb, "report") == 0 || strcmp(verb, "wires") == 0 || strcmp(verb, "warning") == 0)
    return describe_design(in, error);
  if (strcmp(verb, "sizes") == 0 && in->count == 1 + XCOS_TEXTS && in->left == XCOS_NUMBERS)
    return output_sizes(in, error);
  return ET_FAIL(error, ET_BAD_VALUE, "This function is internal to enctrack.");
}

/* `bytes` are words, each ended by a zero. `sizes` has the lengths of bytes, numbers and answer.
 * `result` gets the status and the answer's full length; the caller asks again if that did not fit.
 */
ET_API void et_xcos_request(const int *bytes, const double *numbers, const int *sizes, int *answer,
                            int *result);

void et_xcos_request(const int *bytes, const double *numbers, const int *sizes, int *answer,
                     int *result) {
  request in = {.numbers = numbers, .left = (size_t)sizes[1]};
  char *text = calloc((size_t)sizes[0] + 1, 1);
  for (int i = 0; text && i < sizes[0]; i++) {
    text[i] = (char)bytes[i];
    if ((i == 0 || bytes[i - 1] == 0) && in.count < MOST_WORDS)
      in.words[in.count++] = text + i;
  }
  et_error error;

  result[0] = (int)(text ? answer_request(&in, &error) : ET_OUT_OF_MEMORY(&error));
  const char *reply = in.long_answer ? in.long_answer : in.short_answer;
  const char *shown = result[0] == ET_OK ? reply : error.message;
  result[1] = (int)strlen(shown);
  for (int i = 0; i < result[1] && i < sizes[2]; i++)
    answer[i] = (unsigned char)shown[i];
  et_text_destroy(in.long_answer);
  free(text);
}
