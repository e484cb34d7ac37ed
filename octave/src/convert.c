/* Between Octave's arrays and the library's values. */
#include <string.h>
#include <unistd.h>

#include "gateway.h"

et_status mex_read_text(mex_call *call, const char **text, const mxArray *value) {
  if (!value || !mxIsChar(value) || mxGetM(value) > 1)
    return ET_FAIL(&call->error, ET_BAD_VALUE, "Expected one line of text.");
  *text = mxArrayToString(value);
  return *text ? ET_OK : ET_OUT_OF_MEMORY(&call->error);
}

et_status mex_read_scalar(mex_call *call, double *scalar, const mxArray *value) {
  if (!(mxIsNumeric(value) || mxIsLogical(value)) || mxIsComplex(value) ||
      mxGetNumberOfElements(value) != 1)
    return ET_FAIL(&call->error, ET_BAD_VALUE, "Expected one real number.");
  *scalar = mxGetScalar(value);
  return ET_OK;
}

et_status mex_read_bytes(mex_call *call, et_bytes *bytes, const mxArray *value) {
  *bytes = (et_bytes){0};
  if (mxIsEmpty(value))
    return ET_OK;
  if (!mxIsUint8(value))
    return ET_FAIL(&call->error, ET_BAD_FRAME,
                   "A ciphertext is the uint8 column that a block returned, but this is a %s. "
                   "Check the wiring.",
                   mxGetClassName(value));
  *bytes = (et_bytes){mxGetData(value), mxGetNumberOfElements(value)};
  return ET_OK;
}

static const mxArray *apply(const char *function, const mxArray *value) {
  mxArray *argument = (mxArray *)value; /* only read */
  mxArray *result = NULL;
  mexCallMATLAB(1, &result, 1, &argument, function);
  return result;
}

static et_status read_array(mex_call *call, et_matrix **matrix, const mxArray *value, bool signal) {
  const char *packed = NULL;
  if (mxIsCell(value) && mxGetNumberOfElements(value) == 1) {
    ET_TRY(mex_read_text(call, &packed, mxGetCell(value, 0)));
    return et_matrix_unpack(matrix, packed, &call->error);
  }
  if (!mxIsNumeric(value) && !mxIsLogical(value))
    return ET_FAIL(&call->error, ET_BAD_VALUE, "Expected numbers, but this is a %s.",
                   mxGetClassName(value));
  if (mxIsComplex(value))
    return ET_FAIL(&call->error, ET_BAD_VALUE, "The value is complex, but must be real.");
  if (mxGetNumberOfDimensions(value) > 2)
    return ET_FAIL(&call->error, ET_BAD_SIZE, "The value has more than two dimensions.");
  ET_TRY(et_matrix_create(matrix, mxGetM(value), mxGetN(value), &call->error));
  value = mxIsSparse(value) ? apply("full", value) : value;
  value = mxIsDouble(value) ? value : apply("double", value);
  return (signal ? et_matrix_set_samples : et_matrix_set_numbers)(*matrix, mxGetData(value),
                                                                  &call->error);
}

et_status mex_read_numbers(mex_call *call, size_t slot, const mxArray *value) {
  et_matrix_destroy(call->matrices[slot]);
  call->matrices[slot] = NULL;
  if (!mxIsChar(value))
    return read_array(call, &call->matrices[slot], value, false);
  const char *text = NULL;
  ET_TRY(mex_read_text(call, &text, value));
  return et_matrix_parse(&call->matrices[slot], text, &call->error);
}

et_status mex_read_signal(mex_call *call, size_t slot, const mxArray *value) {
  et_matrix **signal = &call->matrices[slot];
  ET_TRY(read_array(call, signal, value, true));
  const size_t length = et_matrix_columns(*signal);
  if (et_matrix_rows(*signal) != 1 || length <= 1 || length > ET_MAX_DIMENSION)
    return ET_OK;
  et_matrix *row = *signal;
  size_t indices[ET_MAX_DIMENSION];
  double samples[ET_MAX_DIMENSION];
  for (size_t i = 0; i < length; i++)
    indices[i] = i;
  et_matrix_get_doubles(row, samples);
  et_status status = et_matrix_select(signal, row, length, 1, indices, &call->error);
  if (status == ET_OK && !et_matrix_is_exact(row))
    status = et_matrix_set_samples(*signal, samples, &call->error);
  et_matrix_destroy(row);
  return status;
}

et_status mex_read_model(mex_call *call, const mxArray *value) {
  const char *json = NULL;
  ET_TRY(mex_read_text(call, &json, value));
  return et_model_parse(&call->model, json, strlen(json), &call->error);
}

mxArray *mex_doubles(const et_matrix *matrix) {
  mxArray *result = mxCreateDoubleMatrix((mwSize)et_matrix_rows(matrix),
                                         (mwSize)et_matrix_columns(matrix), mxREAL);
  et_matrix_get_doubles(matrix, mxGetData(result));
  return result;
}

et_status mex_write_signal(mex_call *call, mxArray **result, const et_matrix *matrix) {
  if (!et_matrix_is_exact(matrix)) {
    *result = mex_doubles(matrix);
    return ET_OK;
  }
  et_text_destroy(call->text);
  call->text = et_matrix_pack(matrix);
  if (!call->text)
    return ET_OUT_OF_MEMORY(&call->error);
  *result = mxCreateCellMatrix(1, 1);
  mxSetCell(*result, 0, mxCreateString(call->text));
  return ET_OK;
}

et_buffer mex_new_frame(mex_call *call, size_t size) {
  call->out[0] = mxCreateNumericMatrix((mwSize)size, 1, mxUINT8_CLASS, mxREAL);
  return (et_buffer){mxGetData(call->out[0]), size};
}

mxArray *mex_is_watched(void) { return mxCreateLogicalScalar(isatty(STDERR_FILENO) != 0); }
