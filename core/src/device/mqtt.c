/* A topic of an MQTT broker, with a line in each message. Nothing is queued or retained by us. */
#include <math.h>
#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "device/network.h"
#include "device/stream.h"

enum { NO_ANSWER = -1 };

typedef struct mqtt {
  et_device device;
  et_address address;
  char topic[ET_ADDRESS_SIZE];
  struct mosquitto *client;
  bool speaks_3; /* the broker has refused version 5, which can limit a message's size */
  int answer;    /* to the connection, and then to the subscription */
  et_reading *reading;
} mqtt;

static void on_connect(struct mosquitto *client, void *context, int code) {
  (void)client;
  ((mqtt *)context)->answer = code;
}

static void on_subscribe(struct mosquitto *client, void *context, int id, int count,
                         const int *granted) {
  (void)id;
  on_connect(client, context, count == 1 ? granted[0] : MQTT_RC_UNSPECIFIED);
}

/* A retained message may be of any age. */
static void on_message(struct mosquitto *client, void *context,
                       const struct mosquitto_message *message) {
  const mqtt *self = context;
  (void)client;
  if (self->reading && message->payloadlen > 0 &&
      !(message->retain && et_needs_fresh(self->device.use)))
    et_read_numbers(self->reading, &self->device, message->payload, (size_t)message->payloadlen);
}

static et_status open_mqtt(et_device *device, char *text, et_error *error) {
  mqtt *self = (mqtt *)device;
  mosquitto_lib_init();
  ET_TRY(et_split_address(&self->address, text, "1883", error));
  ET_TRY(et_read_options(NULL, NULL, 0, self->address.options, error));
  et_format(self->topic, sizeof self->topic, "%s", self->address.path);
  if (!*self->topic || mosquitto_pub_topic_check(self->topic) != MOSQ_ERR_SUCCESS)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "Write it like mqtt://HOST:1883/TOPIC, with no + or # in the topic.");
  return et_resolve(NULL, &self->address, error);
}

static void close_mqtt(et_device *device) {
  (void)device;
  mosquitto_lib_cleanup();
}

static et_status outcome(int code, et_error *error) {
  if (code == MOSQ_ERR_ERRNO)
    return et_system_failure("reach the broker", error);
  return code == MOSQ_ERR_SUCCESS ? ET_OK
                                  : ET_FAIL(error, ET_READ_FAILED, "%s", mosquitto_strerror(code));
}

static et_status await_answer(mqtt *self, const char *request, et_error *error) {
  enum { TRIES = 30, WAIT_MS = 100 };
  int code = MOSQ_ERR_SUCCESS;
  self->answer = NO_ANSWER;
  for (int i = 0; i < TRIES && self->answer == NO_ANSWER && code == MOSQ_ERR_SUCCESS; i++)
    code = mosquitto_loop(self->client, WAIT_MS, 1);
  if (self->answer == NO_ANSWER) {
    ET_TRY(outcome(code, error));
    return ET_FAIL(error, ET_READ_FAILED, "The broker does not answer.");
  }
  self->speaks_3 |= self->answer == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION ||
                    self->answer == CONNACK_REFUSED_PROTOCOL_VERSION;
  return self->answer == 0 ? ET_OK
                           : ET_FAIL(error, ET_READ_FAILED, "The broker refuses the %s: %s.",
                                     request, mosquitto_reason_string(self->answer));
}

static et_status log_in(mqtt *self, et_error *error) {
  mosquitto_property *limit = NULL;
  mosquitto_connect_callback_set(self->client, on_connect);
  mosquitto_subscribe_callback_set(self->client, on_subscribe);
  mosquitto_message_callback_set(self->client, on_message);
  mosquitto_int_option(self->client, MOSQ_OPT_TCP_NODELAY, 1);
  if (!self->speaks_3) {
    mosquitto_int_option(self->client, MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5);
    mosquitto_property_add_int32(&limit, MQTT_PROP_MAXIMUM_PACKET_SIZE, 8 * ET_LINE_SIZE);
  }
  const int keepalive = (int)fmin(fmax(5, 3 * self->device.period), UINT16_MAX);
  const et_status status = outcome(
      mosquitto_connect_bind_v5(self->client, self->address.host,
                                (int)strtol(self->address.port, NULL, 10), keepalive, NULL, limit),
      error);
  mosquitto_property_free_all(&limit);
  ET_TRY(status);
  ET_TRY(await_answer(self, "connection", error));
  if (et_is_sink(self->device.use))
    return ET_OK;
  ET_TRY(outcome(mosquitto_subscribe(self->client, NULL, self->topic, 0), error));
  return await_answer(self, "subscription", error);
}

static void disconnect_mqtt(et_device *device) {
  mqtt *self = (mqtt *)device;
  mosquitto_disconnect(self->client);
  mosquitto_destroy(self->client);
}

static et_status connect_mqtt(et_device *device, et_error *error) {
  mqtt *self = (mqtt *)device;
  self->client = mosquitto_new(NULL, true, self);
  if (!self->client)
    return ET_OUT_OF_MEMORY(error);
  const et_status status = log_in(self, error);
  if (status != ET_OK)
    mosquitto_destroy(self->client);
  return status;
}

static et_status read_mqtt(et_device *device, et_reading *reading, double seconds,
                           et_error *error) {
  enum { MOST_MESSAGES = 1024 };
  mqtt *self = (mqtt *)device;
  self->reading = reading;
  int code = mosquitto_loop(self->client, (int)ceil(1000 * seconds), 1);
  for (int i = 0; i < MOST_MESSAGES && code == MOSQ_ERR_SUCCESS &&
                  et_await(mosquitto_socket(self->client), POLLIN, 0);
       i++)
    code = mosquitto_loop(self->client, 0, 1);
  self->reading = NULL;
  return outcome(code, error);
}

static et_status write_mqtt(et_device *device, const et_record *record, et_reading *remarks,
                            et_error *error) {
  const mqtt *self = (mqtt *)device;
  char line[ET_LINE_SIZE];
  (void)remarks;
  ET_TRY(outcome(mosquitto_loop(self->client, 0, 1), error));
  if (mosquitto_want_write(self->client))
    return ET_FAIL(error, ET_WRITE_FAILED, "The broker takes no more messages.");
  const size_t length = et_format_line(line, device, record) - 1;
  return outcome(mosquitto_publish(self->client, NULL, self->topic, (int)length, line, 0, false),
                 error);
}

const et_device_kind et_mqtt_device = {.size = sizeof(mqtt),
                                       .open = open_mqtt,
                                       .connect = connect_mqtt,
                                       .disconnect = disconnect_mqtt,
                                       .read = read_mqtt,
                                       .write = write_mqtt,
                                       .close = close_mqtt};
