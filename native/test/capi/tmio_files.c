/* tmio.h on files and memory. */
#include <stddef.h>
#include <unistd.h>

#include "check.h"

static char digits[] = "0123456789";

static tmio_stream* opened(const char* peer) {
  tmio_stream* stream = tmio_init("Test", -1, 0, 0);
  CHECK(tmio_open(stream, peer, 0) >= 0);
  return stream;
}

static void append_header(const char* path, const char* name, size_t size) {
  struct {
    int word;
    char name[TMIO_PROTOCOL_SIZE];
  } header = {TMIO_PROTOCOL_TAG, ""};
  strcpy(header.name, name);
  write_file(path, "a", &header, size);
}

/* Opens a file of a header and these words. */
static tmio_stream* opened_words(const int* words, size_t size) {
  unlink("words.dat");
  append_header("words.dat", "Test", 68);
  write_file("words.dat", "a", words, size);
  return opened("words.dat");
}

static void expect_final(tmio_stream* stream, int status, const char* text) {
  EQUAL(tmio_status(stream), status);
  SAME_TEXT(tmio_status_str(stream), text);
  CHECK(tmio_read_tag(stream) == -1 && tmio_read_data(stream, digits, 0) == -1 && tmio_wait(stream, 0) == -1);
  CHECK(tmio_write_tag(stream, 1) == -1 && tmio_write_data(stream, digits, 1) == -1 && stream->status == status);
  EQUAL(tmio_delete(stream), 0);
}

static void layout(void) {
  CHECK(sizeof(tmio_stream) == 1264 && offsetof(tmio_stream, protocol) == 44);
  CHECK(offsetof(tmio_stream, flushes) == 1196 && offsetof(tmio_stream, byteswritten) == 1240);
  CHECK(TMIO_PROTOCOL_SIZE == 64 && TMIO_MAX_TAG == 1000000000 && -TMIO_PROTOCOL_TAG == 1000000001);
  CHECK(TMIO_DEFAULT_TIMEOUT == -1 && TMIO_SKIPBUF_SIZE == 1024 && TMIO_WRITING == 1);
  const int statuses[] = {TMIO_OKAY,   TMIO_ENOTCONN,  TMIO_EREAD,      TMIO_EWRITE,
                          TMIO_EFLUSH, TMIO_ETIMEDOUT, TMIO_EHANDSHAKE, TMIO_EPROTO};
  for (int i = 0; i < (int)COUNT(statuses); i++) EQUAL(statuses[i], -i);
  CHECK(TMIO_INVALID_TYPE == 0 && TMIO_FILE == 1 && TMIO_SOCKET == 2 && TMIO_PIPE == 3);
}

static void writing(void) {
  tmio_stream* stream = tmio_init("Test-2", 100, 2, 0);
  CHECK(stream->iobufsize == 2048 && !tmio_stream_handle(stream) && tmio_status(stream) == TMIO_ENOTCONN);
  EQUAL(tmio_create(stream, "frames.dat", 0), TMIO_FILE);
  SAME_TEXT(tmio_status_str(stream), "okay");
  CHECK(tmio_type(stream) == TMIO_FILE && bufio_type(tmio_stream_handle(stream)) == BUFIO_FILE);
  CHECK(tmio_timeout(stream, 7) == 100 && bufio_timeout(stream->f, 7) == 7);
  CHECK(file_size("frames.dat") == 68 && stream->byteswritten == 68);
  CHECK(tmio_flush(stream) == 0 && tmio_sync(stream) == 0 && tmio_wait(stream, 0) == 0 && stream->flushes == 0);
  CHECK(tmio_write_data(stream, digits, 1) == -1 && tmio_write_tag(stream, 0) == -1);
  CHECK(tmio_write_tag(stream, -1) == -1 && tmio_write_tag(stream, TMIO_MAX_TAG + 1) == -1 && stream->state == 0);

  CHECK(tmio_write_tag(stream, 5) == 0 && stream->state == TMIO_WRITING && stream->tagwrites == 1);
  CHECK(tmio_write_data(stream, digits, -1) == 0 && stream->datawrites == 0 && stream->byteswritten == 72);
  for (int i = 0; i < 4; i++) EQUAL(tmio_write_data(stream, digits, 10), 10);
  CHECK(tmio_write_data(stream, NULL, 0) == 0 && stream->datawrites == 5 && stream->byteswritten == 132);
  CHECK(file_size("frames.dat") == 68 && tmio_wait(stream, -1) == 0 && file_size("frames.dat") == 132);
  CHECK(tmio_flush(stream) == 0 && tmio_sync(stream) == 0 && stream->flushes == 3);
  CHECK(tmio_write_tag(stream, TMIO_MAX_TAG) == 0 && tmio_write_data(stream, digits, 3) == 3);
  CHECK(tmio_write_tag(stream, 6) == 0 && stream->datazero == 0);

  /* Opening closes what was open. */
  CHECK(tmio_open(stream, "frames.dat", 0) == TMIO_FILE && file_size("frames.dat") == 147);
  CHECK(stream->byteswritten == 0 && stream->bytesread == 68 && tmio_close(stream) == 0 && tmio_close(stream) == 0);
  CHECK(stream->bytesread == 0 && stream->tagwrites == 0 && stream->flushes == 0 && tmio_type(stream) == 0);
  SAME_TEXT(tmio_protocol(stream), "Test-2");
  SAME_TEXT(tmio_stream_protocol(stream), "Test-2");
  expect_final(stream, TMIO_ENOTCONN, "connection error");
}

/* Reads what writing() has left. */
static void reading(void) {
  char got[16] = "..............";
  tmio_stream* stream = opened("frames.dat");
  CHECK(tmio_read_data(stream, got, 4) == -2 && tmio_read_data(stream, got, 4) == -2 && stream->datamissing == 1);
  CHECK(stream->bytesread == 68 && tmio_read_tag(stream) == 5 && stream->bytesread == 72 && stream->tagreads == 1);
  CHECK(tmio_read_data(stream, got, -1) == -2 && tmio_read_data(stream, got, 4) == 10);
  SAME_TEXT(got, "0123..........");
  CHECK(stream->datatruncs == 1 && stream->bytesread == 80 && stream->bytesskipped == 6);
  CHECK(tmio_read_data(stream, got, 12) == 10 && stream->datashorts == 1 && stream->bytesread == 94);
  SAME_TEXT(got, "0123456789....");
  CHECK(tmio_read_data(stream, got, 10) == 10 && stream->datareads == 3 &&
        stream->datashorts + stream->datatruncs == 2);
  CHECK(tmio_wait(stream, 0) == 1 && tmio_wait(stream, 0) == 1 && stream->dataskipped == 2);
  CHECK(stream->bytesskipped == 24 && stream->tagreads == 1 && stream->hasbufferedheader);
  CHECK(tmio_read_data(stream, got, 4) == -2 && stream->datamissing == 1 && tmio_read_tag(stream) == TMIO_MAX_TAG);
  CHECK(tmio_read_tag(stream) == 6 && tmio_read_tag(stream) == 0 && tmio_wait(stream, 5) == 0);
  CHECK(stream->bytesread + stream->bytesskipped == 147 && stream->tagsskipped == 0 && stream->status == TMIO_OKAY);

  capture_stderr();
  EQUAL(tmio_monitor(stream), 0);
  CHECK(strstr(captured(), "skipped: 31 bytes, 3 frames"));
  write_file("frames.dat", "a", &(int){-7}, 4);
  CHECK(tmio_read_tag(stream) == 7 && tmio_read_data(stream, got, 4) == -1);
  expect_final(stream, TMIO_ETIMEDOUT, "timeout");
}

static void large_frames(void) {
  enum { SIZE = 300000 };
  char *sent = malloc(SIZE), *got = malloc(SIZE);
  for (int i = 0; i < SIZE; i++) sent[i] = (char)(i % 251);
  tmio_stream* stream = tmio_init("Test", 0, 0, 0);
  CHECK(tmio_create(stream, "large.dat", 0) == TMIO_FILE && tmio_write_tag(stream, 1) == 0);
  for (int i = 0; i < 12; i++) EQUAL(tmio_write_data(stream, sent + i, SIZE >> (i % 4 + 1)), SIZE >> (i % 4 + 1));
  CHECK(tmio_open(stream, "large.dat", 0) == TMIO_FILE && tmio_read_tag(stream) == 1);
  for (int i = 0; i < 12; i++) {
    const int size = SIZE >> (i % 4 + 1), room = i % 3 == 0 ? size / 2 : SIZE;
    memset(got, -1, SIZE);
    EQUAL(tmio_read_data(stream, got, room), size);
    const int taken = room < size ? room : size;
    CHECK(memcmp(got, sent + i, (size_t)taken) == 0 && got[taken] == (char)-1);
  }
  EQUAL(stream->bytesread + stream->bytesskipped, file_size("large.dat"));
  tmio_delete(stream);
  free(sent);
  free(got);
}

static void handshakes(void) {
  char long_name[80];
  memset(long_name, 'n', 79);
  long_name[79] = 0;
  tmio_stream* stream = tmio_init(long_name, -1, 0, 0);
  CHECK(strlen(tmio_protocol(stream)) == 63 && *tmio_stream_protocol(stream) == 0);
  CHECK(tmio_create(stream, "no/folder", 0) == -1 && tmio_status(stream) == TMIO_ENOTCONN);
  CHECK(tmio_open(stream, "missing", 0) == -1 && tmio_status(stream) == TMIO_ENOTCONN);
  CHECK(tmio_open(stream, "frames.dat", 0) == -1 && tmio_status(stream) == TMIO_EPROTO && !stream->f);
  SAME_TEXT(tmio_stream_protocol(stream), "Test-2");
  const size_t lengths[] = {0, 3, 67};
  for (size_t i = 0; i < COUNT(lengths); i++) {
    unlink("short.dat");
    append_header("short.dat", "n", lengths[i]);
    CHECK(tmio_open(stream, "short.dat", 0) == -1 && tmio_status(stream) == TMIO_EHANDSHAKE);
  }
  CHECK(tmio_create(stream, "name.dat", 0) == TMIO_FILE && tmio_open(stream, "name.dat", 0) == TMIO_FILE);
  write_file("text.dat", "w", long_name, 79);
  EQUAL(tmio_open(stream, "text.dat", 0), -1);
  expect_final(stream, TMIO_EHANDSHAKE, "handshake error");
}

static void further_headers(void) {
  const int tag = -9;
  for (int first = 0; first < 3; first++) {
    tmio_stream* stream = opened_words(&tag, 4);
    append_header("words.dat", "Test of another name", 68);
    write_file("words.dat", "a", &tag, 4);
    EQUAL(tmio_read_tag(stream), 9);
    if (first == 1) EQUAL(tmio_wait(stream, 0), 1);
    if (first == 2) EQUAL(tmio_read_data(stream, digits, 0), -2);
    CHECK(tmio_read_tag(stream) == 9 && stream->bytesread == 144 && stream->tagreads == 2);
    SAME_TEXT(tmio_stream_protocol(stream), "Test of another name");
    append_header("words.dat", "Tes", first == 0 ? 68 : 30);
    EQUAL(tmio_read_tag(stream), -1);
    expect_final(stream, first == 0 ? TMIO_EPROTO : TMIO_EHANDSHAKE, first == 0 ? "protocol error" : "handshake error");
  }
}

static void damage(void) {
  const int bad_word[] = {-1, TMIO_PROTOCOL_TAG - 1}, truncated[] = {-1, 2000000000, 0};
  for (int call = 0; call < 3; call++) {
    for (int is_truncated = 0; is_truncated < 2; is_truncated++) {
      char got[8];
      tmio_stream* stream = is_truncated ? opened_words(truncated, 12) : opened_words(bad_word, 8);
      EQUAL(tmio_read_tag(stream), 1);
      EQUAL(call == 0 ? tmio_read_tag(stream) : call == 1 ? tmio_wait(stream, 0) : tmio_read_data(stream, got, 8), -1);
      expect_final(stream, is_truncated ? TMIO_ETIMEDOUT : TMIO_EREAD, is_truncated ? "timeout" : "read error");
    }
  }
}

static void peers_of_type_zero(void) {
  char *block = malloc(80), got[4];
  tmio_stream* stream = tmio_init("Test", 0, 0, 0);
  CHECK(tmio_create(stream, "lockedfile://locked.dat", 0) == 0 && tmio_write_tag(stream, 3) == 0);
  CHECK(tmio_open(stream, "lockedfile://locked.dat", 0) == 0 && tmio_read_tag(stream) == 3);
  CHECK(tmio_create(stream, memory_peer(block, 67), 0) == -1 && tmio_create(stream, memory_peer(block, 80), 0) == 0);
  tmio_stream* reader = opened(memory_peer(block, 68));
  CHECK(tmio_write_tag(stream, 4) == 0 && tmio_write_data(stream, digits, 2) == 2 && tmio_flush(stream) == 0);
  /* The block ends in padding. */
  CHECK(bufio_set_mem_field(reader->f, block, 12) == 0 && tmio_read_tag(reader) == 4);
  CHECK(tmio_read_data(reader, got, 4) == 2 && tmio_wait(reader, -1) == 0 && tmio_read_tag(reader) == 0);
  CHECK(tmio_delete(reader) == 0);
  while (tmio_write_data(stream, digits, 10) == 10) continue;
  expect_final(stream, TMIO_EWRITE, "write error");
  free(block);
}

static void messages_and_null_arguments(void) {
  for (int level = 0; level <= 3; level++) {
    capture_stderr();
    tmio_stream* stream = tmio_init("Test", 0, 0, level);
    CHECK(tmio_open(stream, "missing", 0) == -1 && tmio_open(stream, "frames.dat", 0) == TMIO_FILE);
    CHECK(tmio_read_tag(stream) == 5 && tmio_delete(stream) == 0);
    const char* text = captured();
    EQUAL(strstr(text, "tmio_open: missing: No such file") != NULL, level >= 1);
    EQUAL(strstr(text, "frames.dat: open") != NULL, level >= 2);
    EQUAL(strstr(text, "tag 5") != NULL, level >= 3);
  }
  tmio_stream* stream = opened("frames.dat");
  CHECK(!tmio_init(NULL, 0, 0, 0) && !tmio_stream_handle(NULL) && !*tmio_protocol(NULL) &&
        !*tmio_stream_protocol(NULL));
  CHECK(tmio_read_data(stream, NULL, 1) == -1 && tmio_type(NULL) == 0 && tmio_open(stream, NULL, 0) == -1);
  const int results[] = {tmio_create(NULL, "x", 0), tmio_open(NULL, "x", 0),
                         tmio_close(NULL),          tmio_delete(NULL),
                         tmio_write_tag(NULL, 1),   tmio_write_data(NULL, digits, 1),
                         tmio_flush(NULL),          tmio_sync(NULL),
                         tmio_read_tag(NULL),       tmio_read_data(NULL, digits, 1),
                         tmio_wait(NULL, 0),        tmio_timeout(NULL, 0),
                         tmio_status(NULL),         tmio_monitor(NULL),
                         tmio_flush(stream)};
  for (size_t i = 0; i < COUNT(results); i++) EQUAL(results[i], -1);
  tmio_delete(stream);
}

void test_tmio_files(void) {
  layout();
  writing();
  reading();
  large_frames();
  handshakes();
  further_headers();
  damage();
  peers_of_type_zero();
  messages_and_null_arguments();
}
