/* fcio_utils.h and FCIODebug. */
#include "check.h"

static void record_sizes(int adcs, int samples) {
  FCIOData* data = sample(adcs, 1, samples, 0);
  FCIOState state = state_of(data);
  FCIORecordSizes sizes[4] = {{.fspevent = 5}, {.fspevent = 5}, {.fspevent = 5}, {.fspevent = 5}};
  FCIOMeasureRecordSizes(data, &sizes[0]);
  FCIOCalculateRecordSizes(data, &sizes[1]);
  FCIOStateMeasureRecordSizes(&state, &sizes[2]);
  FCIOStateCalculateRecordSizes(&state, &sizes[3]);
  for (int i = 1; i < 4; i++) CHECK(memcmp(&sizes[i], sizes, sizeof *sizes) == 0);
  EQUAL(sizes->fspevent, 5);

  const size_t expected[] = {sizes->config, sizes->event, sizes->sparseevent, sizes->eventheader, sizes->status};
  FCIOStream output = FCIOConnect("/dev/null", 'w', 0, 0);
  EQUAL(FCIOWrittenBytes(output), sizes->protocol);
  for (size_t i = 0; i < COUNT(expected); i++) {
    EQUAL(FCIOPutRecord(output, data, struct_tags[i]), 0);
    EQUAL(FCIOWrittenBytes(output), expected[i]);
  }
  EQUAL(FCIOWrittenBytes(NULL), 0);
  EQUAL(FCIOWrittenBytes(output), FCIOStreamBytes(output, 'w', 0));
  CHECK(FCIOStreamBytes(output, 'r', 0) == 0 && FCIOStreamBytes(output, '?', 0) == 0);
  EQUAL(FCIOStreamBytes(NULL, 'w', 0), 0);
  FCIODisconnect(output);

  state.event = NULL;
  FCIOStateMeasureRecordSizes(&state, sizes);
  FCIOMeasureRecordSizes(NULL, sizes);
  FCIOCalculateRecordSizes(data, NULL);
  FCIOStateCalculateRecordSizes(NULL, sizes);
  CHECK(sizes->event == 0 && sizes->config == expected[0]);
}

static void messages(void) {
  const FCIORecordSizes sizes = {.eventheader = 1234};
  capture_stderr();
  FCIOPrintRecordSizes(sizes);
  CHECK(strstr(captured(), "eventheader 1234 bytes\n"));

  write_all("debug.fcio", sample(1, 0, 1, 0));
  for (int level = 0; level <= 4; level++) {
    capture_stderr();
    EQUAL(FCIODebug(level), 2);
    FCIOData* input = FCIOOpen("debug.fcio", 0, 0);
    CHECK(FCIOGetRecord(input) == FCIOConfig && FCIOClose(input) == 0 && FCIOFlush(NULL) == -1);
    const char* text = captured();
    EQUAL(*text != 0, level >= 1);
    EQUAL(strstr(text, "open for reading") != NULL, level >= 3);
    EQUAL(strstr(text, "at byte 68: tag 1") != NULL, level >= 4);
  }
}

#define NAMED(tag, number) CHECK(tag == number && strcmp(FCIOTagStr(tag), #tag) == 0)

static void tag_names(void) {
  NAMED(FCIOConfig, 1);
  NAMED(FCIOCalib, 2);
  NAMED(FCIOEvent, 3);
  NAMED(FCIOStatus, 4);
  NAMED(FCIORecEvent, 5);
  NAMED(FCIOSparseEvent, 6);
  NAMED(FCIOEventHeader, 7);
  NAMED(FCIOFSPConfig, 8);
  NAMED(FCIOFSPEvent, 9);
  NAMED(FCIOFSPStatus, 10);
  CHECK(!strcmp(FCIOTagStr(0), "EOF") && !strcmp(FCIOTagStr(11), "ERROR") && !strcmp(FCIOTagStr(-1), "ERROR"));
}

void test_utils(void) {
  record_sizes(0, 0);
  record_sizes(180, 6000);
  messages();
  tag_names();
}
