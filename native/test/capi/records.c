/* Records that are written and read back. */
#include "check.h"

/* One stream, opened before it has a record, through every shape that takes its own path or meets a limit. */
static void by_turns(void) {
  const int shapes[][3] = {{3, 1, 10}, {2304, 96, 8192}, {0, 0, 0}, {9, 0, 32768}, {1, 0, 0}, {2400, 0, 1}};
  FCIOStream output = FCIOConnect("turns.fcio", 'w', 0, 0);
  FCIOData* input = FCIOOpen("turns.fcio", 0, 0);
  CHECK(output && input && FCIOStreamHandle(input) == input->ptmio);
  for (size_t shape = 0; shape < COUNT(shapes); shape++) {
    FCIOData* data = sample(shapes[shape][0], shapes[shape][1], shapes[shape][2], (int)shape);
    for (size_t i = 0; i < COUNT(struct_tags); i++) {
      EQUAL(FCIOGetRecord(input), 0);
      EQUAL(FCIOPutRecord(output, data, struct_tags[i]), 0);
      expect_record(input, data, struct_tags[i]);
    }
  }
  EQUAL(FCIOStreamBytes(input->ptmio, 'r', 0), FCIOStreamBytes(output, 'w', 0));
  EQUAL(FCIOClose(input), 0);
  EQUAL(FCIODisconnect(output), 0);
}

static void large_events_in_a_row(void) {
  FCIOStream output = FCIOConnect("large.fcio", 'w', 0, 1);
  EQUAL(FCIOPutConfig(output, sample(40, 0, 2001, 0)), 0);
  for (int i = 1; i < 6; i++) {
    EQUAL(FCIOPutEvent(output, sample(40, 0, 2001, i)), 0);
    if (i == 2) FCIOWriteInt(output, 77);
    if (i == 3) EQUAL(FCIOPutStatus(output, sample(40, 0, 2001, i)), 0);
  }
  EQUAL(FCIODisconnect(output), 0);
  FCIOData* input = FCIOOpen("large.fcio", 0, 0);
  expect_record(input, sample(40, 0, 2001, 0), FCIOConfig);
  for (int i = 1; i < 6; i++) {
    expect_record(input, sample(40, 0, 2001, i), FCIOEvent);
    if (i == 3) expect_record(input, sample(40, 0, 2001, i), FCIOStatus);
  }
  EQUAL(FCIOGetRecord(input), 0);
  EQUAL(FCIOStreamBytes(input->ptmio, 's', 0), 8);
  FCIOClose(input);
}

static void only_listed_rows_change(void) {
  FCIOStream output = FCIOConnect("rows.fcio", 'w', 0, 0);
  FCIOData *input = FCIOOpen("rows.fcio", 0, 0), *data = sample(2, 0, 1, 0);
  const unsigned short rows[3][6] = {{1, 2, 3, 4, 5, 6}, {11, 12, 13, 14, 15, 16}, {21, 22, 23, 24, 25, 26}};
  const unsigned short expected[6] = {1, 2, 3, 24, 25, 16};
  int (*const put[3])(FCIOStream, FCIOData*) = {FCIOPutEvent, FCIOPutSparseEvent, FCIOPutEventHeader};
  EQUAL(FCIOPutConfig(output, data), 0);
  for (int i = 0; i < 3; i++) {
    memcpy(data->event.traces, rows[i], sizeof rows[i]);
    EQUAL(put[i](output, data), 0);
  }
  while (FCIOGetRecord(input) > 0) continue;
  CHECK(memcmp(input->event.traces, expected, sizeof expected) == 0);

  /* An Event is of all traces, whatever was stored. */
  data->event.deadregion[5] = data->event.deadregion[6] = 99;
  EQUAL(FCIOPutEvent(output, data), 0);
  EQUAL(FCIOPutRecEvent(output, data), 0);
  EQUAL(FCIOGetRecord(input), FCIOEvent);
  CHECK(input->event.deadregion[5] == 0 && input->event.deadregion[6] == 2 && input->event.trace_list[0] == 0);
  expect_record(input, data, FCIORecEvent);
  FCIOClose(input);
  FCIODisconnect(output);
}

static void older_and_newer_writers(void) {
  FCIOStream output = FCIOConnect("versions.fcio", 'w', 0, 0);
  FCIOData *input = FCIOOpen("versions.fcio", 0, 0), *data = sample(2, 0, 1, 0);
  EQUAL(FCIOPutConfig(output, data), 0);
  expect_record(input, data, FCIOConfig);
  FCIOWriteMessage(output, FCIOConfig);
  for (int i = 0; i < 10; i++) FCIOWriteInt(output, 1);
  FCIOFlush(output);
  EQUAL(FCIOGetRecord(input), FCIOConfig);
  CHECK(input->config.gps == 1 && input->config.streamid == 0 && input->config.tracemap[1] == 0);
  /* It was not an old Config after all, but one that was still being written. */
  FCIOWriteInts(output, 2, data->config.tracemap);
  FCIOFlush(output);
  capture_stderr();
  EQUAL(FCIOGetRecord(input), 0);
  CHECK(strstr(captured(), "warning: versions.fcio: a Config was read before its tracemap"));

  data->status.size = 1200;
  EQUAL(FCIOPutStatus(output, data), 0);
  expect_record(input, data, FCIOStatus);
  EQUAL(FCIOStreamBytes(input->ptmio, 'r', 0), FCIOStreamBytes(output, 'w', 12));
  data->status.size = 8;
  EQUAL(FCIOPutStatus(output, data), 0);
  EQUAL(FCIOGetRecord(input), FCIOStatus);
  CHECK(input->status.data[2].status == data->status.data[2].status && input->status.data[2].eventno == 0);
  FCIOClose(input);
  FCIODisconnect(output);
}

static void joined_and_compressed(void) {
  const char* names[] = {"joined.fcio", "joined.fcio.gz", "joined.fcio.zst"};
  const char* starts[] = {"\xff\x35", "\x1f\x8b", "\x28\xb5"};
  FCIOData* data = sample(30, 1, 5000, 5);
  for (size_t name = 0; name < COUNT(names); name++) {
    size_t size;
    write_all(names[name], data);
    char* bytes = read_file(names[name], &size);
    CHECK(memcmp(bytes, starts[name], 2) == 0);
    write_file(names[name], "a", bytes, size);
    free(bytes);
    FCIOData* input = FCIOOpen(names[name], 0, 0);
    for (int i = 0; i < 12; i++) expect_record(input, data, struct_tags[i % 6]);
    EQUAL(FCIOGetRecord(input), 0);
    FCIOClose(input);
  }
}

void test_records(void) {
  by_turns();
  large_events_in_a_row();
  only_listed_rows_change();
  older_and_newer_writers();
  joined_and_compressed();
}
