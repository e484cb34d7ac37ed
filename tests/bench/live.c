/* enctrack-party and the server as processes on loopback, with this program as the plant. */
#include <arpa/inet.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"

typedef struct plant {
  int socket;
  struct sockaddr_in sensor;
  double period;
} plant;

static int bind_free_port(struct sockaddr_in *place) {
  const int descriptor = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  *place = (struct sockaddr_in){.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  assert_int_equal(bind(descriptor, (struct sockaddr *)place, sizeof *place), 0);
  assert_int_equal(getsockname(descriptor, (struct sockaddr *)place, &(socklen_t){sizeof *place}),
                   0);
  return descriptor;
}

static pid_t start_party(const served *s, const char *name, const char *flag,
                         const struct sockaddr_in *place) {
  char folder[96];
  char device[64] = "1";
  char program[512];
  const char *build = getenv("ENCTRACK_BUILD");
  et_format(program, sizeof program, "%s/bin/enctrack-party", build ? build : "build");
  et_format(folder, sizeof folder, "%s/%s", s->folder, name);
  if (place)
    et_format(device, sizeof device, "udp://127.0.0.1:%d", ntohs(place->sin_port));
  const pid_t process = fork();
  if (process > 0)
    return process;
  dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
  execl(program, program, folder, "--controller", s->endpoint, flag, device, NULL);
  _exit(1);
}

/* Sends y a tenth into a tick, and returns the microseconds until a u that is ok; or infinity if
 * that tick has none. */
static double one_tick(const plant *self) {
  struct timespec now;
  double u[3] = {0};
  clock_gettime(CLOCK_REALTIME, &now);
  const double phase = fmod((double)now.tv_sec + 1e-9 * (double)now.tv_nsec, self->period);
  usleep((useconds_t)(1e6 * fmod(1.1 * self->period - phase, self->period)));
  while (recv(self->socket, u, sizeof u, MSG_DONTWAIT) > 0) {
  }
  const double start = et_seconds();
  sendto(self->socket, &(double){1}, sizeof(double), 0, (const struct sockaddr *)&self->sensor,
         sizeof self->sensor);
  double left = 0;
  while ((left = start + 0.9 * self->period - et_seconds()) > 0) {
    if (ppoll(&(struct pollfd){self->socket, POLLIN, 0}, 1,
              &(struct timespec){0, (long)(1e9 * left)}, NULL) > 0 &&
        recv(self->socket, u, sizeof u, 0) == sizeof u && u[1] == ET_HEALTHY)
      return 1e6 * (et_seconds() - start);
  }
  return INFINITY;
}

static double remote_step(const served *s) {
  et_loop *loop = served_loop(s, NULL, 60);
  const double median = median_step(loop, 2000);
  et_loop_destroy(loop);
  return median;
}

static void measure(int rate, size_t ticks) {
  served *s = served_create(design_with("rig/level", "Ts=1/%d", rate));
  struct sockaddr_in actuator;
  plant self = {bind_free_port(&actuator), {0}, 1.0 / rate};
  double *times = calloc(ticks, sizeof *times);
  assert_non_null(times);
  close(bind_free_port(&self.sensor));
  served_deploy(s);
  move_to_loopback(s);
  served_start(s);
  const double waiting = remote_step(s);
  const pid_t parties[] = {start_party(s, "sensor", "--y", &self.sensor),
                           start_party(s, "reference", "--r", NULL),
                           start_party(s, "actuator", "--u", &actuator)};
  for (int i = 0; i < 2 * rate; i++)
    one_tick(&self);
  long memory[2] = {0};
  for (size_t i = 0; i < ET_COUNT(parties); i++)
    memory[0] = ET_MAX(memory[0], resident_kibibytes(parties[i]));
  size_t good = 0;
  for (size_t k = 0; k < ticks; k++) {
    times[k] = one_tick(&self);
    good += isfinite(times[k]) != 0;
  }
  for (size_t i = 0; i < ET_COUNT(parties); i++) {
    memory[1] = ET_MAX(memory[1], resident_kibibytes(parties[i]));
    kill(parties[i], SIGTERM);
    waitpid(parties[i], NULL, 0);
  }
  sort_times(times, ticks);
  assert_true(good > 0);
  printf("enctrack-party at %d Hz, %zu ticks: %.2f%% ok; from a sample to its u, of those, median "
         "%.0f us, 99%% %.0f, worst %.0f\n"
         "  a remote step that waits takes %.0f us: ratio %.2f; the largest party has %ld KiB, and "
         "then %ld\n",
         rate, ticks, 100.0 * (double)good / (double)ticks, times[good / 2], times[good * 99 / 100],
         times[good - 1], waiting, times[good / 2] / waiting, memory[0], memory[1]);
  free(times);
  close(self.socket);
  served_destroy(s);
}

void bench_live(void) {
  measure(100, 1000);
  measure(1000, 20000);
}
