/* Models, which pass through Octave as JSON, and designs. */
#include "handles.h"

static et_status return_model(mex_call *call) {
  ET_TRY(et_model_json(call->model, &call->text, &call->error));
  call->out[0] = mxCreateString(call->text);
  return ET_OK;
}

static et_status load_model(mex_call *call) {
  const char *path = NULL;
  ET_TRY(mex_read_text(call, &path, call->in[0]));
  ET_TRY(et_model_load(&call->model, path, &call->error));
  return return_model(call);
}

static et_status set_key(mex_call *call, const mxArray *name, const mxArray *value) {
  const char *key = NULL;
  const char *text = NULL;
  ET_TRY(mex_read_text(call, &key, name));
  if (!value || mxIsEmpty(value))
    return et_model_set_text(call->model, key, NULL, &call->error);
  if (mxIsChar(value)) {
    ET_TRY_AT(mex_read_text(call, &text, value), &call->error, "%s", key);
    return et_model_set_text(call->model, key, text, &call->error);
  }
  ET_TRY_AT(mex_read_numbers(call, 0, value), &call->error, "%s", key);
  return et_model_set_matrix(call->model, key, call->matrices[0], &call->error);
}

static et_status amend_model(mex_call *call) {
  const mxArray *pairs = call->in[1];
  ET_TRY(mex_read_model(call, call->in[0]));
  for (mwIndex i = 0; mxIsCell(pairs) && (size_t)i + 1 < mxGetNumberOfElements(pairs); i += 2)
    ET_TRY(set_key(call, mxGetCell(pairs, i), mxGetCell(pairs, i + 1)));
  return return_model(call);
}

static const char *warning_of(const void *design, size_t index) {
  return et_design_warning(design, index);
}

static const char *choice_of(const void *key, size_t index) {
  const et_model_key *row = key;
  return row->choice ? row->choice(index) : NULL;
}

static mxArray *text_list(const void *owner, const char *(*item)(const void *, size_t)) {
  size_t count = 0;
  while (item(owner, count))
    count++;
  mxArray *list = mxCreateCellMatrix(1, (mwSize)count);
  for (size_t i = 0; i < count; i++)
    mxSetCell(list, (mwIndex)i, mxCreateString(item(owner, i)));
  return list;
}

static et_status start_design(mex_call *call) {
  mex_object job = {.kind = MEX_JOB};
  ET_TRY(mex_read_model(call, call->in[0]));
  ET_TRY(et_design_job_start(&job.as.job, call->model, true, &call->error));
  return mex_register(call, &call->out[0], job);
}

/* Returns whether it has ended, its stage, and whether someone may be watching. */
static et_status await_design(mex_call *call) {
  mex_object job;
  ET_TRY(mex_find(call, &job, call->in[0], MEX_JOB));
  call->out[0] = mxCreateLogicalScalar(et_design_job_wait(job.as.job, MEX_SLICE_SECONDS));
  call->out[1] = mxCreateString(et_design_job_stage(job.as.job));
  call->out[2] = mex_is_watched();
  return ET_OK;
}

static mxArray *field_value(const et_field *field) {
  if (!field->value)
    return field->text ? mxCreateString(field->text) : mxCreateDoubleMatrix(0, 0, mxREAL);
  mxArray *doubles = mex_doubles(field->value);
  return field->type == ET_FLAG_FIELD ? mxCreateLogicalScalar(mxGetScalar(doubles) != 0) : doubles;
}

/* Returns the fields in doubles, those that are exact as {packed}, and the text. */
static et_status return_report(mex_call *call) {
  ET_TRY(et_report_text(call->report, &call->text, &call->error));
  call->out[2] = mxCreateString(call->text);
  call->out[0] = mxCreateStructMatrix(1, 1, 0, NULL);
  call->out[1] = mxCreateStructMatrix(1, 1, 0, NULL);
  const et_field *field = NULL;
  for (size_t i = 0; (field = et_report_field(call->report, i)); i++) {
    mxSetFieldByNumber(call->out[0], 0, mxAddField(call->out[0], field->name), field_value(field));
    mxArray *packed = NULL;
    if (!field->value || field->type < ET_BOUND_FIELD)
      continue;
    ET_TRY(mex_write_signal(call, &packed, field->value));
    mxSetFieldByNumber(call->out[1], 0, mxAddField(call->out[1], field->name), packed);
  }
  return ET_OK;
}

/* Returns the report, and then the design, its warnings, and whether it has a reference. */
static et_status finish_design(mex_call *call) {
  mex_object job;
  et_design *design = NULL;
  ET_TRY(mex_find(call, &job, call->in[0], MEX_JOB));
  ET_TRY(et_design_job_finish(job.as.job, &design, &call->report, &call->error));
  ET_TRY(mex_register(
      call, &call->out[3],
      (mex_object){
          MEX_DESIGN, {.design = design}, et_design_sizes(design), et_design_traits(design), 0}));
  call->out[4] = text_list(design, warning_of);
  call->out[5] = mxCreateLogicalScalar(et_design_sizes(design).reference_frame > 0);
  return return_report(call);
}

/* Takes a design, a file, and whether to write only the controller. */
static et_status save_design(mex_call *call) {
  mex_object design;
  const char *path = NULL;
  ET_TRY(mex_find(call, &design, call->in[0], MEX_DESIGN));
  ET_TRY(mex_read_text(call, &path, call->in[1]));
  ET_TRY(mxIsLogicalScalarTrue(call->in[2])
             ? et_law_json(et_design_law(design.as.design), &call->text, &call->error)
             : et_design_json(design.as.design, &call->text, &call->error));
  return et_file_write(path, call->text, ET_FILE_REPLACE, &call->error);
}

static et_status list_choices(mex_call *call) {
  const char *name = NULL;
  const et_model_key *key = NULL;
  ET_TRY(mex_read_text(call, &name, call->in[0]));
  ET_TRY(et_model_find_key(&key, name, &call->error));
  call->out[0] = text_list(key, choice_of);
  return ET_OK;
}

static et_status model_cipher(mex_call *call) {
  ET_TRY(mex_read_model(call, call->in[0]));
  call->out[0] = mxCreateString(et_model_cipher(call->model));
  return ET_OK;
}

const mex_command mex_design_commands[] = {{"model_cipher", 1, model_cipher},
                                           {"load_model", 1, load_model},
                                           {"amend_model", 2, amend_model},
                                           {"start_design", 1, start_design},
                                           {"await_design", 1, await_design},
                                           {"finish_design", 1, finish_design},
                                           {"save_design", 3, save_design},
                                           {"choices", 1, list_choices},
                                           {0}};
