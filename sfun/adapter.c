/* The life of a block. */
#include "adapter.h"

#include <stdlib.h>
#include <xxhash.h>

#include "block.h"
#include "enctrack/file.h"
#include "enctrack/limits.h"
#include "meeting.h"
#include "ports.h"

const char *sfun_kind_name(sfun_kind kind) {
  static const char *const names[] = {"Sensor encryptor",
                                      "Reference encryptor",
                                      "Cloud controller",
                                      "Actuator",
                                      "Exact plant",
                                      "Exact exosystem",
                                      "Probe",
                                      "Remote controller",
                                      "Channel",
                                      "Encrypted controller"};
  return (size_t)kind < ET_COUNT(names) ? names[kind] : NULL;
}

static et_status named(et_status status, sfun_kind kind, et_error *error) {
  if (status != ET_OK)
    et_locate_error(error, "%s", sfun_kind_name(kind));
  return status;
}

static et_status check_settings(const sfun_settings *settings, et_error *error) {
  enum { LEAST_EXACT_BYTES = 32, MOST_EXACT_BYTES = ET_MAX_FRAME_BYTES / ET_MAX_DIMENSION };
  if (settings->exact_bytes < LEAST_EXACT_BYTES || settings->exact_bytes > MOST_EXACT_BYTES)
    return ET_FAIL(error, ET_BAD_VALUE, "exact_bytes must be from %d to %d.", LEAST_EXACT_BYTES,
                   MOST_EXACT_BYTES);
  if (settings->kind == SFUN_PROBE &&
      (settings->probe_entries < 1 || settings->probe_entries > ET_MAX_DIMENSION))
    return ET_FAIL(error, ET_BAD_VALUE, "The number of entries must be from 1 to %d.",
                   ET_MAX_DIMENSION);
  if (settings->kind == SFUN_REMOTE && !*settings->keys)
    return ET_FAIL(
        error, ET_MISSING_KEY,
        "The loop needs \"keys\", the folder from the keygen that made the server's key.");
  return ET_OK;
}

static et_status open_engine(sfun_engine **engine, const sfun_settings *settings, bool sizes_only,
                             et_error *error) {
  ET_TRY(check_settings(settings, error));
  return settings->kind != SFUN_PROBE && et_is_folder(settings->model)
             ? sfun_open_deployed(engine, settings, error)
             : sfun_open_designed(engine, settings, sizes_only, error);
}

static void close_engine(sfun_engine *engine) {
  if (engine)
    engine->calls->destroy(engine);
}

et_status sfun_sizes(sfun_ports *ports, const sfun_settings *settings, et_error *error) {
  static const sfun_engine unknown = {.sizes.reference_frame = 1};
  sfun_engine *engine = NULL;
  const et_status status = open_engine(&engine, settings, true, error);
  const sfun_engine *known = status == ET_OK ? engine : &unknown;
  *ports = sfun_describe_ports(settings, &known->sizes, &known->traits);
  close_engine(engine);
  return named(status, settings->kind, error);
}

et_status sfun_start(sfun_block **block, const sfun_settings *settings, et_error *error) {
  sfun_block *self = calloc(1, sizeof *self);
  *block = NULL;
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  self->kind = settings->kind;
  self->halts = settings->halts;
  const et_status status = open_engine(&self->engine, settings, false, error);
  if (status != ET_OK) {
    sfun_terminate(self);
    return named(status, settings->kind, error);
  }
  self->ports = sfun_describe_ports(settings, &self->engine->sizes, &self->engine->traits);
  sfun_meet(self, settings);
  *block = self;
  return ET_OK;
}

sfun_ports sfun_block_ports(const sfun_block *block) { return block->ports; }

void sfun_terminate(sfun_block *block) {
  if (!block)
    return;
  sfun_part(block);
  close_engine(block->engine);
  free(block);
}

static et_status check_ports(const sfun_block *self, const sfun_ports *ports, et_error *error) {
  bool fits = ports->input_count == self->ports.input_count &&
              ports->output_count == self->ports.output_count;
  for (size_t i = 0; fits && i < ports->output_count; i++)
    fits = ports->outputs[i].is_double == self->ports.outputs[i].is_double &&
           ports->outputs[i].width == self->ports.outputs[i].width;
  return fits ? ET_OK
              : ET_FAIL(error, ET_BAD_SIZE,
                        "The ports do not match the design, which changed after the diagram was "
                        "compiled.");
}

static XXH128_hash_t hash_inputs(const sfun_ports *ports) {
  XXH128_hash_t hash = {0};
  for (size_t i = 0; i < ports->input_count; i++)
    hash = XXH3_128bits_withSeed(
        ports->inputs[i].data,
        ports->inputs[i].width * (ports->inputs[i].is_double ? sizeof(double) : 1), hash.low64);
  return hash;
}

static et_status output(sfun_block *self, const sfun_ports *ports, et_error *error) {
  ET_TRY(check_ports(self, ports, error));
  ET_TRY(sfun_keep_time(self, ports, error));
  /* Encrypting the same sample again would only cost time, and a remote controller would refuse it.
   */
  const XXH128_hash_t inputs = self->kind == SFUN_PLANT ? (XXH128_hash_t){0} : hash_inputs(ports);
  if (self->staged && inputs.low64 == self->staged_inputs[0] &&
      inputs.high64 == self->staged_inputs[1])
    return ET_OK;
  /* A new run reaches both encryptors at once, before either takes its next sample. */
  if (self->kind != SFUN_ACTUATOR || (self->step == 0 && !self->staged))
    sfun_hand_over(self);
  bool idle = false;
  const et_status status = sfun_compute(self, ports, &idle, error);
  self->staged = status == ET_OK && !idle;
  self->staged_inputs[0] = inputs.low64;
  self->staged_inputs[1] = inputs.high64;
  return status;
}

et_status sfun_outputs(sfun_block *block, const sfun_ports *ports, et_error *error) {
  et_error unread;
  return named(output(block, ports, error ? error : &unread), block->kind, error);
}

et_status sfun_update(sfun_block *block, const sfun_ports *ports, et_error *error) {
  return sfun_follows_frames(block->kind)
             ? ET_OK
             : named(sfun_end_sample(block, ports, error), block->kind, error);
}

const char *sfun_take_warning(sfun_block *block) {
  const bool waits = block->warning_waits;
  block->warning_waits = false;
  return waits ? block->warning.message : NULL;
}

uint64_t sfun_steps(const sfun_block *block) {
  return block->step + (block->staged && sfun_follows_frames(block->kind));
}

void sfun_reset(sfun_block *block) {
  block->engine->calls->reset(block->engine);
  block->step = 0;
  block->restarted = block->started = block->staged = block->has_warned = block->warning_waits =
      false;
}
