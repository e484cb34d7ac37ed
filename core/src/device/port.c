#include "device/port.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "device/servant.h"

enum { RETRY_MICROSECONDS = 50000 };

struct et_port {
  et_device *device;
  const char *flag;
  int doorbell;
  bool has_thread, reads_back, failed;
  double last_read; /* 0 after a new connection */

  et_servant servant; /* its lock is for all below */
  bool wanted;        /* a poll or a write is due */
  double values[ET_MOST_CHANNELS];
  et_record record;
  et_port_news news;
  atomic_bool has_news;
};

et_status et_port_create(et_port **port, const char *flag, const char *address, et_device wanted,
                         et_error *error) {
  et_device *device = NULL;
  ET_TRY_AT(et_device_open(&device, address, wanted, error), error, "%s %s", flag, address);
  *port = calloc(1, sizeof **port);
  if (!*port) {
    et_device_destroy(device);
    return ET_OUT_OF_MEMORY(error);
  }
  (*port)->device = device;
  (*port)->flag = flag;
  et_servant_init(&(*port)->servant);
  return ET_OK;
}

static void publish(et_port *self, const et_reading *reading, double taken,
                    const et_error *failure) {
  et_port_news *news = &self->news;
  const bool down = failure || self->reads_back;
  pthread_mutex_lock(&self->servant.lock);
  const bool is_news = reading->has_values || reading->bad > 0 || down != news->down ||
                       (failure != NULL) != self->failed;
  if (reading->has_values) {
    memcpy(news->reading.values, reading->values, self->device->count * sizeof(double));
    news->reading.has_values = true;
    news->taken = taken;
  }
  if (reading->bad > 0)
    memcpy(news->reading.cause, reading->cause, sizeof reading->cause);
  news->reading.bad += reading->bad;
  if ((failure != NULL) != self->failed)
    et_format(news->change, sizeof news->change, "%s: %s", self->flag,
              failure ? failure->message : "It works again.");
  self->failed = failure;
  news->down = down;
  news->reading_back = self->reads_back;
  if (is_news)
    atomic_store(&self->has_news, true);
  pthread_mutex_unlock(&self->servant.lock);
  if (is_news && !self->device->immediate && self->doorbell >= 0)
    eventfd_write(self->doorbell, 1);
}

/* What piled up before a connection, or while this process stood still, may be of any age. */
static et_status read_source(et_port *self, et_reading *reading, double *taken, et_error *error) {
  et_device *device = self->device;
  const double wait = self->last_read > 0 ? fmin(fmax(device->period, 0.005), 0.05) : 0;
  const et_status status = device->kind->read(device, reading, wait, error);
  if (device->polled)
    return status;
  *taken = et_seconds();
  if (et_needs_fresh(device->use) && *taken - self->last_read > wait + fmax(device->period, 0.02))
    reading->has_values = false;
  self->last_read = *taken;
  return status;
}

static et_status exchange(et_port *self, et_reading *reading, double *taken,
                          const et_record *record, et_error *error) {
  et_device *device = self->device;
  if (!device->connected && device->kind->connect) {
    ET_TRY(device->kind->connect(device, error));
    self->last_read = 0;
  }
  device->connected = true;
  *taken = et_seconds();
  if (!et_is_sink(device->use))
    return read_source(self, reading, taken, error);
  if (!self->reads_back)
    return device->kind->write(device, record, reading, error);
  ET_TRY(device->kind->read_back(device, reading, error));
  self->reads_back = false;
  return ET_OK;
}

static bool attempt(et_port *self, const et_record *record) {
  et_device *device = self->device;
  et_reading reading;
  et_error error;
  double taken = 0;
  reading.has_values = false;
  reading.bad = 0;
  const bool worked = exchange(self, &reading, &taken, record, &error) == ET_OK;
  if (!worked && device->connected && device->kind->disconnect)
    device->kind->disconnect(device);
  device->connected &= worked;
  publish(self, &reading, taken, worked ? NULL : &error);
  return worked;
}

static void *serve(void *context) {
  et_port *self = context;
  const bool sink = et_is_sink(self->device->use);
  double values[ET_MOST_CHANNELS];
  pthread_mutex_lock(&self->servant.lock);
  while (!self->servant.stopping || (sink && self->wanted)) {
    if (!self->wanted && !self->reads_back && (sink || self->device->polled)) {
      pthread_cond_wait(&self->servant.changed, &self->servant.lock);
      continue;
    }
    const et_record record = {memcpy(values, self->values, sizeof values), self->record.health,
                              self->record.age};
    self->wanted = false;
    pthread_mutex_unlock(&self->servant.lock);
    if (!attempt(self, &record))
      usleep(RETRY_MICROSECONDS);
    pthread_mutex_lock(&self->servant.lock);
  }
  self->servant.finished = true;
  pthread_mutex_unlock(&self->servant.lock);
  return NULL;
}

et_status et_port_start(et_port *port, int doorbell, bool reads_back, et_error *error) {
  port->doorbell = doorbell;
  port->news.down = port->news.reading_back = port->reads_back =
      reads_back && port->device->kind->read_back;
  atomic_store(&port->has_news, port->reads_back);
  port->has_thread =
      !port->device->immediate && pthread_create(&port->servant.thread, NULL, serve, port) == 0;
  return port->has_thread || port->device->immediate
             ? ET_OK
             : ET_FAIL(error, ET_SYSTEM, "Cannot start a thread.");
}

void et_port_destroy(et_port *port) {
  if (!port || (port->has_thread && !et_servant_stop(&port->servant, 1)))
    return;
  et_device_destroy(port->device);
  et_servant_clear(&port->servant);
  free(port);
}

static void request(et_port *self, const et_record *record) {
  if (self->device->immediate) {
    attempt(self, record);
    return;
  }
  pthread_mutex_lock(&self->servant.lock);
  if (record) {
    memcpy(self->values, record->values, self->device->count * sizeof(double));
    self->record = *record;
  }
  self->wanted = true;
  pthread_mutex_unlock(&self->servant.lock);
  pthread_cond_signal(&self->servant.changed);
}

void et_port_poll(et_port *port) {
  if (port && port->device->polled)
    request(port, NULL);
}

void et_port_write(et_port *port, const et_record *record) { request(port, record); }

bool et_port_take(et_port *port, et_port_news *news) {
  if (!port || !atomic_load(&port->has_news))
    return false;
  pthread_mutex_lock(&port->servant.lock);
  *news = port->news;
  port->news.reading.has_values = false;
  port->news.reading.bad = 0;
  port->news.change[0] = 0;
  atomic_store(&port->has_news, false);
  pthread_mutex_unlock(&port->servant.lock);
  return true;
}

bool et_port_is_constant(const et_port *port) { return port->device->kind == &et_constant_device; }
