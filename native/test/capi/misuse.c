/* Wrong arguments fail, and write nothing. */
#include <limits.h>

#include "check.h"

static void null_arguments(void) {
  FCIOData* data = sample(1, 0, 1, 0);
  FCIOState state = state_of(data), empty = {0};
  FCIOStream output = FCIOConnect("null.fcio", 'w', 0, 0), input = FCIOConnect("null.fcio", 'r', 0, 0);
  int value = 7;
  CHECK(!FCIOOpen(NULL, 0, 0) && !FCIOConnect(NULL, 'r', 0, 0) && !FCIOCreateStateReader(NULL, 0, 0, 0));
  CHECK(!FCIOStreamHandle(NULL) && !FCIOGetState(NULL, 0, NULL) && !FCIOGetNextState(NULL, &value) && value == 0);
  const int results[] = {FCIOClose(NULL),
                         FCIOGetRecord(NULL),
                         FCIOGetRecord(data),
                         FCIODisconnect(NULL),
                         FCIOFlush(NULL),
                         FCIOTimeout(NULL, 0),
                         FCIOWriteMessage(NULL, 1),
                         FCIOWrite(NULL, 4, &value),
                         FCIOWrite(output, 4, NULL),
                         FCIOReadMessage(NULL),
                         FCIORead(NULL, 4, &value),
                         FCIORead(input, 4, NULL),
                         FCIOWaitMessage(NULL, 0),
                         FCIODestroyStateReader(NULL),
                         FCIOSelectStateTag(NULL, 1),
                         FCIODeselectStateTag(NULL, 1),
                         FCIOPutState(NULL, &state, 1),
                         FCIOPutState(output, NULL, 1),
                         FCIOSetMemField(NULL, &value, 4),
                         FCIOSetMemField(input, NULL, 4),
                         FCIOPutRecord(NULL, data, 99)};
  for (size_t i = 0; i < COUNT(results); i++) EQUAL(results[i], -1);
  for (size_t i = 0; i < COUNT(struct_tags); i++) {
    EQUAL(FCIOPutRecord(NULL, data, struct_tags[i]), -1);
    EQUAL(FCIOPutRecord(output, NULL, struct_tags[i]), -1);
    EQUAL(FCIOPutRecord(input, data, struct_tags[i]), -1);
    EQUAL(FCIOPutState(output, &empty, struct_tags[i]), -1);
  }

  CHECK(FCIOWriteMessage(input, 1) == -1 && FCIOWrite(input, 4, &value) == -1 && FCIORead(input, -1, &value) == -1);
  CHECK(FCIOReadMessage(output) == -1 && FCIORead(output, 4, &value) == -1 && FCIOWrite(output, 4, &value) == -1);
  CHECK(FCIOWriteMessage(output, 0) == -1 && FCIOWriteMessage(output, INT_MIN) == -1);
  EQUAL(FCIOWriteMessage(output, 1000000001), -1);
  EQUAL(FCIOStreamBytes(output, 'w', 0), 68);
  FCIODisconnect(input);
  FCIODisconnect(output);
}

static void counts_out_of_range(void) {
  FCIOData* data = sample(700, 0, 10, 0);
  const struct {
    int *field, value, tag;
  } cases[] = {
      {&data->config.adcs, 2401, FCIOConfig},
      {&data->config.adcs, -1, FCIORecEvent},
      {&data->config.triggers, INT_MAX, FCIOEvent},
      {&data->config.eventsamples, INT_MAX, FCIOSparseEvent},
      {&data->config.eventsamples, 32768, FCIOEvent},
      {&data->event.timeoffset_size, 11, FCIOEvent},
      {&data->event.timestamp_size, -1, FCIOEventHeader},
      {&data->event.num_traces, 701, FCIOSparseEvent},
      {&data->event.num_traces, -1, FCIOEventHeader},
      {&data->config.adcs, 699, FCIOSparseEvent}, /* trace_list has 699 */
      {&data->recevent.deadregion_size, 11, FCIORecEvent},
      {&data->recevent.totalpulses, FCIOMaxPulses + 1, FCIORecEvent},
      {&data->status.cards, 257, FCIOStatus},
      {&data->status.size, 1 << 20, FCIOStatus},
  };
  FCIOStream output = FCIOConnect("counts.fcio", 'w', 0, 0);
  for (size_t i = 0; i < COUNT(cases); i++) {
    const int before = *cases[i].field;
    *cases[i].field = cases[i].value;
    EQUAL(FCIOPutRecord(output, data, cases[i].tag), -1);
    EQUAL(FCIOWrittenBytes(output), i == 0 ? 68 : 0);
    *cases[i].field = before;
    EQUAL(FCIOPutRecord(output, data, cases[i].tag), 0);
    CHECK(FCIOWrittenBytes(output) > 0);
  }
  EQUAL(FCIODisconnect(output), 0);
}

static void wrong_peers(void) {
  const char* peers[] = {"",
                         "no/such/folder",
                         "tcp://",
                         "tcp://listen/0",
                         "tcp://connect/70000/127.0.0.1",
                         "mem://",
                         "mem://0x0/100",
                         "mem://0x10",
                         "mem://0x10/-1",
                         "mem://(nil)/8",
                         "tcp://serve/x",
                         "udp://listen/1"};
  for (size_t i = 0; i < COUNT(peers); i++) CHECK(!FCIOConnect(peers[i], 'w', 0, 0) && !FCIOOpen(peers[i], 0, 0));
  CHECK(!FCIOConnect("null.fcio", 'x', 0, 0) && !FCIOCreateStateReader("null.fcio", 0, 0, UINT_MAX));
  CHECK(!FCIOConnect("/dev/full", 'w', 0, 0));
}

void test_misuse(void) {
  null_arguments();
  counts_out_of_range();
  wrong_peers();
}
