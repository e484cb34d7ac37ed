#include "gateway.h"

#include <string.h>

#include "handles.h"

static const mex_command *const tables[] = {
    mex_encrypted_commands, mex_block_commands,     mex_exact_commands,
    mex_design_commands,    mex_key_commands,       mex_run_commands,
    mex_sweep_commands,     mex_operation_commands, mex_handle_commands};

static et_status dispatch(mex_call *call, int count, const mxArray *const *arguments) {
  const char *name = "";
  if (count > 0)
    ET_TRY(mex_read_text(call, &name, arguments[0]));
  for (size_t i = 0; i < ET_COUNT(tables); i++) {
    for (const mex_command *command = tables[i]; command->name; command++) {
      if (command->arguments == count - 1 && strcmp(command->name, name) == 0)
        return command->run(call);
    }
  }
  return ET_FAIL(&call->error, ET_BAD_VALUE, "This function is internal to the enctrack package.");
}

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
  mex_call call = {.in = prhs + 1};
  const et_status status = dispatch(&call, nrhs, prhs);
  for (size_t i = 0; i < MEX_MOST_TEMPORARIES; i++)
    et_matrix_destroy(call.matrices[i]);
  et_model_destroy(call.model);
  et_report_destroy(call.report);
  et_text_destroy(call.text);
  if (status != ET_OK) {
    char identifier[64];
    et_format(identifier, sizeof identifier, "enctrack:%s", et_status_identifier(status));
    mexErrMsgIdAndTxt(identifier, "%s", call.error.message);
  }
  for (int i = 0; i < MEX_MOST_RESULTS && (i < nlhs || i == 0); i++)
    plhs[i] = call.out[i];
}
