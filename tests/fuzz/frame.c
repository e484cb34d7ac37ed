/* Frames and network messages: as they come, and with a good envelope around any content. The
 * first byte picks the cipher, and whether the loop has max_outage and verify. */
#include "design/design.h"
#include "fuzz.h"
#include "net/dispatcher.h"
#include "sim/rig.h"

enum { CIPHERS = 5, VARIANTS = 2 * CIPHERS, SESSIONS = 2 };

typedef struct target {
  et_rig rig;
  et_dispatcher dispatcher;
  uint8_t *buffer;
} target;

static void check_reply(void *context, const et_peer *peer, et_bytes bytes) {
  (void)context;
  (void)peer;
  et_message reply;
  require(et_message_decode(&reply, bytes));
}

static void set_up(target *self, size_t variant) {
  static const char json[] =
      "{\"A\": 0.5, \"B\": 1, \"C\": 1, \"S\": 1, \"v0\": 1, \"arithmetic\": \"double\", "
      "\"tolerance\": 0.1, \"modulus_bits\": 24, \"key_bits\": 128, \"insecure\": true}";
  et_model *model = NULL;
  et_design *design = NULL;
  et_key *keys[ET_ROLE_COUNT];
  self->dispatcher = (et_dispatcher){.sink = check_reply, .most_sessions = SESSIONS};
  require(!et_model_parse(&model, json, strlen(json), NULL) &&
          !et_model_set_text(model, "cipher", et_cipher_at(variant % CIPHERS)->name, NULL) &&
          !et_model_set_text(model, "max_outage", variant < CIPHERS ? "0" : "2", NULL) &&
          !et_model_set_text(model, "verify", variant < CIPHERS ? "false" : "true", NULL) &&
          !et_design_create(&design, model, NULL) && !et_keys_generate(keys, design, NULL) &&
          !et_rig_init(&self->rig, design, keys, NULL, NULL) &&
          !et_dispatcher_init(&self->dispatcher, design->law, keys[ET_CONTROLLER_KEY], NULL));
  self->buffer = malloc(self->dispatcher.protocol.largest_message);
  et_keys_destroy(keys);
  et_design_destroy(design);
  et_model_destroy(model);
}

static et_bytes seal(uint8_t *frame, const et_wire *wire, uint64_t step, et_bytes content) {
  for (size_t i = 0; i < wire->frame_bytes; i++)
    frame[i] = content.data[i % content.size];
  et_frame_seal(wire, frame, step, content.data[0], content.data[content.size - 1] % 4,
                (et_origin){0});
  return (et_bytes){frame, wire->frame_bytes};
}

static void feed_blocks(target *self, et_bytes input) {
  et_rig *rig = &self->rig;
  const et_wire *wires = self->dispatcher.protocol.wires;
  et_error error = {0};
  et_health health = ET_FAULT;
  et_controller_reset(rig->blocks->controller);
  et_actuator_reset(rig->blocks->actuator);
  accepted(et_controller_output(rig->blocks->controller, rig->blocks->control_frame, input, input,
                                &error),
           &error);
  accepted(et_actuator_output(rig->blocks->actuator, rig->u, &health, input, &error), &error);
  seal(rig->blocks->sensor_frame.data, &wires[ET_SENSOR_WIRE], 0, input);
  seal(rig->blocks->reference_frame.data, &wires[ET_REFERENCE_WIRE], 0, input);
  accepted(et_rig_control(rig, &error), &error);
  const et_bytes control = seal(rig->blocks->control_frame.data, &wires[ET_CONTROL_WIRE], 0, input);
  accepted(et_actuator_output(rig->blocks->actuator, rig->u, &health, control, &error), &error);
}

/* Every four bytes make one request. */
static void feed_server(target *self, et_bytes input) {
  const et_protocol *protocol = &self->dispatcher.protocol;
  const et_peer peer = {.role = ET_ENCRYPTOR_KEY};
  et_dispatch(&self->dispatcher, &peer, input, 0);
  for (size_t i = 0; i + 4 <= input.size && i < 64; i += 4) {
    const uint8_t *recipe = input.data + i;
    et_message request = {.type = ET_REQUEST,
                          .wire_set = recipe[0] % 16,
                          .step = (uint64_t)(int8_t)recipe[1],
                          .session = {recipe[2] % 3},
                          .party = recipe[3] % 2};
    memcpy(request.design, protocol->wires[0].design, ET_ID_BYTES);
    memcpy(request.key, protocol->wires[0].key, ET_ID_BYTES);
    const uint64_t count =
        request.wire_set & ET_WITH_HISTORY ? FLINT_MIN(protocol->window, request.step + 1) : 1;
    uint8_t *payload = self->buffer + ET_MESSAGE_HEADER;
    size_t size = 0;
    for (uint64_t frame = 0; frame < 2 * count; frame++) {
      if (request.wire_set & (1U << frame % 2))
        size += seal(payload + size, &protocol->wires[frame % 2],
                     request.step + 1 - count + frame / 2, input)
                    .size;
    }
    request.payload = (et_bytes){payload, size};
    et_dispatch(&self->dispatcher, &peer, et_message_encode(self->buffer, &request), 0);
  }
  et_expire_sessions(&self->dispatcher, 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static target targets[VARIANTS];
  if (size < 2)
    return 0;
  target *self = &targets[data[0] % VARIANTS];
  if (!self->buffer)
    set_up(self, data[0] % VARIANTS);
  feed_blocks(self, (et_bytes){data + 1, size - 1});
  feed_server(self, (et_bytes){data + 1, size - 1});
  return 0;
}
