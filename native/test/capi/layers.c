/* What fcio.h inherits from tmio and bufio, and the three layers on one stream. */
#include <unistd.h>

#include "check.h"

static void finished_file(void) {
  FCIOData* data = sample(3, 1, 10, 0);
  int timedout;
  const char* names[] = {"finished.fcio", "finished.fcio.gz", "finished.fcio.zst", "lockedfile://finished.fcio"};
  for (size_t name = 0; name < COUNT(names); name++) {
    write_all(names[name], data);
    FCIOData* input = FCIOOpen(names[name], -1, 0);
    for (size_t i = 0; i < COUNT(struct_tags); i++) expect_record(input, data, struct_tags[i]);
    CHECK(FCIOGetRecord(input) == 0 && FCIOReadMessage(input->ptmio) == 0);
    CHECK(bufio_status(tmio_stream_handle(input->ptmio)) == BUFIO_EOF && input->config.telid == data->config.streamid);

    FCIOStateReader* reader = FCIOCreateStateReader(names[name], 20, 0, 0);
    CHECK(FCIOGetState(reader, 6, NULL));
    const double start = elapsed_time(0);
    CHECK(FCIOWaitMessage(input->ptmio, 20) == 0 && !FCIOGetNextState(reader, &timedout) && timedout == 1);
    CHECK(elapsed_time(start) >= 0.04 && FCIOClose(input) == 0 && FCIODestroyStateReader(reader) == 0);
  }
}

/* The usual loop gets every record, though they arrive in pieces, and ends at a record that stays incomplete. */
static void following(void) {
  FCIOData* data = sample(3, 1, 10, 0);
  size_t size;
  write_all("whole.fcio", data);
  char* bytes = read_file("whole.fcio", &size);
  write_file("followed.fcio", "w", bytes, 180);
  FCIOData* input = FCIOOpen("followed.fcio", 0, 0);
  if (is_child()) {
    for (size_t i = 180; i < 880; i += 100) nsleep(0.005), write_file("followed.fcio", "a", bytes + i, 100);
    _exit(0);
  }
  for (int i = 0; i < 4; i++) {
    EQUAL(FCIOWaitMessage(input->ptmio, -1), 1);
    expect_record(input, data, struct_tags[i]);
  }
  join_child();
  CHECK(FCIOWaitMessage(input->ptmio, 5) == 1 && FCIOGetRecord(input) == 0 && FCIOWaitMessage(input->ptmio, 5) == 0);
  write_file("followed.fcio", "a", bytes + 880, size - 880);
  EQUAL(FCIOWaitMessage(input->ptmio, 5), 1);
  expect_record(input, data, FCIOStatus);
  FCIOClose(input);
  free(bytes);
}

static void pausing_pipe(int uses_state_reader) {
  size_t size, count = 0;
  char* bytes = read_file("whole.fcio", &size);
  const int to_stdin = pipe_to_stdin();
  if (is_child()) {
    /* It pauses between two records, and inside one. */
    CHECK(write(to_stdin, bytes, 180) == 180 && !nsleep(0.03) && write(to_stdin, bytes + 180, 50) == 50);
    _exit(nsleep(0.03) || write(to_stdin, bytes + 230, size - 230) != (ssize_t)size - 230);
  }
  close(to_stdin);
  if (uses_state_reader) {
    FCIOStateReader* reader = FCIOCreateStateReader("-", 0, 0, 0);
    while (FCIOGetNextState(reader, NULL)) count++;
    FCIODestroyStateReader(reader);
  } else {
    FCIOData* input = FCIOOpen("-", 0, 0);
    while (FCIOGetRecord(input) > 0) count++;
    CHECK(FCIOGetRecord(input) == 0 && FCIOClose(input) == 0);
  }
  EQUAL(count, 6);
  join_child();
  free(bytes);
}

static void records_both_ways(void) {
  FCIOData* data = sample(3, 1, 10, 0);
  if (is_child()) {
    FCIOData* input = FCIOOpen(connector, -1, 0);
    for (int i = 0; i < 6; i++) EQUAL(FCIOPutRecord(input->ptmio, input, FCIOGetRecord(input)), 0);
    _exit(FCIOStreamBytes(input->ptmio, 'r', 68) != FCIOStreamBytes(input->ptmio, 'w', 0) || FCIOClose(input));
  }
  FCIOData* echo = calloc(1, sizeof *echo);
  echo->ptmio = FCIOConnect(listener, 'w', -1, 0);
  for (int i = 0; i < 6; i++) {
    CHECK(FCIOPutRecord(echo->ptmio, data, struct_tags[i]) == 0 && FCIOWaitMessage(echo->ptmio, -1) == 1);
    expect_record(echo, data, struct_tags[i]);
  }
  join_child();
  CHECK(FCIOWaitMessage(echo->ptmio, -1) == -1 && tmio_status(echo->ptmio) == TMIO_EREAD && FCIOClose(echo) == 0);
}

static void counters(int samples) {
  FCIOData* data = sample(3, 1, samples, 0);
  tmio_stream* output = FCIOConnect("counted.fcio", 'w', 30, 0);
  CHECK(tmio_type(output) == TMIO_FILE && output->protocol_timeout == 30 && tmio_timeout(output, 40) == 30);
  SAME_TEXT(tmio_protocol(output), "FlashCamV1");
  FCIOData* input = FCIOOpen("counted.fcio", 0, 0);
  const tmio_stream* stream = input->ptmio;
  for (int i = 0; i < 6; i++) {
    EQUAL(FCIOPutRecord(output, data, struct_tags[i]), 0);
    expect_record(input, data, struct_tags[i]);
    CHECK(output->flushes == i + 1 && output->tagwrites == i + 1 && stream->tagreads == i + 1);
    CHECK(stream->datareads == output->datawrites && stream->bytesread == output->byteswritten);
  }
  EQUAL(stream->bytesread, file_size("counted.fcio"));
  CHECK(stream->datatruncs + stream->datamissing + stream->dataskipped == 0 && FCIOTimeout(output, 0) == 40);
  CHECK(FCIOClose(input) == 0 && tmio_delete(output) == 0);
}

static void mixed_calls(void) {
  FCIOData *data = sample(3, 1, 10, 0), *input = calloc(1, sizeof *input);
  int value = 5;
  tmio_stream* output = tmio_init("FlashCamV1", 0, 0, 0);
  EQUAL(FCIOPutConfig(output, data), -1);
  CHECK(tmio_create(output, "mixed.fcio", 0) == TMIO_FILE && FCIOPutConfig(output, data) == 0);
  CHECK(tmio_write_tag(output, 77) == 0 && tmio_write_data(output, &value, 4) == 4);
  /* clang-format off */
  FCIOWriteInt(output, 6)
  FCIOWriteFloat(output, 0.5)
  FCIOWriteInt(output, 8);
  /* clang-format on */
  CHECK(FCIOPutEvent(output, data) == 0 && FCIODisconnect(output) == 0);

  tmio_stream* stream = input->ptmio = tmio_init("FlashCamV1", 0, 0, 0);
  for (int round = 0; round < 2; round++) {
    EQUAL(tmio_open(stream, "mixed.fcio", 0), TMIO_FILE);
    expect_record(input, data, FCIOConfig);
    CHECK(tmio_read_tag(stream) == 77 && FCIOReadInt(stream, value) == 4 && value == 5);
    CHECK(bufio_read(stream->f, &value, 4) == 4 && bufio_read(stream->f, &value, 4) == 4 && value == 6);
    expect_record(input, data, FCIOEvent);
    CHECK(stream->dataskipped == 2 && FCIOReadInt(stream, value) == -1 && tmio_status(stream) == TMIO_ETIMEDOUT);
    /* Only a failure of a tmio function is final. */
    CHECK(FCIOGetRecord(input) == 0 && tmio_read_data(stream, &value, 4) == -1 && FCIOGetRecord(input) == -1);
  }
  CHECK(tmio_close(stream) == 0 && FCIOGetRecord(input) == -1 && FCIOSetMemField(stream, &value, 4) == 1);
  EQUAL(FCIOClose(input), 0);
}

/* The fork comes in mid-stream, when threads may be compressing or reading ahead. */
static void across_fork(const char* name) {
  enum { EVENTS = 24 };
  FCIOData* data = sample(20, 0, 4000, 1);
  FCIOStream output = FCIOConnect(name, 'w', 0, 0);
  FCIOPutConfig(output, data);
  for (int i = 0; i < EVENTS / 2; i++) EQUAL(FCIOPutEvent(output, data), 0);
  if (is_child()) {
    for (int i = 0; i < EVENTS / 2; i++) EQUAL(FCIOPutEvent(output, data), 0);
    _exit(FCIODisconnect(output));
  }
  join_child();
  FCIOData* input = FCIOOpen(name, 0, 0);
  expect_record(input, data, FCIOConfig);
  for (int i = 0; i < EVENTS / 2; i++) expect_record(input, data, FCIOEvent);
  const int in_child = is_child();
  for (int i = 0; i < EVENTS / 2; i++) expect_record(input, data, FCIOEvent);
  CHECK(FCIOGetRecord(input) == 0 && FCIOClose(input) == 0);
  if (in_child) _exit(0);
  join_child();
  FCIODisconnect(output);
}

void test_layers(void) {
  choose_port();
  finished_file();
  following();
  pausing_pipe(0);
  pausing_pipe(1);
  records_both_ways();
  counters(10);
  counters(30000);
  mixed_calls();
  across_fork("forked.fcio");
  across_fork("forked.fcio.gz");
  across_fork("forked.fcio.zst");
}
