/* Octave holds numbers, never pointers. A number is used once, so a stale one is an error. */
#ifndef ET_OCTAVE_SRC_HANDLES_H
#define ET_OCTAVE_SRC_HANDLES_H

#include "gateway.h"

typedef enum mex_kind {
  MEX_DESIGN,
  MEX_KEY,
  MEX_SENSOR,
  MEX_REFERENCE,
  MEX_CONTROLLER,
  MEX_ACTUATOR,
  MEX_PLANT,
  MEX_EXOSYSTEM,
  MEX_LOOP,
  MEX_REMOTE,
  MEX_SWEEP,
  MEX_CHANNEL,
  MEX_JOB,
  MEX_ENCRYPTED,
  MEX_ANY_KIND
} mex_kind;

typedef union mex_pointer {
  et_design *design;
  et_key *key;
  et_encryptor *encryptor;
  et_controller *controller;
  et_actuator *actuator;
  et_plant *plant;
  et_loop *loop;
  et_remote *remote;
  et_sweep *sweep;
  et_channel *channel;
  et_design_job *job;
  et_encrypted *encrypted;
} mex_pointer;

typedef struct mex_object {
  mex_kind kind;
  mex_pointer as;
  et_sizes sizes;
  et_traits traits;
  double holder; /* the handle of the encrypted controller that owns this block, or 0 */
} mex_object;

extern const mex_command mex_handle_commands[];

/* Takes over the object, also on failure. */
et_status mex_register(mex_call *call, mxArray **handle, mex_object object);
et_status mex_find(mex_call *call, mex_object *object, const mxArray *handle, mex_kind kind);

/* Changes what is known of an object that mex_find has found. */
void mex_replace(const mxArray *handle, mex_object object);

#endif
