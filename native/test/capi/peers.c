/* Sockets, pipes and locked files, with a child process at the other end. */
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

static void whole_stream(const char* reader, const char* writer) {
  FCIOData* data = sample(50, 0, 4000, 2);
  if (is_child()) {
    write_all(writer, data);
    _exit(0);
  }
  FCIOData* input = FCIOOpen(reader, -1, 0);
  for (size_t i = 0; i < COUNT(struct_tags); i++) expect_record(input, data, struct_tags[i]);
  EQUAL(FCIOGetRecord(input), 0);
  EQUAL(FCIOWaitMessage(input->ptmio, 0), -1);
  FCIOClose(input);
  join_child();
}

/* This process writes the named pipe itself, so it decides what has arrived. */
static void byte_by_byte(void) {
  FCIOData* data = sample(2, 0, 3, 0);
  size_t size, next = 0;
  int timedout;
  write_all("source.fcio", data);
  char* bytes = read_file("source.fcio", &size);
  const int keeper = open("fifo", O_RDONLY | O_NONBLOCK), fifo = open("fifo", O_WRONLY);
  EQUAL(write(fifo, bytes, 68), 68);
  FCIOStateReader* reader = FCIOCreateStateReader("fifo", 0, 0, 0);
  for (size_t i = 68; i < size; i++) {
    EQUAL(write(fifo, bytes + i, 1), 1);
    const FCIOState* state = FCIOGetNextState(reader, &timedout);
    EQUAL(timedout, !state);
    if (state) check_record(state, data, struct_tags[next++]);
  }
  EQUAL(next, 6);
  /* The peer dies inside a record. */
  CHECK(write(fifo, bytes + 68, 30) == 30 && close(fifo) == 0 && close(keeper) == 0);
  capture_stderr();
  CHECK(!FCIOGetNextState(reader, &timedout) && timedout == 0);
  CHECK(strstr(captured(), "error: fifo: at byte "));
  CHECK(!FCIOGetNextState(reader, &timedout) && timedout == 0);
  FCIODestroyStateReader(reader);
  free(bytes);
}

static void reader_leaves(const char* reader, const char* writer) {
  FCIOData* data = sample(50, 0, 4000, 2);
  if (is_child()) _exit(FCIOClose(FCIOOpen(reader, -1, 0)));
  FCIOStream output = FCIOConnect(writer, 'w', -1, 0);
  CHECK(output);
  join_child();
  while (FCIOPutEvent(output, data) == 0) continue;
  EQUAL(FCIOPutConfig(output, data), -1);
  EQUAL(FCIODisconnect(output), -1);
}

static void reader_stalls(void) {
  FCIOData* data = sample(50, 0, 4000, 2);
  const pid_t child = fork();
  if (child == 0) _exit(!FCIOOpen(listener, 60000, 0) || nsleep(60));
  FCIOStream output = FCIOConnect(connector, 'w', 60000, 0);
  EQUAL(FCIOTimeout(output, 20), 60000);
  capture_stderr();
  while (FCIOPutEvent(output, data) == 0) continue;
  CHECK(strstr(captured(), "the reader took nothing for 20 ms"));
  EQUAL(FCIODisconnect(output), -1);
  CHECK(kill(child, SIGKILL) == 0 && wait(NULL) == child);
}

static void timeouts(void) {
  FCIOData* data = sample(2, 0, 3, 0);
  FCIOStream output = FCIOConnect("follow.fcio", 'w', 0, 0);
  FCIOData* input = FCIOOpen("follow.fcio", 30, 0);
  const double start = elapsed_time(0);
  CHECK(FCIOGetRecord(input) == 0 && FCIOWaitMessage(input->ptmio, 30) == 0);
  CHECK(!FCIOOpen(listener, 30, 0) && !FCIOConnect(connector, 'w', 30, 0));
  CHECK(elapsed_time(start) >= 0.2);
  CHECK(!FCIOOpen(connector, 0, 0) && !FCIOOpen(listener, 0, 0));
  if (is_child()) _exit(nsleep(0.05) || FCIOPutConfig(output, data));
  EQUAL(FCIOTimeout(input->ptmio, -1), 30);
  EQUAL(FCIOWaitMessage(input->ptmio, -1), 1);
  expect_record(input, data, FCIOConfig);
  join_child();
  FCIOClose(input);
  FCIODisconnect(output);
}

static void locked_file(void) {
  /* Its buffer of 1 KiB sends the frame to the file before the flush. */
  FCIOStream output = FCIOConnect("lockedfile://locked.fcio", 'w', 0, 1);
  FCIOStream locked = FCIOConnect("lockedfile://locked.fcio", 'r', 0, 0), plain = FCIOConnect("locked.fcio", 'r', 0, 0);
  FCIOWriteMessage(output, 77);
  FCIOWriteUShorts(output, 1000, sample(1, 0, 1000, 0)->event.traces);
  CHECK(FCIOReadMessage(plain) == 77 && FCIOReadMessage(locked) == 0);
  FCIOFlush(output);
  EQUAL(FCIOReadMessage(locked), 77);
  FCIODisconnect(plain);
  FCIODisconnect(locked);
  FCIODisconnect(output);
}

void test_peers(void) {
  unlink("fifo");
  EQUAL(mkfifo("fifo", 0600), 0);
  choose_port();
  whole_stream(listener, connector);
  whole_stream(connector, listener);
  whole_stream("fifo", "fifo");
  byte_by_byte();
  reader_leaves(listener, connector);
  reader_leaves("fifo", "fifo");
  reader_stalls();
  timeouts();
  locked_file();
}
