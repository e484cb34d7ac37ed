/* The one MEX function: __enctrack__(command, ...). It converts arguments and holds no mathematics.
 */
#ifndef ET_OCTAVE_SRC_GATEWAY_H
#define ET_OCTAVE_SRC_GATEWAY_H

#include <mex.h>

#include "enctrack/enctrack.h"
#include "enctrack/host.h"

enum { MEX_MOST_RESULTS = 6, MEX_MOST_TEMPORARIES = ET_AXIS_COUNT };
#define MEX_SLICE_SECONDS 0.1

/* Octave's errors unwind through C, so a command returns its status and the gateway raises it
 * after freeing the temporaries. */
typedef struct mex_call {
  const mxArray *const *in; /* after the command */
  mxArray *out[MEX_MOST_RESULTS];
  et_matrix *matrices[MEX_MOST_TEMPORARIES];
  et_model *model;
  et_report *report;
  char *text;
  et_error error;
} mex_call;

/* A table ends with a row of zeros. */
typedef struct mex_command {
  const char *name;
  int arguments;
  et_status (*run)(mex_call *call);
} mex_command;

extern const mex_command mex_exact_commands[];
extern const mex_command mex_design_commands[];
extern const mex_command mex_block_commands[];
extern const mex_command mex_encrypted_commands[];
extern const mex_command mex_operation_commands[];
extern const mex_command mex_key_commands[];
extern const mex_command mex_run_commands[];
extern const mex_command mex_sweep_commands[];

/* The string is Octave's to free. */
et_status mex_read_text(mex_call *call, const char **text, const mxArray *value);
et_status mex_read_scalar(mex_call *call, double *scalar, const mxArray *value);
et_status mex_read_bytes(mex_call *call, et_bytes *bytes, const mxArray *value);

/* Both fill call->matrices[slot] from a real array of any class, or from {packed}. The first also
 * parses text, and reads doubles as the numbers that were typed. The second makes a column, and
 * keeps doubles bit for bit. */
et_status mex_read_numbers(mex_call *call, size_t slot, const mxArray *value);
et_status mex_read_signal(mex_call *call, size_t slot, const mxArray *value);

/* Reads the JSON of a model into call->model. */
et_status mex_read_model(mex_call *call, const mxArray *value);

/* Whether someone may be watching the progress of a long call. */
mxArray *mex_is_watched(void);

mxArray *mex_doubles(const et_matrix *matrix);

/* Doubles for a signal in doubles, and {packed} for an exact one. */
et_status mex_write_signal(mex_call *call, mxArray **result, const et_matrix *matrix);

/* Returns u from call->matrices[0], the health, and the identifier and message of a fault. */
et_status mex_write_input(mex_call *call, const et_actuator *actuator, et_health health);

/* A new uint8 column as call->out[0]. */
et_buffer mex_new_frame(mex_call *call, size_t size);

#endif
