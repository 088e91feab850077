/* tmio's frames of 64 KiB against bare reads and writes of as many bytes, on a file and on loopback TCP.
 * Usage: tmio FILE PORT PAIRS. Each line has the seconds of four pairs, the bare one first. */
#define _POSIX_C_SOURCE 200809L
#include <bufio.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time_utils.h>
#include <tmio.h>
#include <unistd.h>

enum { FRAME_BYTES = 64 << 10, FRAMES = 8000 };
static char frame[FRAME_BYTES] __attribute__((aligned(4096)));

static void require(int condition) {
  if (!condition) abort();
}

/* The bare calls borrow a descriptor from bufio, so that both sides of a pair have the same kind of socket. */
static int descriptor_of(bufio_stream* stream) {
  require(stream != NULL);
  const int fd = bufio_fileno(stream);
  fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) & ~O_NONBLOCK);
  return fd;
}

static void bare_write(const char* peer) {
  bufio_stream* stream = bufio_open(peer, "w", 10000, 0, NULL);
  for (int fd = descriptor_of(stream), i = 0; i < FRAMES; i++) require(write(fd, frame, FRAME_BYTES) == FRAME_BYTES);
  bufio_close(stream);
}

static void bare_read(const char* peer) {
  bufio_stream* stream = bufio_open(peer, "r", 10000, 0, NULL);
  long total = 0;
  for (long fd = descriptor_of(stream), got; (got = read((int)fd, frame, FRAME_BYTES)) > 0;) total += got;
  require(total >= (long)FRAMES * FRAME_BYTES);
  bufio_close(stream);
}

static void write_frames(const char* peer) {
  tmio_stream* stream = tmio_init("bench", 10000, 0, 0);
  require(tmio_create(stream, peer, 10000) >= 0);
  for (int i = 0; i < FRAMES; i++) {
    frame[FRAME_BYTES - 1] = (char)i;
    require(tmio_write_tag(stream, 1) == 0 && tmio_write_data(stream, frame, FRAME_BYTES) == FRAME_BYTES);
  }
  tmio_delete(stream);
}

static void read_frames(const char* peer) {
  tmio_stream* stream = tmio_init("bench", 10000, 0, 0);
  require(tmio_open(stream, peer, 10000) >= 0);
  for (int i = 0; i < FRAMES; i++) {
    require(tmio_read_tag(stream) == 1 && tmio_read_data(stream, frame, FRAME_BYTES) == FRAME_BYTES);
    require(frame[FRAME_BYTES - 1] == (char)i);
  }
  tmio_delete(stream);
}

static void print_time(void (*work)(const char*), const char* peer) {
  const double start = elapsed_time(0);
  work(peer);
  printf("%g ", elapsed_time(start));
}

/* Times `work` on the connecting end, while a child runs `other` on the listening end. */
static void print_time_over_tcp(void (*work)(const char*), void (*other)(const char*), const char* port) {
  char peer[64];
  fflush(stdout);
  const int is_child = fork() == 0;
  snprintf(peer, sizeof peer, "tcp://%s/%s/127.0.0.1", is_child ? "listen" : "connect", port);
  if (is_child) other(peer), _exit(0);
  nsleep(0.02);
  print_time(work, peer);
  int status;
  require(wait(&status) > 0 && status == 0);
}

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  for (int i = 0; i < atoi(argv[3]); i++) {
    unlink(argv[1]);
    print_time(bare_write, argv[1]);
    unlink(argv[1]);
    print_time(write_frames, argv[1]);
    print_time(bare_read, argv[1]);
    print_time(read_frames, argv[1]);
    print_time_over_tcp(bare_write, bare_read, argv[2]);
    print_time_over_tcp(write_frames, bare_read, argv[2]);
    print_time_over_tcp(bare_read, write_frames, argv[2]);
    print_time_over_tcp(read_frames, write_frames, argv[2]);
    puts("");
  }
  return unlink(argv[1]);
}
