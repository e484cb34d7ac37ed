/* A block from its party's folder. */
#include <limits.h>
#include <stdlib.h>

#include "engine.h"
#include "ports.h"

typedef struct deployed {
  sfun_engine base;
  et_party *party;
  bool pairing;
} deployed;

static et_party *party_of(const sfun_engine *engine) { return ((const deployed *)engine)->party; }

static et_status sample(sfun_engine *engine, const sfun_ports *ports, et_error *error) {
  const sfun_port *signal = &ports->inputs[0];
  if (!signal->is_double)
    return ET_FAIL(error, ET_WRONG_WIRE, "A deployed encryptor takes doubles.");
  return et_party_encrypt(party_of(engine), sfun_frame_output(ports), signal->data, signal->width,
                          error);
}

static et_status relay(sfun_engine *engine, et_buffer out, const et_bytes in[2], et_error *error) {
  return et_party_control(party_of(engine), out, in[0], in[1], error);
}

static et_status actuate(sfun_engine *engine, const sfun_port *input, et_health *health,
                         const et_bytes *frame, et_error *error) {
  return et_party_actuate(party_of(engine), input->data, input->width, health,
                          frame ? *frame : (et_bytes){0}, error);
}

static et_status fault(const sfun_engine *engine, et_error *cause) {
  return et_party_fault(party_of(engine), cause);
}

static et_status exchange_run(sfun_engine *engine, et_run *run) {
  et_party *party = party_of(engine);
  return et_party_duty(party) == ET_ACTUATOR ? et_party_share_run(party, run, NULL)
                                             : et_party_join_run(party, run, NULL);
}

static et_status update(sfun_engine *engine, const sfun_ports *ports, et_error *error) {
  (void)ports;
  return et_party_update(party_of(engine), error);
}

static void reset(sfun_engine *engine) { et_party_reset(party_of(engine)); }

static void destroy(sfun_engine *engine) {
  et_party_destroy(party_of(engine));
  free(engine);
}

et_status sfun_open_deployed(sfun_engine **engine, const sfun_settings *settings, et_error *error) {
  static const sfun_calls calls = {sample,       relay,  actuate, NULL,   fault,
                                   exchange_run, update, reset,   destroy};
  static const et_duty duties[] = {ET_SENSOR, ET_REFERENCE, ET_CLOUD, ET_ACTUATOR};
  *engine = NULL;
  if (settings->kind == SFUN_ENCRYPTED && !settings->has_manual && !settings->reads_error)
    return sfun_open_deployed_whole(engine, settings->model, error);
  if ((size_t)settings->kind >= ET_COUNT(duties))
    return ET_FAIL(error, ET_UNSUPPORTED, "This block needs a model, not a deployed folder.");
  deployed *self = calloc(1, sizeof *self);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  self->base = (sfun_engine){.calls = &calls, .pairing = &self->pairing};
  *engine = &self->base;
  char folder[PATH_MAX];
  et_format(folder, sizeof folder, "%s/%s", settings->model, et_duty_name(duties[settings->kind]));
  ET_TRY(et_party_open(&self->party, folder, error));
  self->base.sizes = et_party_sizes(self->party);
  self->base.traits = et_party_traits(self->party);
  return ET_OK;
}
