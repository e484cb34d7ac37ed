#include "handles.h"

#include <stdlib.h>

typedef struct entry {
  double handle;
  mex_object object;
  struct entry *older;
} entry;

static entry *newest;
static double last_handle;

static const char *const kind_names[] = {"design",
                                         "key",
                                         "sensor",
                                         "reference",
                                         "controller",
                                         "actuator",
                                         "plant",
                                         "exosystem",
                                         "loop",
                                         "remote controller",
                                         "sweep",
                                         "channel",
                                         "design in progress",
                                         "whole encrypted controller"};

static void destroy(mex_object object) {
  if (object.holder != 0)
    return;
  switch (object.kind) {
  case MEX_DESIGN:
    et_design_destroy(object.as.design);
    break;
  case MEX_KEY:
    et_key_destroy(object.as.key);
    break;
  case MEX_SENSOR:
  case MEX_REFERENCE:
    et_encryptor_destroy(object.as.encryptor);
    break;
  case MEX_CONTROLLER:
    et_controller_destroy(object.as.controller);
    break;
  case MEX_ACTUATOR:
    et_actuator_destroy(object.as.actuator);
    break;
  case MEX_PLANT:
  case MEX_EXOSYSTEM:
    et_plant_destroy(object.as.plant);
    break;
  case MEX_LOOP:
    et_loop_destroy(object.as.loop);
    break;
  case MEX_REMOTE:
    et_remote_destroy(object.as.remote);
    break;
  case MEX_SWEEP:
    et_sweep_destroy(object.as.sweep);
    break;
  case MEX_CHANNEL:
    et_channel_destroy(object.as.channel);
    break;
  case MEX_JOB:
    et_design_job_destroy(object.as.job);
    break;
  case MEX_ENCRYPTED:
    et_encrypted_destroy(object.as.encrypted);
    break;
  case MEX_ANY_KIND:
    break;
  }
}

static void remove_entry(entry **link) {
  entry *old = *link;
  *link = old->older;
  destroy(old->object);
  free(old);
}

et_status mex_register(mex_call *call, mxArray **handle, mex_object object) {
  entry *fresh = malloc(sizeof *fresh);
  if (!fresh) {
    destroy(object);
    return ET_OUT_OF_MEMORY(&call->error);
  }
  /* So that `clear all` leaves live objects working. There is no exit function, which Octave 10
   * would call while they are in use; Octave deletes its objects at exit. */
  if (!newest)
    mexLock();
  *fresh = (entry){++last_handle, object, newest};
  newest = fresh;
  *handle = mxCreateDoubleScalar(fresh->handle);
  return ET_OK;
}

static entry **link_of(double wanted) {
  entry **link = &newest;
  while (*link && (*link)->handle != wanted)
    link = &(*link)->older;
  return link;
}

static entry **find_link(const mxArray *handle) {
  return link_of(mxIsDouble(handle) && mxGetNumberOfElements(handle) == 1 ? mxGetScalar(handle)
                                                                          : 0);
}

/* It is looked up at each use, since a holder may replace its blocks. */
static mex_object block_of(mex_object holder, mex_kind kind) {
  et_encrypted *encrypted = holder.as.encrypted;
  holder.kind = kind;
  if (kind == MEX_CONTROLLER)
    holder.as.controller = et_encrypted_controller(encrypted);
  else if (kind == MEX_ACTUATOR)
    holder.as.actuator = et_encrypted_actuator(encrypted);
  else
    holder.as.encryptor =
        (kind == MEX_SENSOR ? et_encrypted_sensor : et_encrypted_reference)(encrypted);
  return holder;
}

et_status mex_find(mex_call *call, mex_object *object, const mxArray *handle, mex_kind kind) {
  const entry *found = *find_link(handle);
  const entry *holder = found && found->object.holder != 0 ? *link_of(found->object.holder) : found;
  if (!holder)
    return ET_FAIL(&call->error, ET_BAD_VALUE, "The object has been deleted.");
  if (kind != MEX_ANY_KIND && found->object.kind != kind)
    return ET_FAIL(&call->error, ET_BAD_VALUE, "Expected a %s, but this is a %s.", kind_names[kind],
                   kind_names[found->object.kind]);
  *object = holder == found ? found->object : block_of(holder->object, found->object.kind);
  return ET_OK;
}

void mex_replace(const mxArray *handle, mex_object object) {
  (*find_link(handle))->object = object;
}

/* Octave may run a destructor twice. */
static et_status release(mex_call *call) {
  entry **link = find_link(call->in[0]);
  if (!*link)
    return ET_OK;
  remove_entry(link);
  if (!newest && mexIsLocked())
    mexUnlock();
  return ET_OK;
}

static et_status count(mex_call *call) {
  size_t live = 0;
  for (const entry *at = newest; at; at = at->older)
    live++;
  call->out[0] = mxCreateDoubleScalar((double)live);
  return ET_OK;
}

const mex_command mex_handle_commands[] = {{"release", 1, release}, {"count", 0, count}, {0}};
