/* bufio.h on files and memory. */
#include <errno.h>
#include <stddef.h>
#include <sys/stat.h>
#include <unistd.h>

#include "check.h"

static void expect_content(const char* path, const char* expected) {
  size_t size;
  char* text = read_file(path, &size);
  SAME_TEXT(text, expected);
  free(text);
}

static void layout(void) {
  CHECK(sizeof(bufio_stream) == 128 && offsetof(bufio_stream, io_timeout_ms) == 32 && BUFIO_BUFSIZE == 262144);
  const int types[] = {BUFIO_INVALID_TYPE, BUFIO_SOCKET, BUFIO_FILE,          BUFIO_LOCKEDFILE,
                       BUFIO_PIPE,         BUFIO_FIFO,   BUFIO_LISTEN_SOCKET, BUFIO_MEM};
  const int statuses[] = {BUFIO_EPIPE, BUFIO_OKAY, BUFIO_TIMEDOUT, BUFIO_EOF, BUFIO_NOSPACE};
  for (int i = 0; i < (int)COUNT(types); i++) EQUAL(types[i], i);
  for (int i = 0; i < (int)COUNT(statuses); i++) EQUAL(statuses[i], i - 1);
}

static void modes(void) {
  char got[8] = "";
  struct stat status;
  unlink("modes.dat");
  CHECK(!bufio_open("modes.dat", "r", -1, 0, NULL) && !bufio_open("modes.dat", "r+", -1, 0, NULL));
  CHECK(!bufio_open(".", "r", -1, 0, NULL) && !bufio_open(".", "w", -1, 0, NULL));
  const char* wrong[] = {"", "a", "rw", "rb", "W", NULL};
  for (size_t i = 0; i < COUNT(wrong); i++) CHECK(!bufio_open("modes.dat", wrong[i], 0, 0, NULL));
  CHECK(!bufio_open("-", "r+", 0, 0, NULL) && !bufio_open("mem://0/0", "w+", 0, 0, NULL));

  const mode_t mask = umask(0);
  bufio_stream* stream = bufio_open("file://modes.dat", "w+", 0, 0, NULL);
  umask(mask);
  CHECK(bufio_type(stream) == BUFIO_FILE && fstat(bufio_fileno(stream), &status) == 0);
  SAME_TEXT(bufio_type_str(stream), "file");
  EQUAL(status.st_mode & 0777, 0664);
  CHECK(bufio_timeout(stream, 7) == 0 && bufio_timeout(stream, 0) == 7);
  CHECK(bufio_write(stream, "abcdef", 6) == 6 && bufio_close(stream) == 0);

  /* Reading and writing share one position. */
  stream = bufio_open("modes.dat", "w+", 0, 0, NULL);
  CHECK(bufio_write(stream, "AB", 2) == 2 && bufio_flush(stream) == 0 && bufio_read(stream, got, 7) == 4);
  SAME_TEXT(got, "cdef");
  CHECK(bufio_write(stream, "G", 1) == 1 && bufio_close(stream) == 0);
  stream = bufio_open("modes.dat", "r+", 0, 0, NULL);
  CHECK(bufio_write(stream, "x", 1) == 1 && bufio_close(stream) == 0);
  expect_content("modes.dat", "xBcdefG");

  bufio_stream* reader = bufio_open("modes.dat", "r", 0, 0, NULL);
  CHECK(bufio_write(reader, "x", 1) == 0 && bufio_status(reader) == BUFIO_EPIPE);
  stream = bufio_open("modes.dat", "w", 0, 0, NULL);
  CHECK(file_size("modes.dat") == 0 && bufio_wait(stream, -1) == 0);
  CHECK(bufio_read(stream, got, 1) == 0 && bufio_status(stream) == BUFIO_EPIPE);
  CHECK(bufio_close(stream) == 0 && bufio_close(reader) == 0);
}

static void write_buffer(void) {
  bufio_stream* stream = bufio_open("buffer.dat", "w", 0, 8, NULL);
  CHECK(bufio_write(stream, "12345", 5) == 5 && bufio_write(stream, "678", 3) == 3 && file_size("buffer.dat") == 0);
  CHECK(bufio_write(stream, "x", 0) == 0 && file_size("buffer.dat") == 0);
  CHECK(bufio_write(stream, "9", 1) == 1 && file_size("buffer.dat") == 9);
  CHECK(bufio_write(stream, "a", 1) == 1 && bufio_flush(stream) == 0 && file_size("buffer.dat") == 10);
  CHECK(bufio_write(stream, "b", 1) == 1 && bufio_sync(stream) == 0 && file_size("buffer.dat") == 11);
  CHECK(bufio_write(stream, "c", 1) == 1 && bufio_close(stream) == 0);
  expect_content("buffer.dat", "123456789abc");

  static char full[BUFIO_BUFSIZE];
  stream = bufio_open("buffer.dat", "w", 0, -5, NULL);
  CHECK(bufio_write(stream, full, sizeof full) == sizeof full && file_size("buffer.dat") == 0);
  CHECK(bufio_write(stream, full, 1) == 1 && file_size("buffer.dat") == BUFIO_BUFSIZE + 1);
  bufio_close(stream);
}

static void full_disk(void) {
#ifdef __linux__
  bufio_stream* stream = bufio_open("/dev/full", "w", 0, 4, NULL);
  CHECK(bufio_write(stream, "abc", 3) == 3 && bufio_write(stream, "de", 2) == 0 && bufio_status(stream) == BUFIO_EPIPE);
  SAME_TEXT(bufio_status_str(stream), strerror(ENOSPC));
  CHECK(bufio_flush(stream) == -1 && bufio_sync(stream) == -1 && bufio_close(stream) == -1);
#endif
}

static void end_of_file(void) {
  char got[8];
  write_file("grow.dat", "w", "abc", 3);
  bufio_stream* stream = bufio_open("grow.dat", "r", 0, 0, NULL);
  bufio_timeout(stream, -1);
  SAME_TEXT(bufio_status_str(stream), "okay");
  CHECK(bufio_wait(stream, 0) == 1 && bufio_read(stream, got, 0) == 0 && bufio_status(stream) == BUFIO_OKAY);
  CHECK(bufio_read(stream, got, 8) == 3 && memcmp(got, "abc", 3) == 0 && bufio_status(stream) == BUFIO_EOF);
  SAME_TEXT(bufio_status_str(stream), "end-of-file");
  write_file("grow.dat", "a", "d", 1);
  CHECK(bufio_read(stream, got, 1) == 1 && got[0] == 'd' && bufio_status(stream) == BUFIO_EOF);
  CHECK(bufio_clear_status(stream) == 0 && bufio_status(stream) == BUFIO_OKAY);

  const double start = elapsed_time(0);
  CHECK(bufio_wait(stream, 30) == 0 && elapsed_time(start) >= 0.03 && bufio_status(stream) == BUFIO_EOF);
  if (is_child()) _exit((nsleep(0.02), write_file("grow.dat", "a", "e", 1), 0));
  CHECK(bufio_wait(stream, -1) == 1 && bufio_read(stream, got, 1) == 1 && got[0] == 'e');
  join_child();
  bufio_close(stream);
}

/* Sizes on both sides of the buffers' and of the size from which reads bypass the buffer. The name's ending and the
 * first bytes are those of gzip, which must mean nothing here. */
static void pieces_of_all_sizes(void) {
  enum { TOTAL = 3 << 20 };
  const size_t sizes[] = {1, 4, 511, 513, 32767, 32768, 33500, 65536, 3, 262143, 262144, 262145, 700001, 40000, 40000};
  unsigned char *sent = malloc(TOTAL), *got = malloc(TOTAL + 700001);
  for (size_t i = 0; i < TOTAL; i++) sent[i] = (unsigned char)(i * 2654435761u >> 13);
  memcpy(sent, "\x1f\x8b\x08", 3);
  for (size_t first = 0; first < COUNT(sizes); first += 4) {
    bufio_stream* stream = bufio_open("pieces.gz", "w", 0, (int)sizes[first], NULL);
    for (size_t done = 0, i = first, size; done < TOTAL; done += size) {
      size = sizes[i++ % COUNT(sizes)];
      if (size > TOTAL - done) size = TOTAL - done;
      EQUAL(bufio_write(stream, sent + done, size), size);
    }
    CHECK(bufio_close(stream) == 0 && file_size("pieces.gz") == TOTAL);
    stream = bufio_open("pieces.gz", "r", 0, 0, NULL);
    memset(got, 0, TOTAL);
    size_t done = 0;
    for (size_t i = first + 1; bufio_status(stream) == BUFIO_OKAY; i++) {
      done += bufio_read(stream, got + done, sizes[i % COUNT(sizes)]);
    }
    CHECK(done == TOTAL && memcmp(sent, got, TOTAL) == 0 && bufio_status(stream) == BUFIO_EOF);
    bufio_close(stream);
  }
  free(sent);
  free(got);
}

static void memory(void) {
  char *block = malloc(8), got[16];
  bufio_stream* writer = bufio_open(memory_peer(block, 8), "w", 0, 0, NULL);
  bufio_stream* reader = bufio_open(memory_peer(block, 8), "r", 0, 0, NULL);
  CHECK(bufio_type(writer) == BUFIO_MEM && bufio_timeout(reader, -1) == 0);
  SAME_TEXT(bufio_type_str(writer), "mem");
  CHECK(bufio_write(writer, "012", 3) == 3 && memcmp(block, "012", 3) == 0);
  CHECK(bufio_write(writer, "3456789", 7) == 5 && bufio_status(writer) == BUFIO_NOSPACE);
  SAME_TEXT(bufio_status_str(writer), "no space available");
  CHECK(bufio_flush(writer) == 0 && bufio_status(writer) == BUFIO_OKAY && bufio_write(writer, "x", 1) == 1);

  CHECK(bufio_wait(reader, -1) == 1 && bufio_read(reader, got, 16) == 8 && memcmp(got, "x1234567", 8) == 0);
  CHECK(bufio_status(reader) == BUFIO_EOF && bufio_wait(reader, -1) == 0);
  CHECK(bufio_flush(reader) == 0 && bufio_status(reader) == BUFIO_OKAY && bufio_read(reader, got, 8) == 8);
  CHECK(bufio_write(reader, "x", 1) == 0 && bufio_status(reader) == BUFIO_EPIPE);
  CHECK(bufio_read(writer, got, 1) == 0 && bufio_status(writer) == BUFIO_EPIPE);
  CHECK(bufio_set_mem_field(reader, block + 6, 2) == 0 && bufio_status(reader) == BUFIO_OKAY);
  CHECK(bufio_read(reader, got, 3) == 2 && got[0] == '6');
  CHECK(bufio_close(reader) == 0 && bufio_close(writer) == 0);

  reader = bufio_open("mem://0/0", "r", 0, 0, NULL);
  writer = bufio_open(memory_peer(NULL, 8), "w", 0, 0, NULL);
  CHECK(bufio_read(reader, got, 1) == 0 && bufio_status(reader) == BUFIO_EPIPE && reader);
  CHECK(bufio_write(writer, got, 1) == 0 && bufio_status(writer) == BUFIO_EPIPE && writer);
  CHECK(bufio_set_mem_field(writer, block, 8) == 0 && bufio_write(writer, "abcdefgh", 8) == 8);
  CHECK(bufio_status(writer) == BUFIO_OKAY && bufio_close(reader) == 0 && bufio_close(writer) == 0);

  writer = bufio_open("plain.dat", "w", 0, 0, NULL);
  CHECK(bufio_set_mem_field(writer, block, 8) == 1 && bufio_close(writer) == 0);
  free(block);
}

static void null_arguments(void) {
  char byte;
  CHECK(bufio_close(NULL) == 0 && bufio_type(NULL) == 0 && bufio_status(NULL) == BUFIO_EPIPE);
  SAME_TEXT(bufio_type_str(NULL), "invalid");
  SAME_TEXT(bufio_status_str(NULL), "closed");
  CHECK(!bufio_open(NULL, "r", 0, 0, NULL) && bufio_read(NULL, &byte, 1) == 0 && bufio_write(NULL, "x", 1) == 0);
  CHECK(bufio_flush(NULL) == -1 && bufio_sync(NULL) == -1 && bufio_wait(NULL, 0) == -1 && bufio_fileno(NULL) == -1);
  CHECK(bufio_timeout(NULL, 0) == -1 && bufio_clear_status(NULL) == -1 && bufio_set_mem_field(NULL, &byte, 1) == -1);
  bufio_stream* stream = bufio_open("plain.dat", "w+", 0, 0, NULL);
  capture_stderr();
  CHECK(bufio_read(stream, NULL, 1) == 0 && bufio_write(stream, NULL, 1) == 0 && bufio_close(stream) == 0);
  SAME_TEXT(captured(), "bufio_read: error: the data is null\nbufio_write: error: the data is null\n");
}

static void info(void) {
  capture_stderr();
  CHECK(!bufio_open("missing", "r", 0, 0, NULL) && !bufio_open("absent", "r", 0, 0, "mine"));
  SAME_TEXT(captured(), "mine: absent: No such file or directory\n");
}

void test_bufio_files(void) {
  layout();
  modes();
  write_buffer();
  full_disk();
  end_of_file();
  pieces_of_all_sizes();
  memory();
  null_arguments();
  info();
}
