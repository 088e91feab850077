/* tmio.h on sockets and pipes, with another process at the other end. */
#include <sys/stat.h>
#include <unistd.h>

#include "check.h"

static char payload[100000];

static tmio_stream* connected(int (*connect)(tmio_stream*, const char*, int), const char* peer, int type) {
  tmio_stream* stream = tmio_init("Test", -1, 0, 0);
  EQUAL(connect(stream, peer, -1), type);
  return stream;
}

static void question_and_reply(const char* writer, const char* reader) {
  if (is_child()) {
    tmio_stream* stream = connected(tmio_open, reader, TMIO_SOCKET);
    CHECK(tmio_read_tag(stream) == 1 && tmio_read_data(stream, payload, sizeof payload) == sizeof payload);
    /* A reply has no header of its own. */
    _exit(tmio_write_tag(stream, 2) || stream->byteswritten != 4 || tmio_delete(stream));
  }
  tmio_stream* stream = connected(tmio_create, writer, TMIO_SOCKET);
  CHECK(tmio_timeout(stream, 5) == -1 && tmio_read_tag(stream) == 0 && tmio_wait(stream, 5) == 0);
  tmio_timeout(stream, -1);
  CHECK(tmio_write_tag(stream, 1) == 0 && tmio_write_data(stream, payload, sizeof payload) == sizeof payload);
  CHECK(tmio_wait(stream, -1) == 1 && stream->flushes == 1 && tmio_read_tag(stream) == 2 && stream->bytesread == 4);
  join_child();
  CHECK(tmio_read_tag(stream) == 0 && tmio_status(stream) == TMIO_OKAY);
  CHECK(tmio_wait(stream, -1) == -1 && tmio_status(stream) == TMIO_EREAD && tmio_delete(stream) == 0);
}

static void each_frame_restarts_the_wait(void) {
  if (is_child()) {
    tmio_stream* stream = connected(tmio_create, connector, TMIO_SOCKET);
    tmio_write_tag(stream, 1);
    for (int i = 0; i < 60; i++)
      CHECK(tmio_write_data(stream, payload, 1) == 1 && !tmio_flush(stream) && !nsleep(0.02));
    _exit(tmio_write_tag(stream, 2) || tmio_delete(stream));
  }
  tmio_stream* stream = connected(tmio_open, listener, TMIO_SOCKET);
  CHECK(tmio_read_tag(stream) == 1 && tmio_wait(stream, 1000) == 1 && stream->dataskipped == 60);
  join_child();
  tmio_delete(stream);
}

static void reader_stalls_or_leaves(int leaves) {
  if (is_child()) {
    connected(tmio_open, listener, TMIO_SOCKET);
    if (!leaves) wait_turn();
    _exit(0);
  }
  tmio_stream* stream = connected(tmio_create, connector, TMIO_SOCKET);
  tmio_write_tag(stream, 1);
  if (leaves) {
    join_child();
    while (tmio_write_tag(stream, 1) == 0 && tmio_flush(stream) == 0) continue;
    CHECK(tmio_status(stream) == TMIO_EFLUSH && strcmp(tmio_status_str(stream), "flush error") == 0);
  } else {
    tmio_timeout(stream, 0);
    while (tmio_write_data(stream, payload, sizeof payload) > 0) continue;
    EQUAL(tmio_status(stream), TMIO_ETIMEDOUT);
    give_turn();
    join_child();
  }
  CHECK(tmio_write_tag(stream, 1) == -1 && tmio_delete(stream) == 0);
}

static void silent_peer(void) {
  if (is_child()) _exit(!bufio_open(listener, "r", -1, 0, NULL) || (wait_turn(), 0));
  tmio_stream* stream = tmio_init("Test", 10, 0, 0);
  CHECK(tmio_open(stream, connector, -1) == -1 && tmio_status(stream) == TMIO_EHANDSHAKE);
  give_turn();
  join_child();
  CHECK(tmio_open(stream, connector, 0) == -1 && tmio_status(stream) == TMIO_ENOTCONN);
  CHECK(tmio_create(stream, server, 0) == -1 && tmio_status(stream) == TMIO_ENOTCONN);
  tmio_delete(stream);
}

static void closed_pipe(const char* peer, int type) {
  const int to_stdin = pipe_to_stdin();
  if (is_child()) {
    dup2(to_stdin, STDOUT_FILENO);
    tmio_stream* stream = connected(tmio_create, peer, type);
    _exit(tmio_write_tag(stream, 8) || tmio_delete(stream));
  }
  close(to_stdin);
  tmio_stream* stream = connected(tmio_open, peer, type);
  CHECK(tmio_read_tag(stream) == 8 && tmio_read_tag(stream) == -1 && tmio_status(stream) == TMIO_EREAD);
  join_child();
  tmio_delete(stream);
}

void test_tmio_peers(void) {
  unlink("frames.fifo");
  EQUAL(mkfifo("frames.fifo", 0600), 0);
  choose_port();
  question_and_reply(listener, connector);
  question_and_reply(connector, server);
  each_frame_restarts_the_wait();
  reader_stalls_or_leaves(0);
  reader_stalls_or_leaves(1);
  silent_peer();
  closed_pipe("-", TMIO_PIPE);
  closed_pipe("frames.fifo", 0);
}
