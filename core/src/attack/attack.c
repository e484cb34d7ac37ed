#include "attack/attack.h"

#include <stdlib.h>
#include <string.h>

#include "attack/forgery.h"

typedef struct maker {
  et_hook_maker base;
  et_attack kind;
  uint64_t first_step;
} maker;

typedef struct cheat {
  et_hook base;
  et_forger forger;
  et_wire wire;
  bool has_last;
  uint8_t last[]; /* the control frame that was sent before */
} cheat;

static bool apply(et_hook *hook, uint8_t *control, size_t *results, uint64_t step,
                  const uint8_t *const samples[2]) {
  const cheat *self = (cheat *)hook;
  et_codec *codec = self->forger.codec;
  uint8_t *payload = control + self->wire.payload_at;
  if (self->forger.kind != ET_REPLAY_ATTACK)
    return (codec->calls == &et_scalar_codec ? et_forge_scalars : et_forge_polynomials)(
        &self->forger, payload, results, step, samples);
  const bool applied = codec->calls->apply(codec, payload, results, step, samples);
  if (self->has_last && step >= self->forger.first_step)
    memcpy(control, self->last, self->wire.frame_bytes);
  return applied;
}

static void remember(et_hook *hook, const uint8_t *control) {
  cheat *self = (cheat *)hook;
  self->has_last = control;
  if (control)
    memcpy(self->last, control, self->wire.frame_bytes);
}

static void destroy(et_hook *hook) {
  et_key_destroy(((cheat *)hook)->forger.key);
  free(hook);
}

static et_status create(et_hook **hook, et_codec *codec, const et_key *key, et_error *error) {
  const maker *plan = (const maker *)codec->law->hook_maker;
  const et_wire wire = et_make_wire(ET_CLOUD, codec->law, key);
  cheat *self = calloc(1, sizeof *self + wire.frame_bytes);
  *hook = (et_hook *)self;
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  self->base = (et_hook){apply, remember, destroy};
  self->forger = (et_forger){codec, NULL, plan->kind, plan->first_step};
  self->wire = wire;
  return et_key_restrict(&self->forger.key, key, ET_CONTROLLER_KEY, error);
}

et_status et_add_attack(et_law *law, et_attack kind, uint64_t first_step, et_error *error) {
  if (kind == ET_NO_ATTACK)
    return ET_OK;
  maker *plan = malloc(sizeof *plan);
  if (!plan)
    return ET_OUT_OF_MEMORY(error);
  *plan = (maker){{create}, kind, first_step};
  law->hook_maker = &plan->base;
  return ET_OK;
}

bool et_cheats_at(const et_law *law, uint64_t step) {
  return law->hook_maker && step >= ((const maker *)law->hook_maker)->first_step;
}
