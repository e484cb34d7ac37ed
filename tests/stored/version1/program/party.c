/* One of the three parties around `enctrack serve`, each a process with only its own key.
 *
 *   party reference|sensor|actuator MODEL KEY ENDPOINT SESSION STEPS
 *
 * The actuator prints u, a line a step. The sensor simulates the plant and reads u from its
 * standard input, so a pipe between the two stands for the physical world. */
#include <enctrack/enctrack.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TRY(call)                                                                                  \
  do {                                                                                             \
    if ((call) != ET_OK)                                                                           \
      return false;                                                                                \
  } while (0)

enum { ROLE = 1, MODEL, KEY, ENDPOINT, SESSION, STEPS, ARGUMENTS };
enum { LONGEST_LINE = 1 << 16 };

typedef struct party {
  bool is_sensor, is_actuator;
  et_model *model;
  et_design *design;
  et_key *key;
  et_remote *cloud;
  et_plant *source;
  et_encryptor *encryptor;
  et_actuator *actuator;
  et_matrix *signal;
  et_buffer frame;
  et_error error;
} party;

static bool create_blocks(party *self) {
  const et_sizes sizes = et_design_sizes(self->design);
  size_t length = sizes.references;
  self->frame.size = sizes.reference_frame;
  if (self->is_actuator) {
    length = sizes.inputs;
    self->frame.size = sizes.control_frame;
    TRY(et_actuator_create(&self->actuator, self->design, self->key, &self->error));
  } else if (self->is_sensor) {
    length = sizes.outputs;
    self->frame.size = sizes.sensor_frame;
    TRY(et_plant_create(&self->source, self->design, &self->error));
    TRY(et_sensor_create(&self->encryptor, self->design, self->key, &self->error));
  } else {
    TRY(et_exosystem_create(&self->source, self->design, &self->error));
    TRY(et_reference_create(&self->encryptor, self->design, self->key, &self->error));
  }
  TRY(et_matrix_create(&self->signal, length, 1, &self->error));
  self->frame.data = malloc(self->frame.size);
  return self->frame.data;
}

static bool start(party *self, char **words) {
  const et_remote_options options = {words[ENDPOINT], words[SESSION], .deadline = 10};
  TRY(et_model_load(&self->model, words[MODEL], &self->error));
  TRY(et_design_create(&self->design, self->model, &self->error));
  TRY(et_key_load(&self->key, words[KEY], self->is_actuator ? ET_ACTUATOR_KEY : ET_ENCRYPTOR_KEY,
                  &self->error));
  TRY(et_remote_create(&self->cloud, et_design_law(self->design), self->key, &options,
                       &self->error));
  return create_blocks(self);
}

static bool drive_plant(party *self) {
  static char line[LONGEST_LINE];
  et_matrix *input = NULL;
  if (!fgets(line, sizeof line, stdin) || !strchr(line, '\n'))
    return false;
  TRY(et_matrix_parse(&input, line, &self->error));
  const et_status status = et_plant_update(self->source, input, &self->error);
  et_matrix_destroy(input);
  return status == ET_OK;
}

static bool encrypt_one_sample(party *self) {
  const et_bytes own = {self->frame.data, self->frame.size};
  const et_bytes other = {0};
  TRY(et_plant_output(self->source, self->signal, &self->error));
  TRY(et_encryptor_output(self->encryptor, self->frame, self->signal, &self->error));
  TRY(et_remote_output(self->cloud, (et_buffer){0}, self->is_sensor ? own : other,
                       self->is_sensor ? other : own, &self->error));
  TRY(et_remote_update(self->cloud, &self->error));
  TRY(et_encryptor_update(self->encryptor, &self->error));
  return self->is_sensor ? drive_plant(self)
                         : et_plant_update(self->source, NULL, &self->error) == ET_OK;
}

static bool print_input(const party *self) {
  bool printed = true;
  for (size_t i = 0; printed && i < et_matrix_rows(self->signal); i++) {
    char *entry = et_matrix_entry_text(self->signal, i, 0, et_matrix_is_exact(self->signal));
    printed = entry && printf("%s%s", i ? "; " : "[", entry) > 0;
    et_text_destroy(entry);
  }
  return printed && puts("]") >= 0 && fflush(stdout) == 0;
}

/* With no answer from the cloud, u is the safe action, and the run ends there. */
static bool actuate_one_sample(party *self) {
  et_health health = ET_FAULT;
  const bool answered = et_remote_output(self->cloud, self->frame, (et_bytes){0}, (et_bytes){0},
                                         &self->error) == ET_OK;
  TRY(answered ? et_actuator_output(self->actuator, self->signal, &health,
                                    (et_bytes){self->frame.data, self->frame.size}, &self->error)
               : et_actuator_miss(self->actuator, self->signal, &health, &self->error));
  if (!print_input(self) || !answered)
    return false;
  TRY(et_actuator_fault(self->actuator, &self->error));
  TRY(et_remote_update(self->cloud, &self->error));
  return et_actuator_update(self->actuator, &self->error) == ET_OK;
}

static void finish(party *self) {
  free(self->frame.data);
  et_matrix_destroy(self->signal);
  et_actuator_destroy(self->actuator);
  et_encryptor_destroy(self->encryptor);
  et_plant_destroy(self->source);
  et_remote_destroy(self->cloud);
  et_key_destroy(self->key);
  et_design_destroy(self->design);
  et_model_destroy(self->model);
}

int main(int argc, char **argv) {
  const char *role = argc == ARGUMENTS ? argv[ROLE] : "";
  party self = {.is_sensor = strcmp(role, "sensor") == 0,
                .is_actuator = strcmp(role, "actuator") == 0,
                .error = {ET_SYSTEM, "The pipe closed, or memory ran out."}};
  if (!self.is_sensor && !self.is_actuator && strcmp(role, "reference") != 0) {
    (void)fputs("Usage: party reference|sensor|actuator MODEL KEY ENDPOINT SESSION STEPS\n",
                stderr);
    return 2;
  }
  bool good = start(&self, argv);
  for (long left = strtol(argv[STEPS], NULL, 10); good && left > 0; left--)
    good = self.is_actuator ? actuate_one_sample(&self) : encrypt_one_sample(&self);
  if (!good)
    (void)fprintf(stderr, "%s: %s\n", role, self.error.message);
  finish(&self);
  return good ? 0 : et_status_exit_code(self.error.status);
}
