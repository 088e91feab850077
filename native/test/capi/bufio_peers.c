/* bufio.h on sockets and pipes, with another process at the other end. */
#include <fcntl.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "check.h"

static void send_text(bufio_stream* stream, const char* text) {
  CHECK(bufio_write(stream, text, strlen(text)) == strlen(text) && bufio_flush(stream) == 0);
}

static void expect_text(bufio_stream* stream, const char* text) {
  char got[32] = "";
  EQUAL(bufio_read(stream, got, strlen(text)), strlen(text));
  SAME_TEXT(got, text);
}

static void conversation(const char* own, const char* other) {
  char got[8];
  if (is_child()) {
    nsleep(0.02);
    bufio_stream* stream = bufio_open(other, "ignored", -1, 0, NULL);
    expect_text(stream, "ping");
    send_text(stream, "po");
    wait_turn();
    CHECK(bufio_write(stream, "ng", 2) == 2);
    _exit(bufio_close(stream));
  }
  bufio_stream* stream = bufio_open(own, "r", 60000, 0, NULL);
  CHECK(bufio_type(stream) == BUFIO_SOCKET && bufio_timeout(stream, 20) == -1);
  SAME_TEXT(bufio_type_str(stream), "socket");
  CHECK(bufio_wait(stream, 0) == 0 && bufio_status(stream) == BUFIO_OKAY);
  CHECK(bufio_wait(stream, 5) == 0 && bufio_status(stream) == BUFIO_TIMEDOUT && bufio_clear_status(stream) == 0);
  send_text(stream, "ping");
  CHECK(bufio_wait(stream, -1) == 1 && bufio_read(stream, got, 4) == 2 && bufio_status(stream) == BUFIO_TIMEDOUT);
  SAME_TEXT(bufio_status_str(stream), "timeout");
  give_turn();
  join_child();
  /* The peer has closed, but its last bytes come first. */
  CHECK(bufio_wait(stream, -1) == 1 && bufio_read(stream, got, 4) == 2 && bufio_status(stream) == BUFIO_EOF);
  CHECK(bufio_wait(stream, -1) == -1 && bufio_status(stream) == BUFIO_EPIPE && bufio_clear_status(stream) == 0);
  while (bufio_write(stream, "x", 1) == 1 && bufio_flush(stream) == 0) continue;
  CHECK(bufio_status(stream) == BUFIO_EPIPE && bufio_close(stream) == -1);
}

static void nobody_there(void) {
  const double start = elapsed_time(0);
  CHECK(!bufio_open(connector, "r", 1, 0, NULL) && !bufio_open(listener, "r", 1, 0, NULL));
  CHECK(elapsed_time(start) >= 0.2);
  CHECK(!bufio_open(connector, "r", 0, 0, NULL) && !bufio_open(listener, "r", 0, 0, NULL));
}

static void serve(void) {
  char byte, without_host[32];
  snprintf(without_host, sizeof without_host, "tcp://connect/%d", chosen_port);
  bufio_stream* stream = bufio_open(server, "r", -1, 0, NULL);
  EQUAL(bufio_type(stream), BUFIO_LISTEN_SOCKET);
  SAME_TEXT(bufio_type_str(stream), "serve");
  CHECK(bufio_read(stream, &byte, 1) == 0 && bufio_write(stream, "x", 1) == 0 && bufio_flush(stream) == 0);
  CHECK(bufio_wait(stream, 0) == 0 && bufio_status(stream) == BUFIO_OKAY);
  CHECK(bufio_wait(stream, 5) == 0 && bufio_status(stream) == BUFIO_TIMEDOUT);
  if (is_child()) {
    /* Its copy of the listening socket would keep the port open. */
    bufio_close(stream);
    stream = bufio_open(without_host, "w", 60000, 0, NULL);
    send_text(stream, "hello");
    expect_text(stream, "welcome");
    CHECK(!bufio_open(connector, "w", 0, 0, NULL));
    _exit(0);
  }
  CHECK(bufio_wait(stream, -1) == 1 && bufio_type(stream) == BUFIO_SOCKET);
  expect_text(stream, "hello");
  send_text(stream, "welcome");
  join_child();
  EQUAL(bufio_close(stream), 0);
}

/* What a stalled write says it has taken arrives, once and in order. */
static void slow_reader(const char* writer, const char* reader) {
  enum { TOTAL = 16 << 20 };
  static unsigned char bytes[TOTAL];
  for (size_t i = 0; i < TOTAL; i += 61) bytes[i] = (unsigned char)(i / 61);
  if (is_child()) {
    bufio_stream* stream = bufio_open(reader, "r", -1, 0, NULL);
    unsigned char* got = malloc(TOTAL + 1);
    bufio_timeout(stream, -1);
    wait_turn();
    CHECK(bufio_read(stream, got, TOTAL + 1) == TOTAL && memcmp(got, bytes, TOTAL) == 0);
    _exit(bufio_status(stream) != (bufio_type(stream) == BUFIO_FIFO ? BUFIO_EPIPE : BUFIO_EOF));
  }
  bufio_stream* stream = bufio_open(writer, "w", -1, 0, NULL);
  size_t done = 0;
  bufio_timeout(stream, 0);
  while (bufio_status(stream) == BUFIO_OKAY && done < TOTAL - 100000) done += bufio_write(stream, bytes + done, 100000);
  EQUAL(bufio_status(stream), BUFIO_TIMEDOUT);
  bufio_timeout(stream, -1);
  give_turn();
  CHECK(bufio_write(stream, bytes + done, TOTAL - done) == TOTAL - done && bufio_close(stream) == 0);
  join_child();
}

static void datagrams(void) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  char peer[64], got[16];
  const int fd = socket(AF_INET, SOCK_DGRAM, 0);
  CHECK(bind(fd, (struct sockaddr*)&address, size) == 0 && getsockname(fd, (struct sockaddr*)&address, &size) == 0);
  snprintf(peer, sizeof peer, "udp://connect/%d/127.0.0.1", ntohs(address.sin_port));
  if (is_child()) {
    bufio_stream* stream = bufio_open(peer, "r", 0, 0, NULL);
    CHECK(bufio_type(stream) == BUFIO_SOCKET && bufio_write(stream, "ab", 2) == 2);
    send_text(stream, "cd");
    send_text(stream, "");
    send_text(stream, "e");
    expect_text(stream, "back");
    _exit(bufio_close(stream));
  }
  CHECK(recv(fd, got, sizeof got, 0) == 4 && memcmp(got, "abcd", 4) == 0);
  EQUAL(recvfrom(fd, got, sizeof got, 0, (struct sockaddr*)&address, &size), 1);
  EQUAL(sendto(fd, "back", 4, 0, (struct sockaddr*)&address, size), 4);
  join_child();
  close(fd);
}

static void named_pipe(void) {
  char byte;
  bufio_stream* stream = bufio_open("bytes.fifo", "r", 0, 0, NULL);
  CHECK(bufio_type(stream) == BUFIO_FIFO && bufio_timeout(stream, 0) == 0);
  SAME_TEXT(bufio_type_str(stream), "fifo");
  if (is_child()) {
    stream = bufio_open("bytes.fifo", "w", 0, 0, NULL);
    send_text(stream, "a");
    wait_turn();
    _exit(0);
  }
  CHECK(bufio_wait(stream, -1) == 1 && bufio_read(stream, &byte, 1) == 1);
  CHECK(bufio_read(stream, &byte, 1) == 0 && bufio_status(stream) == BUFIO_TIMEDOUT);
  give_turn();
  join_child();
  CHECK(bufio_read(stream, &byte, 1) == 0 && bufio_status(stream) == BUFIO_EPIPE && bufio_wait(stream, -1) == -1);
  bufio_close(stream);
}

static void standard_streams(void) {
  char byte;
  const int to_stdin = pipe_to_stdin();
  bufio_stream* stream = bufio_open("-", "r", 0, 0, NULL);
  CHECK(bufio_type(stream) == BUFIO_PIPE && bufio_fileno(stream) == 0 && !(fcntl(0, F_GETFL) & O_NONBLOCK));
  SAME_TEXT(bufio_type_str(stream), "pipe");
  CHECK(bufio_wait(stream, 5) == 0 && bufio_status(stream) == BUFIO_TIMEDOUT);
  if (is_child()) {
    CHECK(dup2(to_stdin, 1) == 1 && (stream = bufio_open("-", "w", 0, 0, NULL)) && bufio_fileno(stream) == 1);
    send_text(stream, "one ");
    nsleep(0.05);
    send_text(stream, "two");
    _exit(bufio_close(stream));
  }
  close(to_stdin);
  expect_text(stream, "one two");
  CHECK(bufio_read(stream, &byte, 1) == 0 && bufio_status(stream) == BUFIO_EPIPE && bufio_close(stream) == 0);
  join_child();
}

void test_bufio_peers(void) {
  unlink("bytes.fifo");
  EQUAL(mkfifo("bytes.fifo", 0600), 0);
  /* All use one port, which must therefore be free again at once. */
  choose_port();
  conversation(listener, connector);
  conversation(connector, listener);
  nobody_there();
  serve();
  slow_reader(connector, listener);
  slow_reader("bytes.fifo", "bytes.fifo");
  datagrams();
  named_pipe();
  standard_streams();
}
