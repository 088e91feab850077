/* libfcio's read loop against a bare read, timed by turns in one process.
 * Usage: libfcio write FILE ADCS TRACES SAMPLES EVENTS, or libfcio read FILE PAIRS */
#define _POSIX_C_SOURCE 200809L
#include <fcio.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <time_utils.h>
#include <unistd.h>

/* The last sample of every trace of event n is n % 1000. */
static int write_file(const char* path, int adcs, int traces, int samples, int events) {
  FCIOData* data = calloc(1, sizeof *data);
  FCIOStream output = FCIOConnect(path, 'w', 0, 0);
  fcio_event* event = &data->event;
  data->config.adcs = adcs;
  data->config.eventsamples = samples;
  event->timeoffset_size = 10;
  event->timestamp_size = 5;
  event->deadregion_size = 7;
  event->num_traces = traces;
  int result = FCIOPutConfig(output, data);
  for (int n = 0; n < events; n++) {
    event->timestamp[0] = n;
    for (int i = 0; i < traces; i++) {
      event->trace_list[i] = (unsigned short)((n + i) % adcs);
      event->traces[(event->trace_list[i] + 1) * (samples + 2) - 1] = (unsigned short)(n % 1000);
    }
    result |= FCIOPutRecord(output, data, traces == adcs ? FCIOEvent : FCIOSparseEvent);
  }
  free(data);
  return result | FCIODisconnect(output);
}

static void bare_read(const char* path) {
  /* The kernel copies up to eight times slower to an address just past a page boundary. */
  static char block[256 << 10] __attribute__((aligned(4096)));
  const int fd = open(path, O_RDONLY);
  while (read(fd, block, sizeof block) > 0) continue;
  close(fd);
}

static long long read_loop(const char* path) {
  FCIOData* data = FCIOOpen(path, 0, 0);
  long long sum = 0;
  for (int tag; (tag = FCIOGetRecord(data)) > 0;) {
    if (tag == FCIOConfig) continue;
    const fcio_event* event = &data->event;
    sum += event->timestamp[0] + event->trace[event->trace_list[event->num_traces - 1]][data->config.eventsamples - 1];
  }
  FCIOClose(data);
  return sum;
}

int main(int argc, char** argv) {
  if (argc == 7) return write_file(argv[2], atoi(argv[3]), atoi(argv[4]), atoi(argv[5]), atoi(argv[6])) != 0;
  if (argc != 4) return 2;
  for (int i = 0; i < atoi(argv[3]); i++) {
    const double start = elapsed_time(0);
    bare_read(argv[2]);
    const double bare = elapsed_time(start);
    const long long sum = read_loop(argv[2]);
    printf("%lld %g %g\n", sum, bare, elapsed_time(start) - bare);
  }
  return 0;
}
