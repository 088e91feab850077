/* lockedfile://, as another process sees it. */
#include <fcntl.h>
#include <unistd.h>

#include "check.h"

static const char peer[] = "lockedfile://locks.dat";

/* A lock of another process on any part of the file. */
static struct flock foreign_lock(void) {
  struct flock lock = {.l_type = F_WRLCK};
  const int fd = open("locks.dat", O_RDWR);
  CHECK(fcntl(fd, F_GETLK, &lock) == 0 && close(fd) == 0);
  return lock;
}

/* Both streams are opened before the fork. */
static void writer_locks_until_flush(void) {
  char got[16];
  bufio_stream *writer = bufio_open(peer, "w", 0, 4, NULL), *reader = bufio_open(peer, "r", 0, 0, NULL);
  EQUAL(bufio_type(reader), BUFIO_LOCKEDFILE);
  SAME_TEXT(bufio_type_str(writer), "lockedfile");
  if (is_child()) {
    CHECK(bufio_write(writer, "abc", 3) == 3 && bufio_flush(writer) == 0 && bufio_write(writer, "defg", 4) == 4);
    give_turn();
    wait_turn();
    EQUAL(bufio_write(writer, "h", 1), 1);
    give_turn();
    wait_turn();
    nsleep(0.02);
    CHECK(bufio_flush(writer) == 0 && (wait_turn(), bufio_write(writer, "12345", 5) == 5));
    _exit(0);
  }
  wait_turn();
  EQUAL(foreign_lock().l_type, F_UNLCK);
  give_turn();
  wait_turn();
  const struct flock lock = foreign_lock();
  CHECK(lock.l_type == F_WRLCK && lock.l_start == 3 && lock.l_len == 0 && file_size("locks.dat") == 8);

  CHECK(bufio_read(reader, got, 4) == 0 && bufio_status(reader) == BUFIO_TIMEDOUT && bufio_clear_status(reader) == 0);
  CHECK(bufio_read(reader, got, 3) == 3 && memcmp(got, "abc", 3) == 0 && bufio_status(reader) == BUFIO_OKAY);
  CHECK(bufio_wait(reader, 0) == 0 && bufio_status(reader) == BUFIO_TIMEDOUT && bufio_clear_status(reader) == 0);
  const double start = elapsed_time(0);
  bufio_timeout(reader, 20);
  CHECK(bufio_wait(reader, 20) == 0 && bufio_status(reader) == BUFIO_TIMEDOUT && bufio_clear_status(reader) == 0);
  CHECK(bufio_read(reader, got, 1) == 0 && bufio_status(reader) == BUFIO_TIMEDOUT && elapsed_time(start) >= 0.04);

  bufio_timeout(reader, -1);
  give_turn();
  CHECK(bufio_read(reader, got, 16) == 5 && memcmp(got, "defgh", 5) == 0 && bufio_status(reader) == BUFIO_EOF);
  CHECK(bufio_clear_status(reader) == 0 && bufio_wait(reader, 5) == 0 && bufio_status(reader) == BUFIO_EOF);

  /* A writer that ends without a flush leaves no lock, though this process still has its descriptor. */
  give_turn();
  join_child();
  CHECK(bufio_read(reader, got, 5) == 5 && bufio_close(reader) == 0 && bufio_close(writer) == 0);
}

static void writer_waits_for_other_locks(void) {
  bufio_stream *writer = bufio_open(peer, "w", 0, 1, NULL), *reader = bufio_open(peer, "r", 0, 0, NULL);
  char byte;
  CHECK(bufio_write(writer, "ab", 2) == 2 && bufio_flush(writer) == 0 && bufio_read(reader, &byte, 1) == 1);
  if (is_child()) {
    /* The reader has not kept its lock. */
    EQUAL(foreign_lock().l_type, F_UNLCK);
    const struct flock lock = {.l_type = F_RDLCK};
    EQUAL(fcntl(open("locks.dat", O_RDONLY), F_SETLK, &lock), 0);
    give_turn();
    wait_turn();
    _exit(0);
  }
  wait_turn();
  CHECK(bufio_write(writer, "cd", 2) == 0 && bufio_status(writer) == BUFIO_TIMEDOUT && file_size("locks.dat") == 2);
  give_turn();
  bufio_timeout(writer, -1);
  CHECK(bufio_write(writer, "cd", 2) == 2 && bufio_close(writer) == 0 && bufio_close(reader) == 0);
  join_child();
}

static void both_directions(void) {
  char got[4] = "";
  write_file("locks.dat", "w", "abcde", 5);
  bufio_stream* stream = bufio_open(peer, "r+", 0, 1, NULL);
  CHECK(bufio_write(stream, "AB", 2) == 2 && bufio_read(stream, got, 3) == 3 && bufio_close(stream) == 0);
  SAME_TEXT(got, "cde");
}

void test_bufio_locks(void) {
  writer_locks_until_flush();
  writer_waits_for_other_locks();
  both_directions();
}
