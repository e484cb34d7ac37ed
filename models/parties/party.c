/* One of the three parties around `enctrack serve`, from its own folder and on the runtime alone.
 *
 *   party FOLDER ENDPOINT SESSION STEPS [DEADLINE]
 *
 * A sensor or a reference reads each sample from a line of its input. The actuator prints a line
 * for each step: u, and then its status. Put your own hardware in their place. */
#include <enctrack/runtime.h>
#include <stdio.h>
#include <stdlib.h>

#define TRY(call)                                                                                  \
  do {                                                                                             \
    if ((call) != ET_OK)                                                                           \
      return false;                                                                                \
  } while (0)

enum { FOLDER = 1, ENDPOINT, SESSION, STEPS, DEADLINE, LONGEST_LINE = 1 << 13 };

typedef struct program {
  et_party *party;
  et_remote *cloud;
  et_buffer frame;
  double *signal;
  size_t length;
} program;

static bool start(program *self, char **words, double deadline, et_error *error) {
  const et_remote_options options = {words[ENDPOINT], words[SESSION], deadline};
  TRY(et_party_open(&self->party, words[FOLDER], error));
  TRY(et_party_connect(self->party, &self->cloud, &options, error));
  const et_sizes n = et_party_sizes(self->party);
  const size_t lengths[] = {
      [ET_SENSOR] = n.outputs, [ET_REFERENCE] = n.references, [ET_ACTUATOR] = n.inputs};
  const size_t frames[] = {[ET_SENSOR] = n.sensor_frame,
                           [ET_REFERENCE] = n.reference_frame,
                           [ET_ACTUATOR] = n.control_frame};
  self->length = lengths[et_party_duty(self->party)];
  self->frame.size = frames[et_party_duty(self->party)];
  self->signal = calloc(self->length, sizeof *self->signal);
  self->frame.data = malloc(self->frame.size);
  return self->signal && self->frame.data;
}

static bool read_sample(const program *self) {
  char line[LONGEST_LINE];
  char *at = fgets(line, sizeof line, stdin);
  for (size_t i = 0; at && i < self->length; i++) {
    char *end = NULL;
    self->signal[i] = strtod(at, &end);
    at = end == at ? NULL : end;
  }
  return at;
}

static bool encrypt_one_sample(const program *self, et_error *error) {
  const bool is_sensor = et_party_duty(self->party) == ET_SENSOR;
  const et_bytes own = {self->frame.data, self->frame.size};
  const et_bytes other = {0};
  if (!read_sample(self))
    return false;
  TRY(et_party_encrypt(self->party, self->frame, self->signal, self->length, error));
  TRY(et_remote_output(self->cloud, (et_buffer){0}, is_sensor ? own : other,
                       is_sensor ? other : own, error));
  return true;
}

/* After an error of the link, u is the safe action, and the run ends there. */
static bool actuate_one_sample(const program *self, et_error *error) {
  et_health health = ET_FAULT;
  const bool answered =
      et_remote_output(self->cloud, self->frame, (et_bytes){0}, (et_bytes){0}, error) == ET_OK;
  const et_bytes control = {self->frame.data, answered ? self->frame.size : 0};
  TRY(et_party_actuate(self->party, self->signal, self->length, &health, control, error));
  for (size_t i = 0; i < self->length; i++)
    printf("%.17g ", self->signal[i]);
  if (puts(et_health_name(health)) < 0 || fflush(stdout) != 0 || !answered)
    return false;
  return health != ET_STOPPED || et_party_fault(self->party, error) == ET_OK;
}

static bool run_one_sample(const program *self, et_error *error) {
  if (!(et_party_duty(self->party) == ET_ACTUATOR ? actuate_one_sample : encrypt_one_sample)(self,
                                                                                             error))
    return false;
  TRY(et_remote_update(self->cloud, error));
  return et_party_update(self->party, error) == ET_OK;
}

int main(int argc, char **argv) {
  program self = {0};
  et_error error = {ET_SYSTEM, "A sample is missing, the output closed, or memory ran out."};
  if (argc <= STEPS || argc > DEADLINE + 1) {
    (void)fputs("Usage: party FOLDER ENDPOINT SESSION STEPS [DEADLINE]\n", stderr);
    return 2;
  }
  bool good = start(&self, argv, argc > DEADLINE ? strtod(argv[DEADLINE], NULL) : 10, &error);
  for (long left = strtol(argv[STEPS], NULL, 10); good && left > 0; left--)
    good = run_one_sample(&self, &error);
  if (!good)
    (void)fprintf(stderr, "%s: %s\n", argv[FOLDER], error.message);
  free(self.frame.data);
  free(self.signal);
  et_remote_destroy(self.cloud);
  et_party_destroy(self.party);
  return good ? 0 : et_status_exit_code(error.status);
}
