/* Runs, manual mode, tracking and new gains. A run is the bytes of an et_run. */
#include <string.h>

#include "handles.h"

static et_status share_run(mex_call *call) {
  mex_object block;
  et_run run;
  ET_TRY(mex_find(call, &block, call->in[0], MEX_ACTUATOR));
  ET_TRY(et_actuator_share_run(block.as.actuator, &run, &call->error));
  memcpy(mex_new_frame(call, sizeof run).data, &run, sizeof run);
  return ET_OK;
}

static et_status join_run(mex_call *call) {
  mex_object block;
  et_bytes bytes;
  et_run run;
  ET_TRY(mex_find(call, &block, call->in[0], MEX_ANY_KIND));
  if ((block.kind != MEX_SENSOR && block.kind != MEX_REFERENCE) ||
      mex_read_bytes(call, &bytes, call->in[1]) != ET_OK || bytes.size != sizeof run)
    return ET_FAIL(&call->error, ET_BAD_VALUE,
                   "join_run takes what the actuator's share_run returned.");
  memcpy(&run, bytes.data, sizeof run);
  et_encryptor_join_run(block.as.encryptor, &run);
  return ET_OK;
}

typedef et_status actuator_call(et_actuator *, const double *, size_t, et_error *);
typedef et_status encrypted_call(et_encrypted *, const double *, size_t, et_error *);

/* Takes an actuator or a whole controller, and u unless that is NULL. */
static et_status operate(mex_call *call, const mxArray *given, actuator_call *on_actuator,
                         encrypted_call *on_whole) {
  mex_object block;
  double *input = NULL;
  size_t count = 0;
  ET_TRY(mex_find(call, &block, call->in[0], MEX_ANY_KIND));
  if (given) {
    ET_TRY_AT(mex_read_signal(call, 0, given), &call->error, "u");
    count = et_matrix_rows(call->matrices[0]) * et_matrix_columns(call->matrices[0]);
    input = mxCalloc(count + 1, sizeof *input);
    et_matrix_get_doubles(call->matrices[0], input);
  }
  if (block.kind == MEX_ENCRYPTED)
    return on_whole(block.as.encrypted, input, count, &call->error);
  ET_TRY(mex_find(call, &block, call->in[0], MEX_ACTUATOR));
  return on_actuator(block.as.actuator, input, count, &call->error);
}

static et_status restart(mex_call *call) {
  return operate(call, NULL, et_actuator_restart, et_encrypted_restart);
}
static et_status restart_from(mex_call *call) {
  return operate(call, call->in[1], et_actuator_restart, et_encrypted_restart);
}
static et_status manual(mex_call *call) {
  return operate(call, call->in[1], et_actuator_manual, et_encrypted_manual);
}
static et_status track(mex_call *call) {
  return operate(call, call->in[1], et_actuator_track, et_encrypted_track);
}

static et_status retune(mex_call *call) {
  mex_object whole;
  mex_object design;
  ET_TRY(mex_find(call, &whole, call->in[0], MEX_ENCRYPTED));
  ET_TRY(mex_find(call, &design, call->in[1], MEX_DESIGN));
  ET_TRY(et_encrypted_retune(whole.as.encrypted, design.as.design, &call->error));
  whole.sizes = design.sizes;
  whole.traits = design.traits;
  mex_replace(call->in[0], whole);
  return ET_OK;
}

const mex_command mex_operation_commands[] = {
    {"share_run", 1, share_run}, {"join_run", 2, join_run},
    {"restart", 1, restart},     {"restart", 2, restart_from},
    {"manual", 2, manual},       {"track", 2, track},
    {"retune", 2, retune},       {0}};
