/* The commands behind enctrack.Exact. */
#include "gateway.h"

static et_status pack(mex_call *call) {
  ET_TRY(mex_read_numbers(call, 0, call->in[0]));
  return mex_write_signal(call, &call->out[0], call->matrices[0]);
}

static et_status to_doubles(mex_call *call) {
  ET_TRY(mex_read_numbers(call, 0, call->in[0]));
  call->out[0] = mex_doubles(call->matrices[0]);
  return ET_OK;
}

static et_status to_fractions(mex_call *call) {
  ET_TRY(mex_read_numbers(call, 0, call->in[0]));
  const size_t rows = et_matrix_rows(call->matrices[0]);
  const size_t columns = et_matrix_columns(call->matrices[0]);
  call->out[0] = mxCreateCellMatrix((mwSize)rows, (mwSize)columns);
  for (size_t i = 0; i < rows * columns; i++) {
    et_text_destroy(call->text);
    call->text = et_matrix_entry_text(call->matrices[0], i % rows, i / rows, true);
    if (!call->text)
      return ET_OUT_OF_MEMORY(&call->error);
    mxSetCell(call->out[0], (mwIndex)i, mxCreateString(call->text));
  }
  return ET_OK;
}

static et_status calculate(mex_call *call) {
  const char *operation = NULL;
  ET_TRY(mex_read_numbers(call, 0, call->in[0]));
  ET_TRY(mex_read_text(call, &operation, call->in[1]));
  ET_TRY(mex_read_numbers(call, 1, call->in[2]));
  ET_TRY(et_matrix_calculate(&call->matrices[2], call->matrices[0], operation[0], call->matrices[1],
                             &call->error));
  return mex_write_signal(call, &call->out[0], call->matrices[2]);
}

static et_status select_entries(mex_call *call) {
  ET_TRY(mex_read_numbers(call, 0, call->in[0]));
  ET_TRY(mex_read_numbers(call, 1, call->in[1]));
  const size_t rows = et_matrix_rows(call->matrices[1]);
  const size_t columns = et_matrix_columns(call->matrices[1]);
  const double *positions = mxGetData(mex_doubles(call->matrices[1]));
  size_t *indices = mxCalloc(rows * columns + 1, sizeof *indices);
  for (size_t i = 0; i < rows * columns; i++)
    indices[i] = positions[i] >= 1 && positions[i] < 0x1p53 ? (size_t)positions[i] - 1 : SIZE_MAX;
  ET_TRY(et_matrix_select(&call->matrices[2], call->matrices[0], rows, columns, indices,
                          &call->error));
  return mex_write_signal(call, &call->out[0], call->matrices[2]);
}

const mex_command mex_exact_commands[] = {
    {"pack", 1, pack},           {"doubles", 1, to_doubles},    {"fractions", 1, to_fractions},
    {"calculate", 3, calculate}, {"select", 2, select_entries}, {0}};
