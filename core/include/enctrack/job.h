/* A design on a thread of its own, so that a host can show its progress and give it up at once. */
#ifndef ENCTRACK_JOB_H
#define ENCTRACK_JOB_H

#include "enctrack/report.h"

typedef struct et_design_job et_design_job;

/* It copies the model. `with_report` has the report made too, which can also take long. */
ET_API et_status et_design_job_start(et_design_job **job, const et_model *model, bool with_report,
                                     et_error *error);

/* Waits for at most that many seconds. True once the job has ended. */
ET_API bool et_design_job_wait(et_design_job *job, double seconds);

/* A static text on what it is doing, such as "finding the observer". */
ET_API const char *et_design_job_stage(const et_design_job *job);

/* Waits for the end, and hands over the results or the error, once. `report` may be NULL. */
ET_API et_status et_design_job_finish(et_design_job *job, et_design **design, et_report **report,
                                      et_error *error);

/* It never waits. A job that still runs is told to stop, and frees itself when it has. */
ET_API void et_design_job_destroy(et_design_job *job);

#endif
