/* The four blocks in one. */
#include "handles.h"

/* Returns its handle, and then those of its sensor, reference, controller and actuator. */
static et_status create(mex_call *call) {
  static const mex_kind kinds[] = {MEX_SENSOR, MEX_REFERENCE, MEX_CONTROLLER, MEX_ACTUATOR};
  mex_object design;
  ET_TRY(mex_find(call, &design, call->in[0], MEX_DESIGN));
  mex_object whole = {.kind = MEX_ENCRYPTED, .sizes = design.sizes, .traits = design.traits};
  ET_TRY(et_encrypted_create(&whole.as.encrypted, design.as.design, NULL, &call->error));
  ET_TRY(mex_register(call, &call->out[0], whole));
  for (size_t i = 0; i < ET_COUNT(kinds); i++) {
    if (kinds[i] == MEX_REFERENCE && design.sizes.reference_frame == 0)
      call->out[1 + i] = mxCreateDoubleScalar(0);
    else
      ET_TRY(mex_register(call, &call->out[1 + i],
                          (mex_object){.kind = kinds[i], .holder = mxGetScalar(call->out[0])}));
  }
  return ET_OK;
}

/* Takes the handle, whether to update too, y, and r if there is one. */
static et_status run(mex_call *call, bool has_reference) {
  mex_object whole;
  et_health health = ET_FAULT;
  ET_TRY(mex_find(call, &whole, call->in[0], MEX_ENCRYPTED));
  ET_TRY_AT(mex_read_signal(call, 1, call->in[2]), &call->error, "y");
  if (has_reference)
    ET_TRY_AT(mex_read_signal(call, 2, call->in[3]), &call->error, "r");
  ET_TRY(et_matrix_create(&call->matrices[0], whole.sizes.inputs, 1, &call->error));
  ET_TRY(et_encrypted_output(whole.as.encrypted, call->matrices[0], &health, call->matrices[1],
                             call->matrices[2], &call->error));
  ET_TRY(mex_write_input(call, et_encrypted_actuator(whole.as.encrypted), health));
  return mxIsLogicalScalarTrue(call->in[1]) ? et_encrypted_update(whole.as.encrypted, &call->error)
                                            : ET_OK;
}

static et_status run_on_output(mex_call *call) { return run(call, false); }
static et_status run_on_both(mex_call *call) { return run(call, true); }

const mex_command mex_encrypted_commands[] = {{"encrypted_step", 4, run_on_both},
                                              {"encrypted_step", 3, run_on_output},
                                              {"encrypted", 1, create},
                                              {0}};
