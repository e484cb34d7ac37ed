#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "command.h"
#include "design/design.h"
#include "output.h"

enum { STEPS, CSV, EXACT, KEEP_GOING, KEYS, CONTROLLER, DEADLINE };
enum { DEFAULT_STEPS = 100 };

static const struct {
  et_signal signal;
  const char *name;
} columns[] = {{ET_SIGNAL_ZOOM, "l"},
               {ET_SIGNAL_OUTPUT, "y"},
               {ET_SIGNAL_REFERENCE, "r"},
               {ET_SIGNAL_INPUT, "u"},
               {ET_SIGNAL_INTEGER, "m"}};

static void print_header(FILE *stream, et_loop *loop, bool with_status) {
  cli_print(stream, "k,l");
  for (size_t c = 1; c < ET_COUNT(columns); c++) {
    for (size_t i = 0; i < et_matrix_rows(et_loop_signal(loop, columns[c].signal)); i++)
      cli_print(stream, ",%s%zu", columns[c].name, i + 1);
  }
  cli_print(stream, "%s\n", with_status ? ",status" : "");
}

static et_status print_entry(FILE *stream, const char *before, const et_matrix *signal, size_t row,
                             bool exact, et_error *error) {
  char *text = et_matrix_entry_text(signal, row, 0, exact);
  if (!text)
    return ET_OUT_OF_MEMORY(error);
  cli_print(stream, "%s%s", before, text);
  et_text_destroy(text);
  return ET_OK;
}

static et_status print_row(FILE *stream, et_loop *loop, bool exact, bool with_status,
                           et_error *error) {
  cli_print(stream, "%" PRIu64, et_loop_outcome(loop)->steps - 1);
  for (size_t c = 0; c < ET_COUNT(columns); c++) {
    const et_matrix *signal = et_loop_signal(loop, columns[c].signal);
    for (size_t i = 0; i < et_matrix_rows(signal); i++)
      ET_TRY(print_entry(stream, ",", signal, i, exact || columns[c].signal == ET_SIGNAL_INTEGER,
                         error));
  }
  cli_print(stream, "%s%s\n", with_status ? "," : "",
            with_status ? et_health_name(et_loop_outcome(loop)->health) : "");
  return cli_check_stream(stream, error);
}

static et_status print_summary(FILE *stream, const et_design *design, et_loop *loop,
                               et_error *error) {
  const et_outcome *outcome = et_loop_outcome(loop);
  const et_cipher_needs *needs = &design->law->plan->needs;
  cli_print(stream, "steps           %" PRIu64 "\nform            %s, restored by %s\n",
            outcome->steps, et_form_name(design->approach.form_id),
            et_rule_name(design->integer.restore));
  cli_print(stream, "cipher          %s%s, ", needs->cipher->name,
            needs->cipher == &et_no_cipher ? " (nothing is encrypted)" : "");
  cli_print(stream, needs->modulus_bits ? "q = 2^%ld\n" : "q = N of %ld bits\n",
            needs->modulus_bits ? needs->modulus_bits : needs->key_bits);
  ET_TRY(print_entry(stream, "final |y - r|   ", et_loop_signal(loop, ET_SIGNAL_ERROR_NORM), 0,
                     false, error));
  ET_TRY(print_entry(stream, "\npeak |m|        ", et_loop_signal(loop, ET_SIGNAL_PEAK), 0, false,
                     error));
  if (!isnan(outcome->gap))
    cli_print(stream, "\ngap to plain    %.3g of the plain loop's peak |u|", outcome->gap);
  if (outcome->late_steps > 0)
    cli_print(stream, "\nlate samples    %" PRIu64, outcome->late_steps);
  if (outcome->run_began > 0)
    cli_print(stream, "\nlast run began  at step %" PRIu64, outcome->run_began);
  if (outcome->failed_steps > 0 && outcome->failure.status == ET_OK)
    cli_print(stream, "\nsafe action     at %" PRIu64 " step(s); back in control at the end\n",
              outcome->failed_steps);
  else if (outcome->failed_steps == 0)
    cli_print(stream, "\nrestoration     u_a = u at every step\n");
  else
    cli_print(stream, "\nrestoration     failed %" PRIu64 " time(s), first at step %" PRIu64 "\n",
              outcome->failed_steps, outcome->first_failure);
  return ET_OK;
}

static et_status run_steps(et_loop *loop, FILE *table, bool with_status, uint64_t steps,
                           const cli_arguments *arguments, et_error *error) {
  const et_outcome *outcome = et_loop_outcome(loop);
  cli_progress progress = cli_progress_start("steps", steps);
  et_status status = ET_OK;
  cli_catch_interrupts();
  if (table)
    print_header(table, loop, with_status);
  while (status == ET_OK && outcome->steps < steps &&
         (!outcome->broken || arguments->values[KEEP_GOING])) {
    status = cli_interrupted()
                 ? ET_FAIL(error, ET_SYSTEM, "Interrupted at step %" PRIu64 ".", outcome->steps)
                 : et_loop_step(loop, error);
    if (status == ET_OK && table)
      status = print_row(table, loop, arguments->values[EXACT], with_status, error);
    cli_progress_show(&progress, outcome->steps);
  }
  cli_progress_end(&progress);
  return status;
}

static et_status simulate(const et_design *design, et_loop *loop, uint64_t steps,
                          const cli_arguments *arguments, et_error *error) {
  const et_traits traits = et_design_traits(design);
  cli_table table;
  if (traits.has_plain_loop)
    ET_TRY(et_loop_compare(loop, error));
  ET_TRY(cli_table_open(&table, arguments->values[CSV], error));
  const et_status status =
      run_steps(loop, table.stream, traits.reports_status, steps, arguments, error);
  /* The rows up to a divergence or a sample out of range are a result worth keeping. */
  ET_TRY(cli_table_close(
      &table, status == ET_DIVERGED || status == ET_OUT_OF_RANGE ? ET_OK : status, error));
  if (status == ET_OK)
    ET_TRY(print_summary(table.stream == stdout ? stderr : stdout, design, loop, error));
  if (et_loop_warning(loop))
    cli_print(stderr, "enctrack: warning: %s\n", et_loop_warning(loop));
  const et_error *failure = &et_loop_outcome(loop)->failure;
  return failure->status == ET_OK ? status
                                  : ET_FAIL(error, failure->status, "%s", failure->message);
}

static et_status create_loop(et_loop **loop, const et_design *design,
                             const cli_arguments *arguments, et_error *error) {
  const char *folder = arguments->values[KEYS];
  et_remote_options remote = {.endpoint = arguments->values[CONTROLLER]};
  ET_TRY(cli_number(&remote.deadline, "deadline", arguments->values[DEADLINE], error));
  if (remote.endpoint && !folder)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "--controller needs --keys DIR, from the keygen that made the server's key.");
  if (!folder)
    return et_loop_create(loop, design, NULL, error);
  et_key *keys[ET_ROLE_COUNT] = {0};
  et_status status = ET_OK;
  for (int role = 0; role < ET_ROLE_COUNT && status == ET_OK; role++) {
    if (role != ET_CONTROLLER_KEY || !remote.endpoint)
      status = cli_load_key(&keys[role], folder, (et_role)role, et_design_law(design), error);
  }
  if (status == ET_OK)
    status = et_loop_create_remote(loop, design, keys, remote.endpoint ? &remote : NULL, error);
  et_keys_destroy(keys);
  return status;
}

static et_status run(const cli_arguments *arguments, et_error *error) {
  uint64_t steps = DEFAULT_STEPS;
  et_design *design = NULL;
  et_loop *loop = NULL;
  ET_TRY(cli_count(&steps, "steps", arguments->values[STEPS], error));
  ET_TRY(cli_load_design(&design, arguments, error));
  et_status status = create_loop(&loop, design, arguments, error);
  if (status == ET_OK)
    status = simulate(design, loop, steps, arguments, error);
  et_loop_destroy(loop);
  et_design_destroy(design);
  return status;
}

const cli_command cli_simulate = {
    "simulate",
    "MODEL",
    "Run the encrypted loop around the model's plant, and check every u.",
    {[STEPS] = {"steps", "N", "samples to run; 100 by default"},
     [CSV] = {"csv", "FILE", "write k, l, y, r, u and m for every step; - is stdout"},
     [EXACT] = {"exact", NULL, "write fractions in place of decimals"},
     [KEEP_GOING] = {"keep-going", NULL, "do not stop at a wrong u"},
     [KEYS] = {"keys", "DIR", "use keys from keygen or deploy in place of fresh ones"},
     [CONTROLLER] = {"controller", "ENDPOINT",
                     "use the controller that serve runs there; or several, between commas"},
     [DEADLINE] = {"deadline", "SECONDS", "how long to wait for it; 2 by default"}},
    run};
